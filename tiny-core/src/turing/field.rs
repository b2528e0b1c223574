//! A word of a `.tm` file.

use alloc::format;

use crate::diagnostics::diagnostic::{Diagnostic, Severity};
use crate::diagnostics::source::Span;

/// A word of the file.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub(super) text: &'a str,
    pub(super) span: Span,
}

pub(super) fn bad_direction(field: Field<'_>) -> Diagnostic {
    Diagnostic::error(field.span, format!("`{}` is not a direction", field.text))
        .with_help("write `L` or `R`")
}

pub(super) fn warning(span: Span, message: impl Into<alloc::string::String>) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, message) }
}
