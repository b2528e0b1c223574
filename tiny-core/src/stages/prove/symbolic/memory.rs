//! Loads and stores at addresses that may be formulas, and the joining of two paths' cells.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::arithmetic::{choose, compare};
use super::lemma::LemmaSet;
use super::path::{IndexedStore, LoopInvariants, Path, Steps};
use super::prover::{Outcome, Paths, Prover, WideRangeStore};
use super::totals;
use super::word::SymbolicWord;
use crate::stages::prove::costs::symbolic as cost;

/// A store to one of so many cells sets each of them. A store with more possible
/// addresses is kept as a wide-range store.
const MOST_SPELLED_OUT: i128 = 64;

/// What a path has in a cell.
pub(super) fn cell(prover: &mut Prover<'_>, path: &Path, address: i128) -> Outcome<SymbolicWord> {
    match path.cells.get(&address) {
        Some(value) => Ok(value.clone()),
        None => left_by_wide_stores(prover, &SymbolicWord::constant(address)),
    }
}

/// What the stores with a wide range of addresses have left at an address.
fn left_by_wide_stores(prover: &mut Prover<'_>, address: &SymbolicWord) -> Outcome<SymbolicWord> {
    let mut value = SymbolicWord::constant(0);
    for index in 0..prover.accesses.wide_range_stores.len() {
        let store = &prover.accesses.wide_range_stores[index];
        let circuit = &mut prover.oracle.circuit;
        let is_there = prover.width.compare(circuit, &store.address, Ordering::Equal, address);
        let hits = circuit.and(store.guard, is_there);
        value = prover.width.choose(circuit, hits, &store.value, &value);
        prover.spend(cost::WIDE_STORE)?;
    }
    Ok(value)
}

/// Notes an access that the machine's memory must be large enough for.
pub(super) fn reach(prover: &mut Prover<'_>, path: &Path, address: &SymbolicWord) {
    if address.high >= prover.linked.cells_named.into() && prover.paths() == Paths::Real {
        prover.accesses.far_addresses.push((prover.guards.bit(path.guard), address.clone()));
    }
}

/// `value` where the address is `candidate`, and otherwise `other`.
pub(super) fn if_at(
    prover: &mut Prover<'_>,
    path: &Path,
    address: &SymbolicWord,
    candidate: i128,
    value: &SymbolicWord,
    other: &SymbolicWord,
) -> Outcome<SymbolicWord> {
    prover.spend(cost::CELL_BIT * prover.width.count() as u64)?;
    let is_there =
        compare(prover, path, address, Ordering::Equal, &SymbolicWord::constant(candidate));
    Ok(choose(prover, is_there, value, other))
}

pub(super) fn load(
    prover: &mut Prover<'_>,
    path: &Path,
    address: &SymbolicWord,
) -> Outcome<SymbolicWord> {
    let value = match address.known() {
        Some(address) => cell(prover, path, address)?,
        None => one_of_the_cells(prover, path, address)?,
    };
    totals::note_load(prover, path, address, &value)?;
    Ok(value)
}

fn one_of_the_cells(
    prover: &mut Prover<'_>,
    path: &Path,
    address: &SymbolicWord,
) -> Outcome<SymbolicWord> {
    prover.has_unknown_index = true;
    let candidates = path.cells.range(address.low..=address.high);
    let last =
        candidates.clone().nth(usize::try_from(address.high - address.low).unwrap_or(usize::MAX));
    let mut loaded = match last {
        // Every cell that it can be is set, so it is the last unless it is another.
        Some((_, last)) => last.clone(),
        None => left_by_wide_stores(prover, address)?,
    };
    for (&candidate, value) in candidates.clone() {
        loaded = if_at(prover, path, address, candidate, value, &loaded)?;
    }
    if last.is_some() {
        let values = candidates.map(|(_, value)| value);
        loaded = totals::element(prover, address.term(), address.low, values, loaded);
    }
    Ok(loaded)
}

pub(super) fn store(
    prover: &mut Prover<'_>,
    path: &mut Path,
    address: &SymbolicWord,
    value: SymbolicWord,
) -> Outcome<()> {
    let low = address.low;
    let high = address.high;
    if path.lemmas != LemmaSet::EMPTY {
        path.lemmas = path.lemmas - prover.lemmas.reading(low, high);
    }
    if !path.totals.is_empty() {
        let before = if prover.totals.includes(address) {
            load(prover, path, address)?.term()
        } else {
            None
        };
        let difference = value.term().zip(before).and_then(|(after, before)| after.minus(&before));
        totals::note_store(&prover.totals, path, address, difference);
    }
    path.last_indexed_store
        .take_if(|store| low <= *store.cells.end() && *store.cells.start() <= high);
    if low == high {
        path.cells.insert(low, value);
        return Ok(());
    }
    prover.has_unknown_index = true;
    let store = |address| IndexedStore { address, cells: low..=high, value: value.clone() };
    path.last_indexed_store = address.term().map(store);
    let is_wide_range = high - low >= MOST_SPELLED_OUT;
    let candidates: Vec<_> = if is_wide_range {
        path.cells.range(low..=high).map(|(&candidate, _)| candidate).collect()
    } else {
        (low..=high).collect()
    };
    for &candidate in &candidates {
        let before = cell(prover, path, candidate)?;
        let after = if_at(prover, path, address, candidate, &value, &before)?;
        path.cells.insert(candidate, after);
    }
    if candidates.len() as i128 <= high - low {
        // An induction must know every cell that a trip changes.
        if prover.paths() == Paths::Supposed {
            return prover.give_up();
        }
        prover.accesses.wide_range_stores.push(WideRangeStore {
            guard: prover.guards.bit(path.guard),
            address: address.clone(),
            value,
        });
    }
    Ok(())
}

pub(super) fn copy(prover: &mut Prover<'_>, path: &Path) -> Outcome<Path> {
    prover.spend(cost::CELL_COPY * path.cells.len() as u64).map(|()| path.clone())
}

/// One path for the runs of two.
pub(super) fn merge(prover: &mut Prover<'_>, mut first: Path, second: &Path) -> Outcome<Path> {
    let guards = [first.guard, second.guard];
    let (guard, is_first) = match prover.indices {
        Some(_) => prover.guards.join_whole(&mut prover.oracle.circuit, guards),
        None => prover.guards.join(&mut prover.oracle, guards),
    };
    first.orders.retain(|order| second.orders.contains(order));
    for &address in second.cells.keys() {
        if !first.cells.contains_key(&address) {
            first.cells.insert(address, cell(prover, &first, address)?);
        }
    }
    for (&address, value) in &mut first.cells {
        let other = cell(prover, second, address)?;
        prover.spend(
            cost::CELL_COPY
                + if value.is(&other) { 0 } else { cost::CELL_BIT * prover.width.count() as u64 },
        )?;
        *value = choose(prover, is_first, value, &other);
    }
    for (total, other) in first.totals.iter_mut().zip(&second.totals) {
        let both = total.take().zip(other.as_ref());
        *total = both.and_then(|(own, other)| prover.algebra()?.choice(is_first, &own, other));
    }
    let steps = Steps::join(
        &mut prover.oracle.circuit,
        &mut prover.joins,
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
    let is_shared =
        |own: &IndexedStore| second.last_indexed_store.as_ref().is_some_and(|other| own.is(other));
    let last_indexed_store = first.last_indexed_store.take().filter(is_shared);
    Ok(Path { guard, steps, lemmas: first.lemmas & second.lemmas, last_indexed_store, ..first })
}
