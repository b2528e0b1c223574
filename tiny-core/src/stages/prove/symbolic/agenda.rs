//! The paths that wait to be run.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::claims::try_lemmas;
use super::lemma::LemmaSet;
use super::memory::merge;
use super::path::Path;
use super::prover::{Outcome, Paths, Prover};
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
        prover: &mut Prover<'_>,
    ) -> Outcome<Option<(Position, usize, Path)>> {
        let Some((position, paths)) = self.0.pop_first() else { return Ok(None) };
        let mut paths = paths.into_iter().rev();
        let Some((from, latest)) = paths.next() else { return Ok(None) };
        let path = paths.try_fold(latest, |mut joined, (_, mut path)| {
            // A lemma survives only if both have it. Within a loop, its head sees to that.
            if path.enclosing_loops.is_empty() && prover.paths() == Paths::Real {
                try_lemmas(prover, &mut path, LemmaSet::EMPTY, joined.lemmas)?;
                try_lemmas(prover, &mut joined, LemmaSet::EMPTY, path.lemmas)?;
            }
            merge(prover, path, &joined)
        })?;
        Ok(Some((position, from, path)))
    }
}
