//! The parts of the claims. Each is checked at `HALT`, and may be tried at the heads of loops too.

use alloc::vec::Vec;
use core::ops::{BitAnd, BitOr, RangeInclusive, Sub};

use crate::ir::claims::{ClaimId, Claims};
use crate::ir::condition::{Condition, Moment};

/// One of the parts that `&&` joins in a claim.
#[derive(Clone, Copy)]
pub(super) struct Lemma<'a> {
    pub(super) id: LemmaId,
    pub(super) claim: ClaimId,
    pub(super) condition: Condition<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct LemmaId(usize);

/// A set of lemmas. It can hold only the first 64, and the others are never in it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct LemmaSet(u64);

impl LemmaSet {
    pub(super) const EMPTY: Self = Self(0);

    pub(super) fn of(lemma: LemmaId) -> Self {
        Self(if lemma.0 < u64::BITS as usize { 1 << lemma.0 } else { 0 })
    }

    pub(super) fn contains(self, lemma: LemmaId) -> bool {
        self & Self::of(lemma) != Self::EMPTY
    }

    pub(super) fn members(self) -> impl Iterator<Item = LemmaId> {
        (0..u64::BITS as usize).map(LemmaId).filter(move |&lemma| self.contains(lemma))
    }
}

impl BitAnd for LemmaSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for LemmaSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Sub for LemmaSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// All the lemmas of a proof.
pub(super) struct Lemmas<'a> {
    pub(super) all: Vec<Lemma<'a>>,
    /// Those that a set can hold.
    pub(super) tracked: LemmaSet,
    /// Each range of addresses that one of those looks at.
    readers: Vec<(RangeInclusive<i128>, LemmaId)>,
}

impl<'a> Lemmas<'a> {
    pub(super) fn of(claims: &'a Claims) -> Self {
        let mut lemmas = Self { all: Vec::new(), tracked: LemmaSet::EMPTY, readers: Vec::new() };
        for (claim, whole) in claims.conditions() {
            for condition in whole.conjuncts() {
                let id = LemmaId(lemmas.all.len());
                lemmas.all.push(Lemma { id, claim, condition });
                lemmas.tracked = lemmas.tracked | LemmaSet::of(id);
                if lemmas.tracked.contains(id) {
                    let ranges = condition.cells_read(Moment::End);
                    lemmas.readers.extend(ranges.map(|cells| (cells.in_primitive(), id)));
                }
            }
        }
        lemmas
    }

    pub(super) fn condition(&self, lemma: LemmaId) -> Condition<'a> {
        self.all[lemma.0].condition
    }

    /// The lemmas that a store at some address from `low` to `high` may break.
    pub(super) fn reading(&self, low: i128, high: i128) -> LemmaSet {
        let readers =
            self.readers.iter().filter(|(cells, _)| low <= *cells.end() && *cells.start() <= high);
        readers.fold(LemmaSet::EMPTY, |all, (_, lemma)| all | LemmaSet::of(*lemma))
    }
}
