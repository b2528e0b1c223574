//! The least and the most that a part of a claim can be.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::fmt::{self, Display};

use super::integer::Integer;
use crate::machine::WordSize;
use crate::numbers::operator::Operator;

/// A range that includes both ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Interval {
    /// The least.
    pub low: Integer,
    /// The most.
    pub high: Integer,
}

impl Interval {
    /// All the values of a fixed word.
    pub fn of_word(size: WordSize) -> Option<Self> {
        Some(Self { low: size.smallest()?.into(), high: size.largest()?.into() })
    }

    pub(crate) fn exactly(value: Integer) -> Self {
        Self { low: value.clone(), high: value }
    }

    /// The addresses of so many cells, which must be at least one.
    pub(crate) fn of_cells(start: Integer, count: u64) -> Option<Self> {
        Some(Self { high: start.add_multiple(1, &(count - 1).into())?, low: start })
    }

    /// Whether it has no value but 0 and 1.
    pub(crate) fn is_within_flag(&self) -> bool {
        !self.low.is_negative() && self.high <= Integer::ONE
    }

    /// Whether a value is in the range.
    pub fn contains(&self, value: &Integer) -> bool {
        self.low <= *value && *value <= self.high
    }

    /// The same range in a primitive type. An end that does not fit becomes the type's default.
    pub fn in_primitive<T: TryFrom<i128> + Default>(&self) -> core::ops::RangeInclusive<T> {
        self.low.to().unwrap_or_default()..=self.high.to().unwrap_or_default()
    }

    /// The length of its largest magnitude.
    pub(crate) fn bits(&self) -> u64 {
        self.low.bits().max(self.high.bits())
    }

    /// Holds every result that is defined. `None` if those are too large to work out.
    pub(crate) fn apply(&self, operator: Operator, other: &Self) -> Option<Self> {
        use super::operator::Operator::*;
        let between = |low, high| Some(Self { low, high });
        let negated = |value: &Integer| Integer::ZERO.apply(Subtract, value).ok();
        let ones = |bits: u64| {
            Integer::ONE.apply(ShiftLeft, &bits.into()).ok()?.add_multiple(-1, &Integer::ONE)
        };
        let magnitude = |of: &Self| Some(negated(&of.low)?.max(of.high.clone()));
        let at_least = |least: Integer| Self {
            low: other.low.clone().max(least.clone()),
            high: other.high.clone().max(least),
        };
        let is_signed = self.low.is_negative();
        let other_is_signed = other.low.is_negative();
        if self.low == self.high
            && other.low == other.high
            && let Ok(only) = self.low.apply(operator, &other.low)
        {
            return Some(Self::exactly(only));
        }
        match operator {
            Distance => {
                let difference = self.corners(Subtract, other)?;
                let least =
                    difference.low.clone().max(negated(&difference.high)?).max(Integer::ZERO);
                between(least, magnitude(&difference)?)
            }
            Add | Subtract | Multiply | Min | Max | Both | Either => self.corners(operator, other),
            ShiftLeft | ShiftRight => self.corners(operator, &at_least(Integer::ZERO)),
            Divide if !other_is_signed => self.corners(operator, &at_least(Integer::ONE)),
            Divide => between(negated(&magnitude(self)?)?, magnitude(self)?),
            Remainder => {
                let most = magnitude(other)?.add_multiple(-1, &Integer::ONE)?.max(Integer::ZERO);
                between(
                    self.low.clone().clamp(negated(&most)?, Integer::ZERO),
                    self.high.clone().clamp(Integer::ZERO, most),
                )
            }
            And if !is_signed || !other_is_signed => {
                let masks = [self, other].into_iter().filter(|side| !side.low.is_negative());
                between(Integer::ZERO, masks.map(|mask| &mask.high).min()?.clone())
            }
            And | Or | Xor => {
                let high = ones(self.bits().max(other.bits()))?;
                let low = if is_signed || other_is_signed {
                    Integer::from(-1i64).add_multiple(-1, &high)?
                } else {
                    Integer::ZERO
                };
                between(low, high)
            }
            Equal | Unequal | AtMost | AtLeast | Less | Greater => {
                let least = self.low.cmp(&other.high);
                let most = self.high.cmp(&other.low);
                let orderings = [Ordering::Less, Ordering::Equal, Ordering::Greater].into_iter();
                let results = orderings
                    .filter(|ordering| (least..=most).contains(ordering))
                    .map(|ordering| u64::from(operator.holds(ordering)));
                between(results.clone().min()?.into(), results.max()?.into())
            }
        }
    }

    /// For an operation that only rises or only falls with each operand.
    fn corners(&self, operator: Operator, other: &Self) -> Option<Self> {
        let mut results = Vec::new();
        for a in [&self.low, &self.high] {
            for b in [&other.low, &other.high] {
                results.push(a.apply(operator, b).ok()?);
            }
        }
        Some(Self { low: results.iter().min()?.clone(), high: results.into_iter().max()? })
    }
}

impl Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..={}", self.low, self.high)
    }
}

/// The union of some intervals, in which a lookup takes logarithmic time.
#[derive(Clone, Debug, Default)]
pub(crate) struct IntervalSet(Vec<Interval>);

impl IntervalSet {
    pub(crate) fn new(mut intervals: Vec<Interval>) -> Self {
        intervals.sort_unstable_by(|a, b| a.low.cmp(&b.low));
        intervals.dedup_by(|next, kept| {
            let overlaps = next.low <= kept.high;
            if overlaps && next.high > kept.high {
                kept.high = next.high.clone();
            }
            overlaps
        });
        Self(intervals)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Its intervals that have some value from `low` to `high`.
    pub(crate) fn overlapping(&self, low: &Integer, high: &Integer) -> &[Interval] {
        let rest = &self.0[self.0.partition_point(|interval| interval.high < *low)..];
        &rest[..rest.partition_point(|interval| interval.low <= *high)]
    }

    pub(crate) fn contains(&self, value: &Integer) -> bool {
        !self.overlapping(value, value).is_empty()
    }
}
