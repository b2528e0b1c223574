//! What each instruction does. This is the definition of the machine.

use crate::machine::effect::{ByteSource, Effect, Notation};
use crate::machine::isa::OperandKind;

/// Runs one instruction, given its effect and then each operand's kind and word. An effect that has
/// no rule here is a compile error.
///
/// The interpreter supplies the steps that the rules are made of: `load!` and `store!` for cells,
/// `jump_if!`, `or_fault!` for a `Result`, and `serve!` to leave for a [`Service`]. They are all
/// macros because proofs run this unoptimised, where functions would take twice as long.
#[rustfmt::skip]
macro_rules! execute {
    (Binary($op:ident) (Cell $a:ident) $b:tt) => {{
        let (left, right) = (load!($a.clone()), execute!(@value $b));
        store!($a.clone(), or_fault!(BinaryOp::$op.apply(left, right)))
    }};
    (Not() (Cell $a:ident)) => { store!($a.clone(), !load!($a.clone())) };
    (Move() (Cell $a:ident) $b:tt) => { store!($a.clone(), execute!(@value $b)) };
    (MoveIndirect() $a:tt $b:tt) => {{
        let (to, from) = (execute!(@value $a), execute!(@value $b));
        store!(to, load!(from))
    }};

    (Jump() $x:tt) => { jump_if!(true, execute!(@value $x)) };
    (JumpIf($ordering:ident) $x:tt $a:tt) => { execute!(JumpIf($ordering) $x $a (Zero)) };
    (JumpIf($ordering:ident) $x:tt $a:tt $b:tt) => {{
        let (left, right) = (execute!(@value $a), execute!(@value $b));
        jump_if!(compares(&left, Ordering::$ordering, &right), execute!(@value $x))
    }};

    (Print($notation:ident) $a:tt) => { serve!() };
    (Receive($source:ident) $a:tt) => { serve!() };
    (Halt()) => { serve!() };

    (@value (Cell $word:ident)) => { load!($word.clone()) };
    (@value (Literal $word:ident)) => { $word.clone() };
    (@value (Zero)) => { W::ZERO };
}
pub(super) use execute;

/// An instruction that needs the host or the processor.
#[derive(Clone, Copy)]
pub(super) enum Service {
    PrintCell,
    PrintLiteral,
    DigitsOfCell,
    DigitsOfLiteral,
    Read,
    Draw,
    Halt,
}

impl Service {
    /// `None` for an instruction that needs only the cells.
    pub(super) const fn of(effect: Effect, operands: &[OperandKind]) -> Option<Self> {
        let is_cell = matches!(operands, [OperandKind::Cell]);
        Some(match effect {
            Effect::Print(Notation::Character) if is_cell => Self::PrintCell,
            Effect::Print(Notation::Character) => Self::PrintLiteral,
            Effect::Print(Notation::Decimal) if is_cell => Self::DigitsOfCell,
            Effect::Print(Notation::Decimal) => Self::DigitsOfLiteral,
            Effect::Receive(ByteSource::Input) => Self::Read,
            Effect::Receive(ByteSource::Random) => Self::Draw,
            Effect::Halt => Self::Halt,
            Effect::Binary(_) | Effect::Not | Effect::Move | Effect::MoveIndirect => return None,
            Effect::Jump | Effect::JumpIf(_) => return None,
        })
    }
}
