//! Tries one tactic after another, each as a search of its own.

use super::prover::{Outcome, Prover, Task};
use super::schedule::Schedule;
use super::search::{Search, Tactic};
use super::word::Width;
use crate::ir::proof::{Certainty, Proof};
use crate::stages::prove::verdict::Methods;
use crate::stages::prove::verdict::{NoProof, Obstacle, Reasoning, Replayer};

pub(in crate::stages::prove) fn prove(
    task: Task<'_>,
    budget: u64,
    interpreter: &mut dyn Replayer,
) -> Outcome<Proof> {
    let unsupported = |reason| NoProof::Undecided(Obstacle::Unsupported(reason));
    if task.claims.outputs().next().is_some() {
        return Err(unsupported("it does not follow the output"));
    }
    let width =
        Width::of(task.linked.word_size).ok_or(unsupported("it needs words of a fixed size"))?;
    let mut searches = Searches { task, schedule: Schedule::new(task.graph), width, interpreter };
    let tactic = match task.methods {
        Methods::Induction => Tactic::Lemmas,
        Methods::PathsApart => Tactic::PathsApart,
        _ => Tactic::FirstTry,
    };
    searches.run(tactic, budget)
}

struct Searches<'a> {
    task: Task<'a>,
    schedule: Schedule<'a>,
    width: Width,
    interpreter: &'a mut dyn Replayer,
}

impl Searches<'_> {
    fn run(&mut self, tactic: Tactic, budget: u64) -> Outcome<Proof> {
        let mut task = self.task;
        if tactic == Tactic::PathsApart {
            // It needs terms, to see which cells are related.
            task.reasoning = Reasoning::CircuitsAndAlgebra;
        }
        let prover = Prover::new(task, &self.schedule, self.width, budget, self.interpreter);
        let mut search = Search::new(task, prover, tactic);
        let outcome = search.run();
        let left = budget.saturating_sub(search.prover.oracle.spent());
        let better_tactic = search.better_tactic;
        drop(search);

        match (&outcome, better_tactic) {
            (Err(NoProof::Undecided(_)), Some(Tactic::PathsApart)) => self.apart_or_merged(budget),
            // Only the early deadline may have kept it from the exact count.
            (Ok(proof), Some(Tactic::PathsApart)) if proof.certainty == Certainty::Bound => {
                self.merged_or(outcome, budget)
            }
            (Err(NoProof::Undecided(_)), Some(better)) => match self.run(better, left) {
                // The first search got through the loops, so they are not to blame.
                Err(NoProof::Undecided(
                    Obstacle::Loop { .. } | Obstacle::Size | Obstacle::Instruction(_),
                )) => outcome,
                second => second,
            },
            _ => outcome,
        }
    }

    fn apart_or_merged(&mut self, budget: u64) -> Outcome<Proof> {
        match self.run(Tactic::PathsApart, budget / 3) {
            Err(NoProof::Undecided(_)) => self.run(Tactic::Merged, budget),
            // Without the algebra, the count of steps is exact wherever it can be.
            Ok(proof)
                if proof.certainty == Certainty::Bound
                    && self.task.reasoning == Reasoning::Circuits =>
            {
                self.merged_or(Ok(proof), budget)
            }
            outcome => outcome,
        }
    }

    /// A refutation has been replayed, so it stands even against an earlier proof.
    fn merged_or(&mut self, earlier: Outcome<Proof>, budget: u64) -> Outcome<Proof> {
        match self.run(Tactic::Merged, budget) {
            Err(NoProof::Undecided(_)) => earlier,
            outcome => outcome,
        }
    }
}
