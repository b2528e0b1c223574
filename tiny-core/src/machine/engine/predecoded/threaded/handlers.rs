//! The code of each kind of slot.

use super::fuse::{DataOperands, JumpOperands};
use super::kind::{Jump, KINDS, Kind, OperationKind, SHARED, kind, operations};
use super::slot::Slot;
use crate::machine::effect::BinaryOp::{Add, And, Or, Sub, Xor};
use crate::machine::memory::Memory;
use crate::machine::word::Word;

/// Each slot's handler calls the next one's. Optimised, those calls become jumps, but Rust does not
/// promise that. So a chain of them returns after this many steps, which bounds the stack.
pub(super) const CHAIN: usize = if cfg!(debug_assertions) { 8 } else { 1024 };

/// The offset at which a chain ended, and the fuel that it had left.
type Stopped = (usize, usize);

/// Takes the slots, the memory, its own offset, the fuel and the hot cell's value. All of those
/// stay in registers.
type Handler<W, M> = fn(&[Slot<W>], &mut M, usize, usize, W) -> Stopped;

/// The table of handlers, by kind. A kind that has none stops the chain.
macro_rules! handlers {
    (
        data [$($data:ident)*] hot [$($hot_data:ident)*] paired $paired:tt chained $chained:tt
        jumps [$($jump:ident)*] hot [$($hot_jump:ident)*] alone $alone:tt
    ) => {{
        let mut table: [Handler<W, M>; KINDS] = [|_, _, offset, fuel, _| (offset, fuel); KINDS];
        // Each line fills in every combination of a first operation, a second one and a jump.
        handlers!(@firsts table [None] [None] $alone);
        handlers!(@firsts table [None] [$($data)* $($hot_data)*] [$($jump)* $($hot_jump)*]);
        handlers!(@firsts table $chained $chained [None]);
        handlers!(@firsts table $paired $paired [$($jump)* $($hot_jump)*]);
        table
    }};
    (@firsts $table:ident [$($first:ident)*] $seconds:tt $jumps:tt) => {{
        $(handlers!(@seconds $table $first $seconds $jumps);)*
    }};
    (@seconds $table:ident $first:ident [$($second:ident)*] $jumps:tt) => {
        $(handlers!(@jumps $table $first $second $jumps);)*
    };
    (@jumps $table:ident $first:ident $second:ident [$($jump:ident)*]) => {$(
        $table[kind(OperationKind::$first, OperationKind::$second, Jump::$jump) as usize] =
            handle::<W, M, { OperationKind::$first as usize }, { OperationKind::$second as usize }, { Jump::$jump as usize }>;
    )*};
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn handler<W: Word + Copy, M: Memory<W>>(kind: Kind) -> Handler<W, M> {
    (const { &operations!(handlers) })[usize::from(kind) % KINDS]
}

/// Runs slots until one has no handler, or there is too little fuel for it.
#[inline(always)]
pub(super) fn run_chain<W: Word + Copy, M: Memory<W>>(
    slots: &[Slot<W>],
    memory: &mut M,
    offset: usize,
    fuel: usize,
) -> Stopped {
    match slots.get(offset) {
        Some(slot) => handler(slot.kind)(slots, memory, offset, fuel, W::ZERO),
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
/// Each `match` is on a constant, so the optimiser leaves each of the many copies only its own arm.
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
    mut hot: W,
) -> Stopped {
    let steps = const {
        (OperationKind::ALL[FIRST].words() > 0) as usize
            + (OperationKind::ALL[SECOND].words() > 0) as usize
            + (Jump::ALL[JUMP].words() > 0) as usize
    };
    if steps == 0 || fuel < steps || offset >= slots.len() {
        return stop(offset, fuel);
    }
    let slot = &slots[offset];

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
    macro_rules! apply {
        ($op:expr, $a:expr, $b:expr) => {
            match $op.apply($a, $b, 0) {
                Ok(result) => result,
                Err(_) => return stop(offset, fuel),
            }
        };
    }
    macro_rules! operate {
        ($place:ident, $operands:expr) => {
            if const { OperationKind::ALL[$place].words() > 0 } {
                let DataOperands { mut to, from, constant } = $operands;
                hot = match const { OperationKind::ALL[$place] } {
                    OperationKind::Set | OperationKind::None => from,
                    OperationKind::Offset => apply!(Add, read!(from), constant),
                    OperationKind::OffsetHot => apply!(Add, hot, constant),
                    OperationKind::Add => apply!(Add, read!(to), read!(from)),
                    OperationKind::AddHotA => apply!(Add, hot, read!(from)),
                    OperationKind::AddHotB => apply!(Add, read!(to), hot),
                    OperationKind::AddHotBoth => apply!(Add, hot, hot),
                    OperationKind::Sub => apply!(Sub, read!(to), read!(from)),
                    OperationKind::SubHotA => apply!(Sub, hot, read!(from)),
                    OperationKind::SubHotB => apply!(Sub, read!(to), hot),
                    OperationKind::And => apply!(And, read!(to), read!(from)),
                    OperationKind::Or => apply!(Or, read!(to), read!(from)),
                    OperationKind::Xor => apply!(Xor, read!(to), read!(from)),
                    OperationKind::XorHotA => apply!(Xor, hot, read!(from)),
                    OperationKind::XorHotB => apply!(Xor, read!(to), hot),
                    OperationKind::Mask => (read!(to) & from) ^ constant,
                    OperationKind::MaskHot => (hot & from) ^ constant,
                    OperationKind::Not => !read!(to),
                    OperationKind::Shared => {
                        apply!(SHARED[constant.index() % SHARED.len()], read!(to), read!(from))
                    }
                    OperationKind::SharedLiteral => {
                        apply!(SHARED[constant.index() % SHARED.len()], read!(to), from)
                    }
                    OperationKind::Mmov => {
                        let source = read!(from);
                        to = read!(to);
                        read!(source)
                    }
                    OperationKind::MmovHotB => {
                        to = read!(to);
                        read!(hot)
                    }
                };
                *cell!(to) = hot;
                offset = offset.wrapping_add(const { OperationKind::ALL[$place].words() });
                fuel = fuel.wrapping_sub(1);
            }
        };
    }
    operate!(FIRST, slot.first);
    operate!(SECOND, slot.second);

    let JumpOperands { target, left: a, right: b, length } = slot.jump;
    let left = match const { Jump::ALL[JUMP] } {
        Jump::None => return handler(slot.following_kind)(slots, memory, offset, fuel, hot),
        Jump::Always | Jump::Indirect | Jump::Never => hot,
        Jump::ZeroHot | Jump::WithinHot | Jump::EqualHotA | Jump::LessHotA => hot,
        _ => read!(a),
    };
    let is_taken = match const { Jump::ALL[JUMP] } {
        Jump::None | Jump::Never => false,
        Jump::Always | Jump::Indirect => true,
        Jump::Zero | Jump::ZeroHot | Jump::ZeroIndirect => left == W::ZERO,
        Jump::Within | Jump::WithinHot | Jump::WithinIndirect => {
            left.minus(b).is_below_unsigned(&length)
        }
        Jump::Equal | Jump::EqualHotA | Jump::EqualIndirect => left == read!(b),
        Jump::Less | Jump::LessHotA | Jump::LessIndirect => left < read!(b),
        Jump::LessHotB => left < hot,
    };
    if const { !OperationKind::ALL[SECOND].leaves_result_hot() } {
        hot = left;
    }
    if !is_taken {
        let following = offset.wrapping_add(const { Jump::ALL[JUMP].words() });
        handler(slot.following_kind)(slots, memory, following, fuel.wrapping_sub(1), hot)
    } else if const { !Jump::ALL[JUMP].is_indirect() } {
        handler(slot.target_kind)(slots, memory, target.index(), fuel.wrapping_sub(1), hot)
    } else {
        match read!(target).index() {
            target if target < slots.len() => {
                run_chain(slots, memory, target, fuel.wrapping_sub(1))
            }
            _ => stop(offset, fuel),
        }
    }
}
