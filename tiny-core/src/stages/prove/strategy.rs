//! Chooses the method that goes first. The other takes over if that one is undecided.

use alloc::boxed::Box;
use core::ops::ControlFlow;

use super::enumerate::{Enumeration, enumeration};
use super::undecided::{DEFAULT_BUDGET, Progress, undecided};
use super::verdict::{NoProof, Obstacle};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::flow::Graph;
use crate::ir::claims::Claims;
use crate::ir::condition::{Condition, Node};
use crate::ir::linked::Linked;
use crate::ir::proof::{Certainty, Proof};
use crate::machine::isa::Mnemonic;

#[cfg(feature = "_symbolic")]
use super::symbolic::{self, Lemmas, Options, Reasoning};

/// For a first try at enumeration, and likewise for sampling it. Most small proofs end there.
const PROBE: u64 = 1_000_000;
/// Enumeration goes first if it looks cheaper than this.
const CHEAP: f64 = 30_000_000.0;

/// The methods that a proof may use. Only tests choose.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Methods {
    /// Whichever decides.
    #[default]
    Both,
    /// Enumeration alone.
    Enumeration,
    /// The symbolic method alone.
    Symbolic,
    /// The same with lemmas from the start, where it would use them only on a hard claim.
    Induction,
}

pub(crate) fn prove(
    linked: &Linked,
    graph: &Graph,
    claims: &Claims,
    methods: Methods,
) -> Result<Proof, Box<Diagnostic>> {
    let enumeration =
        enumeration(linked, claims).ok_or_else(|| Diagnostic::internal("an input is no word"))?;
    let budget = claims.budget.unwrap_or(DEFAULT_BUDGET);
    let mut attempts = Attempts {
        linked,
        graph,
        claims,
        methods,
        enumeration,
        budget,
        cost: None,
        obstacle: None,
        bounded: None,
        uses_algebra: !is_classic(linked, claims),
    };
    let decided = match methods {
        Methods::Both => attempts.both(),
        Methods::Enumeration => attempts.enumerate(budget),
        Methods::Symbolic | Methods::Induction => attempts.solve(budget),
    };
    decided.break_value().or(attempts.bounded.take().map(Ok)).unwrap_or_else(|| {
        let Attempts { enumeration, cost, obstacle, .. } = attempts;
        let progress =
            Progress { budget, combinations: enumeration.combinations(), cost, obstacle };
        Err(undecided(linked, claims, &progress).into())
    })
}

/// Breaks with a verdict.
type Decided = ControlFlow<Result<Proof, Box<Diagnostic>>>;

struct Attempts<'a> {
    linked: &'a Linked,
    graph: &'a Graph,
    claims: &'a Claims,
    enumeration: Box<dyn Enumeration + 'a>,
    methods: Methods,
    budget: u64,
    /// The highest estimate of what enumeration would cost.
    cost: Option<f64>,
    obstacle: Option<Obstacle>,
    /// A proof with only a bound on the steps, which stands unless the exact count is found.
    bounded: Option<Proof>,
    /// Whether the symbolic method reasons about whole words too.
    uses_algebra: bool,
}

/// Whether the program has only the classic instructions, on unsigned words, and plain claims. Such a
/// program has no products to reason about, so circuits alone are quicker.
fn is_classic(linked: &Linked, claims: &Claims) -> bool {
    let has_function = |(_, condition): (_, Condition<'_>)| {
        condition
            .0
            .iter()
            .any(|node| matches!(node, Node::Apply(operator) if operator.is_function()))
    };
    linked.opcode_version == crate::machine::isa::Version::V1
        && !linked.word_size.is_signed()
        && claims.no_wraps().next().is_none()
        && !claims.conditions().any(has_function)
}

impl Attempts<'_> {
    fn both(&mut self) -> Decided {
        let budget = self.budget;
        self.enumerate(budget.min(PROBE))?;
        self.sample(PROBE)?;
        // An enumeration that cannot finish may still find a refutation, so it gets a little.
        let can_finish = self.enumeration.least_cost() <= budget as f64;
        let (for_enumeration, for_solver) = if can_finish {
            (budget, budget / 2)
        } else {
            (budget / 8, budget.saturating_add(budget / 2))
        };
        let head_start = self.head_start(for_solver);
        if head_start > 0 {
            self.solve(head_start)?;
        }
        if self.cost.is_none_or(|cost| cost > budget as f64) {
            self.accept_bound()?;
        }
        self.enumerate(for_enumeration)?;
        self.accept_bound()?;
        if head_start < for_solver {
            self.solve(for_solver - head_start)?;
        }
        if let Some(proof) = self.bounded.take() {
            return ControlFlow::Break(Ok(proof));
        } else if !self.uses_algebra && matches!(self.obstacle, Some(Obstacle::Claim(_))) {
            // The products may be in the claim. If this fails too, the first obstacle is the one to show.
            let first = self.obstacle;
            self.uses_algebra = true;
            self.solve(budget / 16)?;
            self.obstacle = first;
        }
        // A longer sample makes a better estimate for the error to suggest a budget from.
        self.sample(DEFAULT_BUDGET / 16)
    }

    /// Ends with a bound on the steps, if there is one. A classic program spends its whole budget
    /// first, so that its count is exact wherever it can be.
    fn accept_bound(&mut self) -> Decided {
        let is_enough = self.uses_algebra;
        self.bounded
            .take_if(|_| is_enough)
            .map_or(ControlFlow::Continue(()), |proof| ControlFlow::Break(Ok(proof)))
    }

    /// How much of its budget the symbolic method gets before enumeration runs: about as much as
    /// enumeration is likely to need.
    fn head_start(&self, for_solver: u64) -> u64 {
        // With no estimate, not even one run finished in the trial.
        let lower_bound = self.enumeration.combinations() * PROBE as f64;
        let draws = self.linked.may_run(&[Mnemonic::Random, Mnemonic::Aread]);
        let likely_cost = match self.cost {
            Some(cost) if cost <= CHEAP && self.uses_algebra => cost as u64 / 2,
            Some(cost) if cost <= CHEAP => return 0,
            Some(cost) => cost as u64,
            None if lower_bound <= CHEAP && !draws => return 0,
            None => (lower_bound as u64).max(for_solver / 4),
        };
        // A second try starts from nothing, so it is of use only if it gets more than the first.
        let leaves_larger_try = likely_cost <= for_solver / 2;
        if leaves_larger_try { likely_cost } else { for_solver }
    }

    fn enumerate(&mut self, budget: u64) -> Decided {
        match self.enumeration.prove(budget) {
            Ok(proof) => ControlFlow::Break(Ok(proof)),
            Err(no_proof) => self.note(no_proof),
        }
    }

    fn sample(&mut self, budget: u64) -> Decided {
        if self.enumeration.combinations() == 1.0 && budget <= self.budget {
            return ControlFlow::Continue(());
        }
        let sampled = self.enumeration.sample(budget);
        self.note(sampled.map_or_else(|no_proof| no_proof, |cost| NoProof::Undecided(Some(cost))))
    }

    fn note(&mut self, no_proof: NoProof<Option<f64>>) -> Decided {
        match no_proof {
            NoProof::Refuted(error) => return ControlFlow::Break(Err(error)),
            NoProof::Undecided(cost) => {
                self.cost = self.cost.into_iter().chain(cost).reduce(f64::max)
            }
        }
        ControlFlow::Continue(())
    }

    #[cfg(feature = "_symbolic")]
    fn solve(&mut self, budget: u64) -> Decided {
        #[cfg(feature = "asm")]
        self.claims.watcher.inspect(|watcher| watcher(crate::ir::claims::ProofProgress::Solving));
        let lemmas =
            if self.methods == Methods::Induction { Lemmas::Always } else { Lemmas::IfNeeded };
        let reasoning =
            if self.uses_algebra { Reasoning::CircuitsAndWholeWords } else { Reasoning::Circuits };
        let replay = &mut |values: &[i64], draws: &[u8], budget| {
            self.enumeration.replay(values, draws, budget)
        };
        match symbolic::prove(
            self.linked,
            self.graph,
            self.claims,
            budget,
            Options { lemmas, reasoning },
            replay,
        ) {
            Ok(proof) if proof.certainty == Certainty::Bound => self.bounded = Some(proof),
            Ok(proof) => return ControlFlow::Break(Ok(proof)),
            Err(NoProof::Refuted(error)) => return ControlFlow::Break(Err(error)),
            Err(NoProof::Undecided(obstacle)) => self.obstacle = Some(obstacle),
        }
        ControlFlow::Continue(())
    }

    #[cfg(not(feature = "_symbolic"))]
    fn solve(&mut self, _: u64) -> Decided {
        let _ = (self.graph, self.claims, self.methods);
        self.obstacle = Some(Obstacle::Unsupported("it needs the feature `solver`"));
        ControlFlow::Continue(())
    }
}
