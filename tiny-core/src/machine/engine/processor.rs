//! A machine's state apart from its cells, and its traffic with the host.

use crate::machine::effect::{ByteSource, Notation};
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
    status: Status,
    /// How many bytes of the first of `held` an interrupted print has written.
    printed: usize,
    /// What an interrupted instruction has loaded, is printing or has received. The cells may
    /// change before it is tried again.
    held: [W; Loads::ALL.len()],
    /// A fault that ended an async run, whose last flush then failed or was dropped.
    #[cfg(feature = "embedded-io-async")]
    pub(crate) unreported: Option<FaultKind>,
}

/// How far the instruction at the processor's offset has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Ready,
    /// It has made some loads, whose values are held.
    Loaded(Loads),
    /// It has taken a byte from the host, which is held because it could not be stored.
    Received,
    /// It is a `HALT`, and has run.
    Halted,
}

/// A count of loads. As an enum, it leaves `Status` one byte, which firmware's RAM budget needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Loads {
    One = 1,
    Two,
    /// As `MMOV` makes, or a comparison of two cells that jumps through a third.
    Three,
}

impl Loads {
    const ALL: [Self; 3] = [Self::One, Self::Two, Self::Three];
}

impl<W: Word> Processor<W> {
    /// At the start of the code, with no fuel.
    #[allow(clippy::new_without_default, reason = "it is not part of the API")]
    pub const fn new() -> Self {
        Self::at(0, 0)
    }

    pub(crate) const fn at(offset: usize, fuel: usize) -> Self {
        Self {
            offset,
            fuel,
            status: Status::Ready,
            printed: 0,
            held: [W::ZERO; Loads::ALL.len()],
            #[cfg(feature = "embedded-io-async")]
            unreported: None,
        }
    }

    #[inline(always)]
    pub(crate) const fn has_halted(&self) -> bool {
        matches!(self.status, Status::Halted)
    }

    #[inline(always)]
    pub(super) const fn halt(&mut self) {
        self.status = Status::Halted;
    }

    #[inline(always)]
    pub(super) const fn has_loads(&self) -> bool {
        matches!(self.status, Status::Loaded(_))
    }

    #[inline(always)]
    pub(super) const fn forget_loads(&mut self) {
        self.status = Status::Ready;
    }

    /// Passes an instruction that printed or received. Each has one operand.
    #[inline(always)]
    pub(super) const fn finish_service(&mut self) {
        self.offset = self.offset.wrapping_add(2);
        self.fuel = self.fuel.wrapping_sub(1);
    }

    /// Makes the `nth` load of an instruction, counting from one. If an earlier try at the instruction
    /// made it, it is not repeated, since the cell may be a hardware register.
    #[inline]
    pub(super) fn load_once<M: Memory<W> + ?Sized>(
        &mut self,
        nth: u8,
        memory: &mut M,
        address: W,
    ) -> Result<W, MemoryError> {
        let place = usize::from(nth).wrapping_sub(1);
        let (held, &count) =
            self.held.get_mut(place).zip(Loads::ALL.get(place)).ok_or(MemoryError::Failed)?;
        if !matches!(self.status, Status::Loaded(earlier) if earlier as u8 >= count as u8) {
            *held = memory.load(address)?;
            self.status = Status::Loaded(count);
        }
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

    /// Like `print`, but always inlined, so that the interpreter needs no further stack frame.
    #[inline(always)]
    pub(super) fn print_in_place<H: Host + ?Sized>(
        &mut self,
        host: &mut H,
        notation: Notation,
        value: W,
    ) -> Result<(), Exit> {
        if self.printed == 0 {
            self.held[0] = value;
        }
        let mut spelled = 0usize;
        let emit = |byte| -> Spelled {
            spelled = spelled.wrapping_add(1);
            if spelled > self.printed {
                host.write_byte(byte)?;
                self.printed = spelled;
            }
            Ok(())
        };
        match notation {
            Notation::Character => self.held[0].spell_character(emit),
            Notation::Decimal => self.held[0].spell_decimal(emit),
        }
        .map_err(Exit::Fault)?;
        self.printed = 0;
        Ok(())
    }

    /// Takes a byte from the host, or the one that an earlier try could not store.
    #[inline]
    pub fn receive<H: Host + ?Sized>(
        &mut self,
        host: &mut H,
        source: ByteSource,
    ) -> Result<W, Exit> {
        if self.status == Status::Received {
            self.status = Status::Ready;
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
        self.status = Status::Received;
    }
}
