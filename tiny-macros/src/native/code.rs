//! The assembled words, read as instructions.

use std::collections::{BTreeMap, BTreeSet};

use tiny_core::__private::asm::{Linked, Role};
use tiny_core::__private::{Mnemonic, OperandKind, decode};

/// A word of code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Word {
    Known(u32),
    /// Only rustc knows the word at this offset.
    Rust(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operand {
    Cell(Word),
    Literal(Word),
}

#[derive(Clone)]
pub(super) struct Instruction {
    pub(super) offset: usize,
    pub(super) mnemonic: Mnemonic,
    pub(super) operands: Vec<Operand>,
}

impl Operand {
    pub(super) fn known_cell(self) -> Option<u32> {
        match self {
            Self::Cell(Word::Known(address)) => Some(address),
            _ => None,
        }
    }

    pub(super) fn known_literal(self) -> Option<u32> {
        match self {
            Self::Literal(Word::Known(value)) => Some(value),
            _ => None,
        }
    }
}

impl Instruction {
    pub(super) fn next(&self) -> usize {
        self.offset + 1 + self.operands.len()
    }

    /// The cell that it is known to write.
    pub(super) fn written(&self) -> Option<u32> {
        self.operands.first()?.known_cell().filter(|_| self.mnemonic.writes_first_operand())
    }

    /// The cell and the value of a `MOV [a] b`.
    pub(super) fn assignment(&self) -> Option<(u32, u32)> {
        self.written()
            .filter(|_| self.mnemonic == Mnemonic::Mov)
            .zip(self.operands.get(1)?.known_literal())
    }

    pub(super) fn jump_target(&self) -> Option<Operand> {
        self.operands.first().copied().filter(|_| self.mnemonic.jumps())
    }
}

/// What the program's instructions store in one cell.
#[derive(Default)]
pub(super) struct Stores {
    pub(super) literals: BTreeSet<u32>,
    pub(super) any_computed: bool,
}

pub(super) struct Code<'a> {
    pub(super) linked: &'a Linked,
    /// The instructions as written, and any that the data may hold.
    pub(super) instructions: Vec<Instruction>,
    pub(super) stores: BTreeMap<u32, Stores>,
}

impl<'a> Code<'a> {
    pub(super) fn new(linked: &'a Linked) -> Self {
        let mut code = Self { linked, instructions: Vec::new(), stores: BTreeMap::new() };
        let starts = (0..linked.words.len()).filter(|&offset| code.is_start(offset));
        code.instructions = starts.filter_map(|offset| code.decode(offset)).collect();
        for instruction in &code.instructions {
            let Some(cell) = instruction.written() else { continue };
            let stores = code.stores.entry(cell).or_default();
            match instruction.assignment() {
                Some((_, value)) => stores.literals.extend([value]),
                None => stores.any_computed = true,
            }
        }
        code
    }

    pub(super) fn is_start(&self, offset: usize) -> bool {
        matches!(
            self.linked.roles.get(offset),
            Some(Role::Opcode | Role::ImpliedOpcode | Role::Data)
        )
    }

    pub(super) fn word(&self, offset: usize) -> Option<Word> {
        let known = self.linked.words.get(offset)?.to()?;
        Some(if self.linked.rust_words.contains_key(&offset) {
            Word::Rust(offset)
        } else {
            Word::Known(known)
        })
    }

    /// `None` for what only the interpreter can deal with.
    pub(super) fn decode(&self, offset: usize) -> Option<Instruction> {
        let Word::Known(opcode) = self.word(offset)? else { return None };
        let (mnemonic, kinds) = decode(opcode.try_into().ok()?)?;
        let operands = kinds.iter().zip(offset + 1..).map(|(kind, offset)| match kind {
            OperandKind::Cell => self.word(offset).map(Operand::Cell),
            OperandKind::Literal => self.word(offset).map(Operand::Literal),
        });
        let instruction =
            Instruction { offset, mnemonic, operands: operands.collect::<Option<_>>()? };
        let target = instruction.jump_target().and_then(Operand::known_literal);
        let may_fault = target.is_some_and(|target| target as usize >= self.linked.words.len());
        (mnemonic != Mnemonic::Halt && !may_fault).then_some(instruction)
    }
}
