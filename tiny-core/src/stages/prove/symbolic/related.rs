//! Passes what a branch shows of one word on to the cells that are related to it.
//!
//! After `size <= length - at`, a loop that ends at `at + size` tells `size`, and so a bound on `length`.
//! It takes a look at every cell, which pays only where paths are kept apart.

use core::cmp::Ordering;

use super::algebra::Polynomial;
use super::path::{Order, Path};
use super::word::SymbolicWord;
use crate::numbers::operator::Operator;

/// How many of its latest orderings a path keeps.
const MOST_ORDERINGS: usize = 4;

/// Notes that `a relation b` holds on a path, if that says `a` is the smaller and neither is a constant.
pub(super) fn note_order(path: &mut Path, a: &SymbolicWord, relation: Operator, b: &SymbolicWord) {
    if relation.holds(Ordering::Greater) || a.known().is_some() || b.known().is_some() {
        return;
    }
    let Some((smaller, larger)) = a.term().zip(b.term()) else { return };
    if path.orders.len() == MOST_ORDERINGS {
        path.orders.remove(0);
    }
    path.orders.push(Order { smaller, gap: (!relation.holds(Ordering::Equal)).into(), larger });
}

/// Narrows the cells of a path on which a term lies from `low` to `high`.
pub(super) fn narrow(path: &mut Path, term: &Polynomial, low: i128, high: i128) {
    narrow_parallel_cells(path, term, Some(low), Some(high));
    for Order { smaller, gap, larger } in path.orders.clone() {
        if let Some(distance) = smaller.distance_from(term) {
            let least = low.checked_add(gap).and_then(|low| low.checked_add(distance));
            narrow_parallel_cells(path, &larger, least, None);
        }
        if let Some(distance) = larger.distance_from(term) {
            let most = high.checked_sub(gap).and_then(|high| high.checked_add(distance));
            narrow_parallel_cells(path, &smaller, None, most);
        }
    }
}

/// Narrows each cell that differs by a constant from a term with these bounds.
fn narrow_parallel_cells(
    path: &mut Path,
    term: &Polynomial,
    low: Option<i128>,
    high: Option<i128>,
) {
    for cell in path.cells.values_mut().filter(|cell| cell.known().is_none()) {
        let Some(distance) = cell.term().and_then(|own| own.distance_from(term)) else { continue };
        let moved = |end: Option<i128>| end?.checked_add(distance);
        let low = moved(low).map_or(cell.low, |low| low.max(cell.low));
        let high = moved(high).map_or(cell.high, |high| high.min(cell.high));
        // Otherwise no run is on the path, and any bounds will do.
        if low <= high {
            cell.low = low;
            cell.high = high;
        }
    }
}
