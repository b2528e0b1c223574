//! Answers whether a bit can be true: from the samples if one shows it, then by reasoning about whole
//! words, and last on the circuit, by SAT or by trying values.

use alloc::vec;
use alloc::vec::Vec;

use super::circuit::{Bit, Circuit, Samples};
use super::sat::Sat;
use super::sweep::{Cone, Input, Values};
use super::whole_words::WholeWords;
use crate::stages::prove::costs::{effort, symbolic as cost};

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

/// What is tried first on a question. The other methods follow in their usual order.
#[derive(Clone, Copy)]
pub(super) enum Method {
    Algebra,
    /// It suits the guards of paths that are kept apart, which have very many comparisons.
    Sat,
    /// Only tests ask for it.
    AllValues,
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
    /// Every unknown word, in the order of their gates.
    pub(super) inputs: Vec<Input>,
    pub(super) first_method: Method,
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
            inputs: Vec::new(),
            first_method: Method::Algebra,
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
        self.search(bits, deadline).unwrap_or(Answer::TooHard)
    }

    /// Goes through the methods, the cheaper first, until one has an answer.
    fn search(&mut self, bits: &[Bit], deadline: u64) -> Option<Answer> {
        let is_worth_much = self.left(deadline) > 4 * effort::QUICK_TRY;
        let first_answer = match self.first_method {
            Method::Algebra => None,
            Method::Sat => {
                self.by_sat(bits, self.spent().saturating_add(self.left(deadline) / 4 * 3))
            }
            Method::AllValues => self.try_all_values(bits, u64::MAX, deadline),
        };
        if let answer @ Some(_) =
            first_answer.or_else(|| self.by_algebra(bits, is_worth_much, deadline))
        {
            return answer;
        }
        if !is_worth_much {
            return self.by_sat(bits, deadline);
        }
        self.by_sat(bits, self.spent() + effort::QUICK_TRY)
            .or_else(|| self.try_all_values(bits, u64::MAX, deadline))
            .or_else(|| self.try_ends(bits, deadline))
            .or_else(|| self.by_sat(bits, deadline))
    }

    fn left(&self, deadline: u64) -> u64 {
        deadline.saturating_sub(self.spent())
    }

    fn by_algebra(&mut self, bits: &[Bit], is_worth_much: bool, deadline: u64) -> Option<Answer> {
        // Only the circuit can find an example, so it keeps half of the work.
        let half = self.left(deadline) / 2;
        let words = self.words.as_mut()?;
        let before = words.spent();
        let first_try = if is_worth_much { effort::QUICK_TRY } else { half };
        if words.rules_out(&self.circuit, bits, &self.premises, first_try) {
            return Some(Answer::Impossible);
        }
        let was_cut_short = is_worth_much && words.spent() - before > first_try / 2;
        if was_cut_short {
            if let answer @ Some(_) = self.try_all_values(bits, effort::CHEAP_SWEEP, deadline) {
                return answer;
            }
            if self.words.as_mut()?.rules_out(&self.circuit, bits, &self.premises, half) {
                return Some(Answer::Impossible);
            }
        }
        // The solver is slow to hit one value of a wide sum, where the algebra's guess is often right.
        let guess = self.words.as_mut()?.take_guess();
        self.confirm(guess, bits, deadline)
    }

    fn by_sat(&mut self, bits: &[Bit], deadline: u64) -> Option<Answer> {
        Some(if self.solve(bits, deadline)? { self.keep_model(bits) } else { Answer::Impossible })
    }

    /// An example in which the guessed bits are true too, if the solver finds one.
    fn confirm(&mut self, mut guess: Vec<Bit>, bits: &[Bit], deadline: u64) -> Option<Answer> {
        if guess.is_empty() {
            return None;
        }
        bits.iter().try_for_each(|&bit| self.encode(bit, deadline))?;
        guess.extend(bits);
        let share = self.spent().saturating_add(self.left(deadline) / 2);
        self.solve(&guess, share)?.then(|| self.keep_model(bits))
    }

    fn cone(&mut self, goals: &[Bit]) -> Option<Cone> {
        self.charge(cost::SWEPT_GATE * self.circuit.gates.len() as u64);
        Cone::of(&self.circuit, &self.inputs, goals)
    }

    /// Tries every value of the inputs that the question depends on, if that is within the `effort`.
    fn try_all_values(&mut self, bits: &[Bit], effort: u64, deadline: u64) -> Option<Answer> {
        // The last bit is the fault or the broken claim, which may be impossible on any path.
        let last = &bits[bits.len().saturating_sub(1)..];
        let mut questions = vec![[bits, &self.premises].concat(), bits.to_vec(), last.to_vec()];
        questions.dedup();
        for goals in questions {
            let Some(cone) = self.cone(&goals) else { continue };
            let values = vec![Values::All; cone.inputs.len()];
            if cone.cost(&values) <= effort.min(self.left(deadline) / 2) {
                self.charge(cone.cost(&values));
                return match cone.find(&self.circuit, &values) {
                    Some(example) => self.confirm(example, bits, deadline),
                    None => Some(Answer::Impossible),
                };
            }
        }
        None
    }

    /// Looks for an example with all the inputs at the ends of their ranges, or all but one.
    fn try_ends(&mut self, bits: &[Bit], deadline: u64) -> Option<Answer> {
        let cone = self.cone(&[bits, &self.premises].concat())?;
        let mut work = effort::CHEAP_SWEEP.min(self.left(deadline) / 16);
        let ends = vec![Values::Ends; cone.inputs.len()];
        if cone.cost(&ends) > work {
            return None;
        }
        let mut plans = vec![ends; 1 + cone.inputs.len()];
        for (input, plan) in plans[1..].iter_mut().enumerate() {
            plan[input] = Values::All;
        }
        plans.sort_by_key(|plan| cone.cost(plan));
        for plan in plans {
            work = work.checked_sub(cone.cost(&plan))?;
            self.charge(cone.cost(&plan));
            if let Some(example) = cone.find(&self.circuit, &plan) {
                return self.confirm(example, bits, deadline);
            }
        }
        None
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
