//! What the engine keeps for each offset of the code.

use super::fuse::{DataOperands, Fused, JumpOperands};
use super::kind::{Jump, Kind, OperationKind, kind};
use crate::machine::word::Word;

/// Room for one word of code in [`Vm::predecoded`](crate::Vm::predecoded).
#[derive(Clone, Copy, Debug)]
#[repr(align(8))]
pub struct Slot<W = u8> {
    /// What it does, if no cell is known to be hot when it is entered.
    pub(super) kind: Kind,
    /// The kinds of the following slot and of the jump's target, given the cell that this slot
    /// leaves hot.
    pub(super) following_kind: Kind,
    pub(super) target_kind: Kind,
    pub(super) first: DataOperands<W>,
    pub(super) second: DataOperands<W>,
    pub(super) jump: JumpOperands<W>,
}

impl<W: Word + Copy> Slot<W> {
    /// A slot to fill an array with.
    pub const EMPTY: Self = Self {
        kind: kind(OperationKind::None, OperationKind::None, Jump::None),
        following_kind: 0,
        target_kind: 0,
        first: DataOperands::NONE,
        second: DataOperands::NONE,
        jump: JumpOperands::NONE,
    };

    /// Every offset gets a slot, since a jump may land anywhere.
    pub(super) fn decode(code: &[W], offset: usize) -> Self {
        let fused = Fused::at(code, offset);
        let kind_at = |offset| Fused::at(code, offset).kind(fused.leaves_hot());
        Self {
            kind: fused.kind(None),
            following_kind: kind_at(offset.wrapping_add(fused.words())),
            target_kind: kind_at(fused.branch.operands.target.index()),
            first: fused.first.operands,
            second: fused.second.operands,
            jump: fused.branch.operands,
        }
    }
}
