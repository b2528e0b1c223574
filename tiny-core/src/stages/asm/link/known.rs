//! The values that a proof is about. They are worked out once the cells are placed, and may not
//! depend on Rust values.

use alloc::format;

use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::wording::brief;
use crate::ir::value::Value;
use crate::machine::isa::OperandKind;
use crate::numbers::integer::Integer;
use crate::stages::asm::resolve::evaluator::{Evaluator, Placement};
use crate::stages::asm::resolve::names::Meaning;
use crate::stages::asm::syntax::{Expression, ExpressionKind, Selection, Sum, Term};

const WHAT: &str = "every value that a proof is about";

pub(super) fn number(sum: &Sum, kind: OperandKind, values: &mut Evaluator<'_>) -> Option<Integer> {
    let value = values.sum(sum, kind)?;
    let value = values.settle(&value, sum.span())?;
    values.exact(value, sum.span(), WHAT)
}

pub(super) fn constant(expression: &Expression, values: &mut Evaluator<'_>) -> Option<Integer> {
    let value = values.constant(expression, Placement::Done)?;
    values.exact(value, expression.span, WHAT)
}

/// The value of an expression that must fit a word.
pub(super) fn word(expression: &Expression, values: &mut Evaluator<'_>) -> Option<Integer> {
    let value = Value::of(constant(expression, values)?);
    let name = if let ExpressionKind::Term(term) = &expression.kind { term.name() } else { None };
    Some(values.fitting(value, expression.span, name)?.known)
}

pub(super) fn address(sum: &Sum, values: &mut Evaluator<'_>) -> Option<Integer> {
    let value = Value::of(number(sum, OperandKind::Cell, values)?);
    let address = values.fitting_sum(value, sum)?.known;
    values.has_room(&address, 1, sum.span())?;
    Some(address)
}

/// A count of `what`, such as steps.
pub(super) fn count(sum: &Sum, what: &str, values: &mut Evaluator<'_>) -> Option<u64> {
    let count = number(sum, OperandKind::Literal, values)?;
    count.to().or_else(|| {
        let message = format!("{} is not a count of {what}", brief(&count));
        let help = format!("write a number from 0 to {}", u64::MAX);
        values.report.fail(Diagnostic::error(sum.span(), message).with_help(help))
    })
}

/// The address of the first cell that is selected, and how many there are.
pub(super) fn selection(cells: &Selection, values: &mut Evaluator<'_>) -> Option<(Integer, u64)> {
    let name = match cells {
        Selection::One(cell) => return Some((address(&cell.sum, values)?, 1)),
        Selection::Buffer(name, _) => name,
    };
    let id = values.names.resolve(name, values.report)?;
    if !matches!(values.names[id].meaning, Meaning::Cell { .. }) {
        let error = Diagnostic::error(name.span, format!("`{}` is not a buffer", name.text));
        let help = format!("declare it with `.cell {}[8]`", name.text);
        return values.report.fail(error.with_help(help));
    }
    let start = address(&Term::of_name(name.clone()).into(), values)?;
    let &count = values.cells.lengths.get(&id)?;
    values.has_room(&start, count, name.span)?;
    Some((start, count))
}
