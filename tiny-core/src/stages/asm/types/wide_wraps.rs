//! Warns of a `wrap` that is meant to follow a clock, and wraps to more bits than the clock has.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::rc::Rc;

use super::kinds::Kinds;
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::Report;
use crate::ir::contract::Primitive;
use crate::machine::WordSize;
use crate::numbers::operator::Operator;
use crate::stages::asm::syntax::{
    ClauseKind, Expression, ExpressionKind, Link, Name, PortKind, ScopeId, StatementKind,
    Structured, Syntax, TypeName,
};

/// With `now: u16` in `u32` words, `wrap(now - last)` is proved, and is wrong once `now` rolls over.
pub(super) fn warn_of_wide_wraps(
    syntax: &Syntax,
    kinds: &Kinds,
    word: WordSize,
    report: &mut Report,
) {
    let counters = narrow_counters(syntax, word);
    if counters.is_empty() {
        return;
    }
    // A part is visited before the parts inside it.
    let mut masked = BTreeSet::new();
    let mut visit = |part: &Expression| {
        if let ExpressionKind::Chain(first, links) = &part.kind {
            for (place, link) in links.iter().enumerate() {
                // The remainder of a negative difference is still negative.
                let is_modulus = link.operator == Operator::Remainder && !word.is_signed();
                if link.operator == Operator::And || is_modulus {
                    masked.insert(link.operand.span);
                    masked.extend((place == 0).then_some(first.span));
                }
            }
        } else if let Some(name) = wrapped_difference(part)
            && kinds.scope_of(&name) == Some(ScopeId::GLOBAL)
            && let Some(counter) = counters.get(&name.text)
            && !masked.contains(&part.span)
        {
            let message = format!(
                "this wraps to the word, `{word}`, but `{}` rolls over as a `{}`",
                name.text, counter.name
            );
            let help =
                format!("for the time between two readings, add `& {:#x}` here", counter.largest());
            report.add(Diagnostic::warning(Lint::WideWrap, part.span, message).with_help(help));
        }
    };
    for statement in syntax.statements() {
        let StatementKind::Structured(structured) = &statement.kind else { continue };
        if let Structured::Set { value: formula, .. }
        | Structured::If { condition: formula, .. }
        | Structured::Else { condition: Some(formula), .. }
        | Structured::While { condition: formula, .. } = &**structured
        {
            formula.walk(&mut visit);
        }
    }
    for clause in &syntax.clauses {
        if let ClauseKind::Holds(claim, _) | ClauseKind::Contract(_, claim, _) = &clause.kind {
            claim.walk(&mut visit);
        }
    }
}

/// The inputs and the state that take every value of an unsigned type that is narrower than the word.
fn narrow_counters(syntax: &Syntax, word: WordSize) -> BTreeMap<Rc<str>, Primitive> {
    let mut counters = BTreeMap::new();
    for (port, _) in syntax.ports() {
        if let (Some(name), Some((TypeName::Primitive(primitive), _))) =
            (port.cells.name(), &port.rust_type)
            && port.kind != PortKind::Output
            && port.range.is_none()
            && primitive.is_unsigned()
            && word.largest().is_none_or(|largest| primitive.largest().cast_unsigned() < largest)
        {
            counters.insert(name.text, *primitive);
        }
    }
    counters
}

/// The name of `a`, if this is `wrap(a - b)` of two cells or elements.
fn wrapped_difference(part: &Expression) -> Option<Name> {
    let ExpressionKind::Wrap(inner) = &part.kind else { return None };
    let ExpressionKind::Chain(later, links) = &inner.kind else { return None };
    let [Link { operator: Operator::Subtract, operand: earlier, .. }] = &links[..] else {
        return None;
    };
    stored_name(earlier).and(stored_name(later))
}

fn stored_name(part: &Expression) -> Option<Name> {
    match &part.kind {
        ExpressionKind::Cell(cell) => cell.sum.lone_name(),
        ExpressionKind::Element(name, _) => Some(name.clone()),
        ExpressionKind::Old(inner) => stored_name(inner),
        _ => None,
    }
}
