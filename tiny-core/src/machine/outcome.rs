//! The ways in which a run ends.

use core::fmt::{self, Display};

/// Why a run ended without a fault.
///
/// The enum is exhaustive, so that a host's `match` can show that it handles every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Stop {
    /// The program ran `HALT`. Further runs do nothing until [`restart`](crate::Vm::restart).
    Halted,
    /// The fuel is spent. The next run goes on from here.
    OutOfFuel,
    /// `AREAD` found no byte. The next run tries it again.
    WaitingForInput,
}

/// An instruction that could not run, or that [`verify`](crate::verify) refuses.
///
/// The machine stays at that instruction, so the host may fix the cause and run again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Fault {
    offset: usize,
    kind: FaultKind,
}

impl Fault {
    pub(crate) const fn new(offset: usize, kind: FaultKind) -> Self {
        Self { offset, kind }
    }

    /// Where the instruction starts, in words. For [`FaultKind::RanOffEnd`], the code's length.
    pub const fn offset(&self) -> usize {
        self.offset
    }

    /// What went wrong.
    pub const fn kind(&self) -> FaultKind {
        self.kind
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at offset {}", self.kind, self.offset)
    }
}

impl core::error::Error for Fault {}

/// The cause of a [`Fault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum FaultKind {
    /// The word is not an opcode.
    UnknownOpcode,
    /// The code ends before the instruction's last operand, or does not hold the whole of its table.
    CutOff,
    /// The program counter passed the last instruction.
    RanOffEnd,
    /// The jump's target is outside the code.
    JumpOutOfRange,
    /// The jump's target is an operand. Only [`verify`](crate::verify) and a `Translated` script object; the VM jumps.
    JumpIntoInstruction,
    /// The memory has no cell at that address.
    AddressOutOfRange,
    /// A sparse memory has no room for the value, or an unbounded result would pass its limit.
    MemoryFull,
    /// The host's own memory reported an error.
    MemoryFailed,
    /// The output takes no more for now. Drain it and run again: no byte is lost or repeated.
    OutputFull,
    /// The output reported an error, or the host has none.
    OutputFailed,
    /// The input reported an error.
    InputFailed,
    /// The host has no random source, or it failed.
    NoRandomSource,
    /// `APRINT` of a wide word that is not a Unicode scalar value.
    NotACharacter,
    /// The host's own memory answered "not yet". Run again: no access that succeeded is repeated.
    MemoryNotReady,
    /// `DIV` or `MOD` by zero.
    DivisionByZero,
    /// `SHL` or `SHR` by a negative count.
    NegativeShift,
    /// The index of a `LOAD` or a `STORE` is outside its table or buffer.
    IndexOutOfRange,
}

impl Display for FaultKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::UnknownOpcode => "unknown opcode",
            Self::CutOff => "instruction cut off by the end of the code",
            Self::RanOffEnd => "ran off the end of the code",
            Self::JumpOutOfRange => "jump outside the code",
            Self::JumpIntoInstruction => "jump into the middle of an instruction",
            Self::AddressOutOfRange => "address out of range",
            Self::MemoryFull => "memory full",
            Self::MemoryFailed => "memory error",
            Self::MemoryNotReady => "memory not ready",
            Self::DivisionByZero => "division by zero",
            Self::NegativeShift => "shift by a negative count",
            Self::IndexOutOfRange => "index out of range",
            Self::OutputFull => "output full",
            Self::OutputFailed => "output error",
            Self::InputFailed => "input error",
            Self::NoRandomSource => "no random source",
            Self::NotACharacter => "`APRINT` of a value that is not a Unicode character",
        })
    }
}

/// Any end of a run, as the engines pass it among themselves. Being flat, it fits one byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// As [`Stop::Halted`].
    Halted,
    /// As [`Stop::OutOfFuel`].
    OutOfFuel,
    /// As [`Stop::WaitingForInput`].
    WaitingForInput,
    /// A fault at the current offset.
    Fault(FaultKind),
}
