//! The worst cases: the most steps, and the highest cell.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;

use super::bits::{constant, inverted};
use super::circuit::{Bit, Samples};
use super::path::{Join, JoinId, Path};
use super::prover::{DISAGREEMENT, Outcome, Prover};
use crate::ir::proof::{Certainty, RustAddress};
use crate::stages::prove::costs::symbolic as cost;
use crate::stages::prove::verdict::NoProof;

/// The highest value that the bits take under a guard, and a sample that shows it.
fn highest(prover: &mut Prover<'_>, bits: &[Bit], guard: Bit) -> Outcome<Option<(u64, Samples)>> {
    let mut settled = vec![guard];
    for &bit in bits.iter().rev() {
        settled.push(bit);
        if prover.find(&settled)?.is_none() {
            settled.pop();
            settled.push(!bit);
        }
    }
    Ok(prover.find(&settled)?.map(|sample| (prover.oracle.circuit.read(bits, sample), sample)))
}

/// The most steps of any run of a path that has halted, or a bound if those are too hard to find.
pub(super) fn steps_or_bound(prover: &mut Prover<'_>, path: &Path) -> Outcome<(u64, Certainty)> {
    let share = prover.deadline() / 8;
    // The longest way through a multiplier is seldom worth the wait.
    let effort = if prover.oracle.words.is_some() { share } else { u64::MAX };
    match prover.with_deadline(prover.within(effort), |prover| most_steps(prover, path)) {
        Err(NoProof::Undecided(_)) => {}
        exact => return exact.map(|steps| (steps, Certainty::Exact)),
    }
    // The budget may be spent by now, and a bound is worth a little more.
    prover.extend_deadline(share);

    let limit = prover.claims.most_steps().map_or(u64::MAX, |(limit, _)| limit);
    let bound = limit.min(path.steps.most);
    if bound < path.steps.most {
        let needed = path.steps.most - bound;
        let mut bits = shortfall(prover, path.steps.join)?;
        bits.resize(u64::BITS as usize, Bit::FALSE);
        let is_too_long = prover.oracle.circuit.within(&bits, 0, needed - 1);
        prover.rule_out(path, is_too_long)?;
    }
    Ok((bound, Certainty::Bound))
}

/// The most steps of any run of a path that has halted. The interpreter confirms them.
fn most_steps(prover: &mut Prover<'_>, path: &Path) -> Outcome<u64> {
    let guard = prover.guards.bit(path.guard);
    let (shortfall, sample) = match prover.find(&[guard, path.steps.is_most])? {
        Some(sample) => (0, sample),
        None => {
            let shortfall = shortfall(prover, path.steps.join)?;
            let Some((_, sample)) = highest(prover, &inverted(&shortfall), guard)? else {
                return Ok(0);
            };
            (prover.oracle.circuit.read(&shortfall, sample), sample)
        }
    };
    match prover.try_sample(sample, prover.replay_budget(path))? {
        Some(steps) if path.steps.most.checked_sub(shortfall) == Some(steps) => Ok(steps),
        Some(_) => Err(DISAGREEMENT),
        None => prover.give_up(),
    }
}

/// How many steps a run falls short of the longest way through the joins.
fn shortfall(prover: &mut Prover<'_>, last: Option<JoinId>) -> Outcome<Vec<Bit>> {
    let mut needed = BTreeSet::new();
    let mut pending = Vec::from_iter(last);
    while let Some(join) = pending.pop() {
        if needed.insert(join) {
            pending.extend(prover.joins[join].ways.iter().filter_map(|&(earlier, _)| earlier));
        }
    }
    let mut built = BTreeMap::<JoinId, Vec<Bit>>::new();
    for join in needed {
        prover.spend(cost::JOIN)?;
        let Join { is_first, ways, spread } = &prover.joins[join];
        let circuit = &mut prover.oracle.circuit;
        let width = (u64::BITS - spread.leading_zeros()) as usize;
        let [first, second] = ways.map(|(earlier, shorter_by)| {
            let mut bits = earlier.map(|earlier| built[&earlier].clone()).unwrap_or_default();
            bits.resize(width, Bit::FALSE);
            circuit.add(&bits, &constant(shorter_by, width), Bit::FALSE)
        });
        built.insert(join, circuit.select(*is_first, &first, &second));
    }
    Ok(last.and_then(|last| built.remove(&last)).unwrap_or_default())
}

/// The Rust values of 32 bits or more that some run uses as an address.
pub(super) fn rust_addresses(prover: &mut Prover<'_>) -> Outcome<Vec<RustAddress>> {
    let mut offsets = Vec::new();
    for (guard, offset) in core::mem::take(&mut prover.accesses.rust_addresses) {
        if !offsets.contains(&offset) && prover.find(&[guard])?.is_some() {
            offsets.push(offset);
        }
    }
    Ok(offsets)
}

/// One past the highest cell that any run reaches, or `known` if that is more.
pub(super) fn cells_used(prover: &mut Prover<'_>, mut known: u64) -> Outcome<u64> {
    // The latest are most often the highest.
    while let Some((guard, address)) = prover.accesses.far_addresses.pop() {
        if address.high >= known.into() {
            prover.check_budget()?;
            let bits = prover.width.bits(&address);
            let is_beyond = prover.oracle.circuit.within(&bits, known, address.high as u64);
            let guard = prover.oracle.circuit.and(guard, is_beyond);
            known = highest(prover, &bits, guard)?.map_or(known, |(highest, _)| highest + 1);
        }
    }
    Ok(known)
}
