//! The runs that are at one place, taken together.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::algebra::Polynomial;
use super::circuit::{Bit, Circuit};
use super::lemma::LemmaSet;
use super::oracle::Oracle;
use super::schedule::Position;
use super::word::SymbolicWord;
use crate::stages::prove::costs::symbolic as cost;

/// An index among the [`Guards`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Guard(usize);

/// The conditions for being on a path, as a tree of the branches that were taken.
///
/// Two paths that join then need only what they do not share to tell them apart, and the two ways
/// of one branch give back the guard from before it.
pub(super) struct Guards(Vec<Branch>);

struct Branch {
    parent: Guard,
    condition: Bit,
    /// This condition and all before it.
    path_condition: Bit,
}

impl Guards {
    pub(super) const ALWAYS: Guard = Guard(0);

    pub(super) fn new() -> Self {
        Self(vec![Branch { parent: Self::ALWAYS, condition: Bit::TRUE, path_condition: Bit::TRUE }])
    }

    pub(super) fn bit(&self, guard: Guard) -> Bit {
        self.0[guard.0].path_condition
    }

    pub(super) fn and(&mut self, circuit: &mut Circuit, parent: Guard, condition: Bit) -> Guard {
        if condition == Bit::TRUE {
            return parent;
        }
        self.0.push(Branch {
            parent,
            condition,
            path_condition: circuit.and(self.bit(parent), condition),
        });
        Guard(self.0.len() - 1)
    }

    /// As `join`, without looking for what the two share. That takes one gate, however far apart they are.
    pub(super) fn join_whole(&mut self, circuit: &mut Circuit, guards: [Guard; 2]) -> (Guard, Bit) {
        let [first, second] = guards.map(|guard| self.bit(guard));
        let either = circuit.or(first, second);
        (self.and(circuit, Self::ALWAYS, either), first)
    }

    /// The guard of two paths together, and a bit that is true on the first and false on the second.
    pub(super) fn join(&mut self, oracle: &mut Oracle, mut guards: [Guard; 2]) -> (Guard, Bit) {
        let mut own = [Bit::TRUE; 2];
        let mut lengths = [0; 2];
        while guards[0] != guards[1] {
            let later = usize::from(guards[1] > guards[0]);
            let Branch { parent, condition, .. } = self.0[guards[later].0];
            own[later] = oracle.circuit.and(own[later], condition);
            guards[later] = parent;
            lengths[later] += 1;
        }
        oracle.charge(cost::GUARD_BRANCH * (lengths[0] + lengths[1]));
        let either = oracle.circuit.or(own[0], own[1]);
        (
            self.and(&mut oracle.circuit, guards[0], either),
            if lengths[0] <= lengths[1] { own[0] } else { !own[1] },
        )
    }
}

/// How many steps the runs on a path have taken.
#[derive(Clone, Copy)]
pub(super) struct Steps {
    /// A lower and an upper bound, from the paths that were merged. Perhaps no run reaches either.
    pub(super) fewest: u64,
    pub(super) most: u64,
    /// True for exactly the runs that have taken `most` steps.
    pub(super) is_most: Bit,
    /// The last [`Join`] of ways of different lengths.
    pub(super) join: Option<JoinId>,
}

/// One of the [`Joins`]. A join has a higher number than those before it on its paths.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct JoinId(usize);

/// Every place so far where paths of different lengths have joined.
#[derive(Default)]
pub(super) struct Joins(Vec<Join>);

impl core::ops::Index<JoinId> for Joins {
    type Output = Join;

    fn index(&self, id: JoinId) -> &Join {
        &self.0[id.0]
    }
}

/// What it takes to work out how far a run falls short of the most steps.
pub(super) struct Join {
    pub(super) is_first: Bit,
    /// For each of the two paths: its previous join, and how far its `most` is below the larger `most`.
    pub(super) ways: [(Option<JoinId>, u64); 2],
    /// The most that a run can fall short.
    pub(super) spread: u64,
}

impl Steps {
    pub(super) const NONE: Self = Self { fewest: 0, most: 0, is_most: Bit::TRUE, join: None };

    pub(super) fn join(
        circuit: &mut Circuit,
        joins: &mut Joins,
        is_first: Bit,
        ways: [Self; 2],
    ) -> Self {
        let fewest = ways[0].fewest.min(ways[1].fewest);
        let most = ways[0].most.max(ways[1].most);
        let [first, second] =
            ways.map(|way| if way.most == most { way.is_most } else { Bit::FALSE });
        let ways = ways.map(|way| (way.join, most - way.most));
        let join = if ways[0] == ways[1] {
            ways[0].0
        } else {
            joins.0.push(Join { is_first, ways, spread: most - fewest });
            Some(JoinId(joins.0.len() - 1))
        };
        Self { fewest, most, is_most: circuit.choose(is_first, first, second), join }
    }
}

/// The state of a set of runs that are at one place. No run is on two of the queued paths.
#[derive(Clone)]
pub(super) struct Path {
    pub(super) guard: Guard,
    /// The cells that it has set. The others are zero, or what a `WideRangeStore` left there.
    pub(super) cells: BTreeMap<i128, SymbolicWord>,
    /// The term of each of the proof's `Totals`, for as long as it is known.
    pub(super) totals: Vec<Option<Polynomial>>,
    /// The last store at an unknown address, unless a later one may have overwritten it.
    pub(super) last_indexed_store: Option<IndexedStore>,
    /// What its latest branches have shown of pairs of terms, if paths are kept apart.
    pub(super) orders: Vec<Order>,
    pub(super) steps: Steps,
    /// The lemmas that are known to hold of its cells as they are.
    pub(super) lemmas: LemmaSet,
    /// The head of each loop that it is in, with the invariants that are proved of that loop.
    pub(super) enclosing_loops: Vec<(Position, LoopInvariants)>,
}

/// `smaller + gap <= larger`, for all the runs on a path.
#[derive(Clone, PartialEq)]
pub(super) struct Order {
    pub(super) smaller: Polynomial,
    pub(super) gap: i128,
    pub(super) larger: Polynomial,
}

/// A claim that reads the same address gets its value, without a choice among the cells.
#[derive(Clone)]
pub(super) struct IndexedStore {
    pub(super) address: Polynomial,
    /// Those that the address can be.
    pub(super) cells: RangeInclusive<i128>,
    pub(super) value: SymbolicWord,
}

impl IndexedStore {
    /// Whether the two are the same in every part, so that either is right for both their paths.
    pub(super) fn is(&self, other: &Self) -> bool {
        let parts = |store: &Self| {
            (store.cells.clone(), store.value.low, store.value.high, store.value.term())
        };
        self.address == other.address && self.value.is(&other.value) && parts(self) == parts(other)
    }
}

/// The lemmas that an induction has shown to hold.
#[derive(Clone, Copy, Default)]
pub(super) struct LoopInvariants {
    /// Whenever a run comes back to the head of the loop.
    pub(super) at_head: LemmaSet,
    /// Wherever it leaves the loop.
    pub(super) at_exit: LemmaSet,
}
