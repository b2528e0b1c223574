//! The assembler and its checks, for source that arrives at run time. Needs the feature `asm`.
//!
//! ```
//! let program = tiny_core::asm::assemble(".cell n  MOV [n] 42  DPRINT [n]  HALT")?;
//! let code = program.code::<u8>().expect("the default word is `u8`");
//!
//! let mut out = Vec::new();
//! tiny_core::Vm::new(&code).run(&mut out)?;
//! assert_eq!(out, b"42");
//! assert_eq!(program.cell::<u8>("n"), Some(0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod diagnostic;
pub(crate) mod for_macros;
pub(crate) mod image;
pub(crate) mod integer;
pub(crate) mod limits;
pub(crate) mod link;
mod parse;
mod pipeline;
mod program;
pub(crate) mod read;
pub(crate) mod report;
pub(crate) mod source;
pub(crate) mod syntax;
pub(crate) mod wording;

use alloc::vec::Vec;

use crate::machine::WordSize;
use image::Image;
use integer::Integer;
use pipeline::{Assembly, assemble_tokens};
use read::files::{Directory, FilePath};
use read::include::Reader;
use report::{Audience, Report};
use source::Origin;

pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use program::Program;
pub use source::Location;

/// Assembles and checks source text with the default options. It reads no files.
pub fn assemble(source: &str) -> Result<Program, Diagnostics> {
    Assembler::new().assemble("<source>", source)
}

/// What a numeric jump target counts, as `.jumps` says it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Jumps {
    /// Words.
    #[default]
    Offset,
    /// Instructions.
    Index,
}

/// Whether the flow checks and proofs run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Checks {
    #[default]
    On,
    /// On, and a file of nothing but declarations and subroutines passes.
    OnOrLibrary,
    Off,
}

/// The assembler, with options.
///
/// ```
/// use tiny_core::{WordSize, asm::Assembler};
///
/// let assembler = Assembler::new().word_size(WordSize::U16).unchecked();
/// let program = assembler.assemble("part.tiny", "DPRINT 869")?;
/// assert_eq!(program.code::<u16>(), Some(vec![0x23, 869]));
/// # Ok::<(), tiny_core::asm::Diagnostics>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Assembler {
    word_size: Option<WordSize>,
    jumps: Option<Jumps>,
    checks: Checks,
    directory: Option<Directory>,
    audience: Audience,
}

impl Assembler {
    /// Checks everything, and leaves the other choices to the source's directives.
    pub fn new() -> Self {
        Self::default()
    }

    /// Acts as `.word` does. Source that names another size is an error.
    pub fn word_size(self, size: WordSize) -> Self {
        Self { word_size: Some(size), ..self }
    }

    /// Acts as `.jumps` does. Source that names another mode is an error.
    pub fn jumps(self, jumps: Jumps) -> Self {
        Self { jumps: Some(jumps), ..self }
    }

    /// Skips the flow checks and the proofs.
    pub fn unchecked(self) -> Self {
        Self { checks: Checks::Off, ..self }
    }

    /// Lets [`assemble`](Self::assemble) follow `.include`, starting from `directory`. A path may
    /// lead out of it, so leave this off for source that you do not trust.
    #[cfg(feature = "std")]
    pub fn include_from(self, directory: impl Into<std::path::PathBuf>) -> Self {
        Self {
            directory: Some(Directory { root: FilePath::new(), below_root: directory.into() }),
            ..self
        }
    }

    /// Makes the messages offer the flags of the `tiny` command.
    #[doc(hidden)]
    pub fn for_command(self) -> Self {
        Self { audience: Audience::Command, ..self }
    }

    /// Accepts a library, which has no code of its own, for `tiny check`.
    #[doc(hidden)]
    pub fn or_library(self) -> Self {
        Self { checks: Checks::OnOrLibrary, ..self }
    }

    /// Assembles source in any of the encodings that files come in. Messages call it `name`.
    pub fn assemble(&self, name: &str, source: impl AsRef<[u8]>) -> Result<Program, Diagnostics> {
        self.assemble_bytes(name, source.as_ref(), self.directory.as_ref(), None)
    }

    /// Assembles a file and those that it includes.
    #[cfg(feature = "std")]
    pub fn assemble_file(&self, path: impl AsRef<std::path::Path>) -> Result<Program, Diagnostics> {
        let file = Directory::hidden(FilePath::new()).open(path).map_err(Diagnostic::unplaced)?;
        self.assemble_bytes(&file.name, &file.bytes, Some(&file.directory), Some(file.identity))
    }

    /// Reads bytecode written as hex words, with or without `0x`, commas and line breaks.
    /// It is not checked: see [`verify`](crate::verify).
    pub fn read_hex(&self, name: &str, text: impl AsRef<[u8]>) -> Result<Program, Diagnostics> {
        self.read_bytecode(|size, report| {
            read::bytecode::read_hex(name, text.as_ref(), size, report)
        })
    }

    /// Reads bytecode stored as little-endian words. It is not checked either.
    pub fn read_bin(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<Program, Diagnostics> {
        self.read_bytecode(|size, report| {
            read::bytecode::read_bin(name, bytes.as_ref(), size, report)
        })
    }

    fn assemble_bytes(
        &self,
        name: &str,
        bytes: &[u8],
        directory: Option<&Directory>,
        identity: Option<FilePath>,
    ) -> Result<Program, Diagnostics> {
        let mut report = Report::new(self.audience);
        let mut reader = Reader::new(&mut report);
        reader.open.extend(identity);
        let tokens = reader.read_file(name, bytes, directory, None).map(|()| reader.tokens);
        let assembly =
            tokens.map(|tokens| assemble_tokens(self, tokens, Origin::File(0), &mut report));
        finish(assembly.unwrap_or_default(), report)
    }

    fn read_bytecode(
        &self,
        read: impl FnOnce(WordSize, &mut Report) -> Option<Vec<Integer>>,
    ) -> Result<Program, Diagnostics> {
        let mut report = Report::new(self.audience);
        let word_size = self.word_size.unwrap_or_default();
        let words = read(word_size, &mut report).unwrap_or_default();
        finish(
            Assembly {
                image: Image { word_size, words, ..Image::default() },
                ..Assembly::default()
            },
            report,
        )
    }
}

fn finish(
    Assembly { image, proved, .. }: Assembly,
    mut report: Report,
) -> Result<Program, Diagnostics> {
    let warnings = report.finish()?;
    let proved = proved.into_iter().filter_map(|span| report.sources.locate(span)).collect();
    Ok(Program { image, sources: report.sources, warnings, proved })
}
