//! Tells the numbers in an expression from the conditions, and refuses one in place of the other.
//!
//! Afterwards a condition is just a number that is 1 or 0, and no later stage needs a type.

use alloc::format;

use super::syntax::{ClauseKind, Expression, ExpressionKind, Syntax};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::report::Report;
use crate::diagnostics::source::Span;
use crate::numbers::operator::Operator;

pub(super) const COMPARISON_HELP: &str = "the comparisons are `==`, `!=`, `<`, `<=`, `>` and `>=`";

/// What an expression gives.
#[derive(Clone, Copy, PartialEq)]
enum Type {
    Number,
    Condition,
}

/// Checks each claim, and drops those that are wrong. A constant has only numbers, by its grammar.
pub(crate) fn check(syntax: &mut Syntax, report: &mut Report) {
    syntax.clauses.retain_mut(|clause| {
        let ClauseKind::Holds(claim) = &mut clause.kind else { return true };
        let found = type_of(claim, report);
        if found == Some(Type::Number) {
            let error = Diagnostic::error(claim.span, "expected a comparison, found a number");
            report.add(error.with_help(COMPARISON_HELP));
        }
        found == Some(Type::Condition)
    });
}

/// It also turns the `!` of a condition into a comparison with 0.
fn type_of(expression: &mut Expression, report: &mut Report) -> Option<Type> {
    match &mut expression.kind {
        ExpressionKind::Term(_) | ExpressionKind::Cell(_) => Some(Type::Number),
        ExpressionKind::Old(inner) => type_of(inner, report),
        ExpressionKind::Not(inner, sign) => {
            let found = type_of(inner, report)?;
            if found == Type::Condition {
                let inner = core::mem::replace(&mut **inner, Expression::number(0, *sign));
                expression.kind = inner.then_number(Operator::Equal, 0, *sign).kind;
            }
            Some(found)
        }
        ExpressionKind::Chain(first, links) => {
            let mut left = type_of(first, report)?;
            for link in links {
                let right = type_of(&mut link.operand, report)?;
                let Some(result) = result(left, link.operator, right) else {
                    return report.fail(mismatch(link.operator, link.sign));
                };
                left = result;
            }
            Some(left)
        }
    }
}

fn result(left: Type, operator: Operator, right: Type) -> Option<Type> {
    match (operator, left) {
        _ if left != right => None,
        _ if operator.compares() => Some(Type::Condition),
        (Operator::And | Operator::Or | Operator::Xor, _) => Some(left),
        (Operator::Both | Operator::Either, Type::Condition) => Some(Type::Condition),
        (Operator::Both | Operator::Either, Type::Number) | (_, Type::Condition) => None,
        (_, Type::Number) => Some(Type::Number),
    }
}

fn mismatch(operator: Operator, span: Span) -> Diagnostic {
    let sign = operator.spelling();
    if matches!(operator, Operator::Both | Operator::Either) {
        Diagnostic::error(span, format!("`{sign}` takes comparisons, not numbers"))
            .with_help("compare the number: `[n] != 0`, or `[n] == 0` for its opposite")
    } else {
        Diagnostic::error(span, format!("`{sign}` takes numbers here, not a comparison")).with_help(
            "a comparison is not a number; join two with `&&` or `||`, or say that they agree with `(A) == (B)`",
        )
    }
}
