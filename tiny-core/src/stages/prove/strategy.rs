//! Shares the budget between the two methods, as a list of attempts. The first verdict ends the list.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::costs::{CHEAP_ENUMERATION, DEFAULT_BUDGET, TRIAL};
use super::enumerate::{Enumeration, enumeration};
use super::undecided::{Progress, undecided};
use super::verdict::{Methods, NoProof, Obstacle, Reasoning, Refutation, Unproved};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::flow::Graph;
use crate::ir::claims::Claims;
use crate::ir::condition::{Condition, Node};
use crate::ir::linked::Linked;
use crate::ir::proof::{Certainty, Proof};
use crate::limits;
use crate::machine::isa::{Mnemonic, Version};

/// One try at a verdict. Each number is its budget.
#[derive(Clone, Copy)]
enum Attempt {
    /// Runs every combination of the inputs.
    Enumerate(u64),
    /// Runs a few combinations at random, which estimates the cost of all, and may find a refutation.
    Sample(u64),
    /// Uses the symbolic method.
    Solve(u64, Reasoning),
    /// Uses the symbolic method with the algebra, if a claim was what stopped it without.
    SolveHardClaim(u64),
    /// Accepts a proof that has only a bound on the steps, if an earlier attempt found one.
    AcceptBound,
}

pub(crate) fn prove(
    linked: &Linked,
    graph: &Graph,
    claims: &Claims,
    methods: Methods,
) -> Result<Proof, Unproved> {
    let Some(enumeration) = enumeration(linked, claims) else {
        return Err(Unproved::internal("an input is not a word"));
    };
    let budget = claims.budget.unwrap_or(DEFAULT_BUDGET);
    let reasoning = reasoning_for(linked, claims);
    let mut session = Session {
        linked,
        graph,
        claims,
        methods,
        budget,
        enumeration,
        estimate: None,
        obstacle: None,
        bounded: None,
    };
    let verdict = match methods {
        Methods::Both => session
            .run(&[Attempt::Enumerate(budget.min(TRIAL)), Attempt::Sample(TRIAL)])
            .or_else(|| session.run(&session.plan(reasoning))),
        Methods::Enumeration => session.run(&[Attempt::Enumerate(budget)]),
        Methods::Symbolic
        | Methods::Induction
        | Methods::PathsApart
        | Methods::Sweeps
        | Methods::Totals => {
            session.run(&[Attempt::Solve(budget, reasoning), Attempt::AcceptBound])
        }
    };
    verdict.unwrap_or_else(|| {
        let combinations = session.enumeration.combinations();
        let progress =
            Progress { budget, combinations, cost: session.estimate, obstacle: session.obstacle };
        Err(Unproved::Undecided(undecided(linked, graph, claims, &progress).into()))
    })
}

/// The error of one refutation, and of each other claim that a little more work refutes. It withdraws
/// the claims that are false.
pub(crate) fn all_refutations(
    first: Refutation,
    linked: &Linked,
    graph: &Graph,
    claims: &mut Claims,
    methods: Methods,
) -> Vec<Diagnostic> {
    let budget = claims.budget.unwrap_or(DEFAULT_BUDGET);
    let mut errors = Vec::from([first.error]);
    let mut broken = first.claim;
    while errors.len() < limits::DIAGNOSTICS && broken.is_some_and(|claim| claims.withdraw(claim)) {
        // Each try gets less than the last, so that all of them take less than one budget.
        claims.budget = Some(budget / 16 / errors.len() as u64);
        broken = None;
        match prove(linked, graph, claims, methods) {
            Err(Unproved::Refuted(next)) => {
                errors.push(next.error);
                broken = next.claim;
            }
            Err(Unproved::Internal(error)) => errors.push(*error),
            Ok(_) | Err(Unproved::Undecided(_)) => {}
        }
    }
    errors
}

/// A program of the classic instructions, on unsigned words and with plain claims, has no products
/// to reason about. For it, circuits alone are quicker.
fn reasoning_for(linked: &Linked, claims: &Claims) -> Reasoning {
    let has_function = |condition: Condition<'_>| {
        condition
            .0
            .iter()
            .any(|node| matches!(node, Node::Apply(operator) if operator.is_function()))
    };
    let needs_algebra = linked.opcode_version > Version::V1
        || linked.word_size.is_signed()
        || claims.no_wraps().next().is_some()
        || linked.has_exact_operators()
        || !linked.clauses.all.is_empty()
        || claims.conditions().any(|(_, condition)| has_function(condition));
    if needs_algebra { Reasoning::CircuitsAndAlgebra } else { Reasoning::Circuits }
}

/// `None` while the claims are undecided.
type Verdict = Option<Result<Proof, Unproved>>;

/// One proof, and what its attempts have found out so far.
struct Session<'a> {
    linked: &'a Linked,
    graph: &'a Graph,
    claims: &'a Claims,
    methods: Methods,
    budget: u64,
    enumeration: Box<dyn Enumeration + 'a>,
    /// The highest estimate of what enumeration would cost. There is none until some run has ended.
    estimate: Option<f64>,
    /// What stopped the symbolic method.
    obstacle: Option<Obstacle>,
    /// A proof with only a bound on the steps, which stands unless the exact count is found.
    bounded: Option<Proof>,
}

impl Session<'_> {
    /// The attempts that follow the trial. They add up to about one and a half budgets.
    fn plan(&self, reasoning: Reasoning) -> Vec<Attempt> {
        let budget = self.budget;
        let (for_enumeration, for_solver) = if self.enumeration.least_cost() <= budget as f64 {
            (budget, budget / 2)
        } else {
            // An enumeration that cannot finish may still find a refutation, so it gets a little.
            (budget / 8, budget.saturating_add(budget / 2))
        };
        let head_start = self.head_start(for_solver, reasoning);
        // Without the algebra, the whole budget is spent before a bound is accepted, so that the
        // count of steps is exact wherever it can be.
        let has_algebra = reasoning == Reasoning::CircuitsAndAlgebra;

        let mut plan = Vec::new();
        if head_start > 0 {
            plan.push(Attempt::Solve(head_start, reasoning));
        }
        if has_algebra && self.estimate.is_none_or(|cost| cost > budget as f64) {
            plan.push(Attempt::AcceptBound);
        }
        plan.push(Attempt::Enumerate(for_enumeration));
        if has_algebra {
            plan.push(Attempt::AcceptBound);
        }
        if head_start < for_solver {
            plan.push(Attempt::Solve(for_solver - head_start, reasoning));
        }
        plan.push(Attempt::AcceptBound);
        if !has_algebra {
            // The products may be in the claim.
            plan.push(Attempt::SolveHardClaim(budget / 16));
        }
        // A longer sample makes a better estimate for the error to suggest a budget from.
        plan.extend([Attempt::Sample(DEFAULT_BUDGET / 16), Attempt::AcceptBound]);
        plan
    }

    /// How much of its share the symbolic method gets before enumeration runs: about as much as
    /// enumeration is likely to need.
    fn head_start(&self, share: u64, reasoning: Reasoning) -> u64 {
        // With no estimate, not even one run finished in the trial.
        let lower_bound = self.enumeration.combinations() * TRIAL as f64;
        let has_draws = self.linked.may_run(&[Mnemonic::Random, Mnemonic::Aread]);
        let likely_cost = match self.estimate {
            Some(cost) if cost > CHEAP_ENUMERATION => cost as u64,
            Some(cost) if reasoning == Reasoning::CircuitsAndAlgebra => cost as u64 / 2,
            Some(_) => return 0,
            None if lower_bound <= CHEAP_ENUMERATION && !has_draws => return 0,
            None => (lower_bound as u64).max(share / 4),
        };
        // A second try starts from nothing, so it is of use only if it gets more than the first.
        if likely_cost <= share / 2 { likely_cost } else { share }
    }

    fn run(&mut self, attempts: &[Attempt]) -> Verdict {
        attempts.iter().find_map(|&attempt| self.attempt(attempt))
    }

    fn attempt(&mut self, attempt: Attempt) -> Verdict {
        match attempt {
            Attempt::Enumerate(budget) => match self.enumeration.prove(budget) {
                Ok(proof) => Some(Ok(proof)),
                Err(no_proof) => self.note_enumeration(no_proof),
            },
            // The one combination has been run already, with at least this budget.
            Attempt::Sample(budget)
                if self.enumeration.combinations() == 1.0 && budget <= self.budget =>
            {
                None
            }
            Attempt::Sample(budget) => match self.enumeration.sample(budget) {
                Ok(cost) => self.note_enumeration(NoProof::Undecided(Some(cost))),
                Err(no_proof) => self.note_enumeration(no_proof),
            },
            Attempt::Solve(budget, reasoning) => self.solve(budget, reasoning),
            Attempt::SolveHardClaim(budget) => {
                let Some(claim @ Obstacle::Claim(_)) = self.obstacle else { return None };
                let verdict = self.solve(budget, Reasoning::CircuitsAndAlgebra);
                // If this small try fails too, the first obstacle is the one to show.
                self.obstacle = Some(claim);
                verdict
            }
            Attempt::AcceptBound => self.bounded.take().map(Ok),
        }
    }

    fn note_enumeration(&mut self, no_proof: NoProof<Option<f64>>) -> Verdict {
        match no_proof {
            NoProof::Undecided(cost) => {
                self.estimate = self.estimate.into_iter().chain(cost).reduce(f64::max)
            }
            NoProof::Refuted(error) => return Some(Err(Unproved::Refuted(error))),
            NoProof::Internal(what) => return Some(Err(Unproved::internal(what))),
        }
        None
    }

    fn solve(&mut self, budget: u64, reasoning: Reasoning) -> Verdict {
        match self.run_solver(budget, reasoning) {
            Ok(proof) if proof.certainty == Certainty::Bound => self.bounded = Some(proof),
            Ok(proof) => return Some(Ok(proof)),
            Err(NoProof::Refuted(error)) => return Some(Err(Unproved::Refuted(error))),
            Err(NoProof::Internal(what)) => return Some(Err(Unproved::internal(what))),
            Err(NoProof::Undecided(obstacle)) => self.obstacle = Some(obstacle),
        }
        None
    }

    #[cfg(feature = "_symbolic")]
    fn run_solver(
        &mut self,
        budget: u64,
        reasoning: Reasoning,
    ) -> Result<Proof, NoProof<Obstacle>> {
        use super::symbolic::{self, Task};

        #[cfg(feature = "asm")]
        if let Some(watcher) = self.claims.watcher {
            watcher(crate::ir::claims::ProofProgress::Solving);
        }
        let Self { linked, graph, claims, methods, .. } = *self;
        let task = Task { linked, graph, claims, reasoning, methods };
        symbolic::prove(task, budget, &mut *self.enumeration)
    }

    #[cfg(not(feature = "_symbolic"))]
    fn run_solver(&mut self, _: u64, _: Reasoning) -> Result<Proof, NoProof<Obstacle>> {
        let _ = (self.graph, self.claims, self.methods);
        Err(NoProof::Undecided(Obstacle::Unsupported("it needs the feature `solver`")))
    }
}
