//! The code that `compact` and `mmov-free` share: the state is the program counter.
//!
//! A state has an entrance for each direction that the head arrives from, which moves the head.
//! Then it finds its transition by binary search on the symbol, and jumps to the next entrance.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::machine::{Direction, Machine, State, TapeSymbol, Transition};
use super::tapes::Tape;
use super::writer::Writer;

pub(super) const STATUS: usize = 0;
pub(super) const SYMBOL: usize = 1;

// What `[status]` holds at `HALT`. Past these, it names a state that had no transition.
pub(super) const HALTED: usize = 1;
pub(super) const OUT_OF_TAPE: usize = 2;
pub(super) const STUCK: usize = 3;

/// Whether a transition changes the symbol, or may skip writing it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Change {
    Writes,
    Keeps,
}

/// What a state does on the symbols from `first` up to the next case's.
struct Case<'a> {
    first: TapeSymbol,
    write: Option<TapeSymbol>,
    target: String,
    transition: Option<&'a Transition>,
}

struct States<'a> {
    out: &'a mut Writer,
    machine: &'a Machine,
    tape: &'a Tape<'a>,
    labels: BTreeMap<State, String>,
    /// The entrances that some transition uses.
    entrances: BTreeSet<(State, Direction, Change)>,
}

pub(super) fn write(out: &mut Writer, machine: &Machine, tape: &Tape<'_>) {
    let reachable = reachable(machine);
    let mut states = States {
        out,
        machine,
        tape,
        labels: labels(machine, &reachable),
        entrances: BTreeSet::new(),
    };
    let onward = reachable
        .iter()
        .flat_map(|&state| machine.leaving(state))
        .filter(|transition| !machine.halts_in(transition.next));
    states.entrances = onward
        .map(|transition| (transition.next, transition.direction, states.change(transition)))
        .collect();
    let directions: BTreeSet<_> =
        states.entrances.iter().map(|&(_, direction, _)| direction).collect();

    states.out.lines(&format!(".cell status = {STATUS}\n.cell symbol = {SYMBOL}"));
    tape.declare(states.out);
    states.out.lines(".allow unreachable, unused\n\n    JMP load");
    states.out.heading("the ends of a run");
    states.out.label("halted");
    tape.write_symbol(states.out);
    states.out.lines(&format!(
        "    MOV [status] {HALTED}
    HALT
out_of_tape:
    MOV [status] {OUT_OF_TAPE}
    HALT"
    ));
    reachable.iter().for_each(|&state| states.state(state));

    // Last, because byte code may run past offset 255 so long as nothing jumps there.
    states.out.heading("the starting tape");
    states.out.label("load");
    tape.load(states.out, machine);
    let start = states.labels.get(&machine.start).map_or("halted", String::as_str);
    states.out.code(format_args!("JMP {start}"));
    tape.subroutines(states.out, &directions);
}

/// The states that can be reached and do not halt.
pub(super) fn reachable(machine: &Machine) -> BTreeSet<State> {
    let mut found = BTreeSet::new();
    let mut pending = alloc::vec![machine.start];
    while let Some(state) = pending.pop() {
        if !machine.halts_in(state) && found.insert(state) {
            pending.extend(machine.leaving(state).map(|transition| transition.next));
        }
    }
    found
}

/// The number keeps labels apart, whatever the states are called.
pub(super) fn labels(machine: &Machine, states: &BTreeSet<State>) -> BTreeMap<State, String> {
    let label = |state: State| {
        let letters = machine.states[state.0]
            .chars()
            .take(32)
            .map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' });
        format!("s{}_{}", state.0, letters.collect::<String>())
    };
    states.iter().map(|&state| (state, label(state))).collect()
}

impl<'a> States<'a> {
    fn change(&self, transition: &Transition) -> Change {
        if transition.write != transition.read && self.tape.needs_writing() {
            Change::Writes
        } else {
            Change::Keeps
        }
    }

    fn entrance(&self, state: State, direction: Direction, change: Change) -> String {
        format!(
            "{}_{}{}",
            self.labels[&state],
            if change == Change::Writes { "write_" } else { "" },
            direction.name()
        )
    }

    fn state(&mut self, state: State) {
        let machine = self.machine;
        let label = self.labels[&state].clone();
        self.out.origin = machine.leaving(state).next().map(|first| first.span).or(self.out.origin);
        self.out.heading(format_args!("state {}", machine.states[state.0]));
        let mut has_entrance = false;
        // The last entrance needs no jump, so it goes to the way that the state sweeps by itself.
        let mut directions = [Direction::Left, Direction::Right];
        directions.sort_by_key(|&way| {
            machine.leaving(state).any(|own| own.next == state && own.direction == way)
        });
        for direction in directions {
            let used = [Change::Writes, Change::Keeps].map(|change| {
                self.entrances.contains(&(state, direction, change)).then_some(change)
            });
            if used == [None, None] {
                continue;
            } else if core::mem::replace(&mut has_entrance, true) {
                self.out.code(format_args!("JMP {label}"));
            }
            for change in used.into_iter().flatten() {
                self.out.label(self.entrance(state, direction, change));
                if change == Change::Writes {
                    self.tape.write_symbol(self.out);
                }
            }
            self.tape.shift(self.out, direction);
        }
        self.out.label(&label);
        self.tape.read_symbol(self.out);
        let cases = self.cases(state);
        self.search(&label, &cases);
        if cases.iter().any(|case| case.transition.is_none()) {
            self.out
                .lines(&format!("{label}_stuck:\n    MOV [status] {}\n    HALT", STUCK + state.0));
        }
    }

    /// Neighbouring symbols that lead to the same code are one case.
    fn cases(&self, state: State) -> Vec<Case<'a>> {
        let stuck = |first| Case {
            first,
            write: None,
            target: format!("{}_stuck", self.labels[&state]),
            transition: None,
        };
        let mut cases = Vec::new();
        let mut next = TapeSymbol(0);
        for transition in self.machine.leaving(state) {
            cases.extend((next < transition.read).then(|| stuck(next)));
            let target = match self.machine.halts_in(transition.next) {
                true => "halted".into(),
                false => {
                    self.entrance(transition.next, transition.direction, self.change(transition))
                }
            };
            let write = (transition.write != transition.read).then_some(transition.write);
            cases.push(Case {
                first: transition.read,
                write,
                target,
                transition: Some(transition),
            });
            next = TapeSymbol(transition.read.0 + 1);
        }
        cases.extend((next.0 < self.machine.symbols.len()).then(|| stuck(next)));
        cases.dedup_by(|later, earlier| {
            (later.write, &later.target) == (earlier.write, &earlier.target)
        });
        cases
    }

    fn search(&mut self, label: &str, cases: &[Case<'_>]) {
        let (low, high) = cases.split_at(cases.len() / 2);
        let split = high[0].first.0;
        match (low, high) {
            ([], [only]) => {
                if let Some(write) = only.write {
                    self.out.code(format_args!("MOV [symbol] {}", write.0));
                }
                self.jump(format!("JMP {}", only.target), only);
            }
            ([only @ Case { write: None, .. }], _) => {
                self.jump(format!("JLS {} [symbol] {split}", only.target), only);
                self.search(label, high);
            }
            (_, [only @ Case { write: None, .. }]) => {
                self.jump(format!("JGT {} [symbol] {}", only.target, split - 1), only);
                self.search(label, low);
            }
            _ => {
                self.out.code(format_args!("JGT {label}_from_{split} [symbol] {}", split - 1));
                self.search(label, low);
                self.out.label(format_args!("{label}_from_{split}"));
                self.search(label, high);
            }
        }
    }

    fn jump(&mut self, instruction: String, case: &Case<'_>) {
        self.out.origin = case.transition.map(|transition| transition.span).or(self.out.origin);
        self.out.explained(
            instruction,
            case.transition
                .map_or("no transition".into(), |transition| self.machine.describe(transition)),
        );
    }
}
