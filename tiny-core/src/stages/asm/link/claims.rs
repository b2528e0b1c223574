//! Gathers the ports, each `.expect` and the `.budget` into what a proof must show.

use alloc::format;
use alloc::vec::Vec;

use super::bounds::BoundsChecker;
use super::condition::condition;
use super::ports::Ports;
use super::{clauses, known};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Origin;
use crate::ir::claims::{Claim, Claims, Expectation, StatedImage};
use crate::ir::clause::Clauses;
use crate::ir::contract::Field;
use crate::machine::isa::{OperandKind, Version};
use crate::numbers::interval::{Interval, IntervalSet};
use crate::stages::asm::resolve::evaluator::Evaluator;
use crate::stages::asm::syntax::{
    Clause, ClauseKind, ExpressionKind, PortKind, ScopeId, Selection, Sum, Syntax,
};

/// Keeps placed cells off the addresses that only a clause names.
pub(super) fn reserve_cells(
    syntax: &Syntax,
    values: &mut Evaluator<'_>,
    bounds: &mut BoundsChecker,
) {
    let mut reserve = |cell: &Sum| {
        if let Some(address) = values.sum(cell, OperandKind::Cell) {
            values.cells.reserve(&address, 1);
            bounds.check(cell, &address, 1, values);
        }
    };
    for clause in &syntax.clauses {
        let selections = match &clause.kind {
            ClauseKind::Port(port) => core::slice::from_ref(&port.cells),
            ClauseKind::NoWrap(excused) => excused,
            _ => &[],
        };
        for selection in selections {
            if let Selection::One(cell) = selection {
                reserve(&cell.sum);
            }
        }
        if let ClauseKind::Holds(claim, _) = &clause.kind {
            claim.walk(&mut |part| {
                if let ExpressionKind::Cell(cell) = &part.kind {
                    reserve(&cell.sum);
                }
            });
        }
    }
}

/// The claims and the contract. The cells must have been placed.
pub(super) fn claims(
    syntax: &Syntax,
    root: Origin,
    values: &mut Evaluator<'_>,
) -> (Claims, Vec<Field>, Clauses) {
    // The ports come first, since their ranges bound the other claims.
    let mut ports = Ports::evaluate(syntax, values);
    let mut claims = Claims::default();
    claims.all.append(&mut ports.claims);
    let contract = ports.contract();
    let mut contract_clauses = Clauses::default();
    // After a mistake in a port, a clause about its field would raise a second error.
    let are_fields_sound = !values.report.has_errors();
    for clause in &syntax.clauses {
        if syntax.is_block(clause.scope) {
            let error = Diagnostic::error(
                clause.span,
                "claims and fields are about a whole call, so they cannot be inside a block",
            );
            values.report.add(error.with_help(
                "move this out of the block; for a claim, put the block's condition before a `=>`",
            ));
        } else if matches!(clause.kind, ClauseKind::Image(_))
            && (claims.stated.is_some() || !is_listing(syntax, clause, root))
        {
            let message = "`.image` belongs once in the listing of an image, which has a contract, and no statements or other claims";
            values.report.add(Diagnostic::error(clause.span, message).with_help("remove it"));
        } else if clause.scope != ScopeId::GLOBAL {
            let message = "a proof is about the whole program, not one subroutine";
            let error = Diagnostic::error(clause.span, message);
            values.report.add(error.with_help("move this outside the `.sub`"));
        } else if matches!(clause.kind, ClauseKind::Contract(..) | ClauseKind::Name(_)) {
            if are_fields_sound
                && clauses::add(clause, &contract, &mut contract_clauses, &mut claims, values)
                    .is_none()
            {
                values.report.ensure_error("a clause could not be read");
            }
        } else if add(clause, &ports, &mut claims, values).is_none() {
            values.report.ensure_error("a claim could not be read");
        }
    }
    claims.inputs = ports.inputs;
    (claims, contract, contract_clauses)
}

fn add(
    clause: &Clause,
    ports: &Ports,
    claims: &mut Claims,
    values: &mut Evaluator<'_>,
) -> Option<()> {
    let expectation = match &clause.kind {
        ClauseKind::Port(_) | ClauseKind::Contract(..) | ClauseKind::Name(_) => return Some(()),
        ClauseKind::Budget(sum) => {
            claims.budget = claims.budget.max(Some(known::count(sum, "steps", values)?));
            return Some(());
        }
        ClauseKind::Image(figures) => {
            if values.report.audience.is_macro() {
                let message = "`.image` belongs in a listing, and never in a macro";
                return values
                    .report
                    .fail(Diagnostic::error(clause.span, message).with_help("remove it"));
            }
            claims.stated = Some(stated_image(figures, clause, values)?);
            return Some(());
        }
        ClauseKind::Halts => Expectation::Halts,
        ClauseKind::NoWrap(selections) => {
            let mut excused = Vec::new();
            for cells in selections {
                let (start, count) = known::selection(cells, values)?;
                excused.push(Interval::of_cells(start, count)?);
            }
            Expectation::NoWrap(IntervalSet::new(excused))
        }
        ClauseKind::StepsAtMost(sum) => {
            Expectation::StepsAtMost(known::count(sum, "steps", values)?)
        }
        ClauseKind::Output(text) => Expectation::Output(text.clone()),
        ClauseKind::Holds(claim, _) => Expectation::Holds(condition(claim, ports, values)?),
    };
    claims.all.push(Claim { expectation, span: clause.span });
    Some(())
}

/// Whether an `.image` stands where `tiny disasm` would put it. Anywhere else, it could let a claim
/// pass that is not proved.
fn is_listing(syntax: &Syntax, image: &Clause, root: Origin) -> bool {
    let is_of_image = |clause: &Clause| {
        use ClauseKind::{Budget, Contract, Image, Name, Port};
        matches!(clause.kind, Port(_) | Contract(..) | Name(_) | Budget(_) | Image(_))
    };
    image.span.origin == root
        && syntax.first_structured.is_none()
        && syntax.clauses.iter().all(is_of_image)
        && syntax.ports().any(|(port, _)| port.kind != PortKind::Input)
}

fn stated_image(
    [version, cells, steps]: &[Sum; 3],
    clause: &Clause,
    values: &mut Evaluator<'_>,
) -> Option<StatedImage> {
    let number = known::number(version, OperandKind::Literal, values)?;
    let Some(version) = number.to().and_then(Version::numbered) else {
        let message = format!("this release writes versions 1 to {}", Version::LATEST as u8);
        return values.report.fail(Diagnostic::error(version.span(), message));
    };
    let count = known::count(cells, "cells", values)?;
    values.has_room(&0u64.into(), count.max(1), cells.span())?;
    let steps = known::count(steps, "steps", values)?;
    Some(StatedImage { version, cells: count, steps, span: clause.span })
}
