//! Answers whether a bit can be true: from the samples if one shows it, then by reasoning about whole
//! words, and last by SAT on the circuit.

use alloc::vec::Vec;

use super::circuit::{Bit, Circuit, Samples};
use super::sat::Sat;
use super::whole_words::WholeWords;
use crate::stages::prove::costs::symbolic as cost;

/// Under a gigabyte. No budget buys more.
const MOST_GATES: usize = 20_000_000;

/// The samples from this one on are replaced by what the solver finds.
const FIRST_FOUND_SAMPLE: u32 = 96;

#[derive(Clone, Copy)]
pub(super) enum Answer {
    /// It is true in this sample.
    Possible(Samples),
    Impossible,
    TooHard,
}

pub(super) struct Oracle {
    pub(super) circuit: Circuit,
    /// `None` if the proof uses circuits alone.
    pub(super) words: Option<WholeWords>,
    sat: Sat,
    /// The samples that meet everything assumed.
    valid: Samples,
    /// Bits that are assumed, and that the algebra is given with every question.
    pub(super) premises: Vec<Bit>,
    /// How many samples the solver has found.
    found: u32,
    /// The work apart from that on gates and in the solvers, which count their own.
    charged: u64,
}

impl Oracle {
    pub(super) fn new(words: Option<WholeWords>) -> Self {
        Self {
            circuit: Circuit::new(),
            words,
            sat: Sat::new(),
            valid: Samples::MAX,
            premises: Vec::new(),
            found: 0,
            charged: 0,
        }
    }

    pub(super) fn charge(&mut self, work: u64) {
        self.charged = self.charged.saturating_add(work);
    }

    pub(super) fn spent(&self) -> u64 {
        if self.circuit.gates.len() > MOST_GATES {
            return u64::MAX;
        }
        let on_words = if let Some(words) = &self.words { words.spent() } else { 0 };
        self.charged.saturating_add(
            cost::GATE * self.circuit.gates.len() as u64 + self.sat.spent() + on_words,
        )
    }

    /// Leaves only the inputs for which the bit is true. `None` if that takes past the deadline.
    pub(super) fn assume(&mut self, bit: Bit, deadline: u64) -> Option<()> {
        self.valid &= self.circuit.samples(bit);
        self.encode(bit, deadline).map(|()| self.sat.add_clause([bit]))
    }

    /// Tells the solver of an implication that is proved.
    pub(super) fn learn(&mut self, premise: Bit, conclusion: Bit, deadline: u64) {
        self.encode(premise, deadline);
        self.encode(conclusion, deadline);
        self.sat.add_clause([!premise, conclusion]);
    }

    /// A sample in which all the bits are true.
    pub(super) fn sample(&self, bits: &[Bit]) -> Option<Samples> {
        let all = bits.iter().fold(self.valid, |all, &bit| all & self.circuit.samples(bit));
        (all != 0).then(|| 1 << all.trailing_zeros())
    }

    /// Whether all the bits can be true at once. It gives up once `deadline` is spent in all.
    pub(super) fn ask(&mut self, bits: &[Bit], deadline: u64) -> Answer {
        if bits.contains(&Bit::FALSE) {
            return Answer::Impossible;
        } else if let Some(sample) = self.sample(bits) {
            return Answer::Possible(sample);
        }
        // Only the circuit can find an example, so it keeps half of the work.
        let half = deadline.saturating_sub(self.spent()) / 2;
        let given = [bits, &self.premises].concat();
        if self.words.as_mut().is_some_and(|words| words.rules_out(&self.circuit, &given, half)) {
            return Answer::Impossible;
        }
        // The solver is slow to hit one value of a wide sum, where the algebra's guess is often right.
        let guess = self.words.as_mut().map(WholeWords::take_guess).unwrap_or_default();
        if !guess.is_empty() && self.solve(&[&guess, bits].concat(), deadline) == Some(true) {
            return self.keep_model(bits);
        }
        match self.solve(bits, deadline) {
            Some(true) => self.keep_model(bits),
            Some(false) => Answer::Impossible,
            None => Answer::TooHard,
        }
    }

    fn solve(&mut self, bits: &[Bit], deadline: u64) -> Option<bool> {
        bits.iter().try_for_each(|&bit| self.encode(bit, deadline))?;
        self.sat.solve(bits, deadline.saturating_sub(self.spent()))
    }

    /// Makes a sample of the solver's answer, which also checks it.
    fn keep_model(&mut self, bits: &[Bit]) -> Answer {
        let sample = 1 << (FIRST_FOUND_SAMPLE + self.found % (Samples::BITS - FIRST_FOUND_SAMPLE));
        self.found += 1;
        self.circuit.resample(sample, |input| self.sat.value(input));
        self.valid |= sample;
        self.charge(cost::RESAMPLED_GATE * self.circuit.gates.len() as u64);
        let holds = bits.iter().all(|&bit| self.circuit.samples(bit) & sample != 0);
        if holds { Answer::Possible(sample) } else { Answer::TooHard }
    }

    fn encode(&mut self, bit: Bit, deadline: u64) -> Option<()> {
        self.sat.encode(&self.circuit, bit, &|_| false, deadline.saturating_sub(self.spent()))
    }
}
