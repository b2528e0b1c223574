//! Tells the numbers in a formula from the conditions, and the cells from the constants.
//!
//! Claims, constants and statements all come through here, so the same text means the same in each.
//! Afterwards a condition is just a number that is 1 or 0, and no later stage needs a type.
//! On the way, it warns of statements that probably mean something other than their author thinks.

mod checker;
mod kinds;
mod lets;
mod round_cells;
mod wide_wraps;

use super::syntax::{ClauseKind, DeclarationKind, Grammar, StatementKind, Structured, Syntax};
use crate::diagnostics::diagnostic::Lint;
use crate::diagnostics::report::Report;
use crate::machine::WordSize;
use checker::{Checker, Place};
use kinds::Kinds;

/// Rewrites every formula. One that is wrong becomes invalid, and so raises no more errors.
pub(crate) fn check(syntax: &mut Syntax, word_size: WordSize, report: &mut Report) {
    let has_formulas = syntax.first_structured.is_some()
        || !syntax.clauses.is_empty()
        || !syntax.declarations.is_empty();
    if !has_formulas {
        return;
    }
    // No release before formulas had this word.
    if word_size == WordSize::I64 {
        syntax.grammar = Grammar::Formulas;
    }
    let kinds = Kinds::of(syntax);
    round_cells::settle(syntax, &kinds, report);
    let mut checker = Checker::new(&kinds, report);

    for declaration in &mut syntax.declarations {
        if let DeclarationKind::Constant(value) = &mut declaration.kind {
            checker.value(value, Place::Constant);
        }
    }
    for clause in &mut syntax.clauses {
        match &mut clause.kind {
            ClauseKind::Holds(claim, _) | ClauseKind::Contract(_, claim, _) => {
                checker.condition(claim, Place::Claim)
            }
            ClauseKind::Port(port) => {
                let ends = port.range.iter_mut().flat_map(|(from, to)| [from, to]);
                ends.for_each(|end| checker.number(end, Place::Constant));
                if let Some(initial) = &mut port.initial {
                    checker.value(initial, Place::Constant);
                }
            }
            _ => {}
        }
    }
    for statement in syntax.bodies.iter_mut().flat_map(|body| &mut body.statements) {
        let structured = match &mut statement.kind {
            StatementKind::Structured(structured) => structured,
            StatementKind::Instruction(_, operands) if syntax.first_structured.is_some() => {
                operands.iter().for_each(|operand| checker.operand(operand));
                continue;
            }
            _ => continue,
        };
        match &mut **structured {
            Structured::Set { target, value } => checker.assignment(target, value),
            Structured::If { condition, .. }
            | Structured::Else { condition: Some(condition), .. }
            | Structured::While { condition, .. } => checker.condition(condition, Place::Statement),
            Structured::For { range, .. } => {
                checker.number(&mut range.from, Place::Statement);
                checker.number(&mut range.to, Place::Statement);
            }
            Structured::Else { condition: None, .. } | Structured::End => {}
        }
    }

    let lets = checker.into_lets();
    lets.warn_of_shadowing(syntax, report);
    wide_wraps::warn_of_wide_wraps(syntax, &kinds, word_size, report);
    for ambiguity in syntax.ambiguities.drain(..) {
        report.add(match syntax.grammar {
            Grammar::Instructions => ambiguity.into_warning(Lint::AmbiguousName),
            Grammar::Formulas => ambiguity,
        });
    }
}
