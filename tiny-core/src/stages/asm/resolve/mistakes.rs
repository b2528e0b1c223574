//! The errors that constants, claims and statements have in common.

use alloc::format;

use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::{brief, counted};
use crate::limits;
use crate::numbers::integer::Integer;
use crate::numbers::operator::Undefined;
use crate::stages::asm::syntax::Name;

pub(crate) fn not_an_array(Name { text, span, .. }: &Name) -> Diagnostic {
    Diagnostic::error(*span, format!("`{text}` is neither a table nor a buffer"))
        .with_help(format!("declare it with `.table {text} = 1, 2` or `.cell {text}[8]`"))
}

pub(crate) fn store_to_table(Name { text, span, .. }: &Name, length: usize) -> Diagnostic {
    Diagnostic::error(*span, format!("`{text}` is a table, which cannot be changed"))
        .with_help(format!("use a buffer: `.cell {text}[{length}]`"))
}

pub(crate) fn index_out_of_range(
    array: &Name,
    index: &Integer,
    length: u64,
    span: Span,
) -> Diagnostic {
    let message = format!(
        "the index {} is outside `{}`, which has {}",
        brief(index),
        array.text,
        counted(length, "element")
    );
    Diagnostic::error(span, message).with_help(format!("use an index from 0 to {}", length - 1))
}

/// The error for a constant that has no value.
pub(crate) fn undefined(cause: Undefined, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("this {}", cause.description()))
        .with_help("a constant must have a value: change an operand")
}

pub(crate) fn over_the_limit(span: Span) -> Diagnostic {
    let message =
        format!("the operands are over the limit of {} MiB in all", limits::VALUE_BYTES >> 20);
    Diagnostic::error(span, message).with_help("keep a large value in a cell")
}
