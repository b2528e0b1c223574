//! What instructions do, apart from how they are spelled and encoded.
//!
//! Every engine, check and prover matches on these enums with no catch-all arm. So a new variant
//! is a compile error in each place that has to give it a meaning.

use core::cmp::Ordering;

use super::outcome::FaultKind;
use super::word::Word;

/// What an instruction does with its operands, which are named as in the table of instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// `a = a op b`.
    Binary(BinaryOp),
    /// `a = !a`.
    Not,
    /// `a = b`.
    Move,
    /// Copies the cell whose address is `b` into the cell whose address is `a`.
    MoveIndirect,
    /// `a = table[i]`, from a table or a buffer.
    Load,
    /// `buffer[i] = b`.
    Store,
    /// Goes on at `x`.
    Jump,
    /// Goes on at `x` if `a` compares to `b` in this way. Where there is no `b`, it is zero.
    JumpIf(Ordering),
    /// Writes `a` to the host.
    Print(Notation),
    /// Stores a byte from the host in `a`.
    Receive(ByteSource),
    /// Ends the run.
    Halt,
}

/// An operation on two words, whose result wraps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    /// `&`.
    And,
    /// `|`.
    Or,
    /// `^`.
    Xor,
    /// `+`.
    Add,
    /// `-`.
    Sub,
    /// `*`.
    Mul,
    /// `/`, which rounds towards zero.
    Div,
    /// `%`, which has the sign of its left side.
    Mod,
    /// `<<`, by a count of any size.
    Shl,
    /// `>>`, by a count of any size. It keeps the sign.
    Shr,
}

/// How a value is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// By `APRINT`.
    Character,
    /// By `DPRINT`.
    Decimal,
}

/// Where a byte comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteSource {
    /// From `AREAD`.
    Input,
    /// From `RANDOM`.
    Random,
}

impl Effect {
    /// Whether its first operand is a jump target.
    pub const fn jumps(self) -> bool {
        match self {
            Self::Jump | Self::JumpIf(_) => true,
            Self::Binary(_) | Self::Not | Self::Move | Self::MoveIndirect => false,
            Self::Load | Self::Store | Self::Print(_) | Self::Receive(_) | Self::Halt => false,
        }
    }

    /// Which cell it stores into.
    pub const fn destination(self) -> Destination {
        match self {
            Self::Binary(_) | Self::Not | Self::Move | Self::Load | Self::Receive(_) => {
                Destination::FirstOperand
            }
            Self::MoveIndirect | Self::Store => Destination::Computed,
            Self::Jump | Self::JumpIf(_) | Self::Print(_) | Self::Halt => Destination::None,
        }
    }

    /// Whether it prints, reads or draws.
    pub const fn needs_host(self) -> bool {
        match self {
            Self::Print(_) | Self::Receive(_) => true,
            Self::Binary(_) | Self::Not | Self::Move | Self::MoveIndirect => false,
            Self::Load | Self::Store | Self::Jump | Self::JumpIf(_) | Self::Halt => false,
        }
    }
}

/// The cell that an instruction stores into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    /// It stores nothing.
    None,
    /// The one that its first operand names.
    FirstOperand,
    /// One whose address it works out as it runs.
    Computed,
}

impl BinaryOp {
    /// The result for two values. The interpreter, the predecoded engine and the checks all get it
    /// from here. An unbounded result that would take more than `room` bytes is a fault.
    // Unoptimised, each inlined copy would keep all its arms, and a kilobyte of stack for them.
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn apply<W: Word>(self, a: W, b: W, room: usize) -> Result<W, FaultKind> {
        let (result, otherwise) = match self {
            Self::And => return Ok(a & b),
            Self::Or => return Ok(a | b),
            Self::Xor => return Ok(a ^ b),
            Self::Add => return Ok(a.plus(b)),
            Self::Sub => return Ok(a.minus(b)),
            Self::Mul => (a.times(b, room), FaultKind::MemoryFull),
            Self::Div => (a.quotient(b), FaultKind::DivisionByZero),
            Self::Mod => (a.remainder(b), FaultKind::DivisionByZero),
            Self::Shl | Self::Shr if b.is_below_zero() => return Err(FaultKind::NegativeShift),
            Self::Shl => (a.shifted_left(b, room), FaultKind::MemoryFull),
            Self::Shr => return Ok(a.shifted_right(b)),
        };
        result.ok_or(otherwise)
    }
}

/// Whether a conditional jump is taken. It is quicker than `cmp` in an unoptimised build.
#[inline(always)]
pub(crate) fn compares<W: Word>(a: &W, ordering: Ordering, b: &W) -> bool {
    match ordering {
        Ordering::Equal => *a == *b,
        Ordering::Less => *a < *b,
        Ordering::Greater => *a > *b,
    }
}
