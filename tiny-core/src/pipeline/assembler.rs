//! The public assembler: its options, and the ways of handing it source or bytecode.

use alloc::vec::Vec;

use super::program::Program;
use super::read_image::read_image;
use super::stages::{Assembly, Settings, assemble_tokens};
use super::version;
use crate::diagnostics::diagnostic::Diagnostics;
use crate::diagnostics::report::{Audience, Report};
use crate::diagnostics::source::Origin;
use crate::diagnostics::wording::escaped;
use crate::ir::claims::{Claim, Expectation, ProofProgress};
use crate::ir::linked::Linked;
use crate::ir::proof::Certainty;
use crate::machine::WordSize;
use crate::numbers::integer::Integer;
use crate::stages::asm::read::bytecode::{in_place_of_source, read_bin, read_hex};
use crate::stages::asm::read::encoding::composed;
use crate::stages::asm::read::files::{Directory, FilePath};
use crate::stages::asm::read::include::Reader;
use crate::stages::asm::syntax::Jumps;
use crate::stages::prove::{Methods, prove};

/// Assembles and checks source text with the default options. It reads no files.
///
/// # Errors
///
/// The mistakes in the source, or the claims that are refuted or undecided.
pub fn assemble(source: &str) -> Result<Program, Diagnostics> {
    Assembler::new().assemble("<source>", source)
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
    settings: Settings,
    directory: Option<Directory>,
    finds_longest_run: bool,
}

/// The options that only the `tiny` command has. No part of the API.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extras {
    /// Whether a library passes, though it has no code of its own.
    pub accepts_library: bool,
    /// Whether a proof also finds a run that takes the most steps.
    pub finds_longest_run: bool,
    /// Is told how each proof goes.
    pub watcher: Option<fn(ProofProgress)>,
    /// Acts as `.budget` does.
    pub budget: Option<u64>,
}

impl Assembler {
    /// Checks everything, and leaves the other choices to the source's directives.
    pub fn new() -> Self {
        Self::default()
    }

    /// Acts as `.word` does. Source that names another size is an error.
    pub fn word_size(self, size: WordSize) -> Self {
        Self { settings: Settings { word_size: Some(size), ..self.settings }, ..self }
    }

    /// Acts as `.jumps` does. Source that names another mode is an error.
    pub fn jumps(self, jumps: Jumps) -> Self {
        Self { settings: Settings { jumps: Some(jumps), ..self.settings }, ..self }
    }

    /// Skips the flow checks and the proofs.
    pub fn unchecked(self) -> Self {
        Self { settings: Settings { skips_checks: true, ..self.settings }, ..self }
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

    #[doc(hidden)]
    pub fn with_extras(
        self,
        Extras { accepts_library, finds_longest_run, watcher, budget }: Extras,
    ) -> Self {
        Self {
            settings: Settings { accepts_library, watcher, budget, ..self.settings },
            finds_longest_run,
            ..self
        }
    }

    /// Holds proofs to one method, so that tests can compare the two.
    #[doc(hidden)]
    pub fn proving_by(self, methods: Methods) -> Self {
        Self { settings: Settings { methods, ..self.settings }, ..self }
    }

    /// Assembles source in any of the encodings that files come in. Messages call it `name`.
    ///
    /// # Errors
    ///
    /// As for [`assemble`], or if a file that it includes cannot be read.
    pub fn assemble(&self, name: &str, source: impl AsRef<[u8]>) -> Result<Program, Diagnostics> {
        self.assemble_bytes(&escaped(name), source.as_ref(), self.directory.as_ref(), None)
    }

    /// Assembles a file and those that it includes.
    ///
    /// # Errors
    ///
    /// As for [`assemble`], or if a file cannot be read.
    #[cfg(feature = "std")]
    pub fn assemble_file(&self, path: impl AsRef<std::path::Path>) -> Result<Program, Diagnostics> {
        let file = Directory::with_hidden_root(FilePath::new()).open(path);
        let file = file.map_err(crate::diagnostics::diagnostic::Diagnostic::unplaced)?;
        self.assemble_bytes(&file.name, &file.bytes, Some(&file.directory), Some(file.identity))
    }

    /// Reads bytecode written as hex words, with or without `0x`, commas and line breaks.
    /// It is not checked: see [`verify`](crate::verify).
    ///
    /// # Errors
    ///
    /// If the text is not hex, or a word does not fit the word size.
    pub fn read_hex(&self, name: &str, text: impl AsRef<[u8]>) -> Result<Program, Diagnostics> {
        self.read_bytecode(|size, report| read_hex(&escaped(name), text.as_ref(), size, report))
    }

    /// Reads bytecode stored as little-endian words. It is not checked either.
    ///
    /// # Errors
    ///
    /// If the bytes are not a whole number of fixed words.
    pub fn read_bin(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<Program, Diagnostics> {
        self.read_bytecode(|size, report| read_bin(&escaped(name), bytes.as_ref(), size, report))
    }

    /// Reads an [`Image`](crate::Image), with the names of its contract unless it is compact. Its code is not checked,
    /// and its worst case is as it says.
    ///
    /// # Errors
    ///
    /// If the image is not valid, or has another word size than the one asked for.
    pub fn read_image(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<Program, Diagnostics> {
        read_image(&escaped(name), bytes.as_ref(), self.settings.word_size, &|description| {
            // It cannot include a file, since this assembler has no directory.
            Some(Self::new().unchecked().assemble("description", description).ok()?.linked)
        })
    }

    fn assemble_bytes(
        &self,
        name: &str,
        bytes: &[u8],
        directory: Option<&Directory>,
        identity: Option<FilePath>,
    ) -> Result<Program, Diagnostics> {
        let mut report = Report::new(Audience::Library);
        let mut reader = Reader::new(&mut report, composed);
        reader.open.extend(identity);
        let read = reader.read_file(name, bytes, directory, None);
        let Reader { tokens, included, .. } = reader;
        let assembly =
            read.map(|()| assemble_tokens(&self.settings, tokens, Origin::File(0), &mut report));
        if let Some(error) = report.has_errors().then(|| in_place_of_source(name, bytes)).flatten()
        {
            report.replace_all(error);
        }
        Ok(Program { included, ..self.finish(assembly.unwrap_or_default(), report)? })
    }

    fn read_bytecode(
        &self,
        read: impl FnOnce(WordSize, &mut Report) -> Option<Vec<Integer>>,
    ) -> Result<Program, Diagnostics> {
        let mut report = Report::new(Audience::Library);
        let word_size = self.settings.word_size.unwrap_or_default();
        let words = read(word_size, &mut report).unwrap_or_default();
        let opcode_version = version::of_bytecode(&words);
        self.finish(
            Assembly {
                // Nothing says which cells it reaches.
                linked: Linked {
                    word_size,
                    words,
                    opcode_version,
                    cells_named: word_size.largest().map_or(0, |largest| largest + 1),
                    ..Linked::default()
                },
                ..Assembly::default()
            },
            report,
        )
    }

    fn finish(
        &self,
        Assembly { linked, graph, mut claims, .. }: Assembly,
        mut report: Report,
    ) -> Result<Program, Diagnostics> {
        let warnings = report.finish()?;
        let mut proved = Vec::new();
        let mut longest_run = None;
        if let Some(proof) = &linked.proof
            && proof.certainty != Certainty::Stated
        {
            let is_written =
                |claim: &&Claim| claims.stated.is_none_or(|stated| stated.span != claim.span);
            proved.extend(
                claims
                    .all
                    .iter()
                    .filter(is_written)
                    .filter_map(|claim| report.sources.locate(claim.span)),
            );
            if self.finds_longest_run
                && let Some(one_less) = proof.max_steps.checked_sub(1)
            {
                // The longest run is the one that refutes a limit of one step less.
                let expectation = Expectation::StepsAtMost(one_less);
                claims.all = alloc::vec![Claim { expectation, span: claims.first_span() }];
                let refuted = prove(&linked, &graph, &claims, self.settings.methods).err();
                longest_run = refuted.and_then(|unproved| unproved.into_error().case);
            }
        }
        let inputs = claims.inputs.into_iter().map(|input| (input.address, input.range)).collect();
        Ok(Program {
            linked,
            sources: report.sources,
            included: Vec::new(),
            warnings,
            proved,
            inputs,
            longest_run,
        })
    }
}
