//! What each instruction does to the cells. This is the definition of the machine.
//!
//! Proofs run this code unoptimised, inside the macros. So it is all `inline(always)`, and uses
//! `tri!` where `?` would cost two calls.

use core::cmp::Ordering;

use super::processor::Processor;
use crate::machine::effect::{BinaryOp, ByteSource, Notation, compares};
use crate::machine::isa::OperandKind;
use crate::machine::memory::Memory;
use crate::machine::outcome::FaultKind;
use crate::machine::word::Word;

macro_rules! tri {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(error) => return Err(error),
        }
    };
}

/// Runs one instruction on `$cells`, given its effect and then each operand's kind and word.
///
/// An effect that has no rule here is a compile error.
#[rustfmt::skip]
macro_rules! execute {
    ($cells:ident Binary($op:ident) (Cell $a:ident) ($kind:ident $b:ident)) => {
        $cells.binary(BinaryOp::$op, $a, $kind, $b)
    };
    ($cells:ident Not() (Cell $a:ident)) => { $cells.not($a) };
    ($cells:ident Move() (Cell $a:ident) ($kind:ident $b:ident)) => { $cells.copy($a, $kind, $b) };
    ($cells:ident MoveIndirect() (Cell $a:ident) (Cell $b:ident)) => { $cells.copy_indirect($a, $b) };
    ($cells:ident Jump() ($kind:ident $x:ident)) => { $cells.jump($kind, $x) };
    ($cells:ident JumpIf($ordering:ident) ($to:ident $x:ident) ($kind:ident $a:ident)) => {
        $cells.jump_if(Ordering::$ordering, $to, $x, $kind, $a, Literal, &W::ZERO)
    };
    ($cells:ident JumpIf($ordering:ident) ($to:ident $x:ident) (Cell $a:ident) ($kind:ident $b:ident)) => {
        $cells.jump_if(Ordering::$ordering, $to, $x, Cell, $a, $kind, $b)
    };
    ($cells:ident Print($notation:ident) (Cell $a:ident)) => {
        Ok(Next::Serve(Service::PrintCell(Notation::$notation)))
    };
    ($cells:ident Print($notation:ident) (Literal $a:ident)) => {
        Ok(Next::Serve(Service::PrintLiteral(Notation::$notation)))
    };
    ($cells:ident Receive($source:ident) (Cell $a:ident)) => {
        Ok(Next::Serve(Service::Receive(ByteSource::$source)))
    };
    ($cells:ident Halt()) => { Ok(Next::Serve(Service::Halt)) };
}
pub(super) use execute;

/// What comes after an instruction.
pub(super) enum Next {
    /// The following instruction.
    Following,
    /// The following instruction, after a jump that was not taken.
    NotTaken,
    /// The instruction at this offset, which is still to be checked.
    Target(usize),
    /// The instruction has not run, since it needs more than the cells.
    Serve(Service),
}

/// An instruction that needs the host or the processor.
#[derive(Clone, Copy)]
pub(super) enum Service {
    PrintCell(Notation),
    PrintLiteral(Notation),
    Receive(ByteSource),
    Halt,
}

type Executed = Result<Next, FaultKind>;

/// The memory, as one instruction at a time uses it.
pub(super) struct Cells<'a, W, M: ?Sized> {
    pub(super) memory: &'a mut M,
    pub(super) processor: &'a mut Processor<W>,
    /// As `Memory::is_passive`.
    pub(super) is_passive: bool,
    /// The loads that the present instruction has made, if the memory is not passive.
    pub(super) loads_made: u8,
}

impl<W: Word, M: Memory<W> + ?Sized> Cells<'_, W, M> {
    #[inline(always)]
    fn load(&mut self, address: W) -> Result<W, FaultKind> {
        let loaded = if self.is_passive {
            self.memory.load(address)
        } else {
            self.processor.load_once(&mut self.loads_made, self.memory, address)
        };
        match loaded {
            Ok(value) => Ok(value),
            Err(error) => Err(error.into()),
        }
    }

    /// Stores the result of an instruction, which ends it.
    #[inline(always)]
    fn store(&mut self, address: W, value: W) -> Executed {
        match self.memory.store(address, value) {
            Ok(()) => Ok(Next::Following),
            Err(error) => Err(error.into()),
        }
    }

    /// The value of an operand.
    #[inline(always)]
    fn read(&mut self, kind: OperandKind, word: &W) -> Result<W, FaultKind> {
        match kind {
            OperandKind::Cell => self.load(word.clone()),
            OperandKind::Literal => Ok(word.clone()),
        }
    }

    #[inline(always)]
    pub(super) fn binary(&mut self, op: BinaryOp, a: &W, b_kind: OperandKind, b: &W) -> Executed {
        let left = tri!(self.load(a.clone()));
        let right = tri!(self.read(b_kind, b));
        let result = tri!(op.apply(left, right));
        self.store(a.clone(), result)
    }

    #[inline(always)]
    pub(super) fn not(&mut self, a: &W) -> Executed {
        let value = tri!(self.load(a.clone()));
        self.store(a.clone(), !value)
    }

    #[inline(always)]
    pub(super) fn copy(&mut self, a: &W, b_kind: OperandKind, b: &W) -> Executed {
        let value = tri!(self.read(b_kind, b));
        self.store(a.clone(), value)
    }

    #[inline(always)]
    pub(super) fn copy_indirect(&mut self, a: &W, b: &W) -> Executed {
        let to = tri!(self.load(a.clone()));
        let from = tri!(self.load(b.clone()));
        let value = tri!(self.load(from));
        self.store(to, value)
    }

    #[inline(always)]
    pub(super) fn jump(&mut self, x_kind: OperandKind, x: &W) -> Executed {
        Ok(Next::Target(tri!(self.read(x_kind, x)).index()))
    }

    /// The target's cell is read only if the jump is taken.
    #[inline(always)]
    #[allow(clippy::too_many_arguments, reason = "unoptimised, only plain constants fold away")]
    pub(super) fn jump_if(
        &mut self,
        ordering: Ordering,
        x_kind: OperandKind,
        x: &W,
        a_kind: OperandKind,
        a: &W,
        b_kind: OperandKind,
        b: &W,
    ) -> Executed {
        let left = tri!(self.read(a_kind, a));
        let right = tri!(self.read(b_kind, b));
        if compares(&left, ordering, &right) { self.jump(x_kind, x) } else { Ok(Next::NotTaken) }
    }
}
