//! Tries values of the inputs on the part of the circuit that a question depends on, 128 at a time.
//!
//! If that part has few inputs, all their values are tried, which settles the question however hard its
//! arithmetic is. Otherwise the ends of the ranges are, since that is where most mistakes show.

use alloc::vec;
use alloc::vec::Vec;

use super::circuit::{Bit, Circuit, Gate, Kind, Samples, set_sample};
use crate::stages::prove::costs::symbolic as cost;

/// An unknown word. It has a free gate for each of its bits, from the lowest on.
#[derive(Clone, Copy)]
pub(super) struct Input {
    pub(super) lowest_bit: Bit,
    pub(super) bit_count: usize,
    pub(super) low: i128,
    pub(super) high: i128,
}

impl Input {
    /// Bits that are all true where it has this value.
    pub(super) fn having(self, value: i128) -> impl Iterator<Item = Bit> {
        (0..self.bit_count)
            .map(move |place| self.lowest_bit.later(place).negated_if(value >> place & 1 == 0))
    }
}

/// Which values of an input are tried.
#[derive(Clone, Copy)]
pub(super) enum Values {
    All,
    /// The least and the most.
    Ends,
}

/// The gates that some bits depend on.
pub(super) struct Cone {
    goals: Vec<Bit>,
    /// In order, and without the free ones.
    gates: Vec<usize>,
    pub(super) inputs: Vec<Input>,
}

impl Cone {
    /// `all_inputs` are in the order of their gates. It is `None` if some other gate is free.
    pub(super) fn of(circuit: &Circuit, all_inputs: &[Input], goals: &[Bit]) -> Option<Self> {
        let last = goals.iter().map(|goal| goal.gate()).max()?;
        let mut is_needed = vec![false; last + 1];
        goals.iter().for_each(|goal| is_needed[goal.gate()] = true);
        let mut gates = Vec::new();
        let mut inputs = Vec::<Input>::new();
        for index in (1..=last).rev() {
            if !is_needed[index] {
                continue;
            }
            let Gate { kind, inputs: [a, b, c], .. } = circuit.gates[index];
            if kind != Kind::Free {
                gates.push(index);
                is_needed[a.gate()] = true;
                is_needed[b.gate()] = true;
                is_needed[c.gate()] = true;
            } else if inputs.last().is_none_or(|input| index < input.lowest_bit.gate()) {
                let earlier = all_inputs.partition_point(|input| input.lowest_bit.gate() <= index);
                let input = all_inputs[..earlier].last()?;
                inputs.push(
                    Some(*input).filter(|_| index < input.lowest_bit.gate() + input.bit_count)?,
                );
            }
        }
        gates.reverse();
        Some(Self { goals: goals.to_vec(), gates, inputs })
    }

    fn counts(&self, values: &[Values]) -> impl Iterator<Item = u128> {
        self.inputs.iter().zip(values).map(|(input, values)| match values {
            Values::All => input.high.abs_diff(input.low) + 1,
            Values::Ends => 2,
        })
    }

    fn passes(&self, values: &[Values]) -> u64 {
        let combinations = self.counts(values).fold(1, u128::saturating_mul);
        combinations.div_ceil(Samples::BITS.into()).try_into().unwrap_or(u64::MAX)
    }

    /// The work of trying these values of each input.
    pub(super) fn cost(&self, values: &[Values]) -> u64 {
        let pass = cost::SWEPT_GATE * self.gates.len() as u64
            + cost::SWEPT_INPUT * self.inputs.len() as u64;
        self.passes(values).saturating_mul(pass)
    }

    /// Among these values of the inputs, some that make all the goals true, as bits that are true then.
    pub(super) fn find(&self, circuit: &Circuit, values: &[Values]) -> Option<Vec<Bit>> {
        let counts: Vec<_> = self.counts(values).collect();
        // After the last combination, the first ones come round again.
        let combination = |number: u128| {
            let mut rest = number;
            self.inputs.iter().zip(values).zip(&counts).map(move |((input, values), count)| {
                let step = (rest % count) as i128;
                rest /= count;
                match values {
                    Values::All => (*input, input.low + step),
                    Values::Ends => (*input, if step == 0 { input.low } else { input.high }),
                }
            })
        };
        let mut samples: Vec<Samples> = vec![0; circuit.gates.len()];
        for pass in 0..self.passes(values) {
            let first = u128::from(pass) * u128::from(Samples::BITS);
            for input in &self.inputs {
                samples[input.lowest_bit.gate()..][..input.bit_count].fill(0);
            }
            for lane in 0..Samples::BITS {
                for (input, value) in combination(first + u128::from(lane)) {
                    let bits = &mut samples[input.lowest_bit.gate()..][..input.bit_count];
                    set_sample(bits, lane, value);
                }
            }
            let hits = self.simulate(circuit, &mut samples);
            if hits != 0 {
                let found = combination(first + u128::from(hits.trailing_zeros()));
                return Some(found.flat_map(|(input, value)| input.having(value)).collect());
            }
        }
        None
    }

    /// Works out each gate from the inputs, and returns the samples in which all the goals are true.
    fn simulate(&self, circuit: &Circuit, samples: &mut [Samples]) -> Samples {
        #[inline(always)]
        fn of(samples: &[Samples], bit: Bit) -> Samples {
            if bit.is_negated() { !samples[bit.gate()] } else { samples[bit.gate()] }
        }
        let gates = &circuit.gates[..];
        for &index in &self.gates {
            let Gate { kind, inputs: [a, b, c], .. } = gates[index];
            samples[index] = kind.apply(of(samples, a), of(samples, b), of(samples, c));
        }
        self.goals.iter().fold(Samples::MAX, |all, &goal| all & of(samples, goal))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stages::prove::symbolic::bits::constant;

    /// 15 times 11 combinations take two passes, of which the second comes round again.
    #[test]
    fn it_finds_every_pair_in_the_ranges_and_no_other() {
        let mut circuit = Circuit::new();
        let rows = [0; 2].map(|_| Vec::from([0; 5].map(|samples| circuit.free(samples))));
        let input = |row: &[Bit], low, high| Input { lowest_bit: row[0], bit_count: 5, low, high };
        let inputs = [input(&rows[0], -7, 7), input(&rows[1], 3, 13)];
        for (a, b) in (-16..16i128).flat_map(|a| (0..32).map(move |b| (a, b))) {
            let goals = [(0, a), (1, b)]
                .map(|(row, value)| circuit.equal(&rows[row], &constant(value as u64, 5)));
            let cone = Cone::of(&circuit, &inputs, &goals).unwrap();
            let example: Vec<_> = inputs[1].having(b).chain(inputs[0].having(a)).collect();

            let is_in_range = (-7..=7).contains(&a) && (3..=13).contains(&b);
            assert_eq!(
                cone.find(&circuit, &[Values::All; 2]),
                is_in_range.then(|| example.clone())
            );
            let is_corner = a.abs() == 7 && [3, 13].contains(&b);
            assert_eq!(cone.find(&circuit, &[Values::Ends; 2]), is_corner.then_some(example));
        }
        let other = circuit.free(0);
        assert!(Cone::of(&circuit, &inputs, &[other]).is_none());
    }
}
