//! The worst cases: the most steps, and the highest cell.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::bits::{constant, inverted};
use super::circuit::{Bit, Samples};
use super::path::{Join, Path};
use super::prover::{Attempt, Prover, disagreement};
use crate::ir::proof::{Certainty, RustAddress};
use crate::stages::prove::verdict::NoProof;

impl Prover<'_, '_> {
    /// The highest value that the bits take under a guard, and a sample that shows it.
    fn highest(&mut self, bits: &[Bit], guard: Bit) -> Attempt<Option<(u64, Samples)>> {
        let mut settled = vec![guard];
        for &bit in bits.iter().rev() {
            settled.push(bit);
            if self.find(&settled)?.is_none() {
                settled.pop();
                settled.push(!bit);
            }
        }
        Ok(self.find(&settled)?.map(|sample| (self.oracle.circuit.read(bits, sample), sample)))
    }

    /// The most steps of any run of a path that has halted, or a bound if those are too hard to find.
    pub(super) fn steps_or_bound(&mut self, path: &Path) -> Attempt<(u64, Certainty)> {
        let (deadline, share) = (self.deadline, self.deadline / 8);
        // The longest way through a multiplier is seldom worth the wait.
        if self.oracle.words.is_some() {
            self.deadline = self.within(share);
        }
        let exact = self.most_steps(path);
        self.deadline = deadline;
        if !matches!(exact, Err(NoProof::Undecided(_))) {
            return exact.map(|steps| (steps, Certainty::Exact));
        }
        self.deadline = deadline.saturating_add(share);

        let bound =
            self.claims.most_steps().map_or(u64::MAX, |(limit, _)| limit).min(path.steps.most);
        if bound < path.steps.most {
            let (needed, mut bits) = (path.steps.most - bound, self.shortfall(path.steps.join)?);
            bits.resize(u64::BITS as usize, Bit::FALSE);
            let is_too_long = self.oracle.circuit.within(&bits, 0, needed - 1);
            self.rule_out(path, is_too_long)?;
        }
        Ok((bound, Certainty::Bound))
    }

    /// The most steps of any run of a path that has halted. The interpreter confirms them.
    fn most_steps(&mut self, path: &Path) -> Attempt<u64> {
        let guard = self.guards.bit(path.guard);
        let (shortfall, sample) = match self.find(&[guard, path.steps.is_most])? {
            Some(sample) => (0, sample),
            None => {
                let shortfall = self.shortfall(path.steps.join)?;
                let Some((_, sample)) = self.highest(&inverted(&shortfall), guard)? else {
                    return Ok(0);
                };
                (self.oracle.circuit.read(&shortfall, sample), sample)
            }
        };
        match self.try_sample(sample, self.replay_budget(path))? {
            Some(steps) if path.steps.most.checked_sub(shortfall) == Some(steps) => Ok(steps),
            Some(_) => Err(disagreement()),
            None => self.give_up(),
        }
    }

    /// How many steps a run falls short of the longest way through the joins.
    fn shortfall(&mut self, last: Option<usize>) -> Attempt<Vec<Bit>> {
        const JOIN_COST: u64 = 1_000;
        let (mut needed, mut pending) = (BTreeSet::new(), Vec::from_iter(last));
        while let Some(join) = pending.pop() {
            if needed.insert(join) {
                pending.extend(self.joins[join].ways.iter().filter_map(|&(earlier, _)| earlier));
            }
        }
        let mut built = vec![Vec::new(); self.joins.len()];
        for join in needed {
            self.spend(JOIN_COST)?;
            let (Join { is_first, ways, spread }, circuit) =
                (&self.joins[join], &mut self.oracle.circuit);
            let width = (u64::BITS - spread.leading_zeros()) as usize;
            let [first, second] = ways.map(|(earlier, shorter_by)| {
                let mut bits = earlier.map(|earlier| built[earlier].clone()).unwrap_or_default();
                bits.resize(width, Bit::FALSE);
                circuit.add(&bits, &constant(shorter_by, width), Bit::FALSE)
            });
            built[join] = circuit.select(*is_first, &first, &second);
        }
        Ok(last.map(|last| built.swap_remove(last)).unwrap_or_default())
    }

    /// The offsets of the 32-bit Rust values that some run uses as an address.
    pub(super) fn rust_addresses(&mut self) -> Attempt<Vec<RustAddress>> {
        let mut offsets = Vec::new();
        for (guard, offset) in core::mem::take(&mut self.rust_accesses) {
            if !offsets.contains(&offset) && self.find(&[guard])?.is_some() {
                offsets.push(offset);
            }
        }
        Ok(offsets)
    }

    /// One past the highest cell that any run reaches, or `known` if that is more.
    pub(super) fn cells_used(&mut self, mut known: u64) -> Attempt<u64> {
        // The latest are most often the highest.
        while let Some((guard, address)) = self.far_addresses.pop() {
            if address.high.cast_unsigned() >= known {
                self.check_budget()?;
                let bits = self.width.bits(&address);
                let is_beyond =
                    self.oracle.circuit.within(&bits, known, address.high.cast_unsigned());
                let guard = self.oracle.circuit.and(guard, is_beyond);
                known = self.highest(&bits, guard)?.map_or(known, |(highest, _)| highest + 1);
            }
        }
        Ok(known)
    }
}
