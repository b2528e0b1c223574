//! The machine as its host sees it.

use super::engine::{self, Engine, Interpreter, MOST_FUEL, Predecoded, Processor, Slot};
use super::host::Host;
use super::memory::Memory;
use super::outcome::{Exit, Fault, Stop};
use super::word::Word;

/// A Tiny machine: borrowed code of words `W`, cells in `M`, and an engine `E` that runs them.
///
/// It accepts any words as code, never allocates and never panics.
///
/// ```
/// use tiny_core::{Stop, Vm, heapless};
///
/// let code: [u8; 6] = [0x0b, 0, 2, 0x22, 0, 0xff]; // ADD [0] 2  DPRINT [0]  HALT
/// let mut out = heapless::Vec::<u8, 4>::new();
/// let mut vm = Vm::new(&code);
/// vm.memory_mut()[0] = 40;
///
/// assert_eq!(vm.run_for(2, &mut out)?, Stop::OutOfFuel);
/// assert_eq!(vm.run_for(2, &mut out)?, Stop::Halted);
/// assert_eq!(out, b"42");
/// assert_eq!(vm.steps(), 3);
/// # Ok::<(), tiny_core::Fault>(())
/// ```
#[derive(Clone, Debug)]
pub struct Vm<'code, W = u8, M = [W; 256], E = Interpreter> {
    pub(crate) code: &'code [W],
    pub(crate) memory: M,
    pub(crate) processor: Processor<W>,
    pub(super) engine: E,
    pub(super) steps: u64,
}

impl<'code, W: Word + Copy> Vm<'code, W> {
    /// A machine with 256 cells, all zero. They have the type of the code's [words](Word).
    pub const fn new(code: &'code [W]) -> Self {
        Self::with_memory(code, [W::ZERO; 256])
    }
}

impl<'code, W: Word, M: Memory<W>> Vm<'code, W, M> {
    /// A machine on the host's choice of [`Memory`], whose contents are kept.
    pub const fn with_memory(code: &'code [W], memory: M) -> Self {
        with_engine(code, memory, Interpreter)
    }
}

impl<'code, W: Word + Copy, M: Memory<W>> Vm<'code, W, M> {
    /// Decodes the code ahead into `slots`, which makes it run faster on a 64-bit host, with the
    /// same results. On a microcontroller or a 32-bit host it changes nothing, and costs nothing.
    ///
    /// Give it one slot for each word of code; words past the last slot are left to
    /// the default engine. It gains on arrays and slices of cells, and not on other memory.
    ///
    /// ```
    /// use tiny_core::{Slot, Vm};
    ///
    /// const CODE: [u8; 8] = [0x0b, 0, 1, 0x1b, 0, 0, 200, 0xff]; // ADD [0] 1  JLS 0 [0] 200  HALT
    /// let mut slots = [Slot::EMPTY; CODE.len()];
    /// let mut vm = Vm::new(&CODE).predecoded(&mut slots);
    /// vm.run(&mut ())?;
    /// assert_eq!((vm.memory()[0], vm.steps()), (200, 401));
    /// # Ok::<(), tiny_core::Fault>(())
    /// ```
    pub fn predecoded<'slots>(
        self,
        slots: &'slots mut [Slot<W>],
    ) -> Vm<'code, W, M, Predecoded<'slots, W>> {
        let Self { code, memory, processor, steps, .. } = self;
        Vm { code, memory, processor, engine: Predecoded::new(code, slots), steps }
    }
}

/// A machine on an engine that was made for this very code.
pub const fn with_engine<W: Word, M, E>(code: &[W], memory: M, engine: E) -> Vm<'_, W, M, E> {
    Vm { code, memory, processor: Processor::at(0, 0), engine, steps: 0 }
}

impl<'code, W: Word, M: Memory<W>, E: Engine<W>> Vm<'code, W, M, E> {
    /// Runs until the program halts, waits for input or faults, which may be never.
    ///
    /// # Errors
    ///
    /// A [`Fault`] if an instruction cannot run. The machine stays at that instruction.
    pub fn run<H: Host + ?Sized>(&mut self, host: &mut H) -> Result<Stop, Fault> {
        loop {
            // A 32-bit count of steps can run out, so there it is checked.
            let exit = self.run_slice::<{ usize::BITS < 64 }, H>(MOST_FUEL, host);
            if exit != Exit::OutOfFuel {
                return self.outcome(exit);
            }
        }
    }

    /// Runs for at most `fuel` steps. However a run is sliced, the results are the same.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run).
    pub fn run_for<H: Host + ?Sized>(
        &mut self,
        mut fuel: u64,
        host: &mut H,
    ) -> Result<Stop, Fault> {
        loop {
            let slice = fuel.min(MOST_FUEL as u64) as usize;
            fuel = fuel.wrapping_sub(slice as u64);
            let exit = self.run_slice::<true, H>(slice, host);
            if fuel == 0 || exit != Exit::OutOfFuel {
                return self.outcome(exit);
            }
        }
    }

    #[inline]
    fn run_slice<const METERED: bool, H: Host + ?Sized>(
        &mut self,
        fuel: usize,
        host: &mut H,
    ) -> Exit {
        self.account(fuel, |Self { engine, code, memory, processor, .. }| {
            engine::run::<METERED, W, M, H, E>(engine, code, memory, processor, host)
        })
    }

    /// Calls `run` with this much fuel, unless the machine has halted, and counts the steps.
    #[inline]
    pub(crate) fn account(&mut self, fuel: usize, run: impl FnOnce(&mut Self) -> Exit) -> Exit {
        if self.processor.has_halted() {
            return Exit::Halted;
        }
        #[cfg(feature = "embedded-io-async")]
        if let Some(kind) = self.processor.unreported.take() {
            return Exit::Fault(kind);
        }
        self.processor.fuel = fuel;
        let exit = run(self);
        self.steps = self.steps.wrapping_add(fuel.wrapping_sub(self.processor.fuel) as u64);
        exit
    }

    pub(crate) fn outcome(&self, exit: Exit) -> Result<Stop, Fault> {
        match exit {
            Exit::Halted => Ok(Stop::Halted),
            Exit::OutOfFuel => Ok(Stop::OutOfFuel),
            Exit::WaitingForInput => Ok(Stop::WaitingForInput),
            Exit::Fault(kind) => Err(Fault::new(self.offset(), kind)),
        }
    }

    /// Goes back to the first instruction and to zero steps. The cells keep their values.
    pub fn restart(&mut self) {
        self.processor = Processor::at(0, 0);
        self.steps = 0;
    }

    /// Where the next instruction starts, in words. After `HALT`, where that one does.
    pub const fn offset(&self) -> usize {
        self.processor.offset
    }

    /// How many instructions have completed, `HALT` included.
    pub const fn steps(&self) -> u64 {
        self.steps
    }

    /// The code.
    pub const fn code(&self) -> &'code [W] {
        self.code
    }

    /// The cells.
    pub const fn memory(&self) -> &M {
        &self.memory
    }

    /// The cells, to set before or between runs.
    pub const fn memory_mut(&mut self) -> &mut M {
        &mut self.memory
    }

    /// Gives the cells back.
    pub fn into_memory(self) -> M {
        self.memory
    }
}
