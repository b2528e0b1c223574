//! Watching a run, step by step.

use super::engine::{Engine, interpret};
use super::host::Host;
use super::instruction::Instruction;
use super::memory::{Memory, MemoryError};
use super::outcome::{Fault, Stop};
use super::vm::Vm;
use super::word::Word;

/// One completed step, as [`Vm::run_observed`] reports it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step<'code, W> {
    /// Where the instruction starts.
    pub offset: usize,
    /// The instruction.
    pub instruction: Instruction<'code, W>,
    /// The address of the cell that it wrote, and the new value.
    pub written: Option<(W, W)>,
}

/// Notes the store as it passes. Reading the cell back could disturb hardware behind it.
struct Recorder<'a, W, M> {
    memory: &'a mut M,
    written: &'a mut Option<(W, W)>,
}

impl<W: Word, M: Memory<W>> Memory<W> for Recorder<'_, W, M> {
    fn load(&mut self, address: W) -> Result<W, MemoryError> {
        self.memory.load(address)
    }

    fn as_plain_cells(&mut self) -> Option<&mut [W]> {
        self.memory.as_plain_cells()
    }

    fn is_passive(&self) -> bool {
        self.memory.is_passive()
    }

    fn largest_value_bytes(&self) -> usize {
        self.memory.largest_value_bytes()
    }

    fn store(&mut self, address: W, value: W) -> Result<(), MemoryError> {
        *self.written = Some((address.clone(), value.clone()));
        self.memory.store(address, value)
    }
}

impl<'code, W: Word, M: Memory<W>, E: Engine<W>> Vm<'code, W, M, E> {
    /// Like [`run_for`](Self::run_for), and calls `observer` after each step. The other ways to
    /// run pay nothing for this one.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run).
    ///
    /// # Examples
    ///
    /// ```
    /// let code = [0x08, 3, 7, 0xff]; // MOV [3] 7  HALT
    /// let mut trace = Vec::new();
    /// tiny_core::Vm::<u8>::new(&code).run_observed(10, &mut (), |step| {
    ///     trace.push((step.instruction.to_string(), step.written));
    /// })?;
    /// assert_eq!(trace, [("MOV [3] 7".into(), Some((3, 7))), ("HALT".into(), None)]);
    /// # Ok::<(), tiny_core::Fault>(())
    /// ```
    pub fn run_observed<H: Host + ?Sized>(
        &mut self,
        mut fuel: u64,
        host: &mut H,
        mut observer: impl FnMut(Step<'code, W>),
    ) -> Result<Stop, Fault> {
        loop {
            let offset = self.offset();
            let steps = self.steps();
            let mut written = None;
            let exit = self.account(usize::from(fuel > 0), |vm| {
                let mut recorder = Recorder { memory: &mut vm.memory, written: &mut written };
                interpret(vm.code, &mut recorder, &mut vm.processor, host)
            });
            let stop = self.outcome(exit)?;
            if self.steps() != steps
                && let Ok(instruction) = Instruction::decode(self.code, offset)
            {
                observer(Step { offset, instruction, written });
            }
            fuel = fuel.saturating_sub(1);
            if fuel == 0 || stop != Stop::OutOfFuel {
                return Ok(stop);
            }
        }
    }
}
