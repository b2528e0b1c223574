//! The assembler as tiny-macros calls it.

use alloc::string::String;
use alloc::vec::Vec;

use super::stages::{Settings, assemble_tokens};
use crate::program::diagnostic::{Diagnostic, Severity};
use crate::program::linked::Linked;
use crate::program::report::{Audience, Report};
use crate::program::source::{Origin, Span};
use crate::stages::asm::read::files::{Directory, FilePath};
use crate::stages::asm::read::include::Reader;
use crate::stages::asm::read::literal::Mistake;
use crate::stages::asm::read::token::Token;

/// What a macro was given.
#[derive(Debug)]
pub enum MacroSource {
    /// The program itself, and the mistakes met in turning it into tokens.
    Tokens(Vec<Token>, Vec<(Span, Mistake)>),
    /// The path of a file.
    File(String),
}

/// A diagnostic, ready for rustc.
#[derive(Debug)]
pub struct MacroMessage {
    /// Error or warning.
    pub severity: Severity,
    /// All that there is to say. A place in a file is quoted in it.
    pub text: String,
    /// The tokens to point at, if it is about the macro's own input.
    pub span: Option<Span>,
    /// Other tokens of the input that matter, and why.
    pub related: Option<(Span, String)>,
}

/// All that a macro needs for its expansion.
#[derive(Debug)]
pub struct MacroAssembly {
    /// After an error, only its symbols are of use.
    pub linked: Linked,
    /// Where `.native` stands.
    pub native: Option<Span>,
    /// The errors and warnings.
    pub messages: Vec<MacroMessage>,
    /// The files that were read.
    pub files: Vec<FilePath>,
}

/// Assembles a macro's input. Paths start from `manifest_directory`.
pub fn assemble_macro(
    source: MacroSource,
    audience: Audience,
    manifest_directory: Option<FilePath>,
) -> MacroAssembly {
    let mut report = Report::new(audience);
    let directory = manifest_directory.map(Directory::hidden);
    let mut reader = Reader::new(&mut report);
    let (root, outcome, mistakes) = match source {
        MacroSource::Tokens(tokens, mistakes) => {
            (Origin::Macro, reader.read_tokens(tokens, directory.as_ref()), mistakes)
        }
        MacroSource::File(path) => (
            Origin::File(0),
            reader.include(&path, Span::new(Origin::Macro, 0..1), directory.as_ref()),
            Vec::new(),
        ),
    };
    let Reader { tokens, included: files, .. } = reader;
    for (span, Mistake { message, help }) in mistakes {
        report.add(Diagnostic::error(span, message).with_help(help));
    }
    let assembly = outcome
        .map(|()| assemble_tokens(&Settings::default(), tokens, root, &mut report))
        .unwrap_or_default();
    let messages = report.finish().unwrap_or_else(|all| all.0).iter().map(message).collect();
    MacroAssembly { linked: assembly.linked, native: assembly.native, messages, files }
}

fn message(diagnostic: &Diagnostic) -> MacroMessage {
    let mut text = String::new();
    // Writing to a string cannot fail.
    let _ = diagnostic.write_body(&mut text);
    let span = diagnostic.span.filter(|span| span.origin == Origin::Macro);
    let related = diagnostic.related_span.clone().filter(|(span, _)| span.origin == Origin::Macro);
    MacroMessage { severity: diagnostic.severity, text, span, related }
}
