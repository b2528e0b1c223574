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
            Self::Print(_) | Self::Receive(_) | Self::Halt => false,
        }
    }

    /// Which cell it stores into.
    pub const fn destination(self) -> Destination {
        match self {
            Self::Binary(_) | Self::Not | Self::Move | Self::Receive(_) => {
                Destination::FirstOperand
            }
            Self::MoveIndirect => Destination::Computed,
            Self::Jump | Self::JumpIf(_) | Self::Print(_) | Self::Halt => Destination::None,
        }
    }

    /// Whether it prints, reads or draws.
    pub const fn needs_host(self) -> bool {
        match self {
            Self::Print(_) | Self::Receive(_) => true,
            Self::Binary(_) | Self::Not | Self::Move | Self::MoveIndirect => false,
            Self::Jump | Self::JumpIf(_) | Self::Halt => false,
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
    /// from here.
    #[inline(always)]
    pub(crate) fn apply<W: Word>(self, a: W, b: W) -> Result<W, FaultKind> {
        match self {
            Self::And => Ok(a & b),
            Self::Or => Ok(a | b),
            Self::Xor => Ok(a ^ b),
            Self::Add => Ok(a.plus(b)),
            Self::Sub => Ok(a.minus(b)),
        }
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
