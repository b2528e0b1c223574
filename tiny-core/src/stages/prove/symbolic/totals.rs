//! The sum of a long buffer as one term, which each store changes by a difference.
//!
//! Written out, a running total of 64 cells is 64 choices by the index, and the algebra would go through
//! them all. So a sum that the claims take both before and after the run gets an atom of its own.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::algebra::Polynomial;

use super::path::Path;
use super::prover::{Outcome, Prover};
use super::sums::{Selection, Totals, summed_twice};
use super::word::SymbolicWord;
use crate::stages::prove::costs::symbolic as cost;
use crate::stages::prove::verdict::Methods;

/// A shorter sum is written out, since that also tells how it relates to each of its cells.
const FEWEST_CELLS: usize = 17;
/// Each fact is part of every later question, so only the first few loads give one.
const MOST_FACTS: usize = 16;

/// Gives each such sum its atom, and returns the terms that a run starts with.
pub(super) fn declare(prover: &mut Prover<'_>) -> Vec<Option<Polynomial>> {
    let fewest_cells = if prover.methods == Methods::Totals { 2 } else { FEWEST_CELLS };
    if prover.algebra().is_none() {
        return Vec::new();
    }
    for cells in summed_twice(prover.claims, fewest_cells) {
        // The cells that are not inputs start at zero.
        let inputs = prover.unknowns.inputs.range(cells.clone());
        let (low, high) =
            inputs.fold((0, 0), |sum, (_, word)| (sum.0 + word.low, sum.1 + word.high));
        let atom = prover.algebra().and_then(|algebra| algebra.unknown(low, high));
        prover.totals.cells.push(cells);
        prover.totals.at_start.push(atom);
    }
    prover.totals.at_start.clone()
}

/// The `value` of whichever of the `candidates` is at an address. They lie from `lowest` on.
///
/// If they are part of a sum, it gets an atom in the place of its many choices. The load, the store and
/// the claims all get the same atom for the same element, so that it cancels.
pub(super) fn element<'w>(
    prover: &mut Prover<'_>,
    address: Option<Polynomial>,
    lowest: i128,
    candidates: impl Iterator<Item = &'w SymbolicWord>,
    value: SymbolicWord,
) -> SymbolicWord {
    if prover.algebra().is_none()
        || !prover.totals.cells.iter().any(|cells| cells.contains(&lowest))
    {
        return value;
    }
    let candidates = candidates.map(SymbolicWord::term).collect::<Option<Vec<_>>>();
    let Some((address, candidates)) = address.zip(candidates).filter(|(_, all)| all.len() > 1)
    else {
        return value;
    };
    let selection = Selection { address, lowest, candidates, bounds: (value.low, value.high) };
    let atom = match prover.totals.elements.get(&selection) {
        Some(atom) => atom.clone(),
        None => prover.with_term(value.clone(), None).term(),
    };
    prover.totals.elements.insert(selection, atom.clone());
    value.with_term(atom)
}

/// If a value that was loaded is part of a sum, tells the algebra how much the other cells add.
pub(super) fn note_load(
    prover: &mut Prover<'_>,
    path: &Path,
    address: &SymbolicWord,
    value: &SymbolicWord,
) -> Outcome<()> {
    for place in prover.totals.around(address) {
        let has_room =
            prover.oracle.words.as_ref().is_some_and(|words| words.facts.len() < MOST_FACTS);
        let others = path.totals[place].as_ref().zip(value.term());
        if has_room && let Some(others) = others.and_then(|(total, element)| total.minus(&element))
        {
            let cells = prover.totals.cells[place].clone();
            prover.spend(cost::CELL_COPY * (cells.end() - cells.start()) as u64)?;
            bound_others(prover, path, cells, address, &others);
        }
    }
    Ok(())
}

/// `others` is the sum of all the `cells` but the one at an address.
fn bound_others(
    prover: &mut Prover<'_>,
    path: &Path,
    cells: RangeInclusive<i128>,
    address: &SymbolicWord,
    others: &Polynomial,
) -> Option<()> {
    let bounds = |cell| path.cells.get(&cell).map(|word| (word.low, word.high));
    let (lows, highs) =
        cells.map(bounds).try_fold((0, 0), |sum, cell| Some((sum.0 + cell?.0, sum.1 + cell?.1)))?;
    let candidates = path.cells.range(address.low..=address.high).map(|(_, word)| word);
    let least = lows - candidates.clone().map(|word| word.low).max()?;
    let most = highs - candidates.map(|word| word.high).min()?;

    let premise = prover.premise(path)?;
    let words = prover.oracle.words.as_mut()?;
    words.add_fact(
        &mut prover.oracle.circuit,
        premise,
        others.minus(&Polynomial::constant(least))?,
    );
    words.add_fact(&mut prover.oracle.circuit, premise, Polynomial::constant(most).minus(others)?);
    Some(())
}

/// Changes the sums for a store. `difference` is what it adds to its cell, if that is known.
pub(super) fn note_store(
    totals: &Totals,
    path: &mut Path,
    address: &SymbolicWord,
    difference: Option<Polynomial>,
) {
    let around = totals.around(address);
    for (place, (cells, total)) in totals.cells.iter().zip(&mut path.totals).enumerate() {
        if around.contains(&place) {
            *total =
                total.take().zip(difference.as_ref()).and_then(|(total, added)| total.plus(added));
        } else if address.low <= *cells.end() && *cells.start() <= address.high {
            *total = None;
        }
    }
}
