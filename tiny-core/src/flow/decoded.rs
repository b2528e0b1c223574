//! A program, read as instructions.

use alloc::vec::Vec;
use core::ops::Range;

use crate::ir::linked::{Array, Linked, Role};
use crate::machine::{Instruction, Word};
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;

/// A program under check. `W` is `i64` for every fixed word size, and otherwise `BigInt`.
pub(crate) struct Decoded<'a, W> {
    pub(crate) linked: &'a Linked,
    pub(crate) code: Vec<W>,
    /// The smallest and the largest value of the program's own word.
    pub(crate) limits: Option<(W, W)>,
}

impl<'a, W: Word> Decoded<'a, W> {
    pub(crate) fn new(linked: &'a Linked) -> Option<Self> {
        let code = linked.words.iter().map(Integer::word).collect::<Option<_>>()?;
        let limits = Interval::of_word(linked.word_size)
            .and_then(|word| word.low.word().zip(word.high.word()));
        Some(Self { linked, code, limits })
    }

    /// Whether the instruction at an offset jumps, if that is the same whatever the cells hold.
    pub(crate) fn always_jumps(
        &self,
        offset: usize,
        instruction: &Instruction<'_, W>,
    ) -> Option<bool> {
        let has_rust_condition = self.has_rust(offset + 2..offset + instruction.size());
        if has_rust_condition && instruction.mnemonic.jumps() {
            return None;
        }
        instruction.always_jumps_within(self.limits.as_ref())
    }

    /// Whether a Rust value has a part in what the instruction at an offset does.
    pub(crate) fn depends_on_rust(&self, offset: usize, instruction: &Instruction<'_, W>) -> bool {
        let rust_words = &self.linked.rust.words;
        let in_descriptor = || match self.linked.array_at(offset) {
            Some(Array::Table(values)) => rust_words.range(values).next().is_some(),
            Some(Array::Buffer { first, .. }) => self.is_rust(first),
            None => self.linked.is_opaque(offset),
        };
        !rust_words.is_empty()
            && (self.has_rust(offset..offset + instruction.size()) || in_descriptor())
    }

    pub(crate) fn is_rust(&self, offset: usize) -> bool {
        !self.linked.rust.words.is_empty() && self.linked.rust.words.contains_key(&offset)
    }

    pub(crate) fn has_rust(&self, offsets: Range<usize>) -> bool {
        offsets.into_iter().any(|offset| self.is_rust(offset))
    }

    /// Whether the source put an instruction, or data that reads as one, at this offset.
    pub(crate) fn can_start(&self, offset: usize) -> bool {
        match self.linked.roles.get(offset) {
            Some(Role::Opcode | Role::ImpliedOpcode) => true,
            Some(Role::Data) => self.is_rust(offset) || self.is_whole(offset),
            Some(Role::Operand | Role::LabelOperand | Role::Fence | Role::Descriptor) | None => {
                false
            }
        }
    }

    /// Whether data reads as an instruction that stops short of the end of its body.
    fn is_whole(&self, offset: usize) -> bool {
        Instruction::decode(&self.code, offset).is_ok_and(|instruction| {
            let roles = &self.linked.roles[offset..offset + instruction.size()];
            !roles.iter().any(|role| matches!(role, Role::Fence | Role::ImpliedOpcode))
        })
    }

    /// The instructions as the source wrote them.
    pub(crate) fn written(&self) -> impl Iterator<Item = (usize, Instruction<'_, W>)> {
        self.instructions().filter(|&(offset, _)| self.linked.roles[offset] != Role::Data)
    }

    /// The instructions as the source wrote them, and any that its data may hold.
    pub(crate) fn instructions(&self) -> impl Iterator<Item = (usize, Instruction<'_, W>)> {
        let starts = (0..self.code.len()).filter(|&offset| self.can_start(offset));
        starts.filter_map(|offset| Some((offset, Instruction::decode(&self.code, offset).ok()?)))
    }
}
