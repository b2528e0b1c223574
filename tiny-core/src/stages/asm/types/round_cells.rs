//! Settles what round brackets mean where the parser took them for a cell, as in `(n + 1) <= 3`.
//!
//! In a program that uses nothing of formulas, they stay a cell. In a claim that uses formulas
//! itself, they only group. Any other claim would change its meaning with the rest of its program,
//! and so it is an error.

use super::kinds::{Kind, Kinds};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::report::Report;
use crate::numbers::operator::Operator;
use crate::stages::asm::syntax::{
    ClauseKind, Expression, ExpressionKind, Grammar, Operand, Syntax, Term,
};

/// It also finds the claims that need formulas for a cell's bare name, which the parser cannot know.
pub(super) fn settle(syntax: &mut Syntax, kinds: &Kinds, report: &mut Report) {
    let is_cell = |term: &Term| {
        term.name().is_some_and(|name| matches!(kinds.get(&name), Some(Kind::Cell { .. })))
    };
    for clause in &mut syntax.clauses {
        let ClauseKind::Holds(claim, grammar) = &mut clause.kind else { continue };
        claim.walk(&mut |part| {
            if matches!(&part.kind, ExpressionKind::Term(term) if is_cell(term)) {
                *grammar = Grammar::Formulas;
            }
        });
        syntax.grammar = syntax.grammar.max(*grammar);
    }
    if syntax.grammar == Grammar::Instructions {
        return;
    }
    let has_round_operands = syntax.operands().any(|operand| operand.is_round);
    for clause in &mut syntax.clauses {
        let ClauseKind::Holds(claim, grammar) = &mut clause.kind else { continue };
        for_each_round_cell(claim, &mut |part, cell| {
            let is_same_either_way = cell.sum.rest.is_empty() && is_cell(&cell.sum.first);
            // An author who writes `MOV (3) 1` may well mean that cell by `(3)`.
            let may_be_address = has_round_operands && !cell.sum.terms().any(is_cell);
            if is_same_either_way || (*grammar == Grammar::Formulas && !may_be_address) {
                *part = grouped(cell);
                return;
            }
            let message =
                "these round brackets could group, or could mean the cell at this address";
            let help = "to compare the value, remove them, as in `n + 1 <= 3`; for the cell, write `[n + 1] <= 3`";
            report.add(Diagnostic::error(cell.span, message).with_help(help));
            *part = Expression::invalid(cell.span);
        });
    }
}

fn for_each_round_cell(
    expression: &mut Expression,
    visit: &mut dyn FnMut(&mut Expression, &Operand),
) {
    if let ExpressionKind::Cell(cell) = &expression.kind
        && cell.is_round
    {
        let cell = cell.clone();
        return visit(expression, &cell);
    }
    expression.for_each_child(&mut |child| for_each_round_cell(child, visit));
}

/// The sum in some brackets, as a formula.
fn grouped(cell: &Operand) -> Expression {
    let unsigned = |term: &Term| Expression {
        kind: ExpressionKind::Term(Term { factor: 1, ..term.clone() }),
        span: term.span,
    };
    let mut terms = cell.sum.terms().peekable();
    let mut sum =
        terms.next_if(|first| first.factor > 0).map_or(Expression::number(0, cell.span), unsigned);
    for term in terms {
        let operator = if term.factor > 0 { Operator::Add } else { Operator::Subtract };
        sum = sum.then(operator, term.span, unsigned(term), cell.span);
    }
    sum
}
