//! What the parts of the symbolic method share: the circuit, the budget, and the way back to the
//! interpreter.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::algebra::{Algebra, Polynomial};
use super::circuit::{Bit, Samples};
use super::indices::Indices;
use super::lemma::Lemmas;
use super::oracle::{Answer, Method, Oracle};
use super::path::{Guards, Joins, Path};
use super::schedule::Schedule;
use super::sums::Totals;
use super::sweep::Input;
use super::whole_words::WholeWords;
use super::word::{SymbolicWord, Width};
use crate::flow::Graph;
use crate::ir::claims::Claims;
use crate::ir::linked::Linked;
use crate::ir::proof::RustAddress;
use crate::stages::prove::costs::{effort, symbolic as cost};
use crate::stages::prove::rng::SplitMix64;
use crate::stages::prove::verdict::Methods;
use crate::stages::prove::verdict::{NoProof, Obstacle, Reasoning, Replay, Replayer};

/// Its `Err` ends the attempt.
pub(super) type Outcome<T> = Result<T, NoProof<Obstacle>>;

pub(super) const DISAGREEMENT: NoProof<Obstacle> =
    NoProof::Internal("the symbolic prover and the interpreter disagree");

/// What is to be proved.
#[derive(Clone, Copy)]
pub(in crate::stages::prove) struct Task<'a> {
    pub(in crate::stages::prove) linked: &'a Linked,
    pub(in crate::stages::prove) graph: &'a Graph,
    pub(in crate::stages::prove) claims: &'a Claims,
    pub(in crate::stages::prove) reasoning: Reasoning,
    pub(in crate::stages::prove) methods: Methods,
}

/// What tells one run from another. The interpreter can replay a run from a sample of these.
#[derive(Default)]
pub(super) struct Unknowns {
    /// The value of each of the proof's variables, in their order.
    pub(super) variables: Vec<SymbolicWord>,
    /// The variables that are inputs, by address.
    pub(super) inputs: BTreeMap<i128, SymbolicWord>,
    /// The variables that are words of code, by offset.
    pub(super) rust_words: BTreeMap<usize, SymbolicWord>,
    /// Whether a run makes each draw, and its value. Any run makes its draws in this order.
    pub(super) draws: Vec<(Bit, SymbolicWord)>,
}

/// The accesses to memory that no one path keeps. Each `Bit` says whether a run makes the access.
#[derive(Default)]
pub(super) struct Accesses {
    /// In the order in which any run makes them. A run is on one path at a time, so one list serves
    /// all paths.
    pub(super) wide_range_stores: Vec<WideRangeStore>,
    /// Computed addresses that may lie beyond the cells that the program names.
    pub(super) far_addresses: Vec<(Bit, SymbolicWord)>,
    /// Each access through a Rust value of 32 bits or more.
    pub(super) rust_addresses: Vec<(Bit, RustAddress)>,
}

/// A store whose address could be any of many.
pub(super) struct WideRangeStore {
    /// Whether a run makes it.
    pub(super) guard: Bit,
    pub(super) address: SymbolicWord,
    pub(super) value: SymbolicWord,
}

/// What the paths stand for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Paths {
    /// Runs of the program. A fault on one refutes the claims.
    Real,
    /// A trip round a loop from supposed cells, which no run need make. It is only about the runs that
    /// go on, so faults are left to the real paths, and it records no draws or accesses.
    Supposed,
}

pub(super) struct Prover<'a> {
    pub(super) linked: &'a Linked,
    pub(super) claims: &'a Claims,
    pub(super) methods: Methods,
    pub(super) schedule: &'a Schedule<'a>,
    /// It is there if paths are kept apart by their indices.
    pub(super) indices: Option<Indices>,
    pub(super) totals: Totals,
    /// The instruction that is being run.
    pub(super) offset: usize,
    /// Whether an instruction has had an index or an address that is not a constant.
    pub(super) has_unknown_index: bool,
    pub(super) width: Width,
    pub(super) lemmas: Lemmas<'a>,
    pub(super) oracle: Oracle,
    pub(super) guards: Guards,
    pub(super) joins: Joins,
    pub(super) unknowns: Unknowns,
    pub(super) accesses: Accesses,
    /// What is blamed if the work runs out.
    pub(super) obstacle: Obstacle,
    /// The total work at which it gives up.
    deadline: u64,
    paths: Paths,
    interpreter: &'a mut dyn Replayer,
    rng: SplitMix64,
    /// By offset: how often `is_never` was asked there since it last said yes.
    fruitless_visits: Vec<u64>,
}

impl<'a> Prover<'a> {
    pub(super) fn new(
        task: Task<'a>,
        schedule: &'a Schedule<'a>,
        width: Width,
        budget: u64,
        interpreter: &'a mut dyn Replayer,
    ) -> Self {
        let words = (task.reasoning == Reasoning::CircuitsAndAlgebra).then(WholeWords::new);
        let mut oracle = Oracle::new(words);
        if task.methods == Methods::Sweeps {
            oracle.first_method = Method::AllValues;
        }
        Self {
            methods: task.methods,
            indices: None,
            totals: Totals::default(),
            offset: 0,
            has_unknown_index: false,
            linked: task.linked,
            claims: task.claims,
            schedule,
            width,
            lemmas: Lemmas::of(task.claims),
            oracle,
            guards: Guards::new(),
            joins: Joins::default(),
            unknowns: Unknowns::default(),
            accesses: Accesses::default(),
            obstacle: Obstacle::Size,
            deadline: budget,
            paths: Paths::Real,
            interpreter,
            rng: SplitMix64::default(),
            fruitless_visits: vec![0; task.linked.words.len()],
        }
    }

    pub(super) fn deadline(&self) -> u64 {
        self.deadline
    }

    pub(super) fn paths(&self) -> Paths {
        self.paths
    }

    pub(super) fn extend_deadline(&mut self, more: u64) {
        self.deadline = self.deadline.saturating_add(more);
    }

    pub(super) fn shorten_deadline(&mut self, effort: u64) {
        self.deadline = self.within(effort);
    }

    /// Does some work under another deadline.
    pub(super) fn with_deadline<T>(
        &mut self,
        deadline: u64,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = core::mem::replace(&mut self.deadline, deadline);
        let result = work(self);
        self.deadline = outer;
        result
    }

    /// Does some work, and blames this obstacle if that runs out of budget.
    pub(super) fn blaming<T>(
        &mut self,
        obstacle: Obstacle,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = core::mem::replace(&mut self.obstacle, obstacle);
        let result = work(self);
        self.obstacle = outer;
        result
    }

    /// Does some work on [`Paths::Supposed`].
    pub(super) fn supposing<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = core::mem::replace(&mut self.paths, Paths::Supposed);
        let result = work(self);
        self.paths = outer;
        result
    }

    pub(super) fn give_up<T>(&self) -> Outcome<T> {
        Err(NoProof::Undecided(self.obstacle))
    }

    pub(super) fn spend(&mut self, work: u64) -> Outcome<()> {
        self.oracle.charge(work);
        self.check_budget()
    }

    /// Every loop that builds gates calls this or `spend`, so that the budget bounds memory too.
    pub(super) fn check_budget(&self) -> Outcome<()> {
        if self.oracle.spent() < self.deadline { Ok(()) } else { self.give_up() }
    }

    /// The deadline for something that is worth this much work at most.
    pub(super) fn within(&self, effort: u64) -> u64 {
        self.deadline.min(self.oracle.spent().saturating_add(effort))
    }

    /// A sample in which all the bits are true, unless there is none.
    pub(super) fn find(&mut self, bits: &[Bit]) -> Outcome<Option<Samples>> {
        match self.oracle.ask(bits, self.deadline) {
            Answer::Possible(sample) => Ok(Some(sample)),
            Answer::Impossible => Ok(None),
            Answer::TooHard => self.give_up(),
        }
    }

    /// Leaves only the runs in which a bit is true.
    pub(super) fn assume(&mut self, bit: Bit) -> Outcome<()> {
        self.oracle.assume(bit, self.deadline).map_or_else(|| self.give_up(), Ok)
    }

    /// A new word that may be anything from `low` to `high`.
    pub(super) fn unknown(&mut self, low: i128, high: i128) -> Outcome<SymbolicWord> {
        self.spend(cost::UNKNOWN)?;
        let samples = self.width.samples(low, high, &mut self.rng);
        let bits: Vec<_> =
            samples.into_iter().map(|samples| self.oracle.circuit.free(samples)).collect();
        let input = Input { lowest_bit: bits[0], bit_count: bits.len(), low, high };
        self.oracle.inputs.push(input);
        let value = self.width.word(bits, low, high);
        let value = self.with_term(value, None);
        if let (Some(words), Some(term)) = (&mut self.oracle.words, value.term())
            && low < high
        {
            words.inputs.push((term, input));
        }
        let [from, to] = [low, high].map(|end| (end - self.width.smallest) as u64);
        let in_range = self.oracle.circuit.within(&self.width.unsigned_bits(&value), from, to);
        self.assume(in_range)?;
        Ok(value)
    }

    /// The value that a word has in a sample.
    pub(super) fn read(&self, value: &SymbolicWord, sample: Samples) -> i128 {
        let bits = self.oracle.circuit.read(&self.width.bits(value), sample);
        self.width.wrap(bits.into())
    }

    /// Runs a sample on the interpreter, and returns its steps if it halts within the budget. A run
    /// that breaks a claim ends the proof.
    pub(super) fn try_sample(&mut self, sample: Samples, budget: u64) -> Outcome<Option<u64>> {
        let Unknowns { variables, draws, .. } = &self.unknowns;
        let values: Vec<_> = variables.iter().map(|value| self.read(value, sample)).collect();
        let made =
            draws.iter().filter(|&&(guard, _)| self.oracle.circuit.samples(guard) & sample != 0);
        let draws: Vec<_> = made.map(|(_, value)| self.read(value, sample) as u8).collect();
        match self.interpreter.replay(&values, &draws, budget) {
            Replay::Halts { steps } => Ok(Some(steps)),
            Replay::Refuted(error) => Err(NoProof::Refuted(error)),
            Replay::Unfinished => Ok(None),
        }
    }

    /// Enough for the interpreter to follow any run of a path, and then to see that it loops.
    pub(super) fn replay_budget(&self, path: &Path) -> u64 {
        let state = (path.cells.len() + self.accesses.wide_range_stores.len() + 256) as u64;
        let for_draws = self.unknowns.draws.len() as u64 * 200 * state;
        (path.steps.most + 10_000).saturating_mul(100).saturating_add(for_draws)
    }

    /// Shows that no run of a path meets a condition, which is a fault or a broken claim. If one does,
    /// the interpreter replays it, and the error is its refutation.
    pub(super) fn rule_out(&mut self, path: &Path, condition: Bit) -> Outcome<()> {
        if self.paths == Paths::Supposed {
            return Ok(());
        }
        // An instruction is to blame if its question alone uses up most of the budget.
        let is_early = self.oracle.spent() < self.deadline / 2;
        let obstacle = match self.obstacle {
            Obstacle::Size | Obstacle::Loop { .. } if is_early => {
                Obstacle::Instruction(self.offset)
            }
            other => other,
        };
        let bits = [self.guards.bit(path.guard), condition];
        let Some(sample) = self.blaming(obstacle, |prover| prover.find(&bits))? else {
            return Ok(());
        };
        match self.try_sample(sample, self.replay_budget(path))? {
            Some(_) => Err(DISAGREEMENT),
            None => self.give_up(),
        }
    }

    /// The algebra, where it is in use. Supposed paths do without: their faults are not ruled out,
    /// and after a fault a term and its bits may differ.
    pub(super) fn algebra(&mut self) -> Option<&mut Algebra> {
        match (self.paths, &mut self.oracle.words) {
            (Paths::Real, Some(words)) => Some(&mut words.algebra),
            _ => None,
        }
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
        let bits = [self.guards.bit(path.guard), condition];
        if self.oracle.sample(&bits).is_some() {
            return false;
        }
        self.fruitless_visits[offset] += 1;
        let effort =
            if self.oracle.words.is_some() { effort::NEVER_WITH_ALGEBRA } else { effort::NEVER };
        let is_never = self.fruitless_visits[offset].is_power_of_two()
            && matches!(self.oracle.ask(&bits, self.within(effort)), Answer::Impossible);
        if is_never {
            self.fruitless_visits[offset] = 0;
        }
        is_never
    }
}
