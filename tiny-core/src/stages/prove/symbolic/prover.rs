//! What the parts of the symbolic method share, and its way back to the interpreter.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Ordering;

use super::algebra::{Algebra, Polynomial};
use super::circuit::{Bit, Samples};
use super::number::{Calculator, Number};
use super::oracle::{Answer, Oracle};
use super::path::{Guards, Join, Path};
use super::schedule::Schedule;
use super::word::{SymbolicWord, Width};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::ir::claims::Claims;
use crate::ir::condition::{Condition, Moment};
use crate::ir::linked::Linked;
use crate::stages::prove::rng::SplitMix64;
use crate::stages::prove::verdict::{NoProof, Obstacle, Replay};

/// Its `Err` ends the attempt.
pub(super) type Attempt<T> = Result<T, NoProof<Obstacle>>;

/// Runs the interpreter on the variables' values and the draws, within a budget.
pub(crate) type Replayer<'a> = dyn FnMut(&[i64], &[u8], u64) -> Replay + 'a;

/// A store whose address could be any of many.
pub(super) struct WideRangeStore {
    /// Whether a run makes it.
    pub(super) guard: Bit,
    pub(super) address: SymbolicWord,
    pub(super) value: SymbolicWord,
}

/// A part of a claim, to be tried at the heads of loops.
pub(super) struct Lemma<'a> {
    pub(super) claim: usize,
    pub(super) condition: Condition<'a>,
}

pub(super) struct Prover<'a, 'r> {
    pub(super) linked: &'a Linked,
    pub(super) claims: &'a Claims,
    pub(super) schedule: &'a Schedule<'a>,
    pub(super) replay: &'a mut Replayer<'r>,
    pub(super) width: Width,
    pub(super) oracle: Oracle,
    /// The work at which it gives up.
    pub(super) deadline: u64,
    pub(super) rng: SplitMix64,
    pub(super) guards: Guards,
    pub(super) joins: Vec<Join>,
    /// The value of each of the proof's variables.
    pub(super) variables: Vec<SymbolicWord>,
    /// Those that are inputs, by address, and the variable of each Rust word, by offset.
    pub(super) inputs: BTreeMap<i64, SymbolicWord>,
    pub(super) rust_words: BTreeMap<usize, usize>,
    /// Whether a run makes each draw, and its value. Any run makes its draws in this order.
    pub(super) draws: Vec<(Bit, SymbolicWord)>,
    /// Likewise in order. A run is on one path at a time, so one list serves them all.
    pub(super) wide_range_stores: Vec<WideRangeStore>,
    /// Computed addresses that may lie beyond the cells that are known to be used.
    pub(super) far_addresses: Vec<(Bit, SymbolicWord)>,
    /// Each access through a 32-bit Rust value, and whether a run makes it.
    pub(super) rust_accesses: Vec<(Bit, crate::ir::proof::RustAddress)>,
    /// By offset: how often `is_never` was asked there since it last said yes.
    pub(super) fruitless_visits: Vec<u64>,
    /// All the parts of the claims. A path keeps track of the first 64.
    pub(super) lemmas: Vec<Lemma<'a>>,
    /// Each address that a lemma looks at, with that lemma's bit.
    pub(super) watchers: Vec<(i64, u64)>,
    /// The paths are those of an induction step, which no run need take.
    pub(super) is_in_induction: bool,
    /// What is blamed if the work runs out.
    pub(super) obstacle: Obstacle,
}

impl Prover<'_, '_> {
    pub(super) fn give_up<T>(&self) -> Attempt<T> {
        Err(NoProof::Undecided(self.obstacle))
    }

    pub(super) fn spend(&mut self, work: u64) -> Attempt<()> {
        self.oracle.charge(work);
        self.check_budget()
    }

    /// Every loop that builds gates calls this or `spend`, so that the budget bounds memory too.
    pub(super) fn check_budget(&self) -> Attempt<()> {
        if self.oracle.spent() < self.deadline { Ok(()) } else { self.give_up() }
    }

    /// The deadline for something that is worth this much work at most.
    pub(super) fn within(&self, effort: u64) -> u64 {
        self.deadline.min(self.oracle.spent().saturating_add(effort))
    }

    /// A sample in which all the bits are true, unless there is none.
    pub(super) fn find(&mut self, bits: &[Bit]) -> Attempt<Option<Samples>> {
        match self.oracle.ask(bits, self.deadline) {
            Answer::Possible(sample) => Ok(Some(sample)),
            Answer::Impossible => Ok(None),
            Answer::TooHard => self.give_up(),
        }
    }

    /// A new unknown. Its samples are the ends of its range, and values small, sparse and dense.
    pub(super) fn unknown(&mut self, low: i64, high: i64) -> Attempt<SymbolicWord> {
        const COST: u64 = 2_000;
        self.spend(COST)?;
        let (span, mut samples) = (high.abs_diff(low), vec![0; self.width.count()]);
        for sample in 0..Samples::BITS {
            let random = self.rng.next();
            let (a, b, shift) =
                (random >> 32, random & 0xffff_ffff, (random >> 8) % self.width.count() as u64);
            let step = match if sample < 2 { sample.into() } else { random % 10 } {
                0 => 0,
                1 => span,
                2 => (a % (span + 1)) >> shift,
                3 => span - ((a % (span + 1)) >> shift),
                4 => (a & b) % (span + 1),
                5 => (a | b) % (span + 1),
                _ => a % (span + 1),
            };
            // Around zero, signed arithmetic has its special cases.
            let near_zero = (step as i64 % 9 - 4).clamp(low, high);
            let value = if low < 0 && sample >= 2 && random % 10 == 9 {
                near_zero
            } else {
                low + step as i64
            };
            let mut value = value.cast_unsigned() & (u64::MAX >> (64 - self.width.count()));
            while value != 0 {
                samples[value.trailing_zeros() as usize] |= 1 << sample;
                value &= value - 1;
            }
        }
        let bits = samples.into_iter().map(|samples| self.oracle.circuit.free(samples)).collect();
        let value = self.width.word(bits, low, high);
        let value = self.with_term(value, None);
        if let (Some(words), Some(term)) = (&mut self.oracle.words, value.term())
            && low < high
        {
            words.inputs.push((term, self.width.bits(&value).to_vec()));
        }
        let [from, to] = [low, high].map(|end| end.abs_diff(self.width.smallest));
        let in_range = self.oracle.circuit.within(&self.width.unsigned_bits(&value), from, to);
        self.oracle.assume(in_range, self.deadline).map_or_else(|| self.give_up(), |()| Ok(value))
    }

    pub(super) fn read(&self, value: &SymbolicWord, sample: Samples) -> i64 {
        self.width
            .size
            .wrap(self.oracle.circuit.read(&self.width.bits(value), sample).cast_signed())
    }

    /// Runs a sample on the interpreter, for about so many steps. A run that goes wrong ends it all.
    pub(super) fn try_sample(&mut self, sample: Samples, budget: u64) -> Attempt<Option<u64>> {
        let values: Vec<_> = self.variables.iter().map(|value| self.read(value, sample)).collect();
        let made = self
            .draws
            .iter()
            .filter(|&&(guard, _)| self.oracle.circuit.samples(guard) & sample != 0);
        let draws: Vec<_> = made.map(|(_, value)| self.read(value, sample) as u8).collect();
        match (self.replay)(&values, &draws, budget) {
            Replay::Halts { steps } => Ok(Some(steps)),
            Replay::Refuted(error) => Err(NoProof::Refuted(error)),
            Replay::Unfinished => Ok(None),
        }
    }

    /// Enough for the interpreter to follow any run of a path, and then to see that it loops.
    pub(super) fn replay_budget(&self, path: &Path) -> u64 {
        let state = (path.cells.len() + self.wide_range_stores.len() + 256) as u64;
        (path.steps.most + 10_000)
            .saturating_mul(100)
            .saturating_add(self.draws.len() as u64 * 200 * state)
    }

    /// Shows that no run of a path meets a condition, which would be a refutation.
    pub(super) fn rule_out(&mut self, path: &Path, condition: Bit) -> Attempt<()> {
        // An induction is about the runs that go on. Faults are left to the real paths.
        if self.is_in_induction {
            return Ok(());
        }
        let Some(sample) = self.find(&[self.guards.bit(path.guard), condition])? else {
            return Ok(());
        };
        match self.try_sample(sample, self.replay_budget(path))? {
            Some(_) => Err(disagreement()),
            None => self.give_up(),
        }
    }

    /// The algebra, where it is in use. An induction does without: it does not rule out faults, and
    /// after a fault a term and its bits may differ.
    pub(super) fn algebra(&mut self) -> Option<&mut Algebra> {
        Some(&mut self.oracle.words.as_mut().filter(|_| !self.is_in_induction)?.algebra)
    }

    /// The bit under which the terms of a path are right, if the algebra is in use.
    pub(super) fn premise(&mut self, path: &Path) -> Option<Bit> {
        self.algebra().is_some().then(|| self.guards.bit(path.guard))
    }

    /// A word with its term. If there is none, it gets a new unknown within its bounds.
    pub(super) fn with_term(
        &mut self,
        word: SymbolicWord,
        term: Option<Polynomial>,
    ) -> SymbolicWord {
        let term = self
            .algebra()
            .and_then(|algebra| term.or_else(|| algebra.unknown(word.low, word.high)));
        word.with_term(term)
    }

    /// Whether a little work shows that no run of a path meets a condition at an instruction.
    ///
    /// The answer only saves work later. So where asking was of no use, it asks at ever fewer visits.
    pub(super) fn is_never(&mut self, path: &Path, offset: usize, condition: Bit) -> bool {
        const EFFORT: u64 = 300_000;
        let bits = [self.guards.bit(path.guard), condition];
        if self.oracle.sample(&bits).is_some() {
            return false;
        }
        self.fruitless_visits[offset] += 1;
        let effort = if self.oracle.words.is_some() { 4 * EFFORT } else { EFFORT };
        let is_never = self.fruitless_visits[offset].is_power_of_two()
            && matches!(self.oracle.ask(&bits, self.within(effort)), Answer::Impossible);
        if is_never {
            self.fruitless_visits[offset] = 0;
        }
        is_never
    }

    /// Whether a condition holds of a path's cells.
    pub(super) fn holds(&mut self, path: &Path, condition: Condition<'_>) -> Attempt<Bit> {
        let premise = self.premise(path);
        let Self { oracle, width, inputs, wide_range_stores, deadline, .. } = self;
        let holds = Calculator { oracle, premise }.holds(
            condition,
            *deadline,
            |oracle, moment, address| {
                let address = address.to()?;
                let value = match moment {
                    Moment::Start => {
                        inputs.get(&address).cloned().unwrap_or(SymbolicWord::constant(0))
                    }
                    Moment::End => {
                        cell(oracle, *width, wide_range_stores, path, address, *deadline)?
                    }
                };
                Some(Number::of_word(*width, &value))
            },
        );
        holds.map_or_else(|| self.give_up(), Ok)
    }
}

pub(super) fn disagreement() -> NoProof<Obstacle> {
    NoProof::Refuted(
        Diagnostic::internal("the symbolic prover and the interpreter disagree").into(),
    )
}

/// What a path has in a cell. `None` if working that out takes past the deadline.
pub(super) fn cell(
    oracle: &mut Oracle,
    width: Width,
    stores: &[WideRangeStore],
    path: &Path,
    address: i64,
    deadline: u64,
) -> Option<SymbolicWord> {
    match path.cells.get(&address) {
        Some(value) => Some(value.clone()),
        None => left_by(oracle, width, stores, &SymbolicWord::constant(address), deadline),
    }
}

/// What the wide-range stores have left at an address. `None` if that takes past the deadline.
pub(super) fn left_by(
    oracle: &mut Oracle,
    width: Width,
    stores: &[WideRangeStore],
    address: &SymbolicWord,
    deadline: u64,
) -> Option<SymbolicWord> {
    const STORE_COST: u64 = 100;
    stores.iter().try_fold(SymbolicWord::constant(0), |before, store| {
        oracle.charge(STORE_COST);
        let is_there = width.compare(&mut oracle.circuit, &store.address, Ordering::Equal, address);
        let hits = oracle.circuit.and(store.guard, is_there);
        let after = width.choose(&mut oracle.circuit, hits, &store.value, &before);
        (oracle.spent() < deadline).then_some(after)
    })
}
