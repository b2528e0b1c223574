//! Turns the instructions at an offset into the operations of one slot.

use core::cmp::Ordering;

use super::kind::{Hot, Jump, Kind, OperationKind, SHARED, kind};
use crate::machine::effect::{BinaryOp, Effect};
use crate::machine::engine::semantics::Service;
use crate::machine::instruction::Instruction;
use crate::machine::isa::OperandKind;
use crate::machine::word::Word;

#[derive(Clone, Copy, Debug)]
pub(super) struct DataOperands<W> {
    /// The cell that is written. For `MMOV`, the cell that holds its address.
    pub(super) to: W,
    /// The other cell, or for `Set` and `Mask` a literal.
    pub(super) from: W,
    pub(super) constant: W,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct JumpOperands<W> {
    /// The offset, or the cell that holds it. A service keeps its one operand here.
    pub(super) target: W,
    /// The cell that is compared.
    pub(super) left: W,
    /// The cell that it is compared with. For `Within`, the start of the range.
    pub(super) right: W,
    /// For `Within`, the length of the range.
    pub(super) length: W,
}

impl<W: Word> DataOperands<W> {
    pub(super) const NONE: Self = Self { to: W::ZERO, from: W::ZERO, constant: W::ZERO };
}

impl<W: Word> JumpOperands<W> {
    pub(super) const NONE: Self =
        Self { target: W::ZERO, left: W::ZERO, right: W::ZERO, length: W::ZERO };
}

#[derive(Clone, Copy)]
pub(super) struct Operation<W> {
    data: OperationKind,
    pub(super) operands: DataOperands<W>,
}

#[derive(Clone, Copy)]
pub(super) struct Branch<W> {
    jump: Jump,
    pub(super) operands: JumpOperands<W>,
}

impl<W: Word + Copy> Operation<W> {
    const NONE: Self = Self { data: OperationKind::None, operands: DataOperands::NONE };

    /// Its variant for when it runs with this cell hot.
    fn given(self, hot: Option<W>) -> OperationKind {
        let DataOperands { to, from, .. } = self.operands;
        self.data.using_hot(Hot { a: hot == Some(to), b: hot == Some(from) })
    }

    fn leaves_hot(self) -> Option<W> {
        self.data.leaves_result_hot().then_some(self.operands.to)
    }
}

impl<W: Word + Copy> Branch<W> {
    const NONE: Self = Self { jump: Jump::None, operands: JumpOperands::NONE };

    fn given(self, hot: Option<W>) -> Jump {
        let JumpOperands { left, right, .. } = self.operands;
        self.jump.using_hot(Hot { a: hot == Some(left), b: hot == Some(right) })
    }
}

/// One instruction, in the engine's terms.
enum Translated<W> {
    Operation(Operation<W>),
    Branch(Branch<W>),
    Service(Service, W),
    ForInterpreter,
}

/// The instructions of one slot. With one operation, `first` is empty.
pub(super) struct Fused<W> {
    pub(super) first: Operation<W>,
    pub(super) second: Operation<W>,
    pub(super) branch: Branch<W>,
    service: Option<Service>,
}

impl<W: Word + Copy> Fused<W> {
    const NOTHING: Self = Self {
        first: Operation::NONE,
        second: Operation::NONE,
        branch: Branch::NONE,
        service: None,
    };

    pub(super) fn at(code: &[W], offset: usize) -> Self {
        let at = |ahead| match Instruction::decode(code, offset.wrapping_add(ahead)) {
            Ok(instruction) => translate(&instruction, code.len()),
            Err(_) => Translated::ForInterpreter,
        };
        let operation_at = |ahead| match at(ahead) {
            Translated::Operation(operation) => operation,
            _ => Operation::NONE,
        };
        if let Translated::Service(service, target) = at(0) {
            let branch = Branch {
                jump: Jump::None,
                operands: JumpOperands { target, ..JumpOperands::NONE },
            };
            return Self { branch, service: Some(service), ..Self::NOTHING };
        }

        let one = operation_at(0);
        let two = operation_at(one.data.words());
        let two_after_one = Operation { data: two.given(one.leaves_hot()), ..two };
        // The last operation before a jump is not chained, so that it can fuse with the jump.
        let has_third =
            operation_at(one.data.words() + two.data.words()).data != OperationKind::None;
        if one.data.is_chained() && two_after_one.data.is_chained() && has_third {
            return Self { first: one, second: two_after_one, ..Self::NOTHING };
        }

        // An operation that reads what the one before it wrote does better on the hot value.
        let reads_result = one.leaves_hot() == Some(two.operands.from);
        let mut fused = if one.data.is_paired() && two.data.is_paired() && !reads_result {
            Self { first: one, second: two, ..Self::NOTHING }
        } else {
            Self { second: one, ..Self::NOTHING }
        };
        if let Translated::Branch(branch) = at(fused.words())
            && (fused.words() == 0 || !branch.jump.stands_alone())
        {
            fused.branch = branch;
        }
        fused
    }

    /// How many words of code it stands for.
    pub(super) fn words(&self) -> usize {
        self.first.data.words() + self.second.data.words() + self.branch.jump.words()
    }

    /// The cell whose value it passes on to the next handler.
    pub(super) fn leaves_hot(&self) -> Option<W> {
        let compared = self.branch.jump.compares().then_some(self.branch.operands.left);
        self.second.leaves_hot().or(compared)
    }

    /// Its kind, if it is entered with this cell hot.
    pub(super) fn kind(&self, hot: Option<W>) -> Kind {
        let Self { first, second, branch, service } = *self;
        if let Some(service) = service {
            service.kind()
        } else if second.data == OperationKind::None {
            kind(OperationKind::None, OperationKind::None, branch.given(hot))
        } else if first.data == OperationKind::None {
            kind(OperationKind::None, second.given(hot), branch.given(second.leaves_hot()))
        } else if branch.jump == Jump::None
            && first.given(hot).is_chained()
            && second.data.is_chained()
        {
            kind(first.given(hot), second.data, Jump::None)
        } else {
            kind(first.data, second.data, branch.given(second.leaves_hot()))
        }
    }
}

fn translate<W: Word + Copy>(
    instruction: &Instruction<'_, W>,
    code_length: usize,
) -> Translated<W> {
    let zero = W::ZERO;
    let words = instruction.operands;
    let first = *words.first().unwrap_or(&zero);
    let last = *words.last().unwrap_or(&zero);
    let ends_in_cell = instruction.kinds.last() == Some(&OperandKind::Cell);
    let operation = |data, from, constant| {
        Translated::Operation(Operation {
            data,
            operands: DataOperands { to: first, from, constant },
        })
    };
    let effect = instruction.mnemonic.effect();

    match (effect, ends_in_cell) {
        (Effect::Binary(BinaryOp::And), true) => operation(OperationKind::And, last, zero),
        (Effect::Binary(BinaryOp::And), false) => operation(OperationKind::Mask, last, zero),
        (Effect::Binary(BinaryOp::Or), true) => operation(OperationKind::Or, last, zero),
        (Effect::Binary(BinaryOp::Or), false) => operation(OperationKind::Mask, !last, last),
        (Effect::Binary(BinaryOp::Xor), true) => operation(OperationKind::Xor, last, zero),
        (Effect::Binary(BinaryOp::Xor), false) => operation(OperationKind::Mask, !zero, last),
        (Effect::Binary(BinaryOp::Add), true) => operation(OperationKind::Add, last, zero),
        (Effect::Binary(BinaryOp::Add), false) => operation(OperationKind::Offset, first, last),
        (Effect::Binary(BinaryOp::Sub), true) => operation(OperationKind::Sub, last, zero),
        (Effect::Binary(BinaryOp::Sub), false) => {
            operation(OperationKind::Offset, first, zero.minus(last))
        }
        (
            Effect::Binary(
                op
                @ (BinaryOp::Mul | BinaryOp::Div | BinaryOp::Mod | BinaryOp::Shl | BinaryOp::Shr),
            ),
            _,
        ) => {
            let which = SHARED.iter().position(|&shared| shared == op).and_then(W::from_index);
            let data =
                if ends_in_cell { OperationKind::Shared } else { OperationKind::SharedLiteral };
            which.map_or(Translated::ForInterpreter, |which| operation(data, last, which))
        }
        // Their descriptors are in the code, which the handlers do not see.
        (Effect::Load | Effect::Store, _) => Translated::ForInterpreter,
        (Effect::Not, _) => operation(OperationKind::Not, zero, zero),
        (Effect::Move, true) => operation(OperationKind::Offset, last, zero),
        (Effect::Move, false) => operation(OperationKind::Set, last, zero),
        (Effect::MoveIndirect, _) => operation(OperationKind::Mmov, last, zero),
        (Effect::Jump, _) => branch(instruction, None, code_length),
        (Effect::JumpIf(ordering), _) => branch(instruction, Some(ordering), code_length),
        (Effect::Print(_) | Effect::Receive(_) | Effect::Halt, _) => {
            Service::of(effect, instruction.kinds)
                .map_or(Translated::ForInterpreter, |service| Translated::Service(service, first))
        }
    }
}

/// Translates a jump, which is taken always or on a `condition`.
fn branch<W: Word + Copy>(
    instruction: &Instruction<'_, W>,
    condition: Option<Ordering>,
    code_length: usize,
) -> Translated<W> {
    use OperandKind::{Cell, Literal};
    const ALWAYS: [Jump; 2] = [Jump::Always, Jump::Indirect];
    const WITHIN: [Jump; 2] = [Jump::Within, Jump::WithinIndirect];
    const LESS: [Jump; 2] = [Jump::Less, Jump::LessIndirect];

    let zero = W::ZERO;
    let one = W::from(1);
    let (Some((target_kind, kinds)), Some((&target, compared)), Some((smallest, largest))) =
        (instruction.kinds.split_first(), instruction.operands.split_first(), W::LIMITS)
    else {
        return Translated::ForInterpreter;
    };
    let ([direct, indirect], [left, right, length]) = match (condition, kinds, compared) {
        (None, ..) => (ALWAYS, [zero; 3]),
        (Some(Ordering::Equal), [Literal], &[a]) if a == zero => (ALWAYS, [zero; 3]),
        (Some(Ordering::Equal), [Literal], _) => ([Jump::Never; 2], [zero; 3]),
        (Some(Ordering::Equal), [Cell], &[a]) => {
            ([Jump::Zero, Jump::ZeroIndirect], [a, zero, zero])
        }
        (Some(Ordering::Equal), [Cell, Cell], &[a, b]) => {
            ([Jump::Equal, Jump::EqualIndirect], [a, b, zero])
        }
        (Some(Ordering::Less), [Cell, Cell], &[a, b]) => (LESS, [a, b, zero]),
        (Some(Ordering::Greater), [Cell, Cell], &[a, b]) => (LESS, [b, a, zero]),
        (Some(Ordering::Equal), [Cell, Literal], &[a, b]) => (WITHIN, [a, b, one]),
        (Some(Ordering::Less), [Cell, Literal], &[a, b]) => {
            (WITHIN, [a, smallest, b.minus(smallest)])
        }
        (Some(Ordering::Greater), [Cell, Literal], &[a, b]) => {
            (WITHIN, [a, b.plus(one), largest.minus(b)])
        }
        // No instruction has these operands.
        _ => return Translated::ForInterpreter,
    };
    let operands = JumpOperands { target, left, right, length };
    if *target_kind == Cell {
        Translated::Branch(Branch { jump: indirect, operands })
    } else if target.index() < code_length || direct == Jump::Never {
        Translated::Branch(Branch { jump: direct, operands })
    } else {
        Translated::ForInterpreter
    }
}
