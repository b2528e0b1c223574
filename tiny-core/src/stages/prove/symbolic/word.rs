//! A word whose bits are formulas, with the bounds that it keeps to.
//!
//! The bounds hold on the path that has the word. They settle most comparisons without the solver.
//! They are `i128`s, so that no sum or difference of two words overflows.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cmp::Ordering;

use super::algebra::Polynomial;
use super::bits::{constant, inverted};
use super::circuit::{Bit, Circuit, Samples, set_sample};
use crate::machine::WordSize;
use crate::machine::effect::BinaryOp;
use crate::numbers::operator::Operator;
use crate::stages::prove::rng::SplitMix64;

#[derive(Clone)]
pub(super) struct SymbolicWord {
    /// A constant needs none.
    bits: Option<Rc<[Bit]>>,
    pub(super) low: i128,
    pub(super) high: i128,
    /// Its value for the algebra. Like the bounds, it is right on the path that has the word.
    term: Option<Polynomial>,
}

impl SymbolicWord {
    pub(super) const fn constant(value: i128) -> Self {
        Self { bits: None, low: value, high: value, term: None }
    }

    pub(super) fn known(&self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    pub(super) fn term(&self) -> Option<Polynomial> {
        self.known().map(Polynomial::constant).or_else(|| self.term.clone())
    }

    /// The term that two words have in common, even where one path knows the value.
    pub(super) fn shared_term(&self, other: &Self) -> Option<Polynomial> {
        self.term.clone().filter(|_| self.term == other.term)
    }

    pub(super) fn with_term(self, term: Option<Polynomial>) -> Self {
        Self { term, ..self }
    }

    /// Whether the two are one formula.
    pub(super) fn is(&self, other: &Self) -> bool {
        match (&self.bits, &other.bits) {
            (Some(own), Some(other)) => Rc::ptr_eq(own, other) || own == other,
            (None, None) => self.low == other.low,
            _ => false,
        }
    }

    /// The same word, on a path where `self relation other` holds. `None` if that cannot be.
    pub(super) fn given(&self, relation: Operator, other: &Self) -> Option<Self> {
        let mut low = self.low;
        let mut high = self.high;
        let may_equal = i128::from(relation.holds(Ordering::Equal));
        if !relation.holds(Ordering::Less) {
            low = low.max(other.low + 1 - may_equal);
        }
        if !relation.holds(Ordering::Greater) {
            high = high.min(other.high - 1 + may_equal);
        }
        if let (Operator::Unequal, Some(excluded)) = (relation, other.known()) {
            low += i128::from(low == excluded);
            high -= i128::from(high == excluded);
        }
        (low <= high).then(|| Self { low, high, ..self.clone() })
    }

    /// The same word, on a path where it is known to lie in a range. If the bounds rule that out, no
    /// run is on the path, and any value will do.
    pub(super) fn within(&self, low: i128, high: i128) -> Self {
        let (low, high) = (self.low.clamp(low, high), self.high.clamp(low, high));
        if low == high { Self::constant(low) } else { Self { low, high, ..self.clone() } }
    }
}

/// The bits of one fixed word size.
#[derive(Clone, Copy)]
pub(super) struct Width {
    pub(super) size: WordSize,
    pub(super) smallest: i128,
    pub(super) largest: i128,
    count: usize,
}

impl Width {
    pub(super) fn of(size: WordSize) -> Option<Self> {
        let smallest = size.smallest()?.into();
        let largest = size.largest()?.into();
        Some(Self { size, smallest, largest, count: 8 * size.bytes()? })
    }

    pub(super) fn count(self) -> usize {
        self.count
    }

    pub(super) fn is_signed(self) -> bool {
        self.smallest < 0
    }

    /// The word that has the same low bits as `value`.
    pub(super) fn wrap(self, value: i128) -> i128 {
        self.size.wrap(value as i64).into()
    }

    /// For each bit of a new unknown from `low` to `high`, its value in every sample. The samples are
    /// the ends of the range, and values that are small, sparse and dense.
    pub(super) fn samples(self, low: i128, high: i128, rng: &mut SplitMix64) -> Vec<Samples> {
        let span = high.abs_diff(low);
        let mut samples = alloc::vec![0; self.count];
        for sample in 0..Samples::BITS {
            let random = rng.next();
            let is_wide = span > u32::MAX.into();
            let a = u128::from(if is_wide { rng.next() } else { random >> 32 });
            let b = u128::from(if is_wide { rng.next() } else { random & 0xffff_ffff });
            let shift = (random >> 8) % self.count as u64;
            let style = if sample < 2 { sample.into() } else { random % 10 };
            let step = match style {
                0 => 0,
                1 => span,
                2 => (a % (span + 1)) >> shift,
                3 => span - ((a % (span + 1)) >> shift),
                4 => (a & b) % (span + 1),
                5 => (a | b) % (span + 1),
                _ => a % (span + 1),
            };
            // Around zero, signed arithmetic has its special cases.
            let value = if low < 0 && style == 9 {
                (step as i128 % 9 - 4).clamp(low, high)
            } else {
                low + step as i128
            };
            set_sample(&mut samples[..self.count], sample, value);
        }
        samples
    }

    /// Turns two's complement into the bits of `value - smallest`, which compare as unsigned
    /// numbers do, or back.
    fn flip_sign(self, bits: &mut [Bit]) {
        if self.is_signed() {
            bits[self.count - 1] = !bits[self.count - 1];
        }
    }

    /// A word of these bits, whose value is known to lie in a range.
    pub(super) fn word(self, mut bits: Vec<Bit>, low: i128, high: i128) -> SymbolicWord {
        self.flip_sign(&mut bits);
        let low = low - self.smallest;
        let high = high - self.smallest;
        let mut least = 0;
        let mut most = 0;
        for (place, bit) in bits.iter_mut().enumerate() {
            // The leading bits that the bounds share are known.
            if low >> place == high >> place {
                *bit = Bit::constant(low >> place & 1 == 1);
            }
            least |= i128::from(*bit == Bit::TRUE) << place;
            most |= i128::from(*bit != Bit::FALSE) << place;
        }
        self.flip_sign(&mut bits);
        // The bounds and the known bits disagree only on a path that no run takes.
        let low = low.clamp(least, most);
        let high = high.clamp(low, most);
        let low = low + self.smallest;
        let high = high + self.smallest;
        SymbolicWord { bits: (low != high).then(|| bits.into()), low, high, term: None }
    }

    pub(super) fn bits(self, word: &SymbolicWord) -> Rc<[Bit]> {
        word.bits.clone().unwrap_or_else(|| constant(word.low as u64, self.count).into())
    }

    /// The bits of `word - smallest`.
    pub(super) fn unsigned_bits(self, word: &SymbolicWord) -> Rc<[Bit]> {
        if !self.is_signed() {
            return self.bits(word);
        }
        let mut bits = self.bits(word).to_vec();
        self.flip_sign(&mut bits);
        bits.into()
    }

    pub(super) fn complement(self, word: &SymbolicWord) -> SymbolicWord {
        let ones = self.smallest + self.largest;
        self.word(inverted(&self.bits(word)), ones - word.high, ones - word.low)
    }

    /// `a operation b`, wrapped, straight from the bits. That is the least work, but only the
    /// classic operations on unsigned words have it.
    pub(super) fn compute_directly(
        self,
        circuit: &mut Circuit,
        operation: BinaryOp,
        a: &SymbolicWord,
        b: &SymbolicWord,
    ) -> Option<SymbolicWord> {
        let largest = self.largest;
        let ones =
            |high: i128| (u128::MAX.checked_shr(high.leading_zeros()).unwrap_or(0)).cast_signed();
        // Bounds survive wrapping if both wrap alike.
        let wrapped = |low: i128, high: i128| {
            if low >> self.count == high >> self.count {
                (low & largest, high & largest)
            } else {
                (0, largest)
            }
        };
        type Gates = fn(&mut Circuit, &[Bit], &[Bit]) -> Vec<Bit>;
        let ((low, high), gates): (_, Gates) = match operation {
            _ if self.is_signed() => return None,
            BinaryOp::Add => (wrapped(a.low + b.low, a.high + b.high), |circuit, a, b| {
                circuit.add(a, b, Bit::FALSE)
            }),
            BinaryOp::Sub => (wrapped(a.low - b.high, a.high - b.low), Circuit::subtract),
            BinaryOp::And => {
                ((0, a.high.min(b.high)), |circuit, a, b| circuit.each(a, b, Circuit::and))
            }
            BinaryOp::Or => ((a.low.max(b.low), ones(a.high | b.high)), |circuit, a, b| {
                circuit.each(a, b, Circuit::or)
            }),
            BinaryOp::Xor => {
                ((0, ones(a.high | b.high)), |circuit, a, b| circuit.each(a, b, Circuit::xor))
            }
            BinaryOp::Mul | BinaryOp::Div | BinaryOp::Mod | BinaryOp::Shl | BinaryOp::Shr => {
                return None;
            }
        };
        if low == high {
            return Some(SymbolicWord::constant(low));
        }
        Some(self.word(gates(circuit, &self.bits(a), &self.bits(b)), low, high))
    }

    /// Whether `a` compares to `b` in this way.
    pub(super) fn compare(
        self,
        circuit: &mut Circuit,
        a: &SymbolicWord,
        ordering: Ordering,
        b: &SymbolicWord,
    ) -> Bit {
        let least = a.low.cmp(&b.high);
        let most = a.high.cmp(&b.low);
        match ordering {
            _ if ordering < least || ordering > most => Bit::FALSE,
            _ if least == most => Bit::TRUE,
            Ordering::Equal => circuit.equal(&self.bits(a), &self.bits(b)),
            Ordering::Less => circuit.less(&self.unsigned_bits(a), &self.unsigned_bits(b)),
            Ordering::Greater => circuit.less(&self.unsigned_bits(b), &self.unsigned_bits(a)),
        }
    }

    pub(super) fn choose(
        self,
        circuit: &mut Circuit,
        test: Bit,
        yes: &SymbolicWord,
        no: &SymbolicWord,
    ) -> SymbolicWord {
        let low = yes.low.min(no.low);
        let high = yes.high.max(no.high);
        match test {
            Bit::TRUE => yes.clone(),
            Bit::FALSE => no.clone(),
            _ if yes.is(no) => SymbolicWord { bits: yes.bits.clone(), low, high, term: None },
            _ => self.word(circuit.select(test, &self.bits(yes), &self.bits(no)), low, high),
        }
    }
}
