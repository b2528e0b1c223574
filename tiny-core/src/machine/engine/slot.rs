//! What the predecoded engine runs: an operation on cells and the jump after it, fused.

use crate::machine::instruction::Instruction;
use crate::machine::isa::Mnemonic;
use crate::machine::isa::OperandKind::{Cell, Literal};
use crate::machine::word::Word;

/// Room for one word of code in [`Vm::predecoded`](crate::Vm::predecoded).
#[derive(Clone, Copy, Debug)]
#[repr(align(8))]
pub struct Slot<W = u8> {
    /// The pair of operations, as `kind` numbers it.
    pub(super) kind: u8,
    pub(super) data: [W; 2],
    pub(super) jump: [W; 4],
}

/// Hands the operations on cells, then the jumps, to another macro. They have fewer forms than
/// the machine's instructions.
macro_rules! operations {
    ($consumer:ident) => {
        $consumer! {
            [None Not AndCell AndLiteral OrCell OrLiteral XorCell XorLiteral MovCell MovLiteral
                AddCell AddLiteral SubCell Mmov]
            [None Always Indirect Zero Within Equal Less]
        }
    };
}
pub(super) use operations;

macro_rules! define {
    ($data:tt $jumps:tt) => {
        define!(@enum Data $data);
        define!(@enum Jump $jumps);
    };
    (@enum $name:ident [$($variant:ident)*]) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(super) enum $name { $($variant),* }

        impl $name {
            pub(super) const ALL: &[Self] = &[$(Self::$variant),*];
        }
    };
}
operations!(define);

/// A power of two, so that a table of this size is indexed without a check.
pub(super) const KINDS: usize = (Data::ALL.len() * Jump::ALL.len()).next_power_of_two();

pub(super) const fn kind(data: Data, jump: Jump) -> u8 {
    data as u8 * Jump::ALL.len() as u8 + jump as u8
}

impl Data {
    pub(super) const fn words(self) -> usize {
        match self {
            Self::None => 0,
            Self::Not => 2,
            _ => 3,
        }
    }
}

impl Jump {
    pub(super) const fn words(self) -> usize {
        match self {
            Self::None => 0,
            Self::Always | Self::Indirect => 2,
            Self::Zero => 3,
            Self::Within | Self::Equal | Self::Less => 4,
        }
    }
}

impl<W: Word + Copy> Slot<W> {
    /// A slot to fill an array with.
    pub const EMPTY: Self =
        Self { kind: kind(Data::None, Jump::None), data: [W::ZERO; 2], jump: [W::ZERO; 4] };

    /// Every offset gets a slot, since a jump may land anywhere.
    pub(super) fn decode(code: &[W], offset: usize) -> Self {
        let at = |offset| Instruction::decode(code, offset).ok();
        let (first, data) =
            at(offset).and_then(|first| data(&first)).unwrap_or((Data::None, Self::EMPTY.data));
        let second =
            at(offset.wrapping_add(first.words())).and_then(|second| jump(&second, code.len()));
        let (second, jump) = second.unwrap_or((Jump::None, Self::EMPTY.jump));
        Self { kind: kind(first, second), data, jump }
    }
}

fn data<W: Word + Copy>(instruction: &Instruction<'_, W>) -> Option<(Data, [W; 2])> {
    let (a, b) = (*instruction.operands.first()?, *instruction.operands.last()?);
    let (operation, b) = match (instruction.mnemonic, instruction.kinds.last()?) {
        (Mnemonic::And, Cell) => (Data::AndCell, b),
        (Mnemonic::And, Literal) => (Data::AndLiteral, b),
        (Mnemonic::Or, Cell) => (Data::OrCell, b),
        (Mnemonic::Or, Literal) => (Data::OrLiteral, b),
        (Mnemonic::Xor, Cell) => (Data::XorCell, b),
        (Mnemonic::Xor, Literal) => (Data::XorLiteral, b),
        (Mnemonic::Not, _) => (Data::Not, b),
        (Mnemonic::Mov, Cell) => (Data::MovCell, b),
        (Mnemonic::Mov, Literal) => (Data::MovLiteral, b),
        (Mnemonic::Add, Cell) => (Data::AddCell, b),
        (Mnemonic::Add, Literal) => (Data::AddLiteral, b),
        (Mnemonic::Sub, Cell) => (Data::SubCell, b),
        (Mnemonic::Sub, Literal) => (Data::AddLiteral, W::ZERO.minus(b)),
        (Mnemonic::Mmov, _) => (Data::Mmov, b),
        _ => return None,
    };
    Some((operation, [a, b]))
}

/// The operands start with the target. `Indirect` adds the code's last offset. `Within`, which
/// serves every comparison with a literal, has a cell, the start of a range and its span.
fn jump<W: Word + Copy>(
    instruction: &Instruction<'_, W>,
    code_length: usize,
) -> Option<(Jump, [W; 4])> {
    let (zero, one, largest, x) =
        (W::ZERO, W::from(1), W::LARGEST?, *instruction.operands.first()?);
    if let (Mnemonic::Jmp, [Cell]) = (instruction.mnemonic, instruction.kinds) {
        let last = W::from_index(code_length.checked_sub(1)?).unwrap_or(largest);
        return Some((Jump::Indirect, [x, last, zero, zero]));
    }
    instruction.direct_target().filter(|&target| target < code_length)?;
    match instruction.always_jumps() {
        Some(false) => return None,
        // A cell that is compared with itself is still read, and may be out of range.
        Some(true) if !instruction.kinds.contains(&Cell) => {
            return Some((Jump::Always, [x, zero, zero, zero]));
        }
        _ => {}
    }
    let (a, b) = (*instruction.operands.get(1)?, *instruction.operands.last()?);
    Some(match (instruction.mnemonic, instruction.kinds.last()?) {
        (Mnemonic::Jz, _) => (Jump::Zero, [x, a, zero, zero]),
        (Mnemonic::Jeq, Cell) => (Jump::Equal, [x, a, b, zero]),
        (Mnemonic::Jls, Cell) => (Jump::Less, [x, a, b, zero]),
        (Mnemonic::Jgt, Cell) => (Jump::Less, [x, b, a, zero]),
        (Mnemonic::Jeq, Literal) => (Jump::Within, [x, a, b, zero]),
        (Mnemonic::Jls, Literal) => (Jump::Within, [x, a, zero, b.minus(one)]),
        (Mnemonic::Jgt, Literal) => {
            (Jump::Within, [x, a, b.plus(one), largest.minus(b).minus(one)])
        }
        _ => return None,
    })
}
