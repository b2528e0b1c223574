//! Tries every run from one starting state, on the VM's own interpreter.
//!
//! A run is deterministic from one `RANDOM` or `AREAD` to the next. The states at those draws form
//! a graph, searched depth first: a cycle is an endless run, and the longest path the worst case.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::watch::Watch;
use crate::ir::claims::{ClaimId, Claims};
use crate::ir::condition::{Condition, Moment, Outcome};
use crate::machine::{Digits, Exit, FaultKind, Processor, Stop, Word, WordSize, interpret_probed};
use crate::numbers::integer::Integer;
use crate::numbers::operator::Undefined;
use crate::stages::prove::costs::enumeration as cost;
use crate::stages::prove::refutation::{Counterexample, Failure};
use crate::stages::prove::state::{Metered, Scripted, State};

/// Steps run at full speed before the first look for a loop.
const FIRST_STRETCH: u64 = 4096;
/// The most steps between two looks at the budget.
const LONGEST_SLICE: u64 = 1 << 16;

/// The claims that are checked where a run stops, gathered once for all runs.
pub(super) struct Goals<'a> {
    most_steps: Option<(u64, ClaimId)>,
    outputs: Vec<(ClaimId, &'a str)>,
    conditions: Vec<(ClaimId, Condition<'a>)>,
    /// What checking them all costs.
    cost: u64,
}

impl<'a> Goals<'a> {
    pub(super) fn new(claims: &'a Claims) -> Self {
        let outputs: Vec<_> = claims.outputs().collect();
        let conditions: Vec<_> = claims.conditions().collect();
        let operations =
            conditions.iter().map(|(_, condition)| (condition.0.len() / 2).saturating_sub(1));
        let cost = cost::COMPARISON * (outputs.len() + conditions.len()) as u64
            + cost::OPERATION * operations.sum::<usize>() as u64;
        Self { most_steps: claims.most_steps(), outputs, conditions, cost }
    }
}

pub(super) enum Interruption<W> {
    Refuted(Box<Counterexample<W>>),
    /// With the share of the draws that were tried.
    OverBudget(f64),
}

/// How the deterministic part of a run ended.
enum SegmentEnd {
    Halted,
    AtDraw,
    Failed(Failure),
    OverBudget,
}

/// A draw whose values are being tried.
struct Fork<W> {
    state: Rc<State<W>>,
    steps_before: u64,
    untried: RangeInclusive<u8>,
    drawn: u8,
    /// The most steps, from the start, of the runs through here so far.
    longest: u64,
}

pub(super) struct Explorer<'a, W> {
    pub(super) code: Vec<W>,
    pub(super) goals: Goals<'a>,
    /// The cells before the run, for `old`.
    pub(super) start: State<W>,
    /// The only values to try for the first draws.
    pub(super) fixed_draws: &'a [u8],
    pub(super) stack: Vec<Outcome>,
    pub(super) budget: u64,
    pub(super) cells_used: u64,
    pub(super) watch: Watch<'a>,
    /// The most steps from each draw to `HALT`, or `None` while that is being worked out.
    pub(super) explored: BTreeMap<Rc<State<W>>, Option<u64>>,
}

impl<W: Word> Explorer<'_, W> {
    /// The most steps of any run from `start`, if all of them meet the goals.
    pub(super) fn worst_case(&mut self) -> Result<u64, Interruption<W>> {
        let mut state = self.start.clone();
        let mut forks: Vec<Fork<W>> = Vec::new();
        let mut steps = 0;
        let mut draw = None;
        loop {
            let outcome = match self.segment(&mut state, draw, &mut steps) {
                SegmentEnd::Halted => Ok(steps),
                SegmentEnd::AtDraw => self.fork(&mut state, steps, &mut forks),
                SegmentEnd::Failed(failure) => Err(failure),
                SegmentEnd::OverBudget => {
                    let share = forks
                        .iter()
                        .rev()
                        .fold(0.0, |share, fork| (f64::from(fork.drawn) + share) / 256.0);
                    return Err(Interruption::OverBudget(share));
                }
            };
            let mut longest = match outcome {
                Ok(longest) => longest,
                Err(failure) => {
                    let draws = forks.iter().map(|fork| (fork.state.offset, fork.drawn)).collect();
                    let example = Counterexample {
                        failure,
                        draws,
                        steps,
                        start: self.start.clone(),
                        end: state,
                    };
                    return Err(Interruption::Refuted(Box::new(example)));
                }
            };
            loop {
                let Some(fork) = forks.last_mut() else { return Ok(longest) };
                fork.longest = fork.longest.max(longest);
                if let Some(value) = fork.untried.next() {
                    fork.drawn = value;
                    state = State::clone(&fork.state);
                    steps = fork.steps_before;
                    draw = Some(value);
                    break;
                }
                longest = fork.longest;
                self.explored.insert(fork.state.clone(), Some(longest - fork.steps_before));
                forks.pop();
            }
        }
    }

    /// Starts on a draw's values, unless that was done before. Returns the most steps known.
    fn fork(
        &mut self,
        state: &mut State<W>,
        steps: u64,
        forks: &mut Vec<Fork<W>>,
    ) -> Result<u64, Failure> {
        // The draw overwrites its cell, so states that differ only there are one.
        state.set(self.code[state.offset + 1].clone(), W::ZERO);
        self.spend(
            cost::DRAW
                + Self::comparison_cost(state.bytes())
                    * u64::from(self.explored.len().max(1).ilog2()),
        );
        match self.explored.get(state) {
            Some(None) => return Err(Failure::Loops(state.offset)),
            // Over the limit, the search goes down again to find the draws that do it.
            Some(Some(rest))
                if self.goals.most_steps.is_none_or(|(most, _)| steps + rest <= most) =>
            {
                return Ok(steps + rest);
            }
            _ => {}
        }
        self.spend(cost::NEW_STATE + state.bytes());
        let state = Rc::new(state.clone());
        self.explored.insert(state.clone(), None);
        forks.push(Fork {
            state,
            steps_before: steps,
            untried: self.fixed_draws.get(forks.len()).map_or(0..=u8::MAX, |&only| only..=only),
            drawn: 0,
            longest: steps,
        });
        Ok(steps)
    }

    /// What copying or comparing a state costs. Bytes go at the speed of `memcmp`, wider words not.
    fn comparison_cost(bytes: u64) -> u64 {
        if size_of::<W>() == 1 { bytes / 64 } else { bytes / 4 }
    }

    fn spend(&mut self, cost: u64) {
        self.budget = self.budget.saturating_sub(cost);
    }

    /// Runs to the next draw or the end, by turns at full speed and watching for a loop.
    fn segment(
        &mut self,
        state: &mut State<W>,
        mut draw: Option<u8>,
        steps: &mut u64,
    ) -> SegmentEnd {
        self.spend(cost::RUN + Self::comparison_cost(state.bytes()) + self.goals.cost);
        let mut stretch = FIRST_STRETCH;
        loop {
            for _ in 0..stretch.div_ceil(LONGEST_SLICE) {
                if let Some(segment) =
                    self.slice(state, &mut draw, steps, stretch.min(LONGEST_SLICE))
                {
                    return segment;
                }
            }
            if let Some(segment) = self.look_for_loop(state, steps, stretch / 16) {
                return segment;
            }
            if let Some((_, claim)) = self.goals.most_steps.filter(|&(most, _)| *steps > most) {
                return SegmentEnd::Failed(Failure::Breaks(claim, Stop::OutOfFuel));
            }
            stretch = stretch.saturating_mul(2);
        }
    }

    /// Steps singly, to see whether the present state comes round again.
    fn look_for_loop(
        &mut self,
        state: &mut State<W>,
        steps: &mut u64,
        count: u64,
    ) -> Option<SegmentEnd> {
        let earlier = state.clone();
        let mut witness = None;
        let mut last_jump_back = 0;
        for _ in 0..count {
            let from = state.offset;
            self.spend(cost::WATCHED_STEP);
            if let Some(segment) = self.slice(state, &mut None, steps, 1) {
                return Some(segment);
            }
            // A jump through a cell is most often a return, which is not what makes the loop.
            if state.offset <= from
                && self.code.get(from + 1).is_some_and(|target| target.index() == state.offset)
            {
                last_jump_back = last_jump_back.max(from + 1);
            }
            if state.offset == earlier.offset {
                let (is_same, bytes) = state.equals(&earlier, &mut witness);
                self.spend(cost::WATCHED_STEP + Self::comparison_cost(bytes));
                if is_same {
                    return Some(SegmentEnd::Failed(Failure::Loops(
                        last_jump_back.checked_sub(1).unwrap_or(from),
                    )));
                }
            }
        }
        None
    }

    /// `None` if the run goes on after so many steps.
    fn slice(
        &mut self,
        state: &mut State<W>,
        draw: &mut Option<u8>,
        steps: &mut u64,
        count: u64,
    ) -> Option<SegmentEnd> {
        if self.budget == 0 {
            return Some(SegmentEnd::OverBudget);
        }
        let State { word_size, offset, low, high, output } = state;
        let count = count.min(self.budget);
        let mut memory = Metered {
            word_size: *word_size,
            low,
            high,
            budget: &mut self.budget,
            cells_used: &mut self.cells_used,
        };
        let expected_length = self.goals.outputs.first().map(|(_, text)| text.len());
        let mut host = Scripted { draw: draw.take(), output, expected_length, bytes_written: 0 };
        let mut processor = Processor::at(*offset, count as usize);
        let is_slow_and_unseen = W::SIZE == WordSize::Unbounded && expected_length.is_none();
        let digits = if is_slow_and_unseen { Digits::Skipped } else { Digits::Printed };
        let exit = interpret_probed(
            &self.code,
            &mut memory,
            &mut processor,
            &mut host,
            &self.watch,
            digits,
        );
        let step_cost = if self.watch.checks_overflow { cost::NO_WRAP_STEP } else { 1 };
        let done = count - processor.fuel as u64;
        self.budget =
            self.budget.saturating_sub(step_cost * done + host.bytes_written * cost::OUTPUT_BYTE);
        *offset = processor.offset;
        *steps += done;

        if let Some(wrap) = self.watch.wrap.take() {
            return Some(SegmentEnd::Failed(Failure::Wraps(wrap)));
        }
        let (stop, segment) = match exit {
            Exit::OutOfFuel => return None,
            Exit::Halted => (Stop::Halted, SegmentEnd::Halted),
            Exit::WaitingForInput
            | Exit::Fault(FaultKind::NoRandomSource | FaultKind::OutputFull) => {
                (Stop::OutOfFuel, SegmentEnd::AtDraw)
            }
            Exit::Fault(FaultKind::MemoryFull) => return Some(SegmentEnd::OverBudget),
            Exit::Fault(kind) => return Some(SegmentEnd::Failed(Failure::Faults(kind))),
        };
        Some(self.judge(state, *steps, stop).unwrap_or(segment))
    }

    /// How the segment ends if it breaks a claim, or one is too large to work out.
    fn judge(&mut self, state: &State<W>, steps: u64, stop: Stop) -> Option<SegmentEnd> {
        let halted = stop == Stop::Halted;
        let breaks = |claim| Some(SegmentEnd::Failed(Failure::Breaks(claim, stop)));
        for &(claim, text) in &self.goals.outputs {
            if !text.as_bytes().starts_with(&state.output)
                || (halted && text.len() != state.output.len())
            {
                return breaks(claim);
            }
        }
        for &(claim, condition) in
            &self.goals.conditions[..if halted { self.goals.conditions.len() } else { 0 }]
        {
            let outcome =
                condition.evaluate(&mut self.stack, &mut self.budget, |moment, address| {
                    if moment == Moment::Start { &self.start } else { state }.value(address)
                });

            match outcome {
                Ok(truth) if truth == Integer::ONE => {}
                Err(Undefined::TooLarge) => return Some(SegmentEnd::OverBudget),
                _ => return breaks(claim),
            }
        }
        breaks(self.goals.most_steps.filter(|&(most, _)| steps > most)?.1)
    }
}
