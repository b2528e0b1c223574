//! A Turing machine, whatever notation it came in.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::string::String;
use alloc::vec::Vec;

use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::{Sources, Span};

/// A state's place in declared order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct State(pub(super) usize);

/// A symbol's place in declared order. The blank is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TapeSymbol(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Direction {
    Left,
    Right,
}

impl Direction {
    pub(super) fn named(name: &str) -> Option<Self> {
        match name {
            "L" | "l" => Some(Self::Left),
            "R" | "r" => Some(Self::Right),
            _ => None,
        }
    }

    pub(super) const fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
        }
    }

    /// The instruction that moves a head this way.
    pub(super) const fn mnemonic(self) -> &'static str {
        match self {
            Self::Left => "SUB",
            Self::Right => "ADD",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    pub(super) state: State,
    pub(super) read: TapeSymbol,
    pub(super) next: State,
    pub(super) write: TapeSymbol,
    pub(super) direction: Direction,
    pub(super) span: Span,
}

/// A deterministic Turing machine with one tape.
#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub(super) states: Vec<String>,
    pub(super) symbols: Vec<String>,
    pub(super) start: State,
    /// Sorted.
    pub(super) halting: Vec<State>,
    /// In the file's order.
    pub(super) transitions: Vec<Transition>,
    /// Each pair's place among the transitions.
    pub(super) table: BTreeMap<(State, TapeSymbol), usize>,
    pub(super) sources: Sources,
    pub(super) warnings: Vec<Diagnostic>,
}

impl Machine {
    /// What in its file is probably not what was meant, such as a mistyped state.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The states that it halts in.
    #[doc(hidden)]
    pub fn halting_states(&self) -> impl ExactSizeIterator<Item = &str> {
        self.halting.iter().map(|state| self.states[state.0].as_str())
    }

    /// The state after at most so many transitions from a `tape`, and how many there were.
    pub(super) fn follow(&self, tape: &[TapeSymbol], most: u64) -> (State, u64) {
        let rows: Vec<Vec<_>> = (0..self.states.len())
            .map(|state| self.leaving(State(state)).copied().collect())
            .collect();
        let mut tape = VecDeque::from_iter(tape.iter().map(|symbol| symbol.0 as u32));
        let mut head = 0;
        let mut state = self.start;
        for moves in 0..most {
            if head == tape.len() {
                tape.push_back(0);
            }
            let row = &rows[state.0];
            let Ok(found) =
                row.binary_search_by_key(&(tape[head] as usize), |transition| transition.read.0)
            else {
                return (state, moves);
            };
            state = row[found].next;
            tape[head] = row[found].write.0 as u32;
            match row[found].direction {
                Direction::Right => head += 1,
                Direction::Left if head == 0 => tape.push_front(0),
                Direction::Left => head -= 1,
            }
        }
        (state, most)
    }

    pub(super) fn halts_in(&self, state: State) -> bool {
        self.halting.binary_search(&state).is_ok()
    }

    /// The transitions out of a state, by symbol.
    pub(super) fn leaving(&self, state: State) -> impl Iterator<Item = &Transition> {
        self.table
            .range((state, TapeSymbol(0))..=(state, TapeSymbol(usize::MAX)))
            .map(|(_, &place)| &self.transitions[place])
    }

    /// Adds a transition, or gives the one that its pair has already.
    pub(super) fn add(&mut self, transition: Transition) -> Result<(), &Transition> {
        let place = *self
            .table
            .entry((transition.state, transition.read))
            .or_insert(self.transitions.len());
        if place < self.transitions.len() {
            return Err(&self.transitions[place]);
        }
        self.transitions.push(transition);
        Ok(())
    }

    /// A transition in words, for a comment.
    pub(super) fn describe(&self, transition: &Transition) -> String {
        let Transition { state, read, next, write, direction, .. } = *transition;
        let state = &self.states[state.0];
        let next = &self.states[next.0];
        let read = &self.symbols[read.0];
        let write = &self.symbols[write.0];
        alloc::format!("{state} on {read}: write {write}, go {}, to {next}", direction.name())
    }
}
