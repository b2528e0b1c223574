//! The errors and warnings that constants, claims and statements have in common.

use alloc::format;

use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::{brief, counted};
use crate::limits;
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::numbers::operator::{Operator, Undefined};
use crate::stages::asm::syntax::{Atom, ExpressionKind, Name, Range, Term};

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

/// Whether comparing a flipped number with another looks as if `!` were meant to say "not".
pub(crate) fn is_suspect_comparison(
    flipped: Option<&Interval>,
    operator: Operator,
    other: Option<&Interval>,
) -> bool {
    let is_negative = flipped.is_some_and(|own| own.high.is_negative());
    let is_other_natural = other.is_some_and(|other| !other.low.is_negative());
    let is_other_a_truth = other.is_some_and(Interval::is_within_flag);
    match operator {
        Operator::Equal | Operator::Unequal if is_other_a_truth => true,
        _ => operator.compares() && is_negative && is_other_natural,
    }
}

pub(crate) fn bitwise_not(span: Span) -> Diagnostic {
    let message = "this `!` flips every bit of a number, so it makes -1 of 0, and -2 of 1";
    Diagnostic::warning(Lint::BitwiseNot, span, message).with_help(
        "to test for zero, write `[n] == 0`; to keep some bits, add a mask: `![n] & 255`",
    )
}

/// The warning for a range from `first` up to `end`, if it runs backwards.
pub(crate) fn backward_range(first: &Integer, end: &Integer, range: &Range) -> Option<Diagnostic> {
    // `1..=N` is meant to be empty if `N` is 0, but `1..=0` is a slip.
    let is_written_out =
        matches!(range.to.kind, ExpressionKind::Term(Term { atom: Atom::Number(_), .. }));
    let is_backward = first > end || (first == end && range.is_inclusive && is_written_out);
    is_backward.then(|| {
        let span = range.from.span.to(range.to.span);
        Diagnostic::warning(Lint::Unreachable, span, "this range runs backwards, so it is empty")
            .with_help("a range counts up: put the lower end first")
    })
}

/// The error for the range of a `sum`, `all` or `any` whose ends depend on a cell, or have no value.
pub(crate) fn varying_range(span: Span) -> Diagnostic {
    Diagnostic::error(span, "in a claim, the ends of a range must be constants that have a value")
        .with_help("take the whole range, and test inside it: `all(i in 0..N, i < length => …)`")
}

pub(crate) fn over_the_limit(span: Span) -> Diagnostic {
    let message =
        format!("the operands are over the limit of {} MiB in all", limits::VALUE_BYTES >> 20);
    Diagnostic::error(span, message).with_help("keep a large value in a cell")
}
