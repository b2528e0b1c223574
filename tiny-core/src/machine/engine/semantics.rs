//! What each instruction does. This is the definition of the machine.

use crate::machine::effect::{ByteSource, Effect, Notation};
use crate::machine::isa::OperandKind;
use crate::machine::outcome::FaultKind;
use crate::machine::word::Word;

/// Runs one instruction, given its effect and then each operand's kind and word. An effect that has
/// no rule here is a compile error.
///
/// The interpreter supplies the steps that the rules are made of: `load!` and `store!` for cells,
/// `apply!`, `complement!`, `jump_if!`, `look_up!` for descriptors, and `serve!` to leave for a [`Service`]. They
/// are all macros because proofs run this unoptimised, where functions would take twice as long.
#[rustfmt::skip]
macro_rules! execute {
    (Binary($op:expr) (Cell $a:ident) $b:tt) => {{
        let left = load!($a.clone());
        let right = execute!(@value $b);
        store!($a.clone(), apply!($op, left, right, $a))
    }};
    (Not() (Cell $a:ident)) => { store!($a.clone(), complement!(load!($a.clone()))) };
    (Move() (Cell $a:ident) $b:tt) => { store!($a.clone(), execute!(@value $b)) };
    (MoveIndirect() $a:tt $b:tt) => {{
        let to = execute!(@value $a);
        let from = execute!(@value $b);
        store!(to, load!(from))
    }};
    (Load() (Cell $a:ident) (Table $table:ident) $i:tt) => {{
        let index = execute!(@value $i);
        store!($a.clone(), look_up!(table_entry, $table, index))
    }};
    (Load() (Cell $a:ident) (Buffer $buffer:ident) $i:tt) => {{
        let index = execute!(@value $i);
        let address = look_up!(buffer_address, $buffer, index);
        store!($a.clone(), load!(address))
    }};
    (Store() (Buffer $buffer:ident) $i:tt $b:tt) => {{
        let index = execute!(@value $i);
        let value = execute!(@value $b);
        store!(look_up!(buffer_address, $buffer, index), value)
    }};

    (Jump() $x:tt) => { jump_if!(true, execute!(@value $x)) };
    (JumpIf($ordering:ident) $x:tt $a:tt) => { execute!(JumpIf($ordering) $x $a (Zero)) };
    (JumpIf($ordering:ident) $x:tt $a:tt $b:tt) => {{
        let left = execute!(@value $a);
        let right = execute!(@value $b);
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

/// The value at an index of the table whose descriptor is at an offset.
///
/// On a Cortex-M0 this is a call, since the interpreter's loop has no registers to spare there.
#[cfg_attr(all(target_arch = "arm", not(target_has_atomic = "8")), inline(never))]
#[cfg_attr(not(all(target_arch = "arm", not(target_has_atomic = "8"))), inline(always))]
pub(super) fn table_entry<W: Word>(code: &[W], descriptor: &W, index: W) -> Result<W, FaultKind> {
    let at = descriptor.index();
    match (code.get(at), code.get(at.wrapping_add(1).wrapping_add(index.index()))) {
        (Some(last), Some(value)) if index <= *last && !index.is_below_zero() => Ok(value.clone()),
        _ => Err(FaultKind::IndexOutOfRange),
    }
}

/// The address of the cell at an index of the buffer whose descriptor is at an offset. It is inlined
/// where `table_entry` is.
#[cfg_attr(all(target_arch = "arm", not(target_has_atomic = "8")), inline(never))]
#[cfg_attr(not(all(target_arch = "arm", not(target_has_atomic = "8"))), inline(always))]
pub(super) fn buffer_address<W: Word>(
    code: &[W],
    descriptor: &W,
    index: W,
) -> Result<W, FaultKind> {
    let at = descriptor.index();
    match (code.get(at), code.get(at.wrapping_add(1))) {
        (Some(last), Some(first)) if index <= *last && !index.is_below_zero() => {
            Ok(first.clone().plus(index))
        }
        _ => Err(FaultKind::IndexOutOfRange),
    }
}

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
            Effect::Load | Effect::Store | Effect::Jump | Effect::JumpIf(_) => return None,
        })
    }
}
