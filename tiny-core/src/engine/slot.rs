//! What the predecoded engine runs: a data operation and the jump after it, fused.

use crate::isa::Mnemonic;
use crate::isa::OperandKind::{Cell, Literal};
use crate::{Instruction, Word};

/// Room for one word of code in [`Vm::predecoded`](crate::Vm::predecoded).
#[derive(Clone, Copy, Debug)]
#[repr(align(8))]
pub struct Slot<W = u8> {
    pub(super) kind: u8,
    /// The data operation's operands.
    pub(super) a: W,
    pub(super) b: W,
    /// The jump's target, then what it compares.
    pub(super) x: W,
    pub(super) y: W,
    pub(super) z: W,
    pub(super) span: W,
}

macro_rules! listed_enum {
    ($name:ident { $($(#[$doc:meta])* $variant:ident),* $(,)? }) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(super) enum $name { $($(#[$doc])* $variant),* }

        impl $name {
            pub(super) const ALL: &[Self] = &[$(Self::$variant),*];
        }
    };
}

listed_enum!(Data {
    None,
    AndCell,
    AndLiteral,
    OrCell,
    OrLiteral,
    XorCell,
    XorLiteral,
    Not,
    MovCell,
    MovLiteral,
    AddCell,
    AddLiteral,
    SubCell,
    Mmov,
});

listed_enum!(Jump {
    None,
    Always,
    /// To the offset in `[x]`, if that is at most `y`.
    Indirect,
    Zero,
    /// If `[y]` is from `z` to `z + span`, which serves every comparison with a literal.
    Within,
    Equal,
    Less,
});

pub(super) const fn kind(data: Data, jump: Jump) -> u8 {
    data as u8 * Jump::ALL.len() as u8 + jump as u8
}

impl Data {
    #[inline(always)]
    pub(super) const fn words(self) -> usize {
        match self {
            Self::None => 0,
            Self::Not => 2,
            _ => 3,
        }
    }
}

impl Jump {
    #[inline(always)]
    pub(super) const fn words(self) -> usize {
        if matches!(self, Self::Zero) { 3 } else { 4 }
    }
}

impl<W: Word + Copy> Slot<W> {
    /// A slot to fill an array with.
    pub const EMPTY: Self = Self {
        kind: kind(Data::None, Jump::None),
        a: W::ZERO,
        b: W::ZERO,
        x: W::ZERO,
        y: W::ZERO,
        z: W::ZERO,
        span: W::ZERO,
    };

    /// Every offset gets a slot, since a jump may land anywhere.
    pub(super) fn decode(code: &[W], offset: usize) -> Self {
        let mut slot = Self::EMPTY;
        let at = |offset| Instruction::decode(code, offset).ok();
        let data = at(offset).and_then(|first| slot.data(&first)).unwrap_or(Data::None);
        let jump =
            at(offset.wrapping_add(data.words())).and_then(|second| slot.jump(&second, code.len()));
        Self { kind: kind(data, jump.unwrap_or(Jump::None)), ..slot }
    }

    fn data(&mut self, instruction: &Instruction<'_, W>) -> Option<Data> {
        (self.a, self.b) = (*instruction.operands.first()?, *instruction.operands.last()?);
        Some(match (instruction.mnemonic, instruction.kinds.last()?) {
            (Mnemonic::And, Cell) => Data::AndCell,
            (Mnemonic::And, Literal) => Data::AndLiteral,
            (Mnemonic::Or, Cell) => Data::OrCell,
            (Mnemonic::Or, Literal) => Data::OrLiteral,
            (Mnemonic::Xor, Cell) => Data::XorCell,
            (Mnemonic::Xor, Literal) => Data::XorLiteral,
            (Mnemonic::Not, _) => Data::Not,
            (Mnemonic::Mov, Cell) => Data::MovCell,
            (Mnemonic::Mov, Literal) => Data::MovLiteral,
            (Mnemonic::Add, Cell) => Data::AddCell,
            (Mnemonic::Add, Literal) => Data::AddLiteral,
            (Mnemonic::Sub, Cell) => Data::SubCell,
            (Mnemonic::Sub, Literal) => {
                self.b = W::ZERO.minus(self.b);
                Data::AddLiteral
            }
            (Mnemonic::Mmov, _) => Data::Mmov,
            _ => return None,
        })
    }

    fn jump(&mut self, instruction: &Instruction<'_, W>, code_length: usize) -> Option<Jump> {
        let largest = W::LARGEST?;
        if let (Mnemonic::Jmp, [Cell], &[x]) =
            (instruction.mnemonic, instruction.kinds, instruction.operands)
        {
            (self.x, self.y) = (x, W::from_index(code_length.checked_sub(1)?).unwrap_or(largest));
            return Some(Jump::Indirect);
        }
        instruction.direct_target().filter(|&target| target < code_length)?;
        self.x = *instruction.operands.first()?;
        if let Some(always) = instruction.always_jumps() {
            return always.then_some(Jump::Always);
        }
        let (a, b, one) =
            (*instruction.operands.get(1)?, *instruction.operands.last()?, W::from(1));
        let jump;
        (jump, self.y, self.z, self.span) = match (instruction.mnemonic, instruction.kinds.last()?)
        {
            (Mnemonic::Jz, _) => (Jump::Zero, a, W::ZERO, W::ZERO),
            (Mnemonic::Jeq, Cell) => (Jump::Equal, a, b, W::ZERO),
            (Mnemonic::Jls, Cell) => (Jump::Less, a, b, W::ZERO),
            (Mnemonic::Jgt, Cell) => (Jump::Less, b, a, W::ZERO),
            (Mnemonic::Jeq, Literal) => (Jump::Within, a, b, W::ZERO),
            (Mnemonic::Jls, Literal) => (Jump::Within, a, W::ZERO, b.minus(one)),
            (Mnemonic::Jgt, Literal) => (Jump::Within, a, b.plus(one), largest.minus(b).minus(one)),
            _ => return None,
        };
        Some(jump)
    }
}
