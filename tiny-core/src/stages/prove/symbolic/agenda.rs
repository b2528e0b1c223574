//! The paths that wait to be run.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::path::Path;
use super::prover::{Attempt, Prover};
use super::schedule::Position;

/// The paths that wait, by where they are. Each comes with the instruction that it left.
#[derive(Default)]
pub(super) struct Agenda(BTreeMap<Position, Vec<(usize, Path)>>);

impl Agenda {
    pub(super) fn add(&mut self, position: Position, from: usize, path: Path) {
        self.0.entry(position).or_default().push((from, path));
    }

    /// The paths at the first position as one. The latest join first, as they share the most.
    pub(super) fn take(
        &mut self,
        prover: &mut Prover<'_, '_>,
    ) -> Attempt<Option<(Position, usize, Path)>> {
        let Some((position, paths)) = self.0.pop_first() else { return Ok(None) };
        let mut paths = paths.into_iter().rev();
        let Some((from, latest)) = paths.next() else { return Ok(None) };
        let path = paths.try_fold(latest, |mut joined, (_, mut path)| {
            // A lemma survives only if both have it. Within a loop, its head sees to that.
            if path.enclosing_loops.is_empty() && !prover.is_in_induction {
                prover.try_lemmas(&mut path, 0, &mut joined.lemmas.clone())?;
                prover.try_lemmas(&mut joined, 0, &mut path.lemmas.clone())?;
            }
            prover.merge(path, &joined)
        })?;
        Ok(Some((position, from, path)))
    }
}
