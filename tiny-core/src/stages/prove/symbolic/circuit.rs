//! Formulas of bits, as gates that are built once and simplified on the way.
//!
//! Each gate also carries its value for 128 sample inputs, which answer most questions of the form
//! "can this be true?" for nothing. The code is plain, since macros run it unoptimised.

use alloc::vec;
use alloc::vec::Vec;

/// A gate's output, or with the lowest bit set its opposite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Bit(u32);

impl Bit {
    pub(super) const FALSE: Self = Self(0);
    pub(super) const TRUE: Self = Self(1);

    #[inline(always)]
    pub(super) fn constant(value: bool) -> Self {
        Self(value as u32)
    }

    #[inline(always)]
    pub(super) fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// The output of the gate that was made so many gates later.
    pub(super) fn later(self, gates: usize) -> Self {
        Self(self.0 + 2 * gates as u32)
    }

    #[inline(always)]
    pub(super) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub(super) fn negated_if(self, negates: bool) -> Self {
        Self(self.0 ^ negates as u32)
    }
}

impl core::ops::Not for Bit {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// An input.
    Free,
    And,
    Xor,
    /// The second input if the first is true, and otherwise the third.
    Choice,
    Majority,
}

impl Kind {
    /// What a gate gives in each sample, for these values of its inputs.
    #[inline(always)]
    pub(super) fn apply(self, a: Samples, b: Samples, c: Samples) -> Samples {
        match self {
            Self::Free | Self::And => a & b,
            Self::Xor => a ^ b,
            Self::Choice => (a & b) | (!a & c),
            Self::Majority => (a & b) | (c & (a | b)),
        }
    }
}

/// A gate's value in each sample, a bit for each.
pub(super) type Samples = u128;

/// Writes a word's `value` into one sample of its `bits`, where they are all still zero.
pub(super) fn set_sample(bits: &mut [Samples], sample: u32, value: i128) {
    let mut ones = value as u64 & (u64::MAX >> (64 - bits.len()));
    while ones != 0 {
        bits[ones.trailing_zeros() as usize] |= 1 << sample;
        ones &= ones - 1;
    }
}

/// A proof may have millions, so it is packed: aligned for its samples, it would take 48 bytes.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Gate {
    pub(super) kind: Kind,
    pub(super) inputs: [Bit; 3],
    /// The gate before it in its bucket, or zero.
    chain: u32,
    samples: Samples,
}

pub(super) struct Circuit {
    /// Each comes after its inputs. The first is false.
    pub(super) gates: Vec<Gate>,
    buckets: Vec<u32>,
}

impl Circuit {
    pub(super) fn new() -> Self {
        let mut circuit = Self { gates: Vec::new(), buckets: vec![0; 1 << 12] };
        circuit.free(0);
        circuit
    }

    pub(super) fn free(&mut self, samples: Samples) -> Bit {
        self.gates.push(Gate { kind: Kind::Free, inputs: [Bit::FALSE; 3], chain: 0, samples });
        Bit(2 * (self.gates.len() as u32 - 1))
    }

    #[inline(always)]
    pub(super) fn samples(&self, bit: Bit) -> Samples {
        let samples = self.gates[bit.gate()].samples;
        if bit.is_negated() { !samples } else { samples }
    }

    fn simulate(&self, kind: Kind, [a, b, c]: [Bit; 3]) -> Samples {
        kind.apply(self.samples(a), self.samples(b), self.samples(c))
    }

    /// Replaces one sample. `input` gives a free gate's value in it, or leaves that as it was.
    pub(super) fn resample(&mut self, sample: Samples, input: impl Fn(Bit) -> Option<bool>) {
        for index in 1..self.gates.len() {
            let Gate { kind, inputs, samples, .. } = self.gates[index];
            self.gates[index].samples = match kind {
                Kind::Free => input(Bit(2 * index as u32)).map_or(samples, |value| {
                    if value { samples | sample } else { samples & !sample }
                }),
                _ => self.simulate(kind, inputs),
            };
        }
    }

    #[inline(always)]
    fn bucket(&self, kind: Kind, [a, b, c]: [Bit; 3]) -> usize {
        let mixed = a.0 as u64 * 0x0037_79b1
            + b.0 as u64 * 0x085e_bca7
            + c.0 as u64 * 0x02b2_ae3d
            + kind as u64;
        (mixed ^ (mixed >> 23)) as usize & (self.buckets.len() - 1)
    }

    fn gate(&mut self, kind: Kind, inputs: [Bit; 3]) -> Bit {
        let bucket = self.bucket(kind, inputs);
        let mut index = self.buckets[bucket];
        while index != 0 {
            let gate = &self.gates[index as usize];
            let [a, b, c] = gate.inputs;
            if a.0 == inputs[0].0 && b.0 == inputs[1].0 && c.0 == inputs[2].0 && gate.kind == kind {
                return Bit(2 * index);
            }
            index = gate.chain;
        }
        let index = self.gates.len() as u32;
        // Doubling would reserve far more than the budget can ever fill.
        if self.gates.len() == self.gates.capacity() {
            self.gates.reserve_exact(self.gates.len() / 4 + 1024);
        }
        self.gates.push(Gate {
            kind,
            inputs,
            chain: self.buckets[bucket],
            samples: self.simulate(kind, inputs),
        });
        self.buckets[bucket] = index;
        if self.gates.len() > self.buckets.len() {
            self.buckets = vec![0; 4 * self.buckets.len()];
            for index in 1..self.gates.len() {
                let Gate { kind, inputs, .. } = self.gates[index];
                if kind != Kind::Free {
                    let bucket = self.bucket(kind, inputs);
                    self.gates[index].chain =
                        core::mem::replace(&mut self.buckets[bucket], index as u32);
                }
            }
        }
        Bit(2 * index)
    }

    pub(super) fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match if a.0 < b.0 { (a, b) } else { (b, a) } {
            (Bit::FALSE, _) => Bit::FALSE,
            (Bit::TRUE, b) => b,
            (a, b) if a.gate() == b.gate() => {
                if a.0 == b.0 {
                    a
                } else {
                    Bit::FALSE
                }
            }
            (a, b) => self.gate(Kind::And, [a, b, Bit::FALSE]),
        }
    }

    pub(super) fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub(super) fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let negates = a.is_negated() != b.is_negated();
        let a = Bit(a.0 & !1);
        let b = Bit(b.0 & !1);
        let plain = match if a.0 < b.0 { (a, b) } else { (b, a) } {
            (Bit::FALSE, b) => b,
            (a, b) if a.0 == b.0 => Bit::FALSE,
            (a, b) => self.gate(Kind::Xor, [a, b, Bit::FALSE]),
        };
        plain.negated_if(negates)
    }

    pub(super) fn choose(&mut self, test: Bit, yes: Bit, no: Bit) -> Bit {
        let (test, yes, no) = if test.is_negated() { (!test, no, yes) } else { (test, yes, no) };
        let given = |bit: Bit, holds: bool| {
            if bit.gate() == test.gate() { Bit::constant(bit.is_negated() != holds) } else { bit }
        };
        if test.0 == Bit::FALSE.0 || yes.0 == no.0 {
            return no;
        }
        match (given(yes, true), given(no, false)) {
            (Bit::FALSE, no) => self.and(!test, no),
            (Bit::TRUE, no) => self.or(test, no),
            (yes, Bit::FALSE) => self.and(test, yes),
            (yes, Bit::TRUE) => self.or(!test, yes),
            (yes, no) if yes.gate() == no.gate() => self.xor(test, no),
            (yes, no) => {
                let negates = yes.is_negated();
                self.gate(Kind::Choice, [test, yes.negated_if(negates), no.negated_if(negates)])
                    .negated_if(negates)
            }
        }
    }

    pub(super) fn majority(&mut self, a: Bit, b: Bit, c: Bit) -> Bit {
        let (a, b) = if a.0 < b.0 { (a, b) } else { (b, a) };
        let (a, b, c) = if b.0 < c.0 {
            (a, b, c)
        } else if a.0 < c.0 {
            (a, c, b)
        } else {
            (c, a, b)
        };
        match a {
            Bit::FALSE => self.and(b, c),
            Bit::TRUE => self.or(b, c),
            _ if a.gate() == b.gate() => {
                if a.0 == b.0 {
                    a
                } else {
                    c
                }
            }
            _ if b.gate() == c.gate() => {
                if b.0 == c.0 {
                    b
                } else {
                    a
                }
            }
            _ => {
                let negates = a.is_negated();
                self.gate(
                    Kind::Majority,
                    [a.negated_if(negates), b.negated_if(negates), c.negated_if(negates)],
                )
                .negated_if(negates)
            }
        }
    }
}
