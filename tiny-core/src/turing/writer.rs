//! Lays out generated source.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;

use crate::diagnostics::source::Span;

#[derive(Default)]
pub(super) struct Writer {
    pub(super) text: String,
    /// By line: the transition that was last begun.
    pub(super) origins: Vec<Option<Span>>,
    pub(super) origin: Option<Span>,
}

impl Writer {
    pub(super) fn line(&mut self, line: impl Display) {
        self.text.push_str(format!("{line}").trim_end());
        self.text.push('\n');
        self.origins.push(self.origin);
    }

    /// Writes lines as they stand.
    pub(super) fn lines(&mut self, lines: &str) {
        lines.lines().for_each(|line| self.line(line));
    }

    pub(super) fn heading(&mut self, comment: impl Display) {
        self.line("");
        self.line(format_args!("; {comment}"));
    }

    pub(super) fn label(&mut self, label: impl Display) {
        self.line(format_args!("{label}:"));
    }

    pub(super) fn code(&mut self, instruction: impl Display) {
        self.line(format_args!("    {instruction}"));
    }

    pub(super) fn explained(&mut self, instruction: impl Display, comment: impl Display) {
        self.code(format_args!("{:<40} ; {comment}", format!("{instruction}")));
    }
}
