//! The layout of Verkamp's article, word for word.

use alloc::format;

use super::machine::{Machine, TapeSymbol};
use super::writer::Writer;

pub(super) const STATE: usize = 0;
pub(super) const HEAD: usize = 1;
pub(super) const SYMBOL: usize = 3;
pub(super) const TAPE: usize = 4;

pub(super) fn write(out: &mut Writer, machine: &Machine, tape: &[TapeSymbol], tape_cells: usize) {
    out.lines(&format!(
        ".cell state = {STATE}\n.cell head = {HEAD}\n.cell to_symbol = 2\n.cell symbol = {SYMBOL}"
    ));
    out.line(format_args!(".cell tape[{tape_cells}] = {TAPE}"));
    if machine.transitions.is_empty() || machine.halting.is_empty() {
        out.line(".allow unreachable, unused");
    }
    out.line("");
    out.explained(
        format_args!("MOV [state] {}", machine.start.0),
        &machine.states[machine.start.0],
    );
    out.code("MOV [head] &tape");
    out.code("MOV [to_symbol] &symbol");
    for (place, symbol) in tape.iter().enumerate() {
        out.explained(
            format_args!("MOV [tape + {place}] {}", symbol.0),
            &machine.symbols[symbol.0],
        );
    }

    out.line("");
    out.label("step");
    for state in &machine.halting {
        out.explained(format_args!("JEQ halted [state] {}", state.0), &machine.states[state.0]);
    }
    out.lines("    JMP rule_0\nhalted:\n    HALT");

    for (rule, transition) in machine.transitions.iter().enumerate() {
        let state = transition.state.0;
        let read = transition.read.0;
        let next = transition.next.0;
        let write = transition.write.0;
        let following = rule + 1;
        let shift = transition.direction.mnemonic();
        out.origin = Some(transition.span);
        out.heading(machine.describe(transition));
        out.lines(&format!(
            "rule_{rule}:
    MMOV [to_symbol] [head]
    JEQ rule_{rule}_state [state] {state}
    JMP rule_{following}
rule_{rule}_state:
    JEQ rule_{rule}_symbol [symbol] {read}
    JMP rule_{following}
rule_{rule}_symbol:
    MOV [state] {next}
    MOV [symbol] {write}
    MMOV [head] [to_symbol]
    {shift} [head] 1
    JMP step"
        ));
    }
    out.heading("no transition applies");
    out.label(format_args!("rule_{}", machine.transitions.len()));
    out.code("HALT");
}
