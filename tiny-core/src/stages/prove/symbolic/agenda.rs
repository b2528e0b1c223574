//! The paths that wait to be run.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::claims::try_lemmas;
use super::indices::Key;
use super::lemma::LemmaSet;
use super::memory::merge;
use super::path::Path;
use super::prover::{Outcome, Paths, Prover};
use super::schedule::Position;

/// The paths that wait, by where they are and by what keeps them apart. Each comes with the instruction
/// that it left.
#[derive(Default)]
pub(super) struct Agenda(BTreeMap<(Position, Key), Vec<(usize, Path)>>);

impl Agenda {
    pub(super) fn add(&mut self, prover: &Prover<'_>, position: Position, from: usize, path: Path) {
        let key = key(prover, &position, &path);
        self.0.entry((position, key)).or_default().push((from, path));
    }

    /// The paths at the first position as one. The latest join first, as they share the most.
    pub(super) fn take(
        &mut self,
        prover: &mut Prover<'_>,
    ) -> Outcome<Option<(Position, usize, Path)>> {
        let Some(mut first) = self.0.first_entry() else { return Ok(None) };
        let position = first.key().0.clone();
        // Bounds settle most claims of one path, and would be lost in a merge.
        let halts_alone = prover.indices.is_some() && prover.schedule.is_last_block(&position);
        let paths = match first.get().len() {
            count @ 2.. if halts_alone => first.get_mut().split_off(count - 1),
            _ => first.remove(),
        };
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

/// What keeps a path apart from others at the same position.
pub(super) fn key(prover: &Prover<'_>, position: &Position, path: &Path) -> Key {
    match &prover.indices {
        Some(indices) => indices.key(prover.schedule.block_of(position.offset()), path),
        None => Key::default(),
    }
}
