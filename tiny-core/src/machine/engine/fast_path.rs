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

/// Watches whether a fast path runs enough steps at a time to pay for entering it.
struct Pace {
    /// How often it was entered since the last review, and the steps that it ran in all.
    turns: usize,
    fast_steps: usize,
    /// How many steps the interpreter was given at the last review.
    long_turn: usize,
}

impl Pace {
    /// How many steps the interpreter should run, now that the fast path has run so many.
    ///
    /// That is usually one. But if a fast path keeps handing back control at once, the interpreter
    /// gets a long turn, twice as long each time, so that no engine is slower than none.
    #[inline]
    fn interpreted_steps(&mut self, fast_steps: usize) -> usize {
        const TURNS_A_REVIEW: usize = 64;
        const WORTHWHILE_STEPS: usize = 8;
        self.turns = self.turns.wrapping_add(1);
        self.fast_steps = self.fast_steps.wrapping_add(fast_steps);
        if self.turns < TURNS_A_REVIEW {
            return 1;
        }
        let is_worthwhile = self.fast_steps >= WORTHWHILE_STEPS * TURNS_A_REVIEW;
        let long_turn = if is_worthwhile { 1 } else { (self.long_turn << 1).clamp(256, 16_384) };
        *self = Self { turns: 0, fast_steps: 0, long_turn };
        long_turn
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
    let mut pace = Pace { turns: 0, fast_steps: 0, long_turn: 1 };
    loop {
        // An instruction that the memory interrupted is the interpreter's to finish.
        let can_advance = memory.is_passive() || !processor.has_loads();
        let before = processor.fuel;
        if advances
            && can_advance
            && let Err(exit) = engine.advance::<METERED, M, H>(memory, processor, host)
        {
            return exit;
        }
        let steps = pace.interpreted_steps(before.wrapping_sub(processor.fuel));
        let withheld = if advances { processor.fuel.saturating_sub(steps) } else { 0 };
        processor.fuel -= withheld;
        let exit = interpret(code, memory, processor, host);
        processor.fuel = processor.fuel.wrapping_add(withheld);
        if withheld == 0 || exit != Exit::OutOfFuel {
            return exit;
        }
    }
}
