//! The exact arithmetic of claims and instructions, as a circuit and as terms.

use alloc::vec;
use alloc::vec::Vec;

use super::algebra::{Polynomial, Relation, sum_if_disjoint};
use super::bits::constant;
use super::circuit::{Bit, Circuit};
use super::oracle::Oracle;
use super::word::{SymbolicWord, Width};
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::numbers::operator::Operator;
use crate::stages::prove::costs::symbolic as cost;

/// An exact integer, with just the bits that its bounds need.
#[derive(Clone)]
pub(super) struct Number {
    /// Two's complement. The last is the sign.
    bits: Vec<Bit>,
    bounds: Interval,
    /// Whether it has a value at all. The bits and the bounds mean nothing otherwise.
    is_defined: Bit,
    /// Its value for the algebra, where it is defined. A truth value has none.
    pub(super) term: Option<Polynomial>,
}

impl Number {
    pub(super) fn of_word(width: Width, word: &SymbolicWord) -> Self {
        let bits = width.bits(word);
        let bounds = Interval { low: word.low.into(), high: word.high.into() };
        let sign = if width.is_signed() { bits[bits.len() - 1] } else { Bit::FALSE };
        Self { term: word.term(), ..Self::new([&bits[..], &[sign]].concat(), bounds, Bit::TRUE) }
    }

    pub(super) fn constant(value: Integer) -> Self {
        Self::new(Vec::new(), Interval::exactly(value), Bit::TRUE)
    }

    /// Its low bits as a word, given that it fits one.
    pub(super) fn fitted(&self, width: Width) -> SymbolicWord {
        let clamped = |end: &Integer| {
            end.clone().clamp(width.smallest.into(), width.largest.into()).to().unwrap_or(0)
        };
        width.word(
            self.resized(width.count()),
            clamped(&self.bounds.low),
            clamped(&self.bounds.high),
        )
    }

    /// Its low bits, as a word.
    pub(super) fn wrapped(&self, width: Width) -> SymbolicWord {
        let ends = self.bounds.low.to::<i128>().zip(self.bounds.high.to::<i128>());
        let wrapped =
            ends.map(|(low, high)| (width.wrap(low), width.wrap(high), high.abs_diff(low)));
        // The bounds survive if both wrap alike.
        let (low, high) = match wrapped {
            Some((low, high, span)) if low <= high && high.abs_diff(low) == span => (low, high),
            _ => (width.smallest, width.largest),
        };
        width.word(self.resized(width.count()), low, high)
    }

    fn new(bits: Vec<Bit>, bounds: Interval, is_defined: Bit) -> Self {
        let mut bits = Self { bits, bounds: bounds.clone(), is_defined, term: None }
            .resized(bounds.bits() as usize + 1);
        if bounds.low == bounds.high {
            bits = (0..=bounds.bits()).map(|place| Bit::constant(bounds.low.bit(place))).collect();
        } else if let (Some(sign), false) = (bits.last_mut(), bounds.low.is_negative()) {
            *sign = Bit::FALSE;
        }
        let term = if bounds.low == bounds.high {
            // A term must have a negation.
            bounds.low.to::<i128>().filter(|&value| value != i128::MIN).map(Polynomial::constant)
        } else {
            None
        };
        Self { bits, bounds, is_defined, term }
    }

    /// What building it costs beyond its gates. Gates that simplify away take time too.
    pub(super) fn cost(&self) -> u64 {
        cost::NUMBER + (self.bits.len() * self.bits.len()) as u64
    }

    /// For a condition: whether it is defined and true.
    pub(super) fn is_true(&self, circuit: &mut Circuit) -> Bit {
        circuit.and(self.is_defined, self.bits[0])
    }

    /// The values below `length` that it may have, as an index.
    pub(super) fn candidates(&self, length: u64) -> core::ops::Range<u64> {
        let within =
            |end: &Integer| end.clone().clamp(Integer::ZERO, length.into()).to().unwrap_or(0);
        within(&self.bounds.low)..(within(&self.bounds.high) + 1).min(length)
    }

    /// The same number, which has a value only if a bit is true and `other` has one.
    pub(super) fn defined_if(self, bit: Bit, other: &Self, circuit: &mut Circuit) -> Self {
        let is_defined = circuit.and(bit, other.is_defined);
        Self { is_defined: circuit.and(is_defined, self.is_defined), ..self }
    }

    fn sign(&self) -> Bit {
        self.bits.last().copied().unwrap_or(Bit::FALSE)
    }

    fn resized(&self, width: usize) -> Vec<Bit> {
        let mut bits = self.bits.clone();
        bits.resize(width, self.sign());
        bits
    }

    fn power_of_two(&self) -> Option<usize> {
        let Interval { low, high } = &self.bounds;
        let ones = self.bits.iter().filter(|&&bit| bit == Bit::TRUE).count();
        (low == high && !low.is_negative() && ones == 1).then(|| low.bits() as usize - 1)
    }
}

/// Works out numbers for the runs on one path.
pub(super) struct Calculator<'a> {
    pub(super) oracle: &'a mut Oracle,
    /// The path's guard, or `None` if its numbers are to have no terms.
    pub(super) premise: Option<Bit>,
}

impl Calculator<'_> {
    /// `None` if the result could be too large to work out.
    pub(super) fn apply(&mut self, a: &Number, operator: Operator, b: &Number) -> Option<Number> {
        let mut result = apply(&mut self.oracle.circuit, a, operator, b)?;
        if self.premise.is_none() || result.bounds.low == result.bounds.high {
            return Some(result);
        } else if operator.compares() {
            result.bits[0] =
                self.explained(result.bits[0], a, operator, b).unwrap_or(result.bits[0]);
        } else {
            self.oracle.charge(cost::TERM);
            result.term = self.term(a, operator, b);
        }
        Some(result)
    }

    /// Whether a comparison holds, where both sides are defined.
    pub(super) fn compare(&mut self, a: &Number, operator: Operator, b: &Number) -> Option<Bit> {
        Some(self.apply(a, operator, b)?.bits[0])
    }

    /// Tells the algebra what the bit of a comparison means, and returns a bit that is as good or better.
    fn explained(&mut self, bit: Bit, a: &Number, operator: Operator, b: &Number) -> Option<Bit> {
        let Oracle { circuit, words, .. } = &mut *self.oracle;
        let left = a.term.as_ref()?;
        let right = b.term.as_ref()?;
        let words = words.as_mut()?;
        let are_defined = circuit.and(a.is_defined, b.is_defined);
        let premise = circuit.and(self.premise?, are_defined);
        let is_negated =
            matches!(operator, Operator::Unequal | Operator::AtLeast | Operator::AtMost);
        let bit = bit.negated_if(is_negated);
        let explained = match operator {
            Operator::Less | Operator::AtLeast => {
                words.explain(premise, bit, left.minus(right)?, Relation::Negative)
            }
            Operator::Greater | Operator::AtMost => {
                words.explain(premise, bit, right.minus(left)?, Relation::Negative)
            }
            _ => {
                let is_equal = words.explain(premise, bit, left.minus(right)?, Relation::Zero);
                let are_same = words.are_same(circuit, left, right);
                circuit.or(are_same, is_equal)
            }
        };
        Some(explained.negated_if(is_negated))
    }

    fn term(&mut self, a: &Number, operator: Operator, b: &Number) -> Option<Polynomial> {
        let left = a.term.as_ref()?;
        let right = b.term.as_ref()?;
        // These bounds can be far tighter than the algebra's, as for a remainder.
        let bounds = |number: &Number| number.bounds.low.to().zip(number.bounds.high.to());
        let disjoint_sum = || {
            bounds(b)
                .and_then(|bounds| sum_if_disjoint(left, right, bounds))
                .or_else(|| sum_if_disjoint(right, left, bounds(a)?))
        };
        match operator {
            Operator::Or | Operator::Xor => disjoint_sum()
                .or_else(|| self.oracle.words.as_mut()?.algebra.apply(left, operator, right)),
            Operator::ShiftLeft | Operator::ShiftRight => {
                let longest = b.bounds.high.to().unwrap_or(i128::MAX);
                self.oracle.words.as_mut()?.algebra.shifted(left, operator, right, longest)
            }
            Operator::Min if a.bounds.high <= b.bounds.low => Some(left.clone()),
            Operator::Min | Operator::Max | Operator::Distance => {
                let is_less = self.compare(a, Operator::Less, b)?;
                let algebra = &mut self.oracle.words.as_mut()?.algebra;
                match operator {
                    Operator::Min => algebra.choice(is_less, left, right),
                    Operator::Max => algebra.choice(is_less, right, left),
                    _ => algebra.negated_if(is_less, &left.minus(right)?),
                }
            }
            Operator::Divide | Operator::Remainder => {
                let zero = Number::constant(Integer::ZERO);
                // This is the gate that says whether the result is defined. It now gets its meaning.
                self.compare(b, Operator::Equal, &zero)?;
                let first = self.compare(a, Operator::Less, &zero)?;
                let second = self.compare(b, Operator::Less, &zero)?;
                let signs = [first, second, self.oracle.circuit.xor(first, second)];
                self.oracle.words.as_mut()?.algebra.divided(left, operator, right, signs)
            }
            _ => self.oracle.words.as_mut()?.algebra.apply(left, operator, right),
        }
    }
}

fn apply(circuit: &mut Circuit, a: &Number, operator: Operator, b: &Number) -> Option<Number> {
    let bounds = a.bounds.apply(operator, &b.bounds)?;
    let right_is_defined = match operator {
        Operator::Both => circuit.or(!a.bits[0], b.is_defined),
        Operator::Either => circuit.or(a.bits[0], b.is_defined),
        Operator::ShiftLeft | Operator::ShiftRight => circuit.and(b.is_defined, !b.sign()),
        Operator::Divide | Operator::Remainder if b.bounds.low <= Integer::ZERO => {
            let is_zero = circuit.equal(&b.bits, &constant(0, b.bits.len()));
            circuit.and(b.is_defined, !is_zero)
        }
        _ => b.is_defined,
    };
    let is_defined = circuit.and(a.is_defined, right_is_defined);

    // The result fits this width, so wrapping at it loses nothing.
    let width = bounds.bits() as usize + 1;
    let left = a.resized(width);
    let right = b.resized(width);
    let bits = match operator {
        _ if bounds.low == bounds.high => Vec::new(),
        Operator::Add => circuit.add(&left, &right, Bit::FALSE),
        Operator::Subtract => circuit.subtract(&left, &right),
        Operator::Multiply if a.bounds.low == a.bounds.high => circuit.multiply(&right, &left),
        Operator::Multiply => circuit.multiply(&left, &right),
        Operator::And | Operator::Both => circuit.each(&left, &right, Circuit::and),
        Operator::Or | Operator::Either => circuit.each(&left, &right, Circuit::or),
        Operator::Xor => circuit.each(&left, &right, Circuit::xor),
        Operator::ShiftLeft => circuit.shift(&left, &b.bits, Bit::FALSE),
        Operator::ShiftRight => {
            let reversed: Vec<_> = a.bits.iter().rev().copied().collect();
            circuit.shift(&reversed, &b.bits, a.sign()).into_iter().rev().collect()
        }
        Operator::Min | Operator::Max => {
            let is_less = compare(circuit, a, Operator::Less, b);
            circuit.select(
                if operator == Operator::Min { is_less } else { !is_less },
                &left,
                &right,
            )
        }
        Operator::Distance => {
            let is_less = compare(circuit, a, Operator::Less, b);
            let difference = circuit.subtract(&left, &right);
            circuit.negated_if(&difference, is_less)
        }
        Operator::Divide | Operator::Remainder => divide(circuit, a, operator, b),
        Operator::Equal
        | Operator::Unequal
        | Operator::Less
        | Operator::AtMost
        | Operator::Greater
        | Operator::AtLeast => {
            vec![compare(circuit, a, operator, b), Bit::FALSE]
        }
    };
    Some(Number::new(bits, bounds, is_defined))
}

fn divide(circuit: &mut Circuit, a: &Number, operator: Operator, b: &Number) -> Vec<Bit> {
    let dividend = circuit.negated_if(&a.bits, a.sign());
    let divisor = circuit.negated_if(&b.bits, b.sign());
    let (quotient, remainder) =
        match b.power_of_two().map(|power| dividend.split_at(power.min(dividend.len()))) {
            Some((remainder, quotient)) => (quotient.to_vec(), remainder.to_vec()),
            None => circuit.divide(&dividend, &divisor),
        };
    let (mut magnitude, is_negative) = match operator {
        Operator::Divide => (quotient, circuit.xor(a.sign(), b.sign())),
        _ => (remainder, a.sign()),
    };
    magnitude.push(Bit::FALSE);
    circuit.negated_if(&magnitude, is_negative)
}

fn compare(circuit: &mut Circuit, a: &Number, operator: Operator, b: &Number) -> Bit {
    // With their signs flipped, they compare as unsigned numbers do.
    let width = a.bits.len().max(b.bits.len());
    let [a, b] = [a, b].map(|side| [side.resized(width - 1), vec![!side.sign()]].concat());
    match operator {
        Operator::Equal => circuit.equal(&a, &b),
        Operator::Unequal => !circuit.equal(&a, &b),
        Operator::Less => circuit.less(&a, &b),
        Operator::AtLeast => !circuit.less(&a, &b),
        Operator::Greater => circuit.less(&b, &a),
        _ => !circuit.less(&b, &a),
    }
}
