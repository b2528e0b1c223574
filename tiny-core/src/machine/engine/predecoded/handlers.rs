//! The code of each kind of slot.

use super::kind::{Data, IS_LARGE, Jump, KINDS, Kind, kind, operations};
use super::slot::Slot;
use crate::machine::memory::Memory;
use crate::machine::word::Word;

/// Each slot's handler calls the next one's. Optimised, those calls become jumps, but Rust does not
/// promise that. So a chain of them returns after this many steps, which bounds the stack.
pub(super) const CHAIN: usize = if IS_LARGE && !cfg!(debug_assertions) { 1024 } else { 16 };

/// The offset at which a chain ended, and the fuel that it had left.
type Stopped = (usize, usize);
/// It takes the slots, the memory, its offset, the fuel and one thing more: as many as fit in registers.
type Handler<W, M> =
    for<'a> fn(&'a [Slot<W>], &mut M, usize, usize, baton::Baton<'a, W>) -> Stopped;

/// That one thing is the hot value.
#[cfg(target_pointer_width = "64")]
mod baton {
    use super::{Slot, Word};

    pub(super) type Baton<'a, W> = W;

    #[inline(always)]
    pub(super) fn cold<W: Word>(_: &Slot<W>) -> W {
        W::ZERO
    }

    #[inline(always)]
    pub(super) fn take<W>(slots: &[Slot<W>], offset: usize, hot: W) -> Option<(&Slot<W>, W)> {
        if offset < slots.len() { Some((&slots[offset], hot)) } else { None }
    }
}

/// With no hot value, it is the slot, which then need not be found twice.
#[cfg(not(target_pointer_width = "64"))]
mod baton {
    use super::{Slot, Word};

    pub(super) type Baton<'a, W> = &'a Slot<W>;

    #[inline(always)]
    pub(super) fn cold<W>(slot: &Slot<W>) -> &Slot<W> {
        slot
    }

    #[inline(always)]
    pub(super) fn take<'a, W: Word>(
        _: &[Slot<W>],
        _: usize,
        slot: &'a Slot<W>,
    ) -> Option<(&'a Slot<W>, W)> {
        Some((slot, W::ZERO))
    }
}

/// The handler of each kind. Any other kind stops the chain.
macro_rules! handlers {
    (data [$($data:ident)*] hot [$($hot_data:ident)*] paired $paired:tt chained $chained:tt jumps [$($jump:ident)*] hot [$($hot_jump:ident)*] alone $alone:tt) => {{
        let mut table: [Handler<W, M>; KINDS] = [|_, _, offset, fuel, _| (offset, fuel); KINDS];
        handlers!(@firsts table [None] [None] $alone);
        #[cfg(not(target_pointer_width = "64"))]
        handlers!(@firsts table [None] [$($data)*] [$($jump)*]);
        #[cfg(target_pointer_width = "64")]
        {
            handlers!(@firsts table [None] [$($data)* $($hot_data)*] [$($jump)* $($hot_jump)*]);
            handlers!(@firsts table $chained $chained [None]);
            handlers!(@firsts table $paired $paired [$($jump)* $($hot_jump)*]);
        }
        table
    }};
    (@firsts $table:ident [$($first:ident)*] $seconds:tt $jumps:tt) => {{
        $(handlers!(@seconds $table $first $seconds $jumps);)*
    }};
    (@seconds $table:ident $first:ident [$($second:ident)*] $jumps:tt) => {
        $(handlers!(@jumps $table $first $second $jumps);)*
    };
    (@jumps $table:ident $first:ident $second:ident [$($jump:ident)*]) => {$(
        $table[kind(Data::$first, Data::$second, Jump::$jump) as usize] =
            handle::<W, M, { Data::$first as usize }, { Data::$second as usize }, { Jump::$jump as usize }>;
    )*};
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn handler<W: Word + Copy, M: Memory<W>>(kind: Kind) -> Handler<W, M> {
    (const { &operations!(handlers) })[usize::from(kind) % KINDS]
}

/// Runs slots until one is not for a handler to run, or the fuel is too little for it.
#[inline(always)]
pub(super) fn run_chain<W: Word + Copy, M: Memory<W>>(
    slots: &[Slot<W>],
    memory: &mut M,
    offset: usize,
    fuel: usize,
) -> Stopped {
    match slots.get(offset) {
        Some(slot) => handler(slot.kind)(slots, memory, offset, fuel, baton::cold(slot)),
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
///
/// Each `match` is on a constant, so each of the many copies has only its own arm to compile.
fn handle<
    W: Word + Copy,
    M: Memory<W>,
    const FIRST: usize,
    const SECOND: usize,
    const JUMP: usize,
>(
    slots: &[Slot<W>],
    memory: &mut M,
    mut offset: usize,
    mut fuel: usize,
    baton: baton::Baton<'_, W>,
) -> Stopped {
    let steps = const {
        Data::ALL[FIRST].words().div_ceil(4)
            + Data::ALL[SECOND].words().div_ceil(4)
            + Jump::ALL[JUMP].words().div_ceil(4)
    };
    if steps == 0 || fuel < steps {
        return stop(offset, fuel);
    }
    let Some((slot, mut hot)) = baton::take(slots, offset, baton) else {
        return stop(offset, fuel);
    };
    macro_rules! cell {
        ($address:expr) => {
            match memory.resident_cell($address) {
                Some(cell) => cell,
                None => return stop(offset, fuel),
            }
        };
    }
    macro_rules! read {
        ($address:expr) => {{ *cell!($address) }};
    }
    macro_rules! operate {
        ($place:ident, $operands:expr) => {
            if const { Data::ALL[$place].words() > 0 } {
                let [a, b, c] = $operands;
                let (to, value) = match const { Data::ALL[$place] } {
                    Data::Set | Data::None => (a, b),
                    Data::Offset => (a, read!(b).plus(c)),
                    Data::OffsetHot => (a, hot.plus(c)),
                    Data::Add => (a, read!(a).plus(read!(b))),
                    Data::AddHotA => (a, hot.plus(read!(b))),
                    Data::AddHotB => (a, read!(a).plus(hot)),
                    Data::AddHotBoth => (a, hot.plus(hot)),
                    Data::Sub => (a, read!(a).minus(read!(b))),
                    Data::SubHotA => (a, hot.minus(read!(b))),
                    Data::SubHotB => (a, read!(a).minus(hot)),
                    Data::And => (a, read!(a) & read!(b)),
                    Data::Or => (a, read!(a) | read!(b)),
                    Data::Xor => (a, read!(a) ^ read!(b)),
                    Data::XorHotA => (a, hot ^ read!(b)),
                    Data::XorHotB => (a, read!(a) ^ hot),
                    Data::Bits => (a, (read!(a) & b) ^ c),
                    Data::BitsHot => (a, (hot & b) ^ c),
                    Data::Not => (a, !read!(a)),
                    Data::Mmov => {
                        let from = read!(b);
                        (read!(a), read!(from))
                    }
                    Data::MmovHotB => (read!(a), read!(hot)),
                };
                *cell!(to) = value;
                hot = value;
                (offset, fuel) = (
                    offset.wrapping_add(const { Data::ALL[$place].words() }),
                    fuel.wrapping_sub(1),
                );
            }
        };
    }
    /// Goes on by the `way`, 0 or 1, to a slot.
    macro_rules! go {
        ($way:literal, $target:expr, $fuel:expr) => {{
            #[cfg(target_pointer_width = "64")]
            let stopped = handler(slot.onward[0][$way])(slots, memory, $target, $fuel, hot);
            #[cfg(not(target_pointer_width = "64"))]
            let (stopped, _) = (run_chain(slots, memory, $target, $fuel), hot);
            stopped
        }};
    }
    operate!(FIRST, slot.data[0]);
    operate!(SECOND, slot.data[IS_LARGE as usize]);

    let [x, a, b, length] = slot.jump;
    let left = match const { Jump::ALL[JUMP] } {
        Jump::None => return go!(0, offset, fuel),
        Jump::Always | Jump::Indirect | Jump::Never => hot,
        Jump::ZeroHot | Jump::WithinHot | Jump::EqualHotA | Jump::LessHotA => hot,
        _ => read!(a),
    };
    let is_taken = match const { Jump::ALL[JUMP] } {
        Jump::None | Jump::Never => false,
        Jump::Always | Jump::Indirect => true,
        Jump::Zero | Jump::ZeroHot | Jump::ZeroIndirect => left == W::ZERO,
        Jump::Within | Jump::WithinHot | Jump::WithinIndirect => left.minus(b) < length,
        Jump::Equal | Jump::EqualHotA | Jump::EqualIndirect => left == read!(b),
        Jump::Less | Jump::LessHotA | Jump::LessIndirect => left < read!(b),
        Jump::LessHotB => left < hot,
    };
    if const { !Data::ALL[SECOND].heats() } {
        hot = left;
    }
    if !is_taken {
        go!(0, offset.wrapping_add(const { Jump::ALL[JUMP].words() }), fuel.wrapping_sub(1))
    } else if const { !Jump::ALL[JUMP].is_indirect() } {
        go!(1, x.index(), fuel.wrapping_sub(1))
    } else {
        match read!(x).index() {
            target if target < slots.len() => {
                run_chain(slots, memory, target, fuel.wrapping_sub(1))
            }
            _ => stop(offset, fuel),
        }
    }
}
