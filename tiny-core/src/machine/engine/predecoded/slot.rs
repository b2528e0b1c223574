//! What the predecoded engine runs: operations on cells and the jump after them, fused.

use super::kind::{Data, IS_LARGE, Jump, Kind, Service, kind};
use crate::machine::instruction::Instruction;
use crate::machine::isa::Mnemonic;
use crate::machine::isa::OperandKind::{Cell, Literal};
use crate::machine::word::Word;

/// Room for one word of code in [`Vm::predecoded`](crate::Vm::predecoded).
#[derive(Clone, Copy, Debug)]
#[repr(align(8))]
pub struct Slot<W = u8> {
    /// What it does, where no cell is known to be hot.
    pub(super) kind: Kind,
    /// The kinds of the next slot and of the jump's target, given the cell that this one leaves hot.
    pub(super) onward: [[Kind; 2]; IS_LARGE as usize],
    /// The operands of each operation. With only one, they are the last.
    pub(super) data: [[W; 3]; 1 + IS_LARGE as usize],
    pub(super) jump: [W; 4],
}

/// The instructions of one slot, with their operands.
struct Fused<W> {
    first: (Data, [W; 3]),
    second: (Data, [W; 3]),
    jump: (Jump, [W; 4]),
    service: Option<Service>,
}

impl<W: Word + Copy> Slot<W> {
    /// A slot to fill an array with.
    pub const EMPTY: Self = Self {
        kind: kind(Data::None, Data::None, Jump::None),
        onward: [[0; 2]; IS_LARGE as usize],
        data: [[W::ZERO; 3]; 1 + IS_LARGE as usize],
        jump: [W::ZERO; 4],
    };

    /// Every offset gets a slot, since a jump may land anywhere.
    pub(super) fn decode(code: &[W], offset: usize) -> Self {
        let fused = Fused::at(code, offset);
        let Fused { first, second, jump, .. } = fused;
        let mut slot = Self { kind: fused.kind(None), jump: jump.1, ..Self::EMPTY };
        slot.data[0] = first.1;
        slot.data[IS_LARGE as usize] = second.1;

        let hot = if second.0.heats() {
            Some(second.1[0])
        } else {
            jump.0.compares().then_some(jump.1[1])
        };
        let next = offset.wrapping_add(first.0.words() + second.0.words() + jump.0.words());
        for onward in &mut slot.onward {
            *onward = [next, jump.1[0].index()].map(|offset| Fused::at(code, offset).kind(hot));
        }
        slot
    }
}

impl<W: Word + Copy> Fused<W> {
    fn at(code: &[W], offset: usize) -> Self {
        let at = |ahead| Instruction::decode(code, offset.wrapping_add(ahead)).ok();
        let none = (Data::None, [W::ZERO; 3]);
        let data_at = |ahead| at(ahead).and_then(|instruction| data(&instruction)).unwrap_or(none);
        if let Some((service, operand)) = at(0).and_then(|only| service(&only)) {
            return Self {
                first: none,
                second: none,
                jump: (Jump::None, [operand; 4]),
                service: Some(service),
            };
        }
        let (mut first, mut second) = (none, data_at(0));
        let after = data_at(second.0.words());
        let linked = after.0.heated(after.1[0] == second.1[0], after.1[1] == second.1[0]);
        // The last operation of a run is left to fuse with the jump.
        if second.0.is_chained()
            && linked.is_chained()
            && data_at(second.0.words() + linked.words()).0 != Data::None
        {
            return Self {
                first: second,
                second: (linked, after.1),
                jump: (Jump::None, [W::ZERO; 4]),
                service: None,
            };
        }
        // One that reads what the other wrote does better on the hot value.
        if second.0.is_paired()
            && after.0.is_paired()
            && !(second.0.heats() && after.1[1] == second.1[0])
        {
            (first, second) = (second, after);
        }
        let jump = at(first.0.words() + second.0.words())
            .and_then(|last| jump(&last, code.len()))
            .filter(|(last, _)| !last.stands_alone() || second.0 == Data::None)
            .unwrap_or((Jump::None, [W::ZERO; 4]));
        Self { first, second, jump, service: None }
    }

    /// Its kind, if it is entered with this cell `hot`.
    fn kind(&self, hot: Option<W>) -> Kind {
        let (first, (data, [to, from, _]), (jump, [_, a, b, _])) =
            (self.first.0, self.second, self.jump);
        let is = |hot: Option<W>, cell| IS_LARGE && hot == Some(cell);
        let heated = first.heated(is(hot, self.first.1[0]), is(hot, self.first.1[1]));
        let first = if jump == Jump::None && heated.is_chained() && data.is_chained() {
            heated
        } else {
            first
        };
        let before_data = hot.filter(|_| first == Data::None);
        let before_jump = if data == Data::None { hot } else { data.heats().then_some(to) };
        self.service.map_or_else(
            || {
                kind(
                    first,
                    data.heated(is(before_data, to), is(before_data, from)),
                    jump.heated(is(before_jump, a), is(before_jump, b)),
                )
            },
            Service::kind,
        )
    }
}

fn service<W: Word + Copy>(instruction: &Instruction<'_, W>) -> Option<(Service, W)> {
    if instruction.mnemonic == Mnemonic::Halt {
        return Some((Service::Halt, W::ZERO));
    }
    let service = match (instruction.mnemonic, instruction.kinds.first()?) {
        (Mnemonic::Aprint, Cell) => Service::PrintCell,
        (Mnemonic::Aprint, Literal) => Service::PrintLiteral,
        (Mnemonic::Dprint, Cell) => Service::DigitsOfCell,
        (Mnemonic::Dprint, Literal) => Service::DigitsOfLiteral,
        (Mnemonic::Aread, _) => Service::Read,
        (Mnemonic::Random, _) => Service::Draw,
        _ => return None,
    };
    Some((service, *instruction.operands.first()?))
}

/// The operands start with the cell that is written. `Offset` has a cell and a number to add to it,
/// and `Bits` the bits to keep and then those to flip.
fn data<W: Word + Copy>(instruction: &Instruction<'_, W>) -> Option<(Data, [W; 3])> {
    let (a, b, zero) = (*instruction.operands.first()?, *instruction.operands.last()?, W::ZERO);
    let (operation, b, c) = match (instruction.mnemonic, instruction.kinds.last()?) {
        (Mnemonic::And, Cell) => (Data::And, b, zero),
        (Mnemonic::And, Literal) => (Data::Bits, b, zero),
        (Mnemonic::Or, Cell) => (Data::Or, b, zero),
        (Mnemonic::Or, Literal) => (Data::Bits, !b, b),
        (Mnemonic::Xor, Cell) => (Data::Xor, b, zero),
        (Mnemonic::Xor, Literal) => (Data::Bits, !zero, b),
        (Mnemonic::Not, _) => (Data::Not, zero, zero),
        (Mnemonic::Mov, Cell) => (Data::Offset, b, zero),
        (Mnemonic::Mov, Literal) => (Data::Set, b, zero),
        (Mnemonic::Add, Cell) => (Data::Add, b, zero),
        (Mnemonic::Add, Literal) => (Data::Offset, a, b),
        (Mnemonic::Sub, Cell) => (Data::Sub, b, zero),
        (Mnemonic::Sub, Literal) => (Data::Offset, a, zero.minus(b)),
        (Mnemonic::Mmov, _) => (Data::Mmov, b, zero),
        _ => return None,
    };
    Some((operation, [a, b, c]))
}

/// The operands start with the target, or its cell. `Within`, which serves every comparison with a
/// literal, has a cell, the start of a range and its length.
fn jump<W: Word + Copy>(
    instruction: &Instruction<'_, W>,
    code_length: usize,
) -> Option<(Jump, [W; 4])> {
    let (zero, one, x) = (W::ZERO, W::from(1), *instruction.operands.first()?);
    let (a, b) = (instruction.operands.get(1).copied().unwrap_or(x), *instruction.operands.last()?);
    let (direct, indirect, operands) = match (instruction.mnemonic, instruction.kinds.last()?) {
        (Mnemonic::Jz, Literal) if a != zero => return Some((Jump::Never, [zero; 4])),
        (Mnemonic::Jmp, _) | (Mnemonic::Jz, Literal) => {
            (Jump::Always, Jump::Indirect, [x, zero, zero, zero])
        }
        (Mnemonic::Jz, Cell) => (Jump::Zero, Jump::ZeroIndirect, [x, a, zero, zero]),
        (Mnemonic::Jeq, Cell) => (Jump::Equal, Jump::EqualIndirect, [x, a, b, zero]),
        (Mnemonic::Jls, Cell) => (Jump::Less, Jump::LessIndirect, [x, a, b, zero]),
        (Mnemonic::Jgt, Cell) => (Jump::Less, Jump::LessIndirect, [x, b, a, zero]),
        (Mnemonic::Jeq, Literal) => (Jump::Within, Jump::WithinIndirect, [x, a, b, one]),
        (Mnemonic::Jls, Literal) => (Jump::Within, Jump::WithinIndirect, [x, a, zero, b]),
        (Mnemonic::Jgt, Literal) => (Jump::Within, Jump::WithinIndirect, [x, a, b.plus(one), !b]),
        _ => return None,
    };
    match instruction.kinds.first()? {
        Cell => Some((indirect, operands)),
        Literal => (x.index() < code_length).then_some((direct, operands)),
    }
}
