//! A machine apart from its code.

use super::engine::{Interpreter, Processor};
use super::memory::Memory;
use super::vm::Vm;
use super::word::Word;

/// A machine without its code, perhaps in the middle of a run. It borrows nothing, so one struct
/// can own both a program and its run.
///
/// Attach the code that it was detached from. Any other is safe, and goes on at the same offset.
///
/// ```
/// use tiny_core::{Detached, Fault, Stop, heapless};
///
/// struct Job { code: heapless::Vec<u8, 64>, machine: Detached }
///
/// impl Job {
///     fn work(&mut self) -> Result<Stop, Fault> {
///         self.machine.attach_mut(&self.code).run_for(100, &mut ())
///     }
/// }
///
/// let received = [0x0b, 0, 1, 0x1b, 0, 0, 70, 0xff]; // ADD [0] 1  JLS 0 [0] 70  HALT
/// let mut job = Job { code: received.into_iter().collect(), machine: Detached::new([0; 256]) };
/// assert_eq!(job.work()?, Stop::OutOfFuel);
/// assert_eq!(job.work()?, Stop::Halted);
/// assert_eq!((job.machine.memory()[0], job.machine.steps()), (70, 141));
/// # Ok::<(), Fault>(())
/// ```
#[derive(Clone, Debug)]
pub struct Detached<W = u8, M = [W; 256]> {
    memory: M,
    processor: Processor<W>,
    steps: u64,
}

impl<W: Word, M: Memory<W>, E> Vm<'_, W, M, E> {
    /// Parts the machine from its code, and from its engine, which was made for that code.
    pub fn detach(self) -> Detached<W, M> {
        Detached { memory: self.memory, processor: self.processor, steps: self.steps }
    }
}

impl<W: Word, M: Memory<W>> Detached<W, M> {
    /// A machine that has run nothing yet.
    pub const fn new(memory: M) -> Self {
        Self { memory, processor: Processor::new(), steps: 0 }
    }

    /// Joins the machine to code.
    pub fn attach(self, code: &[W]) -> Vm<'_, W, M> {
        let Self { memory, processor, steps } = self;
        Vm { code, memory, processor, engine: Interpreter, steps }
    }

    /// Joins the machine to code where it lies, until the result is dropped.
    pub fn attach_mut<'a>(&'a mut self, code: &'a [W]) -> Attached<'a, W, M> {
        let Self { memory, processor, steps } = self;
        let vm =
            Vm { code, memory, processor: processor.clone(), engine: Interpreter, steps: *steps };
        Attached { vm, processor, steps }
    }

    /// As [`Vm::steps`].
    pub const fn steps(&self) -> u64 {
        self.steps
    }

    /// The cells.
    pub const fn memory(&self) -> &M {
        &self.memory
    }

    /// The cells, to set before or between runs.
    pub const fn memory_mut(&mut self) -> &mut M {
        &mut self.memory
    }
}

/// A [`Detached`] machine that is joined to code for now. It acts as a [`Vm`].
#[derive(Debug)]
pub struct Attached<'a, W: Word, M> {
    vm: Vm<'a, W, &'a mut M>,
    processor: &'a mut Processor<W>,
    steps: &'a mut u64,
}

impl<'a, W: Word, M> core::ops::Deref for Attached<'a, W, M> {
    type Target = Vm<'a, W, &'a mut M>;

    fn deref(&self) -> &Self::Target {
        &self.vm
    }
}

impl<W: Word, M> core::ops::DerefMut for Attached<'_, W, M> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.vm
    }
}

impl<W: Word, M> Drop for Attached<'_, W, M> {
    fn drop(&mut self) {
        core::mem::swap(self.processor, &mut self.vm.processor);
        *self.steps = self.vm.steps;
    }
}
