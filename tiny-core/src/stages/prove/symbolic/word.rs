//! A word whose bits are formulas, with the bounds that it keeps to.
//!
//! The bounds hold on the path that has the value. They settle most comparisons without the solver.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cmp::Ordering;

use super::bits::{constant, inverted};
use super::circuit::{Bit, Circuit};
use crate::machine::effect::BinaryOp;
use crate::numbers::operator::Operator;

#[derive(Clone)]
pub(super) struct SymbolicWord {
    /// A constant needs none.
    bits: Option<Rc<[Bit]>>,
    pub(super) low: u32,
    pub(super) high: u32,
}

impl SymbolicWord {
    pub(super) const fn constant(value: u32) -> Self {
        Self { bits: None, low: value, high: value }
    }

    /// The leading bits that the bounds share are known.
    pub(super) fn new(mut bits: Vec<Bit>, mut low: u32, mut high: u32) -> Self {
        let (mut least, mut most) = (0, 0);
        for (place, bit) in bits.iter_mut().enumerate() {
            if low >> place == high >> place {
                *bit = Bit::constant(low >> place & 1 == 1);
            }
            least |= u32::from(*bit == Bit::TRUE) << place;
            most |= u32::from(*bit != Bit::FALSE) << place;
        }
        // They cross only on a path that no run takes.
        low = low.clamp(least, most);
        high = high.clamp(low, most);
        Self { bits: (low != high).then(|| bits.into()), low, high }
    }

    pub(super) fn known(&self) -> Option<u32> {
        (self.low == self.high).then_some(self.low)
    }

    /// Whether the two are one formula.
    pub(super) fn is(&self, other: &Self) -> bool {
        match (&self.bits, &other.bits) {
            (Some(own), Some(other)) => Rc::ptr_eq(own, other) || own == other,
            (None, None) => self.low == other.low,
            _ => false,
        }
    }

    /// The same, on a path where `self` compares to `other` in one of the `orderings`.
    pub(super) fn given(&self, orderings: Operator, other: &Self) -> Option<Self> {
        let (mut low, mut high) = (i64::from(self.low), i64::from(self.high));
        let may_equal = i64::from(orderings.holds(Ordering::Equal));
        if !orderings.holds(Ordering::Less) {
            low = low.max(i64::from(other.low) + 1 - may_equal);
        }
        if !orderings.holds(Ordering::Greater) {
            high = high.min(i64::from(other.high) - 1 + may_equal);
        }
        if let (Operator::Unequal, Some(excluded)) = (orderings, other.known()) {
            low += i64::from(low == excluded.into());
            high -= i64::from(high == excluded.into());
        }
        let (low, high) = (low.try_into().ok()?, high.try_into().ok()?);
        (low <= high).then(|| Self { bits: self.bits.clone(), low, high })
    }
}

/// The arithmetic of one word size.
#[derive(Clone, Copy)]
pub(super) struct Width {
    pub(super) largest: u32,
}

impl Width {
    pub(super) fn count(self) -> usize {
        self.largest.count_ones() as usize
    }

    pub(super) fn bits(self, value: &SymbolicWord) -> Rc<[Bit]> {
        value.bits.clone().unwrap_or_else(|| constant(value.low.into(), self.count()).into())
    }

    pub(super) fn complement(self, value: &SymbolicWord) -> SymbolicWord {
        SymbolicWord::new(
            inverted(&self.bits(value)),
            self.largest - value.high,
            self.largest - value.low,
        )
    }

    /// `a operation b`, wrapped to the word.
    pub(super) fn compute(
        self,
        circuit: &mut Circuit,
        operation: BinaryOp,
        a: &SymbolicWord,
        b: &SymbolicWord,
    ) -> SymbolicWord {
        let largest = self.largest;
        let ones = |high: u32| u32::MAX.checked_shr(high.leading_zeros()).unwrap_or(0);
        // Bounds survive wrapping if both wrap alike.
        let wrapped = |low: i64, high: i64| match low >> self.count() == high >> self.count() {
            true => (low as u32 & largest, high as u32 & largest),
            false => (0, largest),
        };
        let [a_low, a_high, b_low, b_high] = [a.low, a.high, b.low, b.high].map(i64::from);
        let (low, high) = match (operation, a.known().zip(b.known())) {
            (BinaryOp::Add, _) => wrapped(a_low + b_low, a_high + b_high),
            (BinaryOp::Sub, _) => wrapped(a_low - b_high, a_high - b_low),
            (BinaryOp::And, Some((a, b))) => (a & b, a & b),
            (BinaryOp::Or, Some((a, b))) => (a | b, a | b),
            (BinaryOp::Xor, Some((a, b))) => (a ^ b, a ^ b),
            (BinaryOp::And, None) => (0, a.high.min(b.high)),
            (BinaryOp::Or, None) => (a.low.max(b.low), ones(a.high | b.high)),
            (BinaryOp::Xor, None) => (0, ones(a.high | b.high)),
        };
        if low == high {
            return SymbolicWord::constant(low);
        }
        let (a, b) = (self.bits(a), self.bits(b));
        let bits = match operation {
            BinaryOp::Add => circuit.add(&a, &b, Bit::FALSE),
            BinaryOp::Sub => circuit.subtract(&a, &b),
            BinaryOp::And => circuit.each(&a, &b, Circuit::and),
            BinaryOp::Or => circuit.each(&a, &b, Circuit::or),
            BinaryOp::Xor => circuit.each(&a, &b, Circuit::xor),
        };
        SymbolicWord::new(bits, low, high)
    }

    /// Whether `a` compares to `b` in this way.
    pub(super) fn compare(
        self,
        circuit: &mut Circuit,
        a: &SymbolicWord,
        ordering: Ordering,
        b: &SymbolicWord,
    ) -> Bit {
        let (least, most) = (a.low.cmp(&b.high), a.high.cmp(&b.low));
        match ordering {
            _ if ordering < least || ordering > most => Bit::FALSE,
            _ if least == most => Bit::TRUE,
            Ordering::Equal => circuit.equal(&self.bits(a), &self.bits(b)),
            Ordering::Less => circuit.less(&self.bits(a), &self.bits(b)),
            Ordering::Greater => circuit.less(&self.bits(b), &self.bits(a)),
        }
    }

    pub(super) fn choose(
        self,
        circuit: &mut Circuit,
        test: Bit,
        yes: &SymbolicWord,
        no: &SymbolicWord,
    ) -> SymbolicWord {
        let (low, high) = (yes.low.min(no.low), yes.high.max(no.high));
        match test {
            Bit::TRUE => yes.clone(),
            Bit::FALSE => no.clone(),
            _ if yes.is(no) => SymbolicWord { bits: yes.bits.clone(), low, high },
            _ => {
                SymbolicWord::new(circuit.select(test, &self.bits(yes), &self.bits(no)), low, high)
            }
        }
    }
}
