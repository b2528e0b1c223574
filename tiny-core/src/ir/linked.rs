//! Assembled code, with what the checks and the macros need to know about each word.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};

use super::cell_names::CellNames;
use super::contract::{Field, signature};
use super::value::Value;
use crate::diagnostics::source::Span;
use crate::machine::isa::{Mnemonic, OperandKind};
use crate::machine::{Instruction, Word, WordSize};
use crate::numbers::integer::Integer;

/// What the source meant a word to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The start of an instruction.
    Opcode,
    /// The start of the return that `.end` implies.
    ImpliedOpcode,
    /// An operand that involves no label.
    Operand,
    /// An operand that does.
    LabelOperand,
    /// A word of `.data`, which may be anything.
    Data,
    /// A word that keeps the code before it from running on, into subroutines or descriptors.
    Fence,
    /// A word of the descriptor of a table or a buffer.
    Descriptor,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    /// The address of a cell, or of a buffer's first.
    Cell,
    /// The offset of a label or subroutine.
    Label,
    /// A `.const`.
    Constant,
}

/// A name that is not local to a subroutine.
#[derive(Clone, Debug)]
pub struct Symbol {
    /// As it was written.
    pub name: String,
    /// Where it was defined.
    pub span: Span,
    /// What it stands for.
    pub kind: SymbolKind,
    /// `None` if an error left it without one.
    pub value: Option<Value>,
    /// Its doc comment.
    pub doc: String,
}

/// A value with Rust values in it, which deserves a warning unless it is in `0..end`.
#[derive(Clone, Debug)]
pub struct RustBound {
    /// The value.
    pub value: Value,
    /// One past the largest that is right.
    pub end: u64,
    /// The warning.
    pub message: String,
}

/// What a `LOAD` or a `STORE` indexes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Array {
    /// The offsets of a table's values in the code.
    Table(Range<usize>),
    /// Cells.
    Buffer {
        /// The offset of the word that holds the first address.
        first: usize,
        /// The highest index, which is not negative.
        last_index: u64,
    },
}

/// A `.sub`, as it was laid out.
#[derive(Clone, Debug)]
pub(crate) struct Subroutine {
    pub(crate) code: Range<usize>,
    pub(crate) return_cell: Option<usize>,
}

/// The assembler's result.
#[derive(Clone, Debug, Default)]
pub struct Linked {
    /// What every word fits.
    pub word_size: WordSize,
    /// The code, with zero for each word that depends on Rust values.
    pub words: Vec<Integer>,
    /// One for each word. Stored bytecode has none.
    pub(crate) roles: Vec<Role>,
    /// One for each word. An opcode's covers its whole instruction. Stored bytecode has none.
    pub(crate) spans: Vec<Span>,
    /// The words that depend on Rust values, by offset.
    pub rust_words: BTreeMap<usize, Value>,
    /// The index of each Rust value that the program uses as one. A lone name from `macro_rules!` may
    /// turn out to be the program's own, or a type.
    pub rust_values_used: BTreeSet<usize>,
    /// The offset of each literal that is itself the offset of some `.data`, in order.
    pub(crate) data_offsets: Vec<usize>,
    /// The global names.
    pub symbols: Vec<Symbol>,
    /// The addresses that the assembler chose itself.
    pub placed_cells: Vec<Range<u64>>,
    /// The cells that the program names by Rust values, with their lengths.
    pub rust_cells: Vec<(Value, u64)>,
    /// The offset of each word that is a Rust value and that a proved run uses as an address,
    /// unless `cells_used` covers every value that it could have. Each comes with the number of cells
    /// that may be reached from there.
    pub rust_addresses: Vec<(usize, u64)>,
    /// What only rustc can hold to its bounds.
    pub rust_bounds: Vec<RustBound>,
    /// Every `.cell` whose address is known, local ones too.
    pub cells: CellNames,
    /// The subroutines that are called, in the order of their code.
    pub(crate) subroutines: Vec<Subroutine>,
    /// For the command: every label and subroutine, by offset. A subroutine comes before its first label.
    #[cfg(feature = "asm")]
    pub(crate) labels: Vec<(usize, String)>,
    /// One past the highest cell that the program is known to use.
    pub cells_used: u64,
    /// The contract, in the order of the source. It is empty if there is none.
    pub contract: Vec<Field>,
    /// The source of each `.expect`, for a module's documentation.
    pub expectations: Vec<String>,
    /// Whether it is proved that no instruction at all wraps.
    pub never_wraps: bool,
    /// With signed words: the offset of each Rust value that is an address. rustc refuses a negative
    /// one, so a proof need not try any.
    pub rust_address_words: Vec<usize>,
    /// Whether a run may meet an instruction that is not one of the classic ones.
    pub runs_extensions: bool,
    /// The proved worst case.
    pub max_steps: Option<u64>,
    /// Whether that is only a bound, which perhaps no run reaches.
    pub is_only_bound: bool,
}

impl Linked {
    /// How many cells the `vm()` of a module may have. They must fit a stack.
    pub const MODULE_CELLS: RangeInclusive<u64> = 256..=65_536;

    /// The records of its contract as an image has them, and the place in `contract` of each.
    pub fn signature(&self) -> (Vec<u8>, Vec<usize>) {
        signature(&self.contract, self.word_size)
    }

    /// The instruction at an offset, in which each word that depends on Rust values is zero.
    pub fn instruction_at(&self, offset: usize) -> Option<Instruction<'_, Integer>> {
        Instruction::read(&self.words, offset, Integer::to).ok()
    }

    /// What the instruction at an offset indexes. A broken descriptor is an empty table. It is `None`
    /// for other instructions, and where Rust values decide the descriptor's place or length.
    pub fn array_at(&self, offset: usize) -> Option<Array> {
        let instruction = self.instruction_at(offset)?;
        let position = instruction.descriptor_position()?;
        let start = instruction.operands[position].to().unwrap_or(usize::MAX);
        if [offset + 1 + position, start].iter().any(|at| self.rust_words.contains_key(at)) {
            return None;
        }
        let Some([last, rest @ ..]) = self.words.get(start..) else {
            return Some(Array::Table(0..0));
        };
        let last_index = last.to().unwrap_or(u64::MAX);
        Some(if last.is_negative() || rest.is_empty() {
            Array::Table(0..0)
        } else if instruction.kinds[position] == OperandKind::Table {
            Array::Table(start + 1..start + 2 + last_index.min(rest.len() as u64 - 1) as usize)
        } else {
            Array::Buffer { first: start + 1, last_index }
        })
    }

    /// The cells of the buffer that the instruction at an offset indexes, if their addresses are known.
    pub fn buffer_at(&self, offset: usize) -> Option<RangeInclusive<u64>> {
        let Array::Buffer { first, last_index } = self.array_at(offset)? else { return None };
        let first: u64 =
            self.words[first].to().filter(|_| !self.rust_words.contains_key(&first))?;
        let last = first.checked_add(last_index)?;
        Integer::from(last).fits(self.word_size).then_some(first..=last)
    }

    /// Whether only rustc knows which instruction is at an offset, or what that indexes.
    pub fn is_opaque(&self, offset: usize) -> bool {
        let is_indexed = || {
            self.instruction_at(offset).is_some_and(|found| found.descriptor_position().is_some())
        };
        !self.rust_words.is_empty()
            && (self.rust_words.contains_key(&offset)
                || (is_indexed() && self.array_at(offset).is_none()))
    }

    /// Whether the source has one of these instructions, or data that reads as one.
    pub(crate) fn may_run(&self, mnemonics: &[Mnemonic]) -> bool {
        let mut starts =
            (0..self.roles.len()).filter(|&at| matches!(self.roles[at], Role::Opcode | Role::Data));
        starts.any(|at| {
            self.instruction_at(at).is_some_and(|found| mnemonics.contains(&found.mnemonic))
        })
    }

    /// The code in words of its own size.
    pub(crate) fn code<W: Word>(&self) -> Option<Vec<W>> {
        (W::SIZE == self.word_size).then(|| self.words.iter().map(Integer::word).collect())?
    }
}
