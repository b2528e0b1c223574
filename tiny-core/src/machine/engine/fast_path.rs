//! What an engine is, and how it takes turns with the interpreter.

use super::interpreter::interpret;
use super::processor::Processor;
use crate::machine::host::Host;
use crate::machine::memory::Memory;
use crate::machine::outcome::Exit;
use crate::machine::word::Word;

/// The most that a processor holds at once, since the interpreter counts it as a signed number.
pub(crate) const MOST_FUEL: usize = isize::MAX.cast_unsigned();

/// A way of running code: [`Interpreter`], [`Predecoded`](crate::Predecoded), or the `Native` of
/// a `.native` module. All give the same output, memory, faults and step counts.
///
/// Name it to write code that takes any [`Vm`](crate::Vm). It cannot be implemented by hand.
pub trait Engine<W: Word>: FastPath<W> {}

impl<W: Word, E: FastPath<W>> Engine<W> for E {}

/// What an engine adds to the interpreter.
pub trait FastPath<W: Word> {
    /// Whether `advance` ever does anything.
    const ADVANCES: bool = true;

    /// Runs as far as it can, perhaps no step at all, and leaves the next instruction to the
    /// interpreter. So an engine need not handle faults, halting or the last of the fuel.
    ///
    /// Unless `METERED`, there is more fuel than any run can spend, and it is only counted.
    fn advance<const METERED: bool, M: Memory<W>, H: Host + ?Sized>(
        &self,
        memory: &mut M,
        processor: &mut Processor<W>,
        host: &mut H,
    ) -> Result<(), Exit>;
}

/// The default engine. It runs code where it lies, in flash say, and needs no RAM of its own.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Interpreter;

impl<W: Word> FastPath<W> for Interpreter {
    const ADVANCES: bool = false;

    fn advance<const METERED: bool, M: Memory<W>, H: Host + ?Sized>(
        &self,
        _: &mut M,
        _: &mut Processor<W>,
        _: &mut H,
    ) -> Result<(), Exit> {
        Ok(())
    }
}

/// Watches whether an engine gains enough between its stops to pay for them.
struct Pace {
    turns: usize,
    gained: usize,
    burst: usize,
}

impl Pace {
    /// The steps for the interpreter after the engine has `gained` so many. That is one, but where
    /// the engine keeps stopping at once it is ever more, so that no engine is slower than none.
    #[inline]
    fn interpreted_steps(&mut self, gained: usize) -> usize {
        const TURNS: usize = 64;
        (self.turns, self.gained) = (self.turns.wrapping_add(1), self.gained.wrapping_add(gained));
        if self.turns < TURNS {
            return 1;
        }
        let burst = if self.gained < 8 * TURNS { (self.burst << 1 | 0xff) & 0x3fff } else { 0 };
        *self = Self { turns: 0, gained: 0, burst };
        burst.max(1)
    }
}

/// Alternates between an engine's fast path and the interpreter.
#[inline]
pub(crate) fn run<const METERED: bool, W: Word, M: Memory<W>, H: Host + ?Sized, E: Engine<W>>(
    engine: &E,
    code: &[W],
    memory: &mut M,
    processor: &mut Processor<W>,
    host: &mut H,
) -> Exit {
    let advances = E::ADVANCES && memory.as_plain_cells().is_some();
    let mut pace = Pace { turns: 0, gained: 0, burst: 0 };
    loop {
        // An instruction that the memory interrupted is the interpreter's to finish.
        let is_free = memory.is_passive() || !processor.has_loads();
        let before = processor.fuel;
        if advances
            && is_free
            && let Err(exit) = engine.advance::<METERED, M, H>(memory, processor, host)
        {
            return exit;
        }
        let steps = pace.interpreted_steps(before.wrapping_sub(processor.fuel));
        let kept = if advances { processor.fuel.saturating_sub(steps) } else { 0 };
        processor.fuel -= kept;
        let exit = interpret(code, memory, processor, host);
        processor.fuel = processor.fuel.wrapping_add(kept);
        if kept == 0 || exit != Exit::OutOfFuel {
            return exit;
        }
    }
}
