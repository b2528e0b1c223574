//! Loads and stores at addresses that may be formulas, and the joining of two paths' cells.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::path::{LoopInvariants, Path, Steps};
use super::prover::{Attempt, Prover, WideRangeStore, cell, left_by};
use super::word::SymbolicWord;

/// A store to one of so many cells sets each of them. One to more is kept as a wide-range store.
const MOST_SPELLED_OUT: i64 = 64;
/// What looking at one cell costs, for each of its bits.
const BIT_COST: u64 = 8;
/// What keeping one more copy of a cell costs.
const COPY_COST: u64 = 25;

impl Prover<'_, '_> {
    fn cell(&mut self, path: &Path, address: i64) -> Attempt<SymbolicWord> {
        cell(&mut self.oracle, self.width, &self.wide_range_stores, path, address, self.deadline)
            .map_or_else(|| self.give_up(), Ok)
    }

    /// Notes an access that the machine's memory must be large enough for.
    pub(super) fn reach(&mut self, path: &Path, address: &SymbolicWord) {
        if address.high.cast_unsigned() >= self.linked.cells_named && !self.is_in_induction {
            self.far_addresses.push((self.guards.bit(path.guard), address.clone()));
        }
    }

    /// `value` where the address is `candidate`, and otherwise `other`.
    pub(super) fn if_at(
        &mut self,
        path: &Path,
        address: &SymbolicWord,
        candidate: i64,
        value: &SymbolicWord,
        other: &SymbolicWord,
    ) -> Attempt<SymbolicWord> {
        self.spend(BIT_COST * self.width.count() as u64)?;
        let is_there =
            self.compare(path, address, Ordering::Equal, &SymbolicWord::constant(candidate));
        Ok(self.choose(is_there, value, other))
    }

    pub(super) fn load(&mut self, path: &Path, address: &SymbolicWord) -> Attempt<SymbolicWord> {
        if let Some(address) = address.known() {
            return self.cell(path, address);
        }
        let candidates = path.cells.range(address.low..=address.high);
        let mut loaded = match candidates.clone().nth((address.high - address.low) as usize) {
            // Every cell that it can be is set, so it is the last unless it is another.
            Some((_, last)) => last.clone(),
            None => left_by(
                &mut self.oracle,
                self.width,
                &self.wide_range_stores,
                address,
                self.deadline,
            )
            .map_or_else(|| self.give_up(), Ok)?,
        };
        for (&candidate, value) in candidates {
            loaded = self.if_at(path, address, candidate, value, &loaded)?;
        }
        Ok(loaded)
    }

    pub(super) fn store(
        &mut self,
        path: &mut Path,
        address: &SymbolicWord,
        value: SymbolicWord,
    ) -> Attempt<()> {
        let (low, high) = (address.low, address.high);
        path.lemmas &= !self
            .watchers
            .iter()
            .take_while(|_| path.lemmas != 0)
            .filter(|(watched, _)| (low..=high).contains(watched))
            .fold(0, |all, (_, lemma)| all | lemma);
        if low == high {
            path.cells.insert(low, value);
            return Ok(());
        }
        let is_wide_range = high - low >= MOST_SPELLED_OUT;
        let candidates: Vec<_> = match is_wide_range {
            true => path.cells.range(low..=high).map(|(&candidate, _)| candidate).collect(),
            false => (low..=high).collect(),
        };
        for &candidate in &candidates {
            let before = self.cell(path, candidate)?;
            let after = self.if_at(path, address, candidate, &value, &before)?;
            path.cells.insert(candidate, after);
        }
        if candidates.len() <= (high - low) as usize {
            // An induction must know every cell that a trip changes.
            if self.is_in_induction {
                return self.give_up();
            }
            self.wide_range_stores.push(WideRangeStore {
                guard: self.guards.bit(path.guard),
                address: address.clone(),
                value,
            });
        }
        Ok(())
    }

    pub(super) fn copy(&mut self, path: &Path) -> Attempt<Path> {
        self.spend(COPY_COST * path.cells.len() as u64).map(|()| path.clone())
    }

    /// One path for the runs of two.
    pub(super) fn merge(&mut self, mut first: Path, second: &Path) -> Attempt<Path> {
        let (guard, is_first) = self.guards.join(&mut self.oracle, [first.guard, second.guard]);
        for &address in second.cells.keys() {
            if !first.cells.contains_key(&address) {
                first.cells.insert(address, self.cell(&first, address)?);
            }
        }
        for (&address, value) in &mut first.cells {
            let other = self.cell(second, address)?;
            self.spend(
                COPY_COST + if value.is(&other) { 0 } else { BIT_COST * self.width.count() as u64 },
            )?;
            *value = self.choose(is_first, value, &other);
        }
        let steps = Steps::join(
            &mut self.oracle.circuit,
            &mut self.joins,
            is_first,
            [first.steps, second.steps],
        );
        for (head, kept) in &mut first.enclosing_loops {
            let other = second
                .enclosing_loops
                .iter()
                .find(|(other, _)| other == head)
                .map(|&(_, kept)| kept)
                .unwrap_or_default();
            *kept = LoopInvariants {
                at_head: kept.at_head & other.at_head,
                at_exit: kept.at_exit & other.at_exit,
            };
        }
        Ok(Path { guard, steps, lemmas: first.lemmas & second.lemmas, ..first })
    }
}
