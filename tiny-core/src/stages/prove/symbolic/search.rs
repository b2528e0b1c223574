//! Follows all paths to their ends, and holds them to the claims.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Ordering;

use super::agenda::{Agenda, key};
use super::circuit::Samples;
use super::claims::{holds, try_lemmas};
use super::execute::{Arrival, run_block};
use super::indices::{Indices, Key};
use super::induction::induct;
use super::lemma::LemmaSet;
use super::memory::{copy, merge};
use super::oracle::{Answer, Method};
use super::path::{Guards, Path, Steps};
use super::prover::{Outcome, Prover, Task};
use super::schedule::Position;
use super::start::{assume_clauses, declare_variables};
use super::totals;
use super::word::SymbolicWord;
use super::worst::{cells_used, rust_addresses, steps_or_bound};
use crate::ir::landings::Landings;
use crate::ir::linked::Linked;
use crate::ir::proof::{Certainty, Proof};
use crate::stages::prove::costs::effort;
use crate::stages::prove::verdict::Obstacle;

/// A loop is blamed for a spent budget once it has made this many trips.
const TRIPS_TO_BLAME: u64 = 64;
/// From this many trips on, the interpreter follows some run to see whether it ends.
const TRIPS_TO_SUSPECT: u64 = 256;

/// How a search goes about its work.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tactic {
    /// It merges all paths where they join. It gives up early if another tactic looks better.
    FirstTry,
    /// The same, but an unknown index is no reason to give up.
    Merged,
    /// It also tries the claims at the heads of loops.
    Lemmas,
    /// It merges only paths whose indices agree.
    PathsApart,
}

/// A loop that is being unrolled.
struct Unrolling {
    trips: u64,
    /// The cells at the start of the last trip, if they will be needed.
    earlier: BTreeMap<i128, SymbolicWord>,
    /// The lemmas that are still worth trying.
    hopeful: LemmaSet,
    /// The indices with which trips have started, if paths are kept apart.
    keys: BTreeSet<Key>,
}

pub(super) struct Search<'a> {
    pub(super) prover: Prover<'a>,
    tactic: Tactic,
    /// By block: the latest run of the loop that it heads.
    loops: Vec<Option<Unrolling>>,
    has_looped: bool,
    /// If it gives up, the tactic for whose sake it did so early.
    pub(super) better_tactic: Option<Tactic>,
}

impl<'a> Search<'a> {
    pub(super) fn new(task: Task<'_>, mut prover: Prover<'a>, tactic: Tactic) -> Self {
        if tactic == Tactic::PathsApart {
            prover.oracle.first_method = Method::Sat;
            prover.indices = Some(Indices::find(task.linked, task.graph));
        }
        let loops = task.graph.blocks.iter().map(|_| None).collect();
        Self { prover, tactic, loops, has_looped: false, better_tactic: None }
    }

    pub(super) fn run(&mut self) -> Outcome<Proof> {
        declare_variables(&mut self.prover)?;
        let start = Path {
            guard: Guards::ALWAYS,
            cells: self.prover.unknowns.inputs.clone(),
            totals: totals::declare(&mut self.prover),
            last_indexed_store: None,
            orders: Vec::new(),
            steps: Steps::NONE,
            lemmas: LemmaSet::EMPTY,
            enclosing_loops: Vec::new(),
        };
        if !assume_clauses(&mut self.prover, &start)? {
            return conclude(&mut self.prover, Vec::new(), Landings::default());
        }
        let schedule = self.prover.schedule;
        let mut agenda = Agenda::default();
        agenda.add(&self.prover, schedule.start(), 0, start);
        let mut halted = Vec::new();
        let mut landings = Landings::default();
        // The most trips of any loop so far, and the offset of its jump back.
        let mut longest_loop = (0, 0);
        while let Some((position, from, mut path)) = agenda.take(&mut self.prover)? {
            if let (trips @ TRIPS_TO_BLAME.., offset) = longest_loop {
                self.prover.obstacle = Obstacle::Loop { offset, trips };
            }
            if position.is_after_jump_back() {
                let Some(trips) = self.go_round(&position, &mut path)? else { continue };
                longest_loop = longest_loop.max((trips, from));
            } else if schedule.is_head(&position) {
                self.loops[schedule.block_of(position.offset())] = None;
            }
            let arrivals = run_block(&mut self.prover, path, position.offset())?;
            self.watch_indices(&position);
            for (arrival, mut path) in arrivals {
                match arrival {
                    Arrival::At { from, to } => {
                        if self.prover.claims.needs_landings {
                            landings.add(from, to);
                        }
                        let next = schedule.next(&position, from, to);
                        self.leave_loops(&next, &mut path)?;
                        agenda.add(&self.prover, next, from, path);
                    }
                    Arrival::Halted => {
                        self.check_claims(&path)?;
                        halted.push(Path { cells: BTreeMap::new(), ..path });
                    }
                }
            }
        }
        self.prover.blaming(Obstacle::WorstCase, |prover| conclude(prover, halted, landings))
    }

    /// After an unknown index in a nested loop, a first try gets only a little more work.
    fn watch_indices(&mut self, position: &Position) {
        if core::mem::take(&mut self.prover.has_unknown_index)
            && self.tactic == Tactic::FirstTry
            && self.better_tactic.is_none()
            && self.prover.schedule.depth(position) > 1
            && self.prover.oracle.spent() < self.prover.deadline() / 4
        {
            self.better_tactic = Some(Tactic::PathsApart);
            self.prover.shorten_deadline(effort::UNKNOWN_INDEX);
        }
    }

    /// Starts a loop's next trip, if any run makes it, and returns how many were made.
    fn go_round(&mut self, head: &Position, path: &mut Path) -> Outcome<Option<u64>> {
        let prover = &mut self.prover;
        let unrolling =
            self.loops[prover.schedule.block_of(head.offset())].get_or_insert(Unrolling {
                trips: 0,
                earlier: BTreeMap::new(),
                hopeful: prover.lemmas.tracked,
                keys: BTreeSet::new(),
            });
        // An index that is new and in range can come up only so often, so that trip needs no asking.
        let key = key(prover, head, path);
        if key.is_known_within(prover.linked.cells_named) && unrolling.keys.insert(key) {
            unrolling.trips += 1;
            return Ok(Some(unrolling.trips));
        }
        let guard = prover.guards.bit(path.guard);
        let Some(sample) = prover.find(&[guard])? else { return Ok(None) };
        self.has_looped = true;
        unrolling.trips += 1;
        let trips = unrolling.trips;

        // Past the limit on the steps, a sample may well refute it.
        if prover.claims.most_steps().is_some_and(|(most, _)| path.steps.most > most) {
            if let Some(longest) = prover.oracle.sample(&[guard, path.steps.is_most]) {
                prover.try_sample(longest, prover.replay_budget(path))?;
            } else if trips.is_power_of_two() {
                prover.try_sample(sample, prover.replay_budget(path))?;
            }
        }
        let is_checkpoint = trips > 1 && trips.is_power_of_two();
        if is_checkpoint {
            let suspect = (trips >= TRIPS_TO_SUSPECT).then_some(sample);
            look_for_endless_run(prover, path, &unrolling.earlier, suspect)?;
        }
        if self.tactic == Tactic::Lemmas {
            let own = path.enclosing_loops.iter().position(|(other, _)| other == head);
            let mut kept =
                own.map(|place| path.enclosing_loops.remove(place).1).unwrap_or_default();
            let too_hard = try_lemmas(prover, path, kept.at_head, unrolling.hopeful)?;
            unrolling.hopeful = unrolling.hopeful - too_hard;
            if is_checkpoint && trips <= 4 && kept.at_head == LemmaSet::EMPTY {
                kept = induct(prover, head, path, &unrolling.earlier);
            }
            path.enclosing_loops.push((head.clone(), kept));
        }
        if (trips + 1).is_power_of_two() {
            unrolling.earlier = copy(prover, path)?.cells;
        }
        Ok(Some(trips))
    }

    /// A path that leaves a loop takes along what the induction showed of its exits.
    fn leave_loops(&mut self, next: &Position, path: &mut Path) -> Outcome<()> {
        let schedule = self.prover.schedule;
        let left = path.enclosing_loops.iter().filter(|(head, _)| !schedule.is_within(head, next));
        let proved = left.fold(LemmaSet::EMPTY, |all, (_, kept)| all | kept.at_exit);
        path.enclosing_loops.retain(|(head, _)| schedule.is_within(head, next));
        try_lemmas(&mut self.prover, path, proved, LemmaSet::EMPTY).map(drop)
    }

    fn check_claims(&mut self, path: &Path) -> Outcome<()> {
        let may_retry = matches!(self.tactic, Tactic::FirstTry | Tactic::Merged) && self.has_looped;
        for index in 0..self.prover.lemmas.all.len() {
            let lemma = self.prover.lemmas.all[index];
            if path.lemmas.contains(lemma.id) {
                continue;
            }
            self.prover.blaming(Obstacle::Claim(lemma.claim), |prover| {
                let holds = holds(prover, path, lemma.condition)?;
                let effort = if may_retry { effort::CLAIM_WITHOUT_LEMMAS } else { u64::MAX };
                let outcome = prover
                    .with_deadline(prover.within(effort), |prover| prover.rule_out(path, !holds));
                if may_retry && outcome.is_err() {
                    self.better_tactic.get_or_insert(Tactic::Lemmas);
                }
                outcome
            })?;
        }
        Ok(())
    }
}

/// Works out the worst cases, once every path has halted and met the claims.
fn conclude(prover: &mut Prover<'_>, mut halted: Vec<Path>, landings: Landings) -> Outcome<Proof> {
    // Only Rust values that can never all fit, or assumptions that nothing meets, leave no run at all.
    let Some(last) = halted.pop() else {
        return Ok(Proof { certainty: Certainty::Exact, landings, ..Proof::default() });
    };
    let all = halted.into_iter().rev().try_fold(last, |all, path| merge(prover, path, &all))?;
    let (max_steps, certainty) = steps_or_bound(prover, &all)?;
    // Only a contract gets fewer cells than a module's machine starts with.
    let least = if prover.linked.contract.is_empty() { *Linked::MODULE_CELLS.start() } else { 0 };
    let known = prover.linked.cells_named.max(least);
    let reached = cells_used(prover, known)?;
    Ok(Proof {
        max_steps,
        certainty,
        cells_reached: if reached > known { reached } else { 0 },
        rust_addresses: rust_addresses(prover)?,
        landings,
        never_wraps: false,
    })
}

/// Has the interpreter follow a run that the last trip left as it was, or else the `suspect` one.
fn look_for_endless_run(
    prover: &mut Prover<'_>,
    path: &Path,
    earlier: &BTreeMap<i128, SymbolicWord>,
    suspect: Option<Samples>,
) -> Outcome<()> {
    let guard = prover.guards.bit(path.guard);
    let mut same = vec![guard];
    for (address, now) in &path.cells {
        if let Some(before) = earlier.get(address)
            && !before.is(now)
        {
            prover.check_budget()?;
            same.push(prover.width.compare(
                &mut prover.oracle.circuit,
                before,
                Ordering::Equal,
                now,
            ));
        }
    }
    let sample = match prover.oracle.ask(&same, prover.within(effort::STANDSTILL)) {
        Answer::Possible(sample) => Some(sample),
        // Asking may have replaced the suspect with another sample.
        Answer::Impossible | Answer::TooHard => {
            suspect.filter(|&sample| prover.oracle.circuit.samples(guard) & sample != 0)
        }
    };
    if let Some(sample) = sample {
        let budget = prover.replay_budget(path).min(prover.deadline() / 64);
        let steps = prover.try_sample(sample, budget)?;
        prover.spend(steps.unwrap_or(budget))?;
    }
    Ok(())
}
