//! A SAT solver that is given the gates of a circuit as they are needed, and whose work is counted.

use alloc::vec;
use alloc::vec::Vec;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};

use super::circuit::{Bit, Circuit, Gate, Kind};
use crate::stages::prove::costs::symbolic as cost;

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

pub(super) struct Sat {
    solver: Solver<Meter>,
    /// By gate. Only those that some question depends on reach the solver.
    literals: Vec<Option<Lit>>,
    /// The work of starting on each question.
    overhead: u64,
}

impl Sat {
    pub(super) fn new() -> Self {
        let mut solver = Solver::new(SolverOpts::default(), Meter::default());
        let falsehood = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![!falsehood]);
        Self { solver, literals: vec![Some(falsehood)], overhead: 0 }
    }

    pub(super) fn spent(&self) -> u64 {
        self.overhead
            + cost::ENCODED_GATE * u64::from(self.solver.num_vars())
            + cost::PROPAGATION * self.solver.num_propagations()
            + cost::LEARNT_LITERAL * self.solver.cb().learnt_literals
    }

    fn literal(&self, bit: Bit) -> Option<Lit> {
        (*self.literals.get(bit.gate())?).map(|literal| literal ^ bit.is_negated())
    }

    /// A bit's value in the last solution, if the solver has its gate.
    pub(super) fn value(&self, bit: Bit) -> Option<bool> {
        Some(self.solver.value_lit(self.literal(bit)?) == lbool::TRUE)
    }

    /// Requires that one of the bits is true. It does nothing unless the solver has them all.
    pub(super) fn add_clause(&mut self, bits: impl IntoIterator<Item = Bit>) {
        if let Some(mut clause) = bits.into_iter().map(|bit| self.literal(bit)).collect() {
            self.solver.add_clause_reuse(&mut clause);
        }
    }

    /// Whether the bits, which the solver must have, can all be true. `None` if that takes more
    /// than so much `work` to tell.
    pub(super) fn solve(&mut self, bits: &[Bit], work: u64) -> Option<bool> {
        let assumed: Vec<_> = bits.iter().map(|&bit| self.literal(bit)).collect::<Option<_>>()?;
        let deadline = self.spent().saturating_add(work);
        self.overhead += cost::QUESTION + u64::from(self.solver.num_vars());
        // A conflict may cost a pass over all the gates, until it is known to cost less.
        let mut conflict_cost = cost::PROPAGATION * u64::from(self.solver.num_vars());
        let mut most_conflicts = 200;
        while let Some(left @ 1..) = deadline.checked_sub(self.spent()) {
            let before = self.spent();
            let conflicts = (left / conflict_cost).clamp(1, most_conflicts);
            self.solver.cb_mut().conflicts_left = conflicts;
            let result = self.solver.solve_limited(&assumed);
            if result == lbool::TRUE {
                return Some(true);
            } else if result == lbool::FALSE {
                self.add_clause(bits.iter().map(|&bit| !bit));
                return Some(false);
            }
            conflict_cost = (self.spent() - before) / conflicts + 1;
            most_conflicts *= 2;
        }
        None
    }

    /// Gives the solver the gates that a bit depends on, unless that takes more than so much `work`.
    /// A gate that `is_cut` becomes a free variable, without the gates behind it.
    pub(super) fn encode(
        &mut self,
        circuit: &Circuit,
        bit: Bit,
        is_cut: &dyn Fn(usize) -> bool,
        work: u64,
    ) -> Option<()> {
        self.literals.resize(circuit.gates.len(), None);
        let mut pending = vec![bit.gate()];
        let mut clause = Vec::new();
        let mut affordable = work / cost::ENCODED_GATE;
        while let Some(&index) = pending.last() {
            let Gate { kind, inputs, .. } = circuit.gates[index];
            let (kind, inputs) =
                if is_cut(index) { (Kind::Free, [Bit::FALSE; 3]) } else { (kind, inputs) };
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
        Some(())
    }
}
