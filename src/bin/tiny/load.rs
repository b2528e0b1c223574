//! Reads the file that a command names.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use tiny_vm::__private::command::{Extras, escaped};
use tiny_vm::asm::{Assembler, Diagnostics, Jumps, Program};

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

/// A file's name for messages, and its contents.
pub fn read(path: &Path) -> Result<(String, Vec<u8>), Exit> {
    let (name, reader): (_, io::Result<Box<dyn Read>>) = if is_standard_stream(path) {
        ("<stdin>".into(), Ok(Box::new(streams::input())))
    } else {
        (shown(path), File::open(path).map(|file| Box::new(file) as _))
    };
    let mut bytes = Vec::new();
    match reader.and_then(|reader| reader.take(MOST_BYTES).read_to_end(&mut bytes)) {
        Ok(_) => Ok((name, bytes)),
        Err(error) => Err(Exit::BadFile.because(&format!("cannot read `{name}`: {error}"), None)),
    }
}

/// An assembler whose proofs show their progress.
pub fn assembler(extras: Extras) -> Assembler {
    Assembler::new().with_extras(Extras { watcher: Some(progress::tell_of_proof), ..extras })
}

impl ProgramFile {
    pub fn kind(&self) -> FileKind {
        let by_name = [("hex", FileKind::Hex), ("bin", FileKind::Bin), ("tvm", FileKind::Image)]
            .into_iter()
            .find(|(extension, _)| has_extension(&self.file, extension));
        self.from.or(by_name.map(|(_, kind)| kind)).unwrap_or(FileKind::Source)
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
            let (name, bytes) = read(&self.file)?;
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
            let _ = replay.map(|line| report_or(exit, &format!("to see it happen:\n{line}")));
            exit
        })
    }

    pub fn no_code(&self) -> Exit {
        Exit::BadFile.because(&format!("`{}` holds no code", shown(&self.file)), None)
    }
}
