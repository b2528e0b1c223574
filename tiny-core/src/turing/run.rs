//! Runs a compiled machine, and reads the tape back from memory.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display};

use num_bigint::BigInt;

use super::compile::{Compiled, Layout};
use super::machine::{State, TapeSymbol};
use super::{classic, states, tapes};
use crate::machine::{
    Engine, FaultKind, HeapMemory, Memory, MemoryError, Slot, Stop, Vm, Word, WordSize,
};

/// A run that reached a halting state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finished<'a> {
    /// The symbols, with blanks trimmed from both ends.
    pub tape: Vec<&'a str>,
    /// The Tiny steps that it took.
    pub steps: u64,
    /// The state that it halted in.
    pub state: &'a str,
}

/// Why there is no final tape.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RunError {
    /// The machine has no transition for this pair.
    MissingTransition {
        /// The state that it was in.
        state: String,
        /// The symbol under the head.
        symbol: String,
    },
    /// The head left the tape, which a wider word or more cells would make longer.
    OutOfTape,
    /// The head left the `classic` tape by its left end.
    OffLeftEnd,
    /// The fuel ran out.
    OutOfFuel,
    /// The memory limit was reached.
    MemoryFull,
    /// The memory is not that of a finished run of this program.
    NotFinished,
}

impl Display for RunError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MissingTransition { state, symbol } => {
                write!(f, "no transition for state `{state}` on symbol `{symbol}`")
            }
            Self::OutOfTape => f.write_str("the machine ran out of tape"),
            Self::OffLeftEnd => f.write_str(
                "the machine ran out of tape at the left end, where the classic layout has none",
            ),
            Self::OutOfFuel => f.write_str("out of fuel"),
            Self::MemoryFull => f.write_str("the machine ran out of tape: memory full"),
            Self::NotFinished => f.write_str("the memory is not that of a finished run"),
        }
    }
}

impl core::error::Error for RunError {}

/// The classic code never checks its head, which past either end points at the control cells.
/// This memory faults there instead.
struct Fenced<M>(M);

impl<W: Word, M: Memory<W>> Memory<W> for Fenced<M> {
    #[inline]
    fn load(&mut self, address: W) -> Result<W, MemoryError> {
        let is_head = address.index() == classic::HEAD;
        match self.0.load(address)? {
            head if is_head && head.index() == classic::TAPE - 1 => Err(MemoryError::Failed),
            head if is_head && head.index() < classic::TAPE => Err(MemoryError::OutOfRange),
            value => Ok(value),
        }
    }

    #[inline(always)]
    fn is_passive(&self) -> bool {
        true
    }

    #[inline]
    fn store(&mut self, address: W, value: W) -> Result<(), MemoryError> {
        self.0.store(address, value)
    }
}

/// Is told the offset of each step, and the address and value of its store.
pub(super) type Watch<'a> = &'a mut dyn FnMut(usize, Option<(usize, usize)>);

/// What a caller wants of a run.
struct Driver<'p, 'w> {
    fuel: u64,
    progress: &'p mut dyn FnMut(u64),
    watch: Option<Watch<'w>>,
}

impl Compiled {
    /// Runs the program for at most `fuel` Tiny steps. `progress` is told the steps so far, many
    /// times a second.
    ///
    /// # Errors
    ///
    /// If the machine does not reach a halting state. The error says why.
    pub fn run(
        &self,
        fuel: Option<u64>,
        mut progress: impl FnMut(u64),
    ) -> Result<Finished<'_>, RunError> {
        self.run_with(fuel, &mut progress, None)
    }

    pub(super) fn run_with(
        &self,
        fuel: Option<u64>,
        progress: &mut dyn FnMut(u64),
        watch: Option<Watch<'_>>,
    ) -> Result<Finished<'_>, RunError> {
        let driver = Driver { fuel: fuel.unwrap_or(u64::MAX), progress, watch };
        match self.program().word_size() {
            WordSize::U8 => self.run_fixed::<u8>(driver),
            WordSize::U16 => self.run_fixed::<u16>(driver),
            // `compile` refuses the signed ones.
            WordSize::U32 | WordSize::I16 | WordSize::I32 | WordSize::I64 => {
                self.run_fixed::<u32>(driver)
            }
            WordSize::Unbounded => {
                let code = self.program().code::<BigInt>().unwrap_or_default();
                let memory = self.memory_limit.map_or_else(HeapMemory::new, HeapMemory::with_limit);
                match self.layout {
                    Layout::Classic => {
                        self.drive(Vm::with_memory(&code, Fenced(memory)), driver, |fenced| {
                            self.read_sparse(fenced.0)
                        })
                    }
                    _ => self.drive(Vm::with_memory(&code, memory), driver, |memory| {
                        self.read_sparse(memory)
                    }),
                }
            }
        }
    }

    fn run_fixed<W: Word + Copy>(&self, driver: Driver<'_, '_>) -> Result<Finished<'_>, RunError> {
        let code = self.program().code::<W>().unwrap_or_default();
        let cells = alloc::vec![W::ZERO; self.program().linked.cells_used() as usize];
        if self.layout == Layout::Classic {
            return self.drive(Vm::with_memory(&code, Fenced(cells)), driver, |mut fenced| {
                self.read_tape(&mut fenced.0)
            });
        }
        let mut slots = alloc::vec![Slot::EMPTY; code.len()];
        self.drive(Vm::with_memory(&code, cells).predecoded(&mut slots), driver, |mut cells| {
            self.read_tape(&mut cells)
        })
    }

    fn drive<'a, W: Word, M: Memory<W>, E: Engine<W>>(
        &'a self,
        mut vm: Vm<'_, W, M, E>,
        Driver { fuel, progress, mut watch }: Driver<'_, '_>,
        read: impl FnOnce(M) -> Result<Vec<&'a str>, RunError>,
    ) -> Result<Finished<'a>, RunError> {
        const SLICE: u64 = 1 << 20;
        loop {
            let slice = SLICE.min(fuel - vm.steps());
            let end = match &mut watch {
                None => vm.run_for(slice, &mut ()),
                Some(watch) => vm.run_observed(slice, &mut (), |step| {
                    watch(
                        step.offset,
                        step.written.map(|(address, value)| (address.index(), value.index())),
                    );
                }),
            };
            match end.map_err(|fault| fault.kind()) {
                Ok(Stop::OutOfFuel) if vm.steps() == fuel => return Err(RunError::OutOfFuel),
                Ok(Stop::OutOfFuel) => progress(vm.steps()),
                Ok(_) => {
                    let steps = vm.steps();
                    let tape = read(vm.into_memory())?;
                    // The code keeps no record of which one it was.
                    let state = match self.machine.halting[..] {
                        [only] => only,
                        _ => self.machine.follow(&self.start, steps).0,
                    };
                    return Ok(Finished { tape, steps, state: &self.machine.states[state.0] });
                }
                Err(FaultKind::MemoryFailed) => return Err(RunError::OffLeftEnd),
                Err(FaultKind::MemoryFull) => return Err(RunError::MemoryFull),
                Err(_) => return Err(RunError::OutOfTape),
            }
        }
    }

    /// The machine's own steps in a run of this program. The code does not count them, so this
    /// follows the table once more.
    pub fn machine_steps(&self, run: &Finished<'_>) -> u64 {
        self.machine.follow(&self.start, run.steps).1
    }

    /// The final tape in the memory of a machine that ran this program to its `HALT`.
    ///
    /// The `classic` code does not notice its head leaving the tape, and goes on with corrupt
    /// cells. [`run`](Self::run) watches for that; memory alone does not always show it.
    ///
    /// # Errors
    ///
    /// If the memory shows that the machine did not end in a halting state.
    pub fn read_tape<W: Word>(&self, memory: &mut impl Memory<W>) -> Result<Vec<&str>, RunError> {
        self.read(memory, tapes::FIRST_CELL..tapes::FIRST_CELL + self.tape_cells)
    }

    /// Looks only where the cells are, since the tape may be millions long.
    fn read_sparse(&self, mut memory: HeapMemory<BigInt>) -> Result<Vec<&str>, RunError> {
        let mut used = memory
            .iter()
            .map(|(address, _)| address.try_into().unwrap_or(0))
            .filter(|&address| address >= tapes::FIRST_CELL);
        let first = used.next().unwrap_or(tapes::FIRST_CELL);
        let last = used.last().unwrap_or(first);
        self.read(&mut memory, first..last + 1)
    }

    fn read<W: Word>(
        &self,
        memory: &mut impl Memory<W>,
        squares: core::ops::Range<usize>,
    ) -> Result<Vec<&str>, RunError> {
        let mut load = |address| memory.load(W::from_index(address)?).ok();
        self.check_halted(&mut |address| {
            load(address).map(|value| value.index()).ok_or(RunError::NotFinished)
        })?;
        let mut symbols = match self.layout {
            Layout::MmovFree => {
                let digits = |half: Option<W>| self.digits(&half?);
                let left = digits(load(tapes::LEFT));
                let symbol = load(states::SYMBOL);
                let right = digits(load(tapes::RIGHT));
                let ((left, right), symbol) =
                    left.zip(right).zip(symbol).ok_or(RunError::NotFinished)?;
                left.into_iter()
                    .rev()
                    .chain([symbol.index()])
                    .chain(right)
                    .skip_while(|&symbol| symbol == 0)
                    .collect()
            }
            // A host may have given the machine fewer cells than the tape could use.
            _ => squares
                .map_while(load)
                .map(|symbol| symbol.index())
                .skip_while(|&symbol| symbol == 0)
                .collect::<Vec<_>>(),
        };
        symbols
            .truncate(symbols.iter().rposition(|&symbol| symbol != 0).map_or(0, |last| last + 1));
        symbols
            .into_iter()
            .map(|symbol| {
                self.machine.symbols.get(symbol).map(String::as_str).ok_or(RunError::NotFinished)
            })
            .collect()
    }

    /// The symbols in half of an `mmov-free` tape, the nearest first.
    fn digits<W: Word>(&self, half: &W) -> Option<Vec<usize>> {
        let mut rest: BigInt = alloc::format!("{half}").parse().ok()?;
        let mut digits = Vec::new();
        while rest != BigInt::ZERO {
            digits.push((&rest % self.machine.base()).try_into().ok()?);
            rest /= self.machine.base();
        }
        Some(digits)
    }

    fn check_halted(
        &self,
        load: &mut dyn FnMut(usize) -> Result<usize, RunError>,
    ) -> Result<(), RunError> {
        let (state, symbol) = match self.layout {
            Layout::Classic => match (State(load(classic::STATE)?), load(classic::HEAD)?) {
                (state, _) if self.machine.halts_in(state) => return Ok(()),
                (_, head) if head < classic::TAPE => {
                    return Err(if head == 0 {
                        RunError::NotFinished
                    } else {
                        RunError::OffLeftEnd
                    });
                }
                (state, head) => (state, load(head)?),
            },
            _ => match load(states::STATUS)? {
                states::HALTED => return Ok(()),
                states::OUT_OF_TAPE => return Err(RunError::OutOfTape),
                status => (
                    State(status.checked_sub(states::STUCK).ok_or(RunError::NotFinished)?),
                    load(states::SYMBOL)?,
                ),
            },
        };
        if self.machine.table.contains_key(&(state, TapeSymbol(symbol))) {
            return Err(RunError::NotFinished);
        }
        let names = self.machine.states.get(state.0).zip(self.machine.symbols.get(symbol));
        Err(names.map_or(RunError::NotFinished, |(state, symbol)| RunError::MissingTransition {
            state: state.clone(),
            symbol: symbol.clone(),
        }))
    }
}
