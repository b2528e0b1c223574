//! Finds the sums of buffers in the claims, for `totals` to keep a term for each.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::algebra::Polynomial;
use super::path::Path;
use super::word::SymbolicWord;
use crate::ir::claims::Claims;
use crate::ir::condition::{Moment, Node};
use crate::numbers::operator::Operator;

const MOST_TOTALS: usize = 8;

/// The sums that have atoms of their own. Each path has a term for each, in this order.
#[derive(Default)]
pub(super) struct Totals {
    pub(super) cells: Vec<RangeInclusive<i128>>,
    pub(super) at_start: Vec<Option<Polynomial>>,
    /// The atom of each element that was taken from one of them at an unknown index.
    pub(super) elements: BTreeMap<Selection, Option<Polynomial>>,
}

/// All that the value of an element depends on, and its bounds.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Selection {
    pub(super) address: Polynomial,
    /// The address of the first of the `candidates`.
    pub(super) lowest: i128,
    pub(super) candidates: Vec<Polynomial>,
    pub(super) bounds: (i128, i128),
}

/// `[a] + [a + 1] + …`, as far as it goes.
struct Sum {
    moment: Moment,
    cells: RangeInclusive<i128>,
    node_count: usize,
}

/// The sum that some nodes start with. It may be of one cell.
fn leading_sum(nodes: &[Node]) -> Option<Sum> {
    let [Node::Cell(moment, first), rest @ ..] = nodes else { return None };
    let first: i128 = first.to::<i64>()?.into();
    let adds_next = |(pair, address): &(&[Node], i128)| {
        matches!(pair, [Node::Cell(when, cell), Node::Apply(Operator::Add)]
            if when == moment && cell.to() == Some(*address))
    };
    let added = rest.chunks(2).zip(first + 1..).take_while(adds_next).count();
    Some(Sum { moment: *moment, cells: first..=first + added as i128, node_count: 1 + 2 * added })
}

/// The cells of each long sum that is taken both before the run and after it.
pub(super) fn summed_twice(claims: &Claims, fewest_cells: usize) -> Vec<RangeInclusive<i128>> {
    let assumed = claims.assumed.iter().map(|assumption| &assumption.nodes[..]);
    let mut sums = BTreeSet::new();
    for mut nodes in assumed.chain(claims.conditions().map(|(_, condition)| condition.0)) {
        while !nodes.is_empty() {
            let sum = leading_sum(nodes);
            nodes = &nodes[sum.as_ref().map_or(1, |sum| sum.node_count)..];
            if let Some(sum) = sum.filter(|sum| sum.node_count.div_ceil(2) >= fewest_cells) {
                sums.insert((sum.cells.into_inner(), sum.moment));
            }
        }
    }
    let twice = sums
        .iter()
        .filter(|&&(ends, moment)| moment == Moment::Start && sums.contains(&(ends, Moment::End)));
    twice.take(MOST_TOTALS).map(|&((first, last), _)| first..=last).collect()
}

impl Totals {
    /// If some nodes start with one of these sums: how many nodes it takes, and its term on a path.
    pub(super) fn term_of(&self, nodes: &[Node], path: &Path) -> Option<(usize, Polynomial)> {
        let Node::Cell(_, first) = nodes.first()? else { return None };
        self.cells.iter().find(|cells| first.to() == Some(*cells.start()))?;
        let sum = leading_sum(nodes)?;
        let place = self.cells.iter().position(|cells| *cells == sum.cells)?;
        let terms = if sum.moment == Moment::Start { &self.at_start } else { &path.totals };
        Some((sum.node_count, terms[place].clone()?))
    }

    /// The sums that have a cell at every address that this can be.
    pub(super) fn around(&self, address: &SymbolicWord) -> Vec<usize> {
        let has_all = |&place: &usize| {
            self.cells[place].contains(&address.low) && self.cells[place].contains(&address.high)
        };
        (0..self.cells.len()).filter(has_all).collect()
    }

    /// Whether a store at this address changes one of the sums by a difference.
    pub(super) fn includes(&self, address: &SymbolicWord) -> bool {
        !self.around(address).is_empty()
    }
}
