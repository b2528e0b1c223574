//! Goes through the combinations of the inputs.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::explore::{Explorer, Goals, Interruption};
use super::watch::Watch;
use crate::ir::claims::{Assumption, Claims};
use crate::ir::condition::{Condition, Moment};
use crate::ir::linked::Linked;
use crate::ir::proof::{Certainty, Proof};
use crate::machine::AnyWord;
use crate::machine::isa::Mnemonic;
use crate::machine::{Word, WordSize};
use crate::numbers::integer::Integer;
use crate::numbers::interval::IntervalSet;
use crate::numbers::operator::Undefined;
use crate::stages::prove::costs::enumeration as cost;
use crate::stages::prove::refutation::refutation;
use crate::stages::prove::rng::SplitMix64;
use crate::stages::prove::rust_words::RustWord;
use crate::stages::prove::state::State;
use crate::stages::prove::variable::{Place, Variable, advance, derive, variables};
use crate::stages::prove::verdict::{NoProof, Replay, Replayer};

/// The cells that are kept in an array, where the program may use that many.
const LOW_CELLS: u64 = 256;
/// Combinations that are tried at random, to see what one costs.
const SAMPLES: u32 = 64;

/// `Undecided` holds what the whole proof would cost at the rate so far, if there was any progress.
pub(in crate::stages::prove) type Enumerated<T> = Result<T, NoProof<Option<f64>>>;

/// The method, at any word size.
pub(in crate::stages::prove) trait Enumeration: Replayer {
    fn combinations(&self) -> f64;

    /// What the combinations cost, however short their runs.
    fn least_cost(&self) -> f64;

    /// Tries every combination, in order.
    fn prove(&mut self, budget: u64) -> Enumerated<Proof>;

    /// What trying every combination would cost, going by a few that are spread over them all.
    fn sample(&mut self, budget: u64) -> Enumerated<f64>;
}

pub(in crate::stages::prove) fn enumeration<'a>(
    linked: &'a Linked,
    claims: &'a Claims,
) -> Option<Box<dyn Enumeration + 'a>> {
    fn of<'a, W: Word>(
        linked: &'a Linked,
        claims: &'a Claims,
    ) -> Option<Box<dyn Enumeration + 'a>> {
        let at_start =
            claims.conditions().flat_map(|(_, condition)| condition.cells_read(Moment::Start));
        let remembered = IntervalSet::new(at_start.collect());
        Some(Box::new(Cases::<W> {
            linked,
            claims,
            code: linked.words.iter().map(Integer::word).collect::<Option<_>>()?,
            variables: variables(linked, claims)?,
            remembered,
        }))
    }
    match linked.word_size {
        // Bytes print differently, and their states are much quicker to copy and compare.
        WordSize::U8 => of::<u8>(linked, claims),
        WordSize::U16 | WordSize::U32 | WordSize::I16 | WordSize::I32 | WordSize::I64 => {
            of::<AnyWord>(linked, claims)
        }
        #[cfg(feature = "unbounded")]
        WordSize::Unbounded => of::<num_bigint::BigInt>(linked, claims),
        #[cfg(not(feature = "unbounded"))]
        WordSize::Unbounded => None,
    }
}

struct Cases<'a, W> {
    linked: &'a Linked,
    claims: &'a Claims,
    code: Vec<W>,
    variables: Vec<Variable<W>>,
    /// The cells that some claim looks back at.
    remembered: IntervalSet,
}

impl<W: Word> Enumeration for Cases<'_, W> {
    fn combinations(&self) -> f64 {
        self.variables.iter().map(Variable::count).product()
    }

    fn least_cost(&self) -> f64 {
        let may_skip =
            self.variables.iter().any(Variable::is_derived) || !self.claims.assumed.is_empty();
        let each = if may_skip { cost::INPUT } else { cost::RUN };
        (self.combinations() - 1.0) * each as f64
    }

    fn prove(&mut self, budget: u64) -> Enumerated<Proof> {
        self.variables.iter_mut().for_each(|variable| variable.value = variable.low.clone());
        let mut explorer = self.explorer(budget, &[]);
        let mut max_steps = 0;
        let mut done = 0u64;
        loop {
            #[cfg(feature = "asm")]
            if let Some(watcher) = self.claims.watcher
                && (done.is_multiple_of(1000) || done.is_power_of_two())
            {
                watcher(crate::ir::claims::ProofProgress::Trying { done, of: self.combinations() });
            }
            let steps = self
                .run(&mut explorer)
                .map_err(|no_proof| self.project(no_proof, budget, done as f64))?;
            max_steps = max_steps.max(steps);
            done += 1;
            if !advance(&mut self.variables) {
                return Ok(Proof {
                    max_steps,
                    certainty: Certainty::Exact,
                    cells_reached: explorer.cells_used,
                    never_wraps: false,
                    rust_addresses: Vec::new(),
                    landings: explorer.watch.landings.into_inner(),
                });
            }
        }
    }

    fn sample(&mut self, budget: u64) -> Enumerated<f64> {
        let mut explorer = self.explorer(budget, &[]);
        let mut rng = SplitMix64::default();
        for done in 0..SAMPLES {
            for variable in &mut self.variables {
                let step =
                    W::from_wide((rng.next() % (variable.count() as u64).min(1 << 52)).into());
                variable.value = variable.low.clone().plus(step.unwrap_or(W::ZERO));
            }
            self.run(&mut explorer)
                .map_err(|no_proof| self.project(no_proof, budget, done.into()))?;
        }
        Ok((budget - explorer.budget) as f64 / f64::from(SAMPLES) * self.combinations())
    }
}

impl<W: Word> Replayer for Cases<'_, W> {
    fn replay(&mut self, values: &[i128], draws: &[u8], budget: u64) -> Replay {
        for (variable, &value) in self.variables.iter_mut().zip(values) {
            variable.value = W::from_wide(value).unwrap_or(W::ZERO);
        }
        match self.run(&mut self.explorer(budget, draws)) {
            Ok(steps) => Replay::Halts { steps },
            Err(NoProof::Refuted(error)) => Replay::Refuted(error),
            Err(NoProof::Undecided(_) | NoProof::Internal(_)) => Replay::Unfinished,
        }
    }
}

impl<'a, W: Word> Cases<'a, W> {
    fn explorer<'s>(&self, budget: u64, fixed_draws: &'s [u8]) -> Explorer<'s, W>
    where
        'a: 's,
    {
        let low = vec![W::ZERO; low_cells(self.linked)];
        Explorer {
            code: self.code.clone(),
            goals: Goals::new(self.claims),
            start: State {
                word_size: self.linked.word_size,
                offset: 0,
                low,
                high: BTreeMap::new(),
                output: Vec::new(),
            },
            fixed_draws,
            stack: Vec::new(),
            budget,
            cells_used: 0,
            watch: Watch::new(self.linked, self.claims),
            explored: BTreeMap::new(),
        }
    }

    /// The worst case of the variables' present values, or the share of its draws that was tried.
    fn run(&mut self, explorer: &mut Explorer<'_, W>) -> Result<u64, NoProof<f64>> {
        explorer.budget = explorer.budget.saturating_sub(cost::INPUT * self.variables.len() as u64);
        if derive(&mut self.variables).is_none() {
            return if explorer.budget == 0 { Err(NoProof::Undecided(0.0)) } else { Ok(0) };
        }
        // What was explored holds only for this code, and for what the claims look back at.
        for Variable { place, value, .. } in &self.variables {
            match place {
                Place::Cell(address) => {
                    if !explorer.explored.is_empty()
                        && self.remembered.contains(&Integer::of_word(address))
                        && explorer.start.get(address) != *value
                    {
                        explorer.explored.clear();
                    }
                    explorer.start.set(address.clone(), value.clone());
                }
                Place::Rust(RustWord { offsets, .. }) if explorer.code[offsets[0]] != *value => {
                    offsets.iter().for_each(|&offset| explorer.code[offset] = value.clone());
                    explorer.explored.clear();
                }
                Place::Rust(_) => {}
            }
        }
        if !self.meets_assumptions(explorer)? {
            return Ok(0);
        }
        explorer.worst_case().map_err(|interruption| match interruption {
            Interruption::Refuted(example) => NoProof::Refuted(
                refutation(self.linked, self.claims, &self.variables, &example).into(),
            ),
            Interruption::OverBudget(share) => NoProof::Undecided(share),
        })
    }

    /// Whether the proof covers the run from the explorer's start.
    fn meets_assumptions(&self, explorer: &mut Explorer<'_, W>) -> Result<bool, NoProof<f64>> {
        let Explorer { start, stack, budget, .. } = explorer;
        for Assumption { nodes, .. } in &self.claims.assumed {
            *budget = budget
                .saturating_sub(cost::COMPARISON + cost::OPERATION * (nodes.len() / 2) as u64);
            let outcome =
                Condition(nodes).evaluate(stack, budget, |_, address| start.value(address));
            if *budget == 0 || outcome == Err(Undefined::TooLarge) {
                return Err(NoProof::Undecided(0.0));
            } else if outcome != Ok(Integer::ONE) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn project(&self, no_proof: NoProof<f64>, spent: u64, done: f64) -> NoProof<Option<f64>> {
        match no_proof {
            NoProof::Refuted(error) => NoProof::Refuted(error),
            NoProof::Internal(what) => NoProof::Internal(what),
            NoProof::Undecided(share) => NoProof::Undecided(
                (done + share > 0.0).then(|| spent as f64 / (done + share) * self.combinations()),
            ),
        }
    }
}

/// A small state is quicker to copy and to compare. Unbounded cells are all metered.
fn low_cells(linked: &Linked) -> usize {
    let reaches_any = !linked.rust.cells.is_empty() || linked.may_run(&[Mnemonic::Mmov]);
    match linked.word_size {
        WordSize::Unbounded => 0,
        // A contract gets just the cells that it reaches, so the others must be seen.
        _ if reaches_any && linked.contract.is_empty() => LOW_CELLS as usize,
        _ => linked.cells_named.min(LOW_CELLS) as usize,
    }
}
