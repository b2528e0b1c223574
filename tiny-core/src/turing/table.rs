//! The notation of directives and one transition a line.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::field::{Field, bad_direction};
use super::lints::{self, Declared};
use super::machine::{Direction, Machine, State, TapeSymbol, Transition};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::report::Report;
use crate::diagnostics::wording::choices;

const DIRECTIVES: [&str; 4] = [".states", ".symbols", ".start", ".halt"];
pub(super) const TRANSITION_HELP: &str = "a transition is `state symbol next-state write L|R`";

pub(super) fn parse<'a>(lines: &[Vec<Field<'a>>], report: &'a mut Report) -> Machine {
    let states = Names::new("state");
    let symbols = Names::new("symbol");
    Table { states, symbols, machine: Machine::default(), report }.parse(lines)
}

/// The states or the symbols. Without their directive, each name is declared by its first use.
struct Names<'a> {
    kind: &'static str,
    order: Vec<&'a str>,
    places: BTreeMap<&'a str, usize>,
    is_declared: bool,
}

impl<'a> Names<'a> {
    fn new(kind: &'static str) -> Self {
        Self { kind, order: Vec::new(), places: BTreeMap::new(), is_declared: false }
    }

    fn add(&mut self, name: &'a str) -> usize {
        *self.places.entry(name).or_insert_with(|| {
            self.order.push(name);
            self.order.len() - 1
        })
    }

    fn declare(&mut self, fields: &[Field<'a>], report: &mut Report) {
        self.is_declared = true;
        for field in fields {
            if self.places.contains_key(field.text) {
                let message = format!("the {} `{}` is declared twice", self.kind, field.text);
                report.add(Diagnostic::error(field.span, message).with_help("remove one"));
            }
            self.add(field.text);
        }
    }

    fn find(&mut self, field: Field<'a>, report: &mut Report) -> Option<usize> {
        if !self.is_declared || self.places.contains_key(field.text) {
            return Some(self.add(field.text));
        } else if report.is_full() {
            return None;
        }
        let error =
            Diagnostic::error(field.span, format!("undeclared {} `{}`", self.kind, field.text));
        report.fail(error.with_help(choices(
            field.text,
            &format!("{}s", self.kind),
            self.order.iter().copied(),
        )))
    }
}

struct Table<'a> {
    states: Names<'a>,
    symbols: Names<'a>,
    machine: Machine,
    report: &'a mut Report,
}

impl<'a> Table<'a> {
    fn parse(mut self, lines: &[Vec<Field<'a>>]) -> Machine {
        let (directives, transitions): (Vec<_>, Vec<_>) =
            lines.iter().partition(|line| line[0].text.starts_with('.'));
        let mut starts = Vec::new();
        let mut halts = Vec::new();
        for line in directives {
            let Field { text, span } = line[0];
            let names = &line[1..];
            match text.to_ascii_lowercase().as_str() {
                known if names.is_empty() && DIRECTIVES.contains(&known) => {
                    self.report.add(
                        Diagnostic::error(span, format!("`{text}` names nothing"))
                            .with_help("put the names after it, on this line"),
                    );
                }
                ".states" => self.states.declare(names, self.report),
                ".symbols" => self.symbols.declare(names, self.report),
                ".start" => starts.extend(names),
                ".halt" => halts.extend(names),
                _ => {
                    let error = Diagnostic::error(span, format!("unknown directive `{text}`"));
                    self.report.add(error.with_help(choices(
                        text,
                        "directives",
                        DIRECTIVES.into_iter(),
                    )));
                }
            }
        }
        if !self.symbols.is_declared {
            self.symbols.add("0");
        }
        for line in &transitions {
            self.transition(line);
        }
        let declared = Declared {
            states: self.states.is_declared,
            symbols: self.symbols.is_declared,
            halting: !halts.is_empty(),
        };
        self.settle_ends(&starts, &halts);
        if !self.report.has_errors() {
            let rows: Vec<_> =
                transitions.iter().filter_map(|line| line.first_chunk().copied()).collect();
            lints::warn(&rows, declared, self.report);
        }
        if self.states.order.is_empty() && !self.report.has_errors() {
            self.report.add(
                Diagnostic::error(lines[0][0].span, "the machine has no states")
                    .with_help(TRANSITION_HELP),
            );
        }
        let owned = |names: Names<'_>| names.order.into_iter().map(String::from).collect();
        Machine { states: owned(self.states), symbols: owned(self.symbols), ..self.machine }
    }

    fn transition(&mut self, line: &[Field<'a>]) -> Option<()> {
        let span = line[0].span.to(line[line.len() - 1].span);
        let &[state, read, next, write, direction] = line else {
            let error = Diagnostic::error(
                span,
                format!("a transition has 5 fields, and this has {}", line.len()),
            );
            return self.report.fail(error.with_help(TRANSITION_HELP));
        };
        let [state, next] =
            [state, next].map(|name| self.states.find(name, self.report).map(State));
        let [read, write] =
            [read, write].map(|name| self.symbols.find(name, self.report).map(TapeSymbol));
        let direction =
            Direction::named(direction.text).or_else(|| self.report.fail(bad_direction(direction)));
        let transition = Transition {
            state: state?,
            read: read?,
            next: next?,
            write: write?,
            direction: direction?,
            span,
        };
        let first = self.machine.add(transition).err()?.span;
        let message = format!("a second transition for `{}` on `{}`", line[0].text, line[1].text);
        self.report.fail(
            Diagnostic::error(span, message)
                .with_related(first, "the first is here")
                .with_help("keep one"),
        )
    }

    /// Without `.halt`, a state called `halt` halts, or failing that each one with no transition.
    fn settle_ends(&mut self, starts: &[Field<'a>], halts: &[Field<'a>]) {
        // A start or halting state that no transition names is a misspelling.
        self.states.is_declared |=
            !self.machine.transitions.is_empty() && !self.report.has_errors();
        let mut find = |field: &Field<'a>| self.states.find(*field, self.report).map(State);
        let start = starts.first().and_then(&mut find);
        self.machine.halting = halts.iter().filter_map(find).collect();
        self.machine.start = start.unwrap_or_default();
        if let Some(second) = starts.get(1) {
            self.report
                .add(Diagnostic::error(second.span, "a second start state").with_help("keep one"));
        }
        if halts.is_empty() {
            let dead_ends = (0..self.states.order.len())
                .map(State)
                .filter(|&state| self.machine.leaving(state).next().is_none());
            let (named, others): (Vec<_>, _) = dead_ends
                .partition(|state| self.states.order[state.0].eq_ignore_ascii_case("halt"));
            self.machine.halting = if named.is_empty() { others } else { named };
        }
        self.machine.halting.sort_unstable();
        self.machine.halting.dedup();
        for transition in self
            .machine
            .transitions
            .iter()
            .filter(|transition| self.machine.halts_in(transition.state))
        {
            let message = format!(
                "`{}` halts, so this transition can never be taken",
                self.states.order[transition.state.0]
            );
            self.report.add(
                Diagnostic::error(transition.span, message)
                    .with_help("remove it, or take the state off `.halt`"),
            );
        }
    }
}
