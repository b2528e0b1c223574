//! Follows all paths to their ends, and holds them to the claims.

use alloc::collections::BTreeMap;
use alloc::string::ToString;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Ordering;

use super::agenda::Agenda;
use super::circuit::Samples;
use super::execute::Arrival;
use super::number::{Calculator, Number};
use super::oracle::{Answer, Oracle};
use super::path::{Guards, Path, Steps};
use super::prover::{Attempt, Lemma, Prover, Replayer, disagreement};
use super::schedule::{Position, Schedule};
use super::whole_words::WholeWords;
use super::word::{SymbolicWord, Width};
use crate::flow::Graph;
use crate::ir::claims::{Claims, Expectation};
use crate::ir::condition::{Condition, Moment, Node};
use crate::ir::landings::Landings;
use crate::ir::linked::Linked;
use crate::ir::proof::{Certainty, Proof};
use crate::machine::AnyWord;
use crate::numbers::integer::Integer;
use crate::numbers::operator::Operator;
use crate::stages::prove::rng::SplitMix64;
use crate::stages::prove::rust_words::{Formula, RustWord};
use crate::stages::prove::variable::{Place, variables};
use crate::stages::prove::verdict::{NoProof, Obstacle};

/// The work that a claim is worth before the search starts again with lemmas.
const FIRST_CLAIM_EFFORT: u64 = 25_000_000;
/// The work that it is worth to look for a run that a trip leaves as it was.
const STANDSTILL_EFFORT: u64 = 500_000;

/// When the claims are tried at the heads of loops.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lemmas {
    IfNeeded,
    Always,
}

/// What the method reasons about.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reasoning {
    Circuits,
    CircuitsAndWholeWords,
}

#[derive(Clone, Copy)]
pub(crate) struct Options {
    pub(crate) lemmas: Lemmas,
    pub(crate) reasoning: Reasoning,
}

pub(crate) fn prove(
    linked: &Linked,
    graph: &Graph,
    claims: &Claims,
    budget: u64,
    Options { lemmas, reasoning }: Options,
    replay: &mut Replayer<'_>,
) -> Attempt<Proof> {
    let unsupported = |reason| NoProof::Undecided(Obstacle::Unsupported(reason));
    if claims
        .expectations
        .iter()
        .any(|(expectation, _)| matches!(expectation, Expectation::Output(_)))
    {
        return Err(unsupported("it does not follow the output"));
    }
    let width = Width::of(linked.word_size).ok_or(unsupported("it needs words of a fixed size"))?;
    let schedule = &Schedule::new(graph);
    let mut search = |deadline, lemmas| {
        let prover = prover(linked, claims, schedule, replay, width, deadline, reasoning);
        let mut search = Search {
            prover,
            lemmas,
            loops: graph.blocks.iter().map(|_| None).collect(),
            has_looped: false,
            wants_lemmas: false,
        };
        let outcome = search.run();
        (outcome, search.wants_lemmas.then(|| search.prover.oracle.spent()))
    };
    match search(budget, lemmas) {
        (Err(NoProof::Undecided(obstacle)), Some(spent)) => {
            match search(budget.saturating_sub(spent), Lemmas::Always).0 {
                // The loops were got through once, so they are not to blame.
                Err(NoProof::Undecided(Obstacle::Loop { .. } | Obstacle::Size)) => {
                    Err(NoProof::Undecided(obstacle))
                }
                outcome => outcome,
            }
        }
        (outcome, _) => outcome,
    }
}

fn prover<'a, 'r>(
    linked: &'a Linked,
    claims: &'a Claims,
    schedule: &'a Schedule<'a>,
    replay: &'a mut Replayer<'r>,
    width: Width,
    deadline: u64,
    reasoning: Reasoning,
) -> Prover<'a, 'r> {
    let parts = claims.conditions().flat_map(|(claim, condition)| {
        condition.conjuncts().into_iter().map(move |condition| Lemma { claim, condition })
    });
    let (lemmas, mut watchers) = (Vec::from_iter(parts), Vec::new());
    for (lemma, number) in lemmas.iter().zip(0..u64::BITS) {
        for address in lemma.condition.cells(Moment::End).filter_map(Integer::to) {
            watchers.push((address, 1 << number));
        }
    }
    Prover {
        linked,
        claims,
        schedule,
        replay,
        width,
        deadline,
        lemmas,
        watchers,
        oracle: Oracle::new((reasoning == Reasoning::CircuitsAndWholeWords).then(WholeWords::new)),
        rng: SplitMix64::default(),
        guards: Guards::new(),
        joins: Vec::new(),
        variables: Vec::new(),
        inputs: BTreeMap::new(),
        rust_words: BTreeMap::new(),
        draws: Vec::new(),
        wide_range_stores: Vec::new(),
        far_addresses: Vec::new(),
        rust_accesses: Vec::new(),
        fruitless_visits: vec![0; linked.words.len()],
        is_in_induction: false,
        obstacle: Obstacle::Size,
    }
}

/// A loop that is being unrolled.
struct Unrolling {
    trips: u64,
    /// The cells at the start of the last trip, if they will be needed.
    earlier: BTreeMap<i64, SymbolicWord>,
    /// The lemmas that are still worth trying.
    hopeful: u64,
}

struct Search<'a, 'r> {
    prover: Prover<'a, 'r>,
    lemmas: Lemmas,
    /// By block: the latest run of the loop that it heads.
    loops: Vec<Option<Unrolling>>,
    has_looped: bool,
    /// It gave up early on a claim behind a loop.
    wants_lemmas: bool,
}

impl Search<'_, '_> {
    fn run(&mut self) -> Attempt<Proof> {
        self.declare_variables()?;
        let cells = self.prover.inputs.clone();
        let start = Path {
            guard: Guards::ALWAYS,
            cells,
            steps: Steps::NONE,
            lemmas: 0,
            enclosing_loops: Vec::new(),
        };
        let (schedule, mut agenda, mut halted) =
            (self.prover.schedule, Agenda::default(), Vec::new());
        agenda.add(schedule.start(), 0, start);
        let (mut longest_loop, mut landings) = ((0, 0), Landings::default());
        while let Some((position, from, mut path)) = agenda.take(&mut self.prover)? {
            self.prover.obstacle = match longest_loop {
                (trips @ 64.., offset) => Obstacle::Loop { offset, trips },
                _ => Obstacle::Size,
            };
            if position.is_after_jump_back() {
                let Some(trips) = self.go_round(&position, &mut path)? else { continue };
                longest_loop = longest_loop.max((trips, from));
            } else if schedule.is_head(&position) {
                self.loops[schedule.block_of(position.offset())] = None;
            }
            for (arrival, mut path) in self.prover.run_block(path, position.offset())? {
                match arrival {
                    Arrival::At { from, to } => {
                        if self.prover.claims.needs_landings {
                            landings.add(from, to);
                        }
                        let next = schedule.next(&position, from, to);
                        self.leave_loops(&next, &mut path)?;

                        agenda.add(next, from, path);
                    }
                    Arrival::Halted => {
                        self.check_claims(&path)?;
                        halted.push(Path { cells: BTreeMap::new(), ..path });
                    }
                }
            }
        }
        let prover = &mut self.prover;
        prover.obstacle = Obstacle::WorstCase;
        // Only Rust values that can never all fit leave no run at all.
        let Some(last) = halted.pop() else {
            return Ok(Proof { certainty: Certainty::Exact, landings, ..Proof::default() });
        };
        let all = halted.into_iter().rev().try_fold(last, |all, path| prover.merge(path, &all))?;
        let (max_steps, certainty) = prover.steps_or_bound(&all)?;
        // Only a contract gets fewer cells than a module's machine starts with.
        let least =
            if prover.linked.contract.is_empty() { *Linked::MODULE_CELLS.start() } else { 0 };
        let known = prover.linked.cells_named.max(least);
        let cells_used =
            Some(prover.cells_used(known)?).filter(|&cells| cells > known).unwrap_or(0);
        Ok(Proof {
            max_steps,
            certainty,
            cells_reached: cells_used,
            never_wraps: prover.claims.forbid_all_wrapping(),
            rust_addresses: prover.rust_addresses()?,
            landings,
        })
    }

    fn declare_variables(&mut self) -> Attempt<()> {
        let prover = &mut self.prover;
        for variable in
            variables::<AnyWord>(prover.linked, prover.claims).ok_or_else(disagreement)?
        {
            let value = prover.unknown(variable.first.0, variable.last.0)?;
            prover.variables.push(value.clone());
            match variable.place {
                Place::Cell(address) => drop(prover.inputs.insert(address.0, value)),
                Place::Rust(RustWord { offsets, formula }) => {
                    prover
                        .rust_words
                        .extend(offsets.iter().map(|&offset| (offset, prover.variables.len() - 1)));
                    formula.map_or(Ok(()), |formula| assume_formula(prover, &formula))?;
                }
            }
        }
        Ok(())
    }

    /// Starts a loop's next trip, if any run makes it, and returns how many were made.
    fn go_round(&mut self, head: &Position, path: &mut Path) -> Attempt<Option<u64>> {
        let prover = &mut self.prover;
        let guard = prover.guards.bit(path.guard);
        let Some(sample) = prover.find(&[guard])? else { return Ok(None) };
        let tracked = prover.lemmas.len().min(u64::BITS as usize) as u32;
        let hopeful = u64::MAX.checked_shr(u64::BITS - tracked).unwrap_or(0);
        let unrolling = &mut self.loops[prover.schedule.block_of(head.offset())];
        self.has_looped = true;
        let unrolling =
            unrolling.get_or_insert(Unrolling { trips: 0, earlier: BTreeMap::new(), hopeful });
        unrolling.trips += 1;
        let trips = unrolling.trips;

        if prover.claims.most_steps().is_some_and(|(most, _)| path.steps.most > most) {
            let longest = prover.oracle.sample(&[guard, path.steps.is_most]);
            if let Some(sample) = longest.or(Some(sample).filter(|_| trips.is_power_of_two())) {
                prover.try_sample(sample, prover.replay_budget(path))?;
            }
        }
        let is_checkpoint = trips > 1 && trips.is_power_of_two();
        if is_checkpoint {
            look_for_endless_run(
                prover,
                path,
                &unrolling.earlier,
                (trips >= 256).then_some(sample),
            )?;
        }
        if self.lemmas == Lemmas::Always {
            let own = path.enclosing_loops.iter().position(|(other, _)| other == head);
            let mut kept =
                own.map(|place| path.enclosing_loops.remove(place).1).unwrap_or_default();
            prover.try_lemmas(path, kept.at_head, &mut unrolling.hopeful)?;
            if is_checkpoint && trips <= 4 && kept.at_head == 0 {
                kept = prover.induct(head, path, &unrolling.earlier);
            }
            path.enclosing_loops.push((head.clone(), kept));
        }
        if (trips + 1).is_power_of_two() {
            unrolling.earlier = prover.copy(path)?.cells;
        }
        Ok(Some(trips))
    }

    /// A path that leaves a loop takes along what the induction showed of its exits.
    fn leave_loops(&mut self, next: &Position, path: &mut Path) -> Attempt<()> {
        let schedule = self.prover.schedule;
        let left = path.enclosing_loops.iter().filter(|(head, _)| !schedule.is_within(head, next));
        let kept = left.fold(0, |all, (_, kept)| all | kept.at_exit);
        path.enclosing_loops.retain(|(head, _)| schedule.is_within(head, next));
        self.prover.try_lemmas(path, kept, &mut 0)
    }

    fn check_claims(&mut self, path: &Path) -> Attempt<()> {
        let prover = &mut self.prover;
        let (deadline, obstacle) = (prover.deadline, prover.obstacle);
        let may_retry = self.lemmas == Lemmas::IfNeeded && self.has_looped;
        for lemma in 0..prover.lemmas.len() {
            if lemma >= u64::BITS as usize || path.lemmas >> lemma & 1 == 0 {
                prover.obstacle = Obstacle::Claim(prover.lemmas[lemma].claim);
                let holds = prover.holds(path, prover.lemmas[lemma].condition)?;
                prover.deadline =
                    if may_retry { prover.within(FIRST_CLAIM_EFFORT) } else { deadline };
                prover.rule_out(path, !holds).inspect_err(|_| self.wants_lemmas = may_retry)?;
                (prover.deadline, prover.obstacle) = (deadline, obstacle);
            }
        }
        Ok(())
    }
}

/// Ties the last variable to the earlier ones that it follows from.
fn assume_formula(prover: &mut Prover<'_, '_>, formula: &Formula) -> Attempt<()> {
    let number = |value: i128| {
        Integer::parse(&value.to_string(), 10).map(Node::Number).ok_or_else(disagreement)
    };
    let own = (prover.variables.len() - 1, -formula.divisor);
    let mut nodes = vec![number(formula.constant)?];
    for &(variable, factor) in formula.terms.iter().chain([&own]) {
        nodes.extend([Node::Cell(Moment::Start, variable.into()), number(factor)?]);
        nodes.extend([Operator::Multiply, Operator::Add].map(Node::Apply));
    }
    nodes.extend([number(0)?, Node::Apply(Operator::Equal)]);
    let Prover { oracle, variables, width, deadline, .. } = prover;
    let holds = Calculator { oracle, premise: None }.holds(
        Condition(&nodes),
        *deadline,
        |_, _, variable| {
            let value = variables.get(variable.to::<usize>()?)?;
            Some(Number::of_word(*width, value))
        },
    );
    holds.and_then(|holds| oracle.assume(holds, *deadline)).map_or_else(|| prover.give_up(), Ok)
}

/// Has the interpreter follow a run that the last trip left as it was, or one that is `long`.
fn look_for_endless_run(
    prover: &mut Prover<'_, '_>,
    path: &Path,
    earlier: &BTreeMap<i64, SymbolicWord>,
    long: Option<Samples>,
) -> Attempt<()> {
    let mut same = vec![prover.guards.bit(path.guard)];
    for (before, now) in
        path.cells.iter().filter_map(|(address, now)| Some((earlier.get(address)?, now)))
    {
        if !before.is(now) {
            prover.check_budget()?;
            same.push(prover.width.compare(
                &mut prover.oracle.circuit,
                before,
                Ordering::Equal,
                now,
            ));
        }
    }
    let standing = match prover.oracle.ask(&same, prover.within(STANDSTILL_EFFORT)) {
        Answer::Possible(sample) => Some(sample),
        Answer::Impossible | Answer::TooHard => None,
    };
    if let Some(sample) =
        standing.or(long.filter(|&sample| prover.oracle.circuit.samples(same[0]) & sample != 0))
    {
        let budget = prover.replay_budget(path).min(prover.deadline / 64);
        let steps = prover.try_sample(sample, budget)?;
        prover.spend(steps.unwrap_or(budget))?;
    }
    Ok(())
}
