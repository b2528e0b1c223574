//! Tries the claims at the heads of loops, so that one which each trip keeps needs no deep search.
//!
//! A lemma that holds at a head is given to the solver, which then has only one trip to cross to
//! the next. Better, one trip from any cells that satisfy it may show that every trip keeps it.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use super::agenda::Agenda;
use super::claims::holds;
use super::execute::{Arrival, run_block};
use super::lemma::LemmaSet;
use super::memory::copy;
use super::path::{LoopInvariants, Path};
use super::prover::{Outcome, Prover};
use super::schedule::Position;
use super::word::SymbolicWord;
use crate::collect::Gather;
use crate::stages::prove::costs::effort;

/// The lemmas of a path that can be shown to last through the loop at `head`. `earlier` is
/// what the cells were a trip ago, and so a first guess at those that change.
pub(super) fn induct(
    prover: &mut Prover<'_>,
    head: &Position,
    path: &Path,
    earlier: &BTreeMap<i128, SymbolicWord>,
) -> LoopInvariants {
    let changing = changed(earlier, &path.cells);
    let deadline = prover.within(effort::INDUCTION);
    let kept = prover.with_deadline(deadline, |prover| {
        prover.supposing(|prover| kept_lemmas(prover, head, path, changing))
    });
    kept.unwrap_or_default()
}

/// Supposes all the path's lemmas, and drops those that a trip breaks until none does.
fn kept_lemmas(
    prover: &mut Prover<'_>,
    head: &Position,
    path: &Path,
    mut changing: BTreeSet<i128>,
) -> Outcome<LoopInvariants> {
    let mut lemmas = path.lemmas;
    while lemmas != LemmaSet::EMPTY {
        let mut any = Path { lemmas, enclosing_loops: Vec::new(), ..copy(prover, path)? };
        for &address in &changing {
            any.cells.insert(address, prover.unknown(prover.width.smallest, prover.width.largest)?);
        }
        for lemma in lemmas.members() {
            let holds = holds(prover, &any, prover.lemmas.condition(lemma))?;
            any.guard = prover.guards.and(&mut prover.oracle.circuit, any.guard, holds);
        }
        let before = any.cells.clone();
        let Trip { again: Some(after), exits } = one_trip(prover, head, any)? else { break };
        let count = changing.len();
        changing.extend(changed(&before, &after.cells));
        if changing.len() > count {
            // The guess was too small, so the trip says nothing of later ones.
            continue;
        }
        let at_head = true_of(prover, &after, lemmas)?;
        if at_head == lemmas {
            let at_exit =
                exits.iter().try_fold(at_head, |lemmas, exit| true_of(prover, exit, lemmas));
            return Ok(LoopInvariants { at_head, at_exit: at_exit.unwrap_or_default() });
        }
        lemmas = at_head;
    }
    Ok(LoopInvariants::default())
}

/// Those of some lemmas that hold of a path.
fn true_of(prover: &mut Prover<'_>, path: &Path, mut lemmas: LemmaSet) -> Outcome<LemmaSet> {
    for lemma in (lemmas - path.lemmas).members() {
        let holds = holds(prover, path, prover.lemmas.condition(lemma))?;
        if prover.find(&[prover.guards.bit(path.guard), !holds])?.is_some() {
            lemmas = lemmas - LemmaSet::of(lemma);
        }
    }
    Ok(lemmas)
}

/// What became of the runs that set out from the head of a loop.
struct Trip {
    /// Those that came back to the head without leaving the loop.
    again: Option<Path>,
    exits: Vec<Path>,
}

fn one_trip(prover: &mut Prover<'_>, head: &Position, path: Path) -> Outcome<Trip> {
    let schedule = prover.schedule;
    let mut agenda = Agenda::default();
    let mut exits = Vec::new();
    agenda.add(prover, schedule.settled(head), 0, path);
    while let Some((position, _, path)) = agenda.take(prover)? {
        // It is the last position of the loop, so no other path is left.
        if position == *head {
            return Ok(Trip { again: Some(path), exits });
        } else if position.is_after_jump_back()
            && prover.find(&[prover.guards.bit(path.guard)])?.is_none()
        {
            continue;
        }
        for (arrival, path) in run_block(prover, path, position.offset())? {
            let Arrival::At { from, to } = arrival else { continue };
            let next = schedule.next(&position, from, to);
            if schedule.is_within(head, &next) {
                agenda.add(prover, next, from, path);
            } else {
                exits.push(path);
            }
        }
    }
    Ok(Trip { again: None, exits })
}

fn changed(
    before: &BTreeMap<i128, SymbolicWord>,
    after: &BTreeMap<i128, SymbolicWord>,
) -> BTreeSet<i128> {
    let differs = |(address, value): &(&i128, &SymbolicWord)| {
        before.get(address).is_none_or(|before| !before.is(value))
    };
    after.iter().filter(differs).map(|(&address, _)| address).gather()
}
