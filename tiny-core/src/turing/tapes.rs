//! The two ways of keeping a tape that runs in both directions.

use alloc::collections::BTreeSet;
use alloc::format;

use num_bigint::BigInt;

use super::machine::{Direction, Machine, TapeSymbol};
use super::writer::Writer;

pub(super) const FIRST_CELL: usize = 4;
pub(super) const HEAD: usize = 2;
pub(super) const LEFT: usize = 2;
pub(super) const RIGHT: usize = 3;

pub(super) enum Tape<'a> {
    /// `compact`: a cell for each square, with the starting symbols in the middle.
    Cells { start: &'a [TapeSymbol], length: usize },
    /// `mmov-free`: the squares on each side of the head are the digits of a number, the nearest
    /// lowest. In a fixed word, a side must stay below `bound`, so that it can be doubled.
    Numbers { first: TapeSymbol, rest: BigInt, base: u64, bound: Option<u64> },
}

impl Tape<'_> {
    pub(super) fn declare(&self, out: &mut Writer) {
        out.lines(&match self {
            Self::Cells { length, .. } => {
                format!(
                    ".cell head = {HEAD}\n.cell to_symbol = 3\n.cell tape[{length}] = {FIRST_CELL}"
                )
            }
            Self::Numbers { .. } => {
                format!(".cell left = {LEFT}\n.cell right = {RIGHT}\n.cell work\n.cell quotient")
            }
        });
    }

    pub(super) fn load(&self, out: &mut Writer, machine: &Machine) {
        match self {
            Self::Cells { start, length } => {
                let head = (length - start.len().max(1)) / 2;
                out.lines(&format!("    MOV [to_symbol] &symbol\n    MOV [head] &tape + {head}"));
                for (symbol, place) in start.iter().zip(head..).filter(|(symbol, _)| symbol.0 != 0)
                {
                    out.explained(
                        format_args!("MOV [tape + {place}] {}", symbol.0),
                        &machine.symbols[symbol.0],
                    );
                }
                self.read_symbol(out);
            }
            Self::Numbers { first, rest, base, .. } => {
                out.explained(format_args!("MOV [symbol] {}", first.0), &machine.symbols[first.0]);
                out.explained(
                    format_args!("MOV [right] {rest}"),
                    format_args!("the other symbols, in base {base}"),
                );
            }
        }
    }

    /// Whether `[symbol]` is only a copy of the square under the head.
    pub(super) fn needs_writing(&self) -> bool {
        matches!(self, Self::Cells { .. })
    }

    pub(super) fn read_symbol(&self, out: &mut Writer) {
        if self.needs_writing() {
            out.code("MMOV [to_symbol] [head]");
        }
    }

    pub(super) fn write_symbol(&self, out: &mut Writer) {
        if self.needs_writing() {
            out.code("MMOV [head] [to_symbol]");
        }
    }

    pub(super) fn shift(&self, out: &mut Writer, direction: Direction) {
        match self {
            Self::Cells { length, .. } => {
                let end = if direction == Direction::Left { 0 } else { length - 1 };
                out.code(format_args!("JEQ out_of_tape [head] &tape + {end}"));
                out.code(format_args!("{} [head] 1", direction.mnemonic()));
            }
            Self::Numbers { .. } => out.code(format_args!("CALL move_{}", direction.name())),
        }
    }

    pub(super) fn subroutines(&self, out: &mut Writer, directions: &BTreeSet<Direction>) {
        let &Self::Numbers { base, bound, .. } = self else { return };
        for &direction in directions {
            let ahead = direction.name();
            let behind = if direction == Direction::Left { "right" } else { "left" };
            out.heading(format_args!(
                "{behind} = {behind} * {base} + symbol; symbol = {ahead} % {base}; {ahead} = \
                 {ahead} / {base}"
            ));
            out.line(format_args!(".sub move_{ahead}"));
            if let Some(bound) = bound {
                out.code(format_args!("JGT out_of_tape [{behind}] {}", bound / base - 1));
            }
            out.code(format_args!("MOV [work] [{behind}]"));
            for bit in (0..base.ilog2()).rev() {
                out.code(format_args!("ADD [{behind}] [{behind}]"));
                if base >> bit & 1 == 1 {
                    out.code(format_args!("ADD [{behind}] [work]"));
                }
            }
            out.lines(&format!(
                "    ADD [{behind}] [symbol]
    MOV [work] [{ahead}]
    CALL divide
    MOV [{ahead}] [quotient]
    RET
.end"
            ));
        }
        out.heading(format_args!(
            "Long division of work by {base}. Doubling work brings each bit in turn up to power."
        ));
        out.lines(&format!(
            ".sub divide
    .cell power
    .cell bits
    MOV [quotient] 0
    MOV [symbol] 0
    MOV [power] 1
    MOV [bits] 0
measure:
    JGT next_bit [power] [work]
    ADD [power] [power]
    ADD [bits] 1
    JMP measure
next_bit:
    JZ done [bits]
    SUB [bits] 1
    ADD [quotient] [quotient]
    ADD [symbol] [symbol]
    ADD [work] [work]
    JLS reduce [work] [power]
    SUB [work] [power]
    ADD [symbol] 1
reduce:
    JLS next_bit [symbol] {base}
    SUB [symbol] {base}
    ADD [quotient] 1
    JMP next_bit
done:
    RET
.end"
        ));
    }
}
