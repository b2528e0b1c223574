//! The predecoded engine: faster than the interpreter, for some RAM.

use super::fast_path::FastPath;
use super::processor::Processor;
use super::slot::{Data, Jump, KINDS, Slot, kind, operations};
use crate::machine::host::Host;
use crate::machine::memory::Memory;
use crate::machine::outcome::Exit;
use crate::machine::word::Word;

/// The engine that [`Vm::predecoded`](crate::Vm::predecoded) switches to.
#[derive(Clone, Copy, Debug)]
pub struct Predecoded<'slots, W = u8> {
    slots: &'slots [Slot<W>],
}

impl<'slots, W: Word + Copy> Predecoded<'slots, W> {
    pub(crate) fn new(code: &[W], slots: &'slots mut [Slot<W>]) -> Self {
        for (offset, slot) in slots.iter_mut().enumerate() {
            *slot = Slot::decode(code, offset);
        }
        Self { slots }
    }
}

impl<W: Word + Copy> FastPath<W> for Predecoded<'_, W> {
    #[inline]
    fn advance<const METERED: bool, M: Memory<W>, H: Host + ?Sized>(
        &self,
        memory: &mut M,
        processor: &mut Processor<W>,
        _: &mut H,
    ) -> Result<(), Exit> {
        loop {
            let allowed = CHAIN.min(processor.fuel);
            let (offset, left) = enter(self.slots, memory, processor.offset, allowed);
            processor.offset = offset;
            processor.fuel = processor.fuel.wrapping_sub(allowed).wrapping_add(left);
            // A slot takes at most two steps, so with more left it was not for want of fuel.
            if left >= 2 || allowed < CHAIN {
                return Ok(());
            }
        }
    }
}

/// Each slot's handler calls the next one's. Optimised, those calls become jumps, but Rust does not
/// promise that. So a chain of them returns after this many steps, which bounds the stack.
const CHAIN: usize =
    if cfg!(all(target_pointer_width = "64", not(debug_assertions))) { 512 } else { 16 };

/// The offset at which a chain ended, and the fuel that it had left.
type Stopped = (usize, usize);
type Handler<W, M> = fn(&[Slot<W>], &mut M, usize, usize, &Slot<W>) -> Stopped;

/// The handler of each `kind`.
macro_rules! handlers {
    ([$($data:ident)*] $jumps:tt) => {{
        let mut table: [Handler<W, M>; KINDS] = [handle::<W, M, 0, 0>; KINDS];
        $(handlers!(@row table $data $jumps);)*
        table
    }};
    (@row $table:ident $data:ident [$($jump:ident)*]) => {$(
        $table[kind(Data::$data, Jump::$jump) as usize] =
            handle::<W, M, { Data::$data as usize }, { Jump::$jump as usize }>;
    )*};
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn enter<W: Word + Copy, M: Memory<W>>(
    slots: &[Slot<W>],
    memory: &mut M,
    offset: usize,
    fuel: usize,
) -> Stopped {
    let handlers = const { &operations!(handlers) };
    match slots.get(offset) {
        Some(slot) => handlers[usize::from(slot.kind) % KINDS](slots, memory, offset, fuel, slot),
        None => stop(offset, fuel),
    }
}

/// Being cold keeps the exits out of the handlers' straight line.
#[cold]
#[inline(never)]
fn stop(offset: usize, fuel: usize) -> Stopped {
    (offset, fuel)
}

/// Runs one slot and goes on to the next, or stops at an instruction that it cannot run.
fn handle<W: Word + Copy, M: Memory<W>, const DATA: usize, const JUMP: usize>(
    slots: &[Slot<W>],
    memory: &mut M,
    offset: usize,
    fuel: usize,
    slot: &Slot<W>,
) -> Stopped {
    let (data, jump) = const { (Data::ALL[DATA], Jump::ALL[JUMP]) };
    let steps = usize::from(data != Data::None) + usize::from(jump != Jump::None);
    let (Some(left), Some(cells)) = (fuel.checked_sub(steps), memory.as_plain_cells()) else {
        return stop(offset, fuel);
    };
    if steps == 0 || operate(data, &slot.data, cells).is_none() {
        return stop(offset, fuel);
    }
    let offset = offset.wrapping_add(data.words());
    match decide(jump, &slot.jump, cells) {
        Some(Some(target)) => enter(slots, memory, target.index(), left),
        Some(None) => enter(slots, memory, offset.wrapping_add(jump.words()), left),
        None => stop(offset, left.wrapping_add(1)),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn operate<W: Word + Copy>(operation: Data, &[a, b]: &[W; 2], cells: &mut [W]) -> Option<()> {
    let cell = |address: W| cells.get(address.index()).copied();
    let (to, value) = match operation {
        Data::Not => (a, !cell(a)?),
        Data::AndCell => (a, cell(a)? & cell(b)?),
        Data::AndLiteral => (a, cell(a)? & b),
        Data::OrCell => (a, cell(a)? | cell(b)?),
        Data::OrLiteral => (a, cell(a)? | b),
        Data::XorCell => (a, cell(a)? ^ cell(b)?),
        Data::XorLiteral => (a, cell(a)? ^ b),
        Data::MovCell => (a, cell(b)?),
        Data::MovLiteral => (a, b),
        Data::AddCell => (a, cell(a)?.plus(cell(b)?)),
        Data::AddLiteral => (a, cell(a)?.plus(b)),
        Data::SubCell => (a, cell(a)?.minus(cell(b)?)),
        Data::Mmov => (cell(a)?, cell(cell(b)?)?),
        Data::None => return Some(()),
    };
    cells.get_mut(to.index()).map(|cell| *cell = value)
}

/// The target, if the jump is taken.
#[cfg_attr(not(debug_assertions), inline(always))]
fn decide<W: Word + Copy>(jump: Jump, &[x, a, b, span]: &[W; 4], cells: &[W]) -> Option<Option<W>> {
    let cell = |address: W| cells.get(address.index()).copied();
    let taken = match jump {
        Jump::Indirect => return cell(x).filter(|&target| target <= a).map(Some),
        Jump::Always => true,
        Jump::Zero => cell(a)? == W::ZERO,
        Jump::Within => cell(a)?.minus(b) <= span,
        Jump::Equal => cell(a)? == cell(b)?,
        Jump::Less => cell(a)? < cell(b)?,
        Jump::None => false,
    };
    Some(taken.then_some(x))
}
