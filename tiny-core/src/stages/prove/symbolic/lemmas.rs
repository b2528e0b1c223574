//! Tries the claims at the heads of loops, so that one which each trip keeps needs no deep search.
//!
//! A lemma that holds at a head is given to the solver, which then has only one trip to cross to
//! the next. Better, one trip from any cells that satisfy it may show that every trip keeps it.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use super::agenda::Agenda;
use super::execute::Arrival;
use super::oracle::Answer;
use super::path::{LoopInvariants, Path};
use super::prover::{Attempt, Prover};
use super::schedule::Position;
use super::word::SymbolicWord;
use crate::collect::Gather;

/// The work that one try at a lemma is worth, and one induction.
const LEMMA_EFFORT: u64 = 12_000_000;
const INDUCTION_EFFORT: u64 = 60_000_000;

/// The numbers of the lemmas in a set.
fn members(set: u64) -> impl Iterator<Item = usize> {
    (0..u64::BITS as usize).filter(move |lemma| set >> lemma & 1 == 1)
}

impl Prover<'_, '_> {
    /// Finds the lemmas that hold of a path, beyond those that are `kept` by induction. It takes
    /// those that prove too hard out of `hopeful`.
    pub(super) fn try_lemmas(
        &mut self,
        path: &mut Path,
        kept: u64,
        hopeful: &mut u64,
    ) -> Attempt<()> {
        let guard = self.guards.bit(path.guard);
        for lemma in members((*hopeful | kept) & !path.lemmas) {
            let holds = self.holds(path, self.lemmas[lemma].condition)?;
            let answer = match kept >> lemma & 1 {
                1 => Answer::Impossible,
                _ => self.oracle.ask(&[guard, !holds], self.within(LEMMA_EFFORT)),
            };
            match answer {
                Answer::Impossible => {
                    path.lemmas |= 1 << lemma;
                    self.oracle.learn(guard, holds, self.deadline);
                }
                Answer::TooHard => *hopeful &= !(1 << lemma),
                Answer::Possible(_) => {}
            }
        }
        Ok(())
    }

    /// The lemmas of a path that can be shown to last through the loop at `head`. `earlier` is
    /// what the cells were a trip ago, and so a first guess at those that change.
    pub(super) fn induct(
        &mut self,
        head: &Position,
        path: &Path,
        earlier: &BTreeMap<i64, SymbolicWord>,
    ) -> LoopInvariants {
        let (deadline, obstacle) = (self.deadline, self.obstacle);
        (self.deadline, self.is_in_induction) = (self.within(INDUCTION_EFFORT), true);
        let kept = self.kept_lemmas(head, path, changed(earlier, &path.cells));
        (self.deadline, self.obstacle, self.is_in_induction) = (deadline, obstacle, false);
        kept.unwrap_or_default()
    }

    /// Supposes all the path's lemmas, and drops those that a trip breaks until none does.
    fn kept_lemmas(
        &mut self,
        head: &Position,
        path: &Path,
        mut changing: BTreeSet<i64>,
    ) -> Attempt<LoopInvariants> {
        let mut lemmas = path.lemmas;
        while lemmas != 0 {
            let mut any = Path { lemmas, enclosing_loops: Vec::new(), ..self.copy(path)? };
            for &address in &changing {
                any.cells.insert(address, self.unknown(self.width.smallest, self.width.largest)?);
            }
            for lemma in members(lemmas) {
                let holds = self.holds(&any, self.lemmas[lemma].condition)?;
                any.guard = self.guards.and(&mut self.oracle.circuit, any.guard, holds);
            }
            let before = any.cells.clone();
            let (Some(after), exits) = self.one_trip(head, any)? else { break };
            let count = changing.len();
            changing.extend(changed(&before, &after.cells));
            if changing.len() == count {
                let around = self.true_of(&after, lemmas)?;
                if core::mem::replace(&mut lemmas, around) == around {
                    let at_exit =
                        exits.iter().try_fold(around, |lemmas, exit| self.true_of(exit, lemmas));
                    return Ok(LoopInvariants { at_head: around, at_exit: at_exit.unwrap_or(0) });
                }
            }
        }
        Ok(LoopInvariants::default())
    }

    /// Those of some lemmas that hold of a path.
    fn true_of(&mut self, path: &Path, mut lemmas: u64) -> Attempt<u64> {
        for lemma in members(lemmas & !path.lemmas) {
            let holds = self.holds(path, self.lemmas[lemma].condition)?;
            if self.find(&[self.guards.bit(path.guard), !holds])?.is_some() {
                lemmas &= !(1 << lemma);
            }
        }
        Ok(lemmas)
    }

    /// The runs of a path that come back to `head` without leaving its loop, and those that leave.
    fn one_trip(&mut self, head: &Position, path: Path) -> Attempt<(Option<Path>, Vec<Path>)> {
        let (mut agenda, mut exits) = (Agenda::default(), Vec::new());
        agenda.add(self.schedule.settled(head), 0, path);
        while let Some((position, _, path)) = agenda.take(self)? {
            // It is the last position of the loop, so no other path is left.
            if position == *head {
                return Ok((Some(path), exits));
            } else if position.is_after_jump_back()
                && self.find(&[self.guards.bit(path.guard)])?.is_none()
            {
                continue;
            }
            for (arrival, path) in self.run_block(path, position.offset())? {
                let Arrival::At { from, to } = arrival else { continue };
                match self.schedule.next(&position, from, to) {
                    next if self.schedule.is_within(head, &next) => agenda.add(next, from, path),
                    _ => exits.push(path),
                }
            }
        }
        Ok((None, exits))
    }
}

fn changed(
    before: &BTreeMap<i64, SymbolicWord>,
    after: &BTreeMap<i64, SymbolicWord>,
) -> BTreeSet<i64> {
    let differs = |(address, value): &(&i64, &SymbolicWord)| {
        before.get(address).is_none_or(|before| !before.is(value))
    };
    after.iter().filter(differs).map(|(&address, _)| address).gather()
}
