//! Arithmetic on rows of bits, the least significant first. Operands are equally long.

use alloc::vec;
use alloc::vec::Vec;

use super::circuit::{Bit, Circuit, Samples};

pub(super) fn constant(value: u64, width: usize) -> Vec<Bit> {
    (0..width).map(|place| Bit::constant(place < 64 && value >> place & 1 == 1)).collect()
}

pub(super) fn inverted(bits: &[Bit]) -> Vec<Bit> {
    bits.iter().map(|&bit| !bit).collect()
}

impl Circuit {
    /// The value of at most 64 bits in one sample.
    pub(super) fn read(&self, bits: &[Bit], sample: Samples) -> u64 {
        bits.iter()
            .rev()
            .fold(0, |value, &bit| value << 1 | u64::from(self.samples(bit) & sample != 0))
    }

    pub(super) fn each(
        &mut self,
        a: &[Bit],
        b: &[Bit],
        gate: impl Fn(&mut Self, Bit, Bit) -> Bit,
    ) -> Vec<Bit> {
        (0..a.len()).map(|place| gate(self, a[place], b[place])).collect()
    }

    pub(super) fn select(&mut self, test: Bit, yes: &[Bit], no: &[Bit]) -> Vec<Bit> {
        self.each(yes, no, |circuit, yes, no| circuit.choose(test, yes, no))
    }

    pub(super) fn add(&mut self, a: &[Bit], b: &[Bit], mut carry: Bit) -> Vec<Bit> {
        let mut sum = Vec::with_capacity(a.len());
        for place in 0..a.len() {
            let half = self.xor(a[place], b[place]);
            sum.push(self.xor(half, carry));
            carry = self.majority(a[place], b[place], carry);
        }
        sum
    }

    pub(super) fn subtract(&mut self, a: &[Bit], b: &[Bit]) -> Vec<Bit> {
        self.add(a, &inverted(b), Bit::TRUE)
    }

    /// Unsigned. It shares its gates with the subtraction.
    pub(super) fn less(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        !(0..a.len()).fold(Bit::TRUE, |carry, place| self.majority(a[place], !b[place], carry))
    }

    pub(super) fn equal(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        (0..a.len()).fold(Bit::TRUE, |so_far, place| {
            let differs = self.xor(a[place], b[place]);
            self.and(so_far, !differs)
        })
    }

    pub(super) fn within(&mut self, bits: &[Bit], low: u64, high: u64) -> Bit {
        let under = self.less(bits, &constant(low, bits.len()));
        let over = self.less(&constant(high, bits.len()), bits);
        self.and(!under, !over)
    }

    pub(super) fn negated_if(&mut self, bits: &[Bit], negates: Bit) -> Vec<Bit> {
        let flipped = self.each(bits, bits, |circuit, bit, _| circuit.xor(bit, negates));
        self.add(&flipped, &constant(0, bits.len()), negates)
    }

    pub(super) fn multiply(&mut self, a: &[Bit], b: &[Bit]) -> Vec<Bit> {
        let mut product = constant(0, a.len());
        for row in (0..b.len()).filter(|&row| b[row] != Bit::FALSE) {
            let addend =
                self.each(&a[..a.len() - row], a, |circuit, bit, _| circuit.and(bit, b[row]));
            let sum = self.add(&product[row..], &addend, Bit::FALSE);
            product[row..].copy_from_slice(&sum);
        }
        product
    }

    /// The unsigned quotient and remainder, which are as long as `a` and `b`. Those may differ.
    pub(super) fn divide(&mut self, a: &[Bit], b: &[Bit]) -> (Vec<Bit>, Vec<Bit>) {
        let divisor = [b, &[Bit::FALSE]].concat();
        let mut quotient = a.to_vec();
        let mut rest = constant(0, b.len());
        for place in (0..a.len()).rev() {
            rest.insert(0, a[place]);
            quotient[place] = !self.less(&rest, &divisor);
            let less = self.subtract(&rest, &divisor);
            rest = self.select(quotient[place], &less[..b.len()], &rest[..b.len()]);
        }
        (quotient, rest)
    }

    /// Moves the bits towards the end by `count`, which may have any length, and fills up behind.
    pub(super) fn shift(&mut self, bits: &[Bit], count: &[Bit], fill: Bit) -> Vec<Bit> {
        let mut bits = bits.to_vec();
        for (place, &test) in count.iter().enumerate() {
            let distance = (1 << place.min(16)).min(bits.len());
            let moved = [&vec![fill; distance], &bits[..bits.len() - distance]].concat();
            bits = self.select(test, &moved, &bits);
        }
        bits
    }
}
