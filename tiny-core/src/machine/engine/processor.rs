//! A machine's state apart from its cells, and its traffic with the host.

use crate::machine::host::Host;
use crate::machine::memory::{Memory, MemoryError};
use crate::machine::outcome::{Exit, FaultKind};
use crate::machine::word::{Spelled, Word};

/// The program counter, the fuel, and what an interrupted instruction needs to finish.
#[derive(Clone, Debug)]
pub struct Processor<W> {
    /// Where the next instruction starts.
    pub offset: usize,
    /// The steps that the present run may still take.
    pub fuel: usize,
    /// How many of `held` are loads that the present instruction has made, or else `HALTED`.
    loads: u8,
    /// How many bytes of the first of `held` have crossed to or from the host. Zero between instructions.
    crossed: usize,
    /// What an interrupted instruction has loaded or read. The cells may change meanwhile.
    held: [W; MOST_LOADS],
}

/// As `MMOV` makes, or a comparison of two cells that jumps through a third.
const MOST_LOADS: usize = 3;
const HALTED: u8 = u8::MAX;

/// How a value is printed.
#[derive(Clone, Copy, Debug)]
pub enum Notation {
    /// By `APRINT`.
    Character,
    /// By `DPRINT`.
    Decimal,
}

/// Where a byte comes from.
#[derive(Clone, Copy, Debug)]
pub enum ByteSource {
    /// From `AREAD`.
    Input,
    /// From `RANDOM`.
    Random,
}

impl<W: Word> Processor<W> {
    /// At the start of the code, with no fuel.
    #[allow(clippy::new_without_default, reason = "it is no part of the API")]
    pub const fn new() -> Self {
        Self::at(0, 0)
    }

    pub(crate) const fn at(offset: usize, fuel: usize) -> Self {
        Self { offset, fuel, loads: 0, crossed: 0, held: [W::ZERO; MOST_LOADS] }
    }

    #[inline(always)]
    pub(crate) const fn has_halted(&self) -> bool {
        self.loads == HALTED
    }

    #[inline(always)]
    pub(super) const fn halt(&mut self) {
        self.loads = HALTED;
    }

    #[inline(always)]
    pub(super) const fn has_loads(&self) -> bool {
        self.loads != 0
    }

    #[inline(always)]
    pub(super) const fn forget_loads(&mut self) {
        self.loads = 0;
    }

    /// The next load of an instruction that has `made` so many. If it is being tried again, that
    /// is what the load gave before.
    #[inline]
    pub(super) fn load_once<M: Memory<W> + ?Sized>(
        &mut self,
        made: &mut u8,
        memory: &mut M,
        address: W,
    ) -> Result<W, MemoryError> {
        let held = self.held.get_mut(usize::from(*made)).ok_or(MemoryError::Failed)?;
        let next = made.wrapping_add(1);
        if next > self.loads {
            (*held, self.loads) = (memory.load(address)?, next);
        }
        *made = next;
        Ok(held.clone())
    }

    /// Prints `value`, or the rest of the value whose printing was interrupted.
    #[inline]
    pub fn print<H: Host + ?Sized>(
        &mut self,
        host: &mut H,
        notation: Notation,
        value: W,
    ) -> Result<(), Exit> {
        self.print_in_place(host, notation, value)
    }

    /// The same without a stack frame of its own, for the interpreter's one use.
    #[inline(always)]
    pub(super) fn print_in_place<H: Host + ?Sized>(
        &mut self,
        host: &mut H,
        notation: Notation,
        value: W,
    ) -> Result<(), Exit> {
        if self.crossed == 0 {
            self.held[0] = value;
        }
        let mut spelled = 0usize;
        let emit = |byte| -> Spelled {
            spelled = spelled.wrapping_add(1);
            if spelled > self.crossed {
                host.write_byte(byte)?;
                self.crossed = spelled;
            }
            Ok(())
        };
        match notation {
            Notation::Character => self.held[0].spell_character(emit),
            Notation::Decimal => self.held[0].spell_decimal(emit),
        }
        .map_err(Exit::Fault)?;
        self.crossed = 0;
        Ok(())
    }

    /// Takes a byte from the host, or the one that was given back.
    #[inline]
    pub fn receive<H: Host + ?Sized>(
        &mut self,
        host: &mut H,
        source: ByteSource,
    ) -> Result<W, Exit> {
        if core::mem::take(&mut self.crossed) != 0 {
            return Ok(self.held[0].clone());
        }
        match source {
            ByteSource::Input => match host.read_byte() {
                Ok(byte) => byte.ok_or(Exit::WaitingForInput),
                Err(_) => Err(Exit::Fault(FaultKind::InputFailed)),
            },
            ByteSource::Random => host.random_byte().ok_or(Exit::Fault(FaultKind::NoRandomSource)),
        }
        .map(W::from)
    }

    /// Keeps a received value that could not be stored, for the instruction's next try.
    pub(crate) fn give_back(&mut self, value: W) {
        self.held[0] = value;
        self.crossed = 1;
    }
}
