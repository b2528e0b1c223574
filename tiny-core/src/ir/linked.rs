//! Assembled code, with what the checks and the macros need to know about each word.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};

use super::cell_names::CellNames;
use super::clause::Clauses;
use super::contract::{Enum, Field, FieldType, OpaqueContract, signature};
use super::proof::{Proof, RustAddress};
use super::rust_values::RustValues;
use super::site::{Site, SiteKind};
use super::value::Value;
use crate::diagnostics::source::Span;
use crate::machine::isa::{Mnemonic, OperandKind, Version};
use crate::machine::translated::count_slots;
use crate::machine::{AnyWord, FaultKind};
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
    /// What depends on Rust values.
    pub rust: RustValues,
    /// The offset of each literal that is itself the offset of some `.data`, in order.
    pub(crate) data_offsets: Vec<usize>,
    /// The global names.
    pub symbols: Vec<Symbol>,
    /// The addresses that the assembler chose itself.
    pub placed_cells: Vec<Range<u64>>,
    /// Every `.cell` whose address is known, local ones too.
    pub cells: CellNames,
    /// The subroutines that are called, in the order of their code.
    pub(crate) subroutines: Vec<Subroutine>,
    /// For the command: every label and subroutine, by offset. A subroutine comes before its first label.
    #[cfg(feature = "asm")]
    pub(crate) labels: Vec<(usize, String)>,
    /// One past the highest cell that the program names. A pointer may reach further.
    pub cells_named: u64,
    /// The contract, in the order of the source. It is empty if there is none.
    pub contract: Vec<Field>,
    /// The rest of the contract.
    pub clauses: Clauses,
    /// In place of both, if the program is read from a compact image.
    pub opaque_contract: Option<OpaqueContract>,
    /// The global enums.
    pub enums: Vec<Enum>,
    /// What each instruction that comes from a statement stands for, by its offset.
    pub sites: BTreeMap<usize, Site>,
    /// The source of each `.expect`, for a module's documentation.
    pub expectations: Vec<String>,
    /// The latest version among the opcodes that a run may meet.
    pub opcode_version: Version,
    /// `None` until the claims are proved, and if there are none.
    pub proof: Option<Proof>,
}

impl Linked {
    /// How many cells the `vm()` of a module may have. They must fit a stack.
    pub const MODULE_CELLS: RangeInclusive<u64> = 256..=65_536;

    /// One past the highest cell that the program is known to use.
    pub fn cells_used(&self) -> u64 {
        self.cells_named.max(self.proof.as_ref().map_or(0, |proof| proof.cells_reached))
    }

    /// The worst case, if there is a proof.
    pub fn max_steps(&self) -> Option<u64> {
        self.proof.as_ref().map(|proof| proof.max_steps)
    }

    /// Whether it is proved that no instruction at all wraps.
    pub fn never_wraps(&self) -> bool {
        self.proof.as_ref().is_some_and(|proof| proof.never_wraps)
    }

    /// The Rust values that a proved run uses as addresses.
    pub fn rust_addresses(&self) -> &[RustAddress] {
        self.proof.as_ref().map_or(&[], |proof| &proof.rust_addresses)
    }

    /// Whether some formula has an operator that must not overflow, and could.
    pub(crate) fn has_exact_operators(&self) -> bool {
        self.sites
            .iter()
            .any(|(&offset, site)| matches!(site.kind, SiteKind::Exact(_)) && self.can_wrap(offset))
    }

    /// Whether the exact result of the instruction at an offset can be outside the word.
    pub(crate) fn can_wrap(&self, offset: usize) -> bool {
        use Mnemonic::{Add, Div, Mul, Not, Shl, Sub};
        self.instruction_at(offset)
            .is_some_and(|found| matches!(found.mnemonic, Add | Sub | Mul | Div | Shl | Not))
    }

    /// The place to blame for a fault or an overflow at an offset.
    pub(crate) fn span_at(&self, offset: usize) -> Option<Span> {
        self.sites.get(&offset).map(|site| site.span).or(self.spans.get(offset).copied())
    }

    /// The version of the format that its image needs.
    pub fn image_version(&self) -> Version {
        let for_word = if self.word_size.is_signed() { Version::V2 } else { Version::V1 };
        let for_contract = if self.needs_digest() { Version::V3 } else { Version::V1 };
        self.opcode_version.max(for_word).max(for_contract)
    }

    /// If a type is an enum, the names of its variants, in order.
    pub fn variants(&self, type_: &FieldType) -> Option<Vec<String>> {
        let FieldType::Enum { name, .. } = type_ else { return None };
        let declared = self.enums.iter().find(|declared| declared.name == *name)?;
        Some(declared.variants.iter().map(|variant| variant.name.clone()).collect())
    }

    /// Whether the word or the contract is more than the records of versions 1 and 2 can say.
    pub fn needs_digest(&self) -> bool {
        let mut types = self.contract.iter().flat_map(Field::types);
        self.word_size == WordSize::I64
            || !self.clauses.is_empty()
            || types.any(|type_| matches!(type_, FieldType::Enum { .. }))
    }

    /// How many slots a `Translated` script takes for it, or why it cannot be translated.
    pub fn slot_count(&self) -> Result<usize, FaultKind> {
        // Only rustc knows which instruction such a Rust value makes, or where it jumps to.
        for &offset in self.rust.words.keys() {
            let before = offset.checked_sub(1).filter(|&before| self.roles[before] == Role::Opcode);
            if self.roles[offset] == Role::Data {
                return Err(FaultKind::UnknownOpcode);
            } else if before
                .and_then(|before| self.instruction_at(before))
                .is_some_and(|found| found.mnemonic.jumps())
            {
                return Err(FaultKind::JumpIntoInstruction);
            }
        }
        let code = self.words.iter().map(|word| word.to::<AnyWord>().unwrap_or(-1));
        let cells = usize::try_from(self.cells_used().max(1)).unwrap_or(usize::MAX);
        count_slots(code, cells, &mut alloc::vec![false; self.words.len()])
    }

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
        if [offset + 1 + position, start].iter().any(|at| self.rust.words.contains_key(at)) {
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
        if self.rust.words.contains_key(&first) {
            return None;
        }
        let first: u64 = self.words[first].to()?;
        let last = first.checked_add(last_index)?;
        Integer::from(last).fits(self.word_size).then_some(first..=last)
    }

    /// Whether only rustc knows which instruction is at an offset, or what that indexes.
    pub fn is_opaque(&self, offset: usize) -> bool {
        let is_indexed = || {
            self.instruction_at(offset).is_some_and(|found| found.descriptor_position().is_some())
        };
        !self.rust.words.is_empty()
            && (self.rust.words.contains_key(&offset)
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
