//! Answers whether a bit can be true: from the samples if one shows it, and otherwise by SAT.

use alloc::vec;
use alloc::vec::Vec;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};

use super::circuit::{Bit, Circuit, Gate, Kind, Samples};

// Costs in steps of enumeration, such that a budget bounds time and memory whatever it is spent on.
const GATE_COST: u64 = 45;
const RESAMPLING_COST: u64 = 3;
const ENCODING_COST: u64 = 350;
const PROPAGATION_COST: u64 = 50;
const LEARNT_LITERAL_COST: u64 = 40;
const QUESTION_COST: u64 = 2_000;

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

/// Stops the solver after some conflicts, so that its work can be counted.
#[derive(Default)]
struct Meter {
    conflicts_left: u64,
    learnt_literals: u64,
}

impl Callbacks for Meter {
    fn on_new_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        if kind == ClauseKind::Learnt {
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
            self.learnt_literals += clause.len() as u64;
        }
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0
    }
}

pub(super) struct Oracle {
    pub(super) circuit: Circuit,
    solver: Solver<Meter>,
    /// By gate. Only those that some question depends on reach the solver.
    literals: Vec<Option<Lit>>,
    /// The samples that meet everything assumed.
    valid: Samples,
    found: u32,
    /// The work apart from that on gates and in the solver, which count their own.
    charged: u64,
}

impl Oracle {
    pub(super) fn new() -> Self {
        let mut solver = Solver::new(SolverOpts::default(), Meter::default());
        let falsehood = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![!falsehood]);
        Self {
            circuit: Circuit::new(),
            solver,
            literals: vec![Some(falsehood)],
            valid: Samples::MAX,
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
        let building = GATE_COST * self.circuit.gates.len() as u64
            + ENCODING_COST * u64::from(self.solver.num_vars());
        let solving = PROPAGATION_COST * self.solver.num_propagations()
            + LEARNT_LITERAL_COST * self.solver.cb().learnt_literals;
        self.charged.saturating_add(building + solving)
    }

    /// Leaves only the inputs for which the bit is true. `None` if that takes past the deadline.
    pub(super) fn assume(&mut self, bit: Bit, deadline: u64) -> Option<()> {
        self.valid &= self.circuit.samples(bit);
        let literal = self.encode(bit, deadline)?;
        self.solver.add_clause_reuse(&mut vec![literal]);
        Some(())
    }

    /// Tells the solver of an implication that is proved.
    pub(super) fn learn(&mut self, premise: Bit, conclusion: Bit, deadline: u64) {
        if let Some((premise, conclusion)) =
            self.encode(premise, deadline).zip(self.encode(conclusion, deadline))
        {
            self.solver.add_clause_reuse(&mut vec![!premise, conclusion]);
        }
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
        let Some(assumed) =
            bits.iter().map(|&bit| self.encode(bit, deadline)).collect::<Option<Vec<_>>>()
        else {
            return Answer::TooHard;
        };
        self.charge(QUESTION_COST + u64::from(self.solver.num_vars()));
        // A conflict may cost a pass over all the gates, until it is known to cost less.
        let mut conflict_cost = PROPAGATION_COST * u64::from(self.solver.num_vars());
        let mut most_conflicts = 200;
        while let Some(left @ 1..) = deadline.checked_sub(self.spent()) {
            let (before, conflicts) =
                (self.spent(), (left / conflict_cost).clamp(1, most_conflicts));
            self.solver.cb_mut().conflicts_left = conflicts;
            match self.solver.solve_limited(&assumed) {
                result if result == lbool::TRUE => return self.keep_model(bits),
                result if result == lbool::FALSE => {
                    self.solver
                        .add_clause_reuse(&mut assumed.iter().map(|&literal| !literal).collect());
                    return Answer::Impossible;
                }
                _ => {
                    (conflict_cost, most_conflicts) =
                        ((self.spent() - before) / conflicts + 1, 2 * most_conflicts)
                }
            }
        }
        Answer::TooHard
    }

    /// Makes a sample of the solver's answer, which also checks it.
    fn keep_model(&mut self, bits: &[Bit]) -> Answer {
        let sample = 1 << (FIRST_FOUND_SAMPLE + self.found % (Samples::BITS - FIRST_FOUND_SAMPLE));
        self.found += 1;
        let Self { circuit, solver, literals, .. } = self;
        circuit.resample(sample, |gate| {
            Some(solver.value_lit((*literals.get(gate)?)?) == lbool::TRUE)
        });
        self.valid |= sample;
        self.charge(RESAMPLING_COST * self.circuit.gates.len() as u64);
        let holds = bits.iter().all(|&bit| self.circuit.samples(bit) & sample != 0);
        if holds { Answer::Possible(sample) } else { Answer::TooHard }
    }

    /// Gives the solver the gates that a bit depends on.
    fn encode(&mut self, bit: Bit, deadline: u64) -> Option<Lit> {
        self.literals.resize(self.circuit.gates.len(), None);
        let (mut pending, mut clause) = (vec![bit.gate()], Vec::new());
        let mut affordable = deadline.saturating_sub(self.spent()) / ENCODING_COST;
        while let Some(&index) = pending.last() {
            let Gate { kind, inputs, .. } = self.circuit.gates[index];
            let [Some(a), Some(b), Some(c)] = inputs.map(|input| self.literal(input)) else {
                pending.extend(
                    inputs
                        .iter()
                        .filter(|&&input| self.literal(input).is_none())
                        .map(|input| input.gate()),
                );
                continue;
            };
            pending.pop();
            if self.literals[index].is_some() {
                continue;
            }
            affordable = affordable.checked_sub(1)?;
            let out = Lit::new(self.solver.new_var_default(), true);
            self.literals[index] = Some(out);
            let clauses: &[&[Lit]] = match kind {
                Kind::Free => &[],
                Kind::And => &[&[!out, a], &[!out, b], &[out, !a, !b]],
                Kind::Xor => &[&[!out, a, b], &[!out, !a, !b], &[out, !a, b], &[out, a, !b]],
                Kind::Choice => &[
                    &[!out, !a, b],
                    &[!out, a, c],
                    &[out, !a, !b],
                    &[out, a, !c],
                    &[!out, b, c],
                    &[out, !b, !c],
                ],
                Kind::Majority => &[
                    &[!out, a, b],
                    &[!out, a, c],
                    &[!out, b, c],
                    &[out, !a, !b],
                    &[out, !a, !c],
                    &[out, !b, !c],
                ],
            };
            for literals in clauses {
                clause.clear();
                clause.extend_from_slice(literals);
                self.solver.add_clause_reuse(&mut clause);
            }
        }
        self.literal(bit)
    }

    fn literal(&self, bit: Bit) -> Option<Lit> {
        self.literals[bit.gate()].map(|literal| literal ^ bit.is_negated())
    }
}
