//! Reads the file that a command names.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use tiny_vm::__private::command::{Extras, escaped};
use tiny_vm::asm::{Assembler, Diagnostics, Jumps, Program};
use tiny_vm::{SignatureError, SignedImage};

use crate::args::{FileKind, JumpMode, ProgramFile};
use crate::exit::{Exit, report_or};
use crate::streams::is_standard_stream;
use crate::{progress, render, replay, streams};

/// Past every limit of the readers, which then name their own. The input may be endless.
const MOST_BYTES: u64 = 32 << 20;

/// A file's name, fit for a terminal.
pub fn shown(path: &Path) -> String {
    escaped(path.display())
}

pub fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// A file's name for messages, and a reader of it.
pub fn open(path: &Path) -> Result<(String, Box<dyn Read>), Exit> {
    if is_standard_stream(path) {
        return Ok(("<stdin>".into(), Box::new(streams::input())));
    }
    let name = shown(path);
    let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
    Ok((name, Box::new(file)))
}

/// A file's name for messages, and its contents.
pub fn read(path: &Path) -> Result<(String, Vec<u8>), Exit> {
    let (name, reader) = open(path)?;
    let mut bytes = Vec::new();
    reader.take(MOST_BYTES).read_to_end(&mut bytes).map_err(|error| unreadable(&name, &error))?;
    Ok((name, bytes))
}

pub fn unreadable(name: &str, cause: &dyn Display) -> Exit {
    Exit::BadFile.because(&format!("cannot read `{name}`: {cause}"), None)
}

/// Whether a regular file starts as a signed one does. No other is read, since that would take its bytes away.
fn is_signed(path: &Path) -> bool {
    let mut start = [0; SignedImage::MAGIC.len()];
    // If this fails, so does the reading of the whole file, which reports it.
    path.is_file()
        && !is_standard_stream(path)
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == SignedImage::MAGIC
}

pub fn refuse_signed(name: &str, error: SignatureError) -> Exit {
    let help = match error {
        SignatureError::WrongSignature => {
            "check that this is the right key; if it is, do not trust the file"
        }
        SignatureError::LaterVersion(_) => "use a later release",
        _ => "copy it again as a binary file, or sign its image again",
    };
    Exit::BadFile.because(&format!("cannot accept `{name}`: {error}"), Some(help))
}

/// An assembler whose proofs show their progress.
pub fn assembler(extras: Extras) -> Assembler {
    Assembler::new().with_extras(Extras { watcher: Some(progress::tell_of_proof), ..extras })
}

impl ProgramFile {
    pub fn kind(&self) -> FileKind {
        let extensions = [
            ("hex", FileKind::Hex),
            ("bin", FileKind::Bin),
            ("tvm", FileKind::Image),
            ("signed", FileKind::Image),
        ];
        let by_name =
            extensions.into_iter().find(|(extension, _)| has_extension(&self.file, extension));
        let by_contents = || is_signed(&self.file).then_some(FileKind::Image);
        self.from.or_else(by_contents).or(by_name.map(|(_, kind)| kind)).unwrap_or(FileKind::Source)
    }

    /// The program, with its warnings shown.
    pub fn load(&self) -> Result<Program, Exit> {
        self.load_with(assembler(Extras::default()))
    }

    /// The same for a program that may be wrong, which is when one most wants to see it.
    pub fn load_unchecked(&self) -> Result<Program, Exit> {
        self.load_with(assembler(Extras::default()).unchecked())
    }

    pub fn load_with(&self, assembler: Assembler) -> Result<Program, Exit> {
        self.load_inspecting(assembler, |_, _| Ok(()))
    }

    /// The same, after `inspect` has had the name and the bytes of an image.
    pub fn load_inspecting(
        &self,
        assembler: Assembler,
        inspect: impl FnOnce(&str, &[u8]) -> Result<(), Exit>,
    ) -> Result<Program, Exit> {
        let kind = self.kind();
        let mut assembler = assembler.include_from("");
        assembler = self.word.into_iter().fold(assembler, Assembler::word_size);
        assembler = match self.jumps {
            Some(JumpMode::Index) if kind != FileKind::Source => {
                return Err(Exit::Usage
                    .because("`--jumps index` applies to source, and this is bytecode", None));
            }
            Some(JumpMode::Index) => assembler.jumps(Jumps::Index),
            Some(JumpMode::Offset) => assembler.jumps(Jumps::Offset),
            None => assembler,
        };
        if self.no_check {
            assembler = assembler.unchecked();
        }
        let program = if kind == FileKind::Source && !is_standard_stream(&self.file) {
            if has_extension(&self.file, "tm") && self.from.is_none() {
                return Err(Exit::BadFile.because(
                    "a `.tm` file is a Turing machine, not Tiny source",
                    Some("use `tiny turing`"),
                ));
            }
            self.assembled(assembler, |assembler| assembler.assemble_file(&self.file))?
        } else {
            let (name, mut bytes) = read(&self.file)?;
            if kind == FileKind::Source && bytes.starts_with(&SignedImage::MAGIC) {
                let message = format!("`{name}` is a signed file, and not source");
                return Err(Exit::BadFile.because(&message, Some("pass `--from image`")));
            }
            if kind == FileKind::Image {
                inspect(&name, &bytes)?;
                if bytes.starts_with(&SignedImage::MAGIC) {
                    let signed = SignedImage::verify(&bytes, |_, _| true);
                    bytes = signed.map_err(|error| refuse_signed(&name, error))?.image().into();
                }
            }
            self.assembled(assembler, |assembler| match kind {
                FileKind::Source => assembler.assemble(&name, bytes),
                FileKind::Hex => assembler.read_hex(&name, bytes),
                FileKind::Image => assembler.read_image(&name, bytes),
                FileKind::Bin => assembler.read_bin(&name, bytes),
            })?
        };
        render::diagnostics(program.warnings());
        Ok(program)
    }

    /// Shows the progress of `assemble`, and its errors. A refutation ends with its replay.
    pub fn assembled<T>(
        &self,
        assembler: Assembler,
        assemble: impl FnOnce(Assembler) -> Result<T, Diagnostics>,
    ) -> Result<T, Exit> {
        progress::showing(|| assemble(assembler)).map_err(|errors| {
            let replay =
                errors.iter().find_map(|error| replay::command_line(self, error.case.as_ref()?));
            let exit = Exit::refusal(errors);
            // If this line cannot be written, the status says that something failed all the same.
            let _ = replay
                .filter(|_| !render::is_short())
                .map(|line| report_or(exit, &format!("to see it happen:\n{line}")));
            exit
        })
    }

    pub fn no_code(&self) -> Exit {
        Exit::BadFile.because(&format!("`{}` holds no code", shown(&self.file)), None)
    }
}
