//! An instruction whose operands may be Rust values, for the symbolic prover and for native code.

use alloc::vec::Vec;

use crate::ir::linked::Linked;

use crate::machine::Instruction;
use crate::machine::effect::Destination;
use crate::machine::isa::{Mnemonic, OperandKind};

/// One operand of an [`Op`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand {
    pub(crate) kind: OperandKind,
    /// Where its word is.
    pub offset: usize,
    /// `None` if only rustc knows it.
    pub word: Option<i64>,
}

impl Operand {
    /// The word at an offset of the code, as a literal.
    pub fn literal_at(linked: &Linked, offset: usize) -> Self {
        let word =
            if linked.rust.words.contains_key(&offset) { None } else { linked.words[offset].to() };
        Self { kind: OperandKind::Literal, offset, word }
    }

    /// Whether its word is an address.
    pub fn is_cell(self) -> bool {
        self.kind == OperandKind::Cell
    }

    /// The address, if it is a cell's, is known and is not negative.
    pub fn known_cell(self) -> Option<u32> {
        if self.is_cell() { self.word?.try_into().ok() } else { None }
    }

    /// The value, if it is a literal and is known.
    pub fn known_literal(self) -> Option<i64> {
        if self.is_cell() { None } else { self.word }
    }
}

/// An instruction, as the table of opcodes reads it.
#[derive(Clone, Debug)]
pub struct Op {
    /// Where it starts.
    pub offset: usize,
    /// What it does.
    pub mnemonic: Mnemonic,
    /// What it does that to.
    pub operands: Vec<Operand>,
}

impl Op {
    /// `None` where the words are not an instruction, or only rustc knows which it is.
    pub fn decode(linked: &Linked, offset: usize) -> Option<Self> {
        if linked.is_opaque(offset) {
            return None;
        }
        let Instruction { mnemonic, kinds, .. } = linked.instruction_at(offset)?;
        let operands = kinds
            .iter()
            .zip(offset + 1..)
            .map(|(&kind, at)| Operand { kind, ..Operand::literal_at(linked, at) });
        Some(Self { offset, mnemonic, operands: operands.collect() })
    }

    /// The offset after it.
    pub fn next(&self) -> usize {
        self.offset + 1 + self.operands.len()
    }

    /// The cell that it is known to write.
    pub fn written(&self) -> Option<u32> {
        if self.mnemonic.writes_first_operand() {
            self.operands.first()?.known_cell()
        } else {
            None
        }
    }

    /// Whether it stores into any cell, known or not.
    pub fn may_write(&self) -> bool {
        self.mnemonic.effect().destination() != Destination::None
    }

    /// Whether it jumps, if that is the same whatever the cells and the Rust values hold.
    pub fn always_jumps(&self, linked: &Linked) -> Option<bool> {
        // The target has no part in it.
        let compared = self.operands.iter().skip(1).map(|operand| operand.word);
        let words: Vec<_> = [Some(0)].into_iter().chain(compared).collect::<Option<_>>()?;
        let Instruction { mnemonic, kinds, .. } = linked.instruction_at(self.offset)?;
        let limits =
            linked.word_size.smallest().zip(linked.word_size.largest().map(u64::cast_signed));
        Instruction { mnemonic, kinds, operands: &words }.always_jumps_within(limits.as_ref())
    }
}
