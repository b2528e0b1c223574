//! What each kind of slot does. A handler calls no other, so the stack is one handler deep.

use core::cmp::Ordering;
use core::sync::atomic::{self, compiler_fence};

use super::slot::{Flow, Handler, Request, Slot};
use crate::machine::effect::{BinaryOp, ByteSource, Notation, compares};
use crate::machine::outcome::FaultKind;
use crate::machine::word::Word;

#[inline(always)]
fn go_on<'r, W>(slot: &'r Slot<'r, W>, fuel: isize) -> Flow<'r, W> {
    (slot.next.get(), fuel)
}

#[inline(always)]
fn ask<'r, W>(slot: &'r Slot<'r, W>, fuel: isize, request: Request) -> Flow<'r, W> {
    slot.mailbox.set(Some((slot, request)));
    (None, fuel)
}

#[inline(always)]
fn fault<'r, W>(slot: &'r Slot<'r, W>, fuel: isize, kind: FaultKind) -> Flow<'r, W> {
    ask(slot, fuel, Request::Fault(kind))
}

/// Stores a result in `to`, and goes on.
#[inline(always)]
fn finish<'r, W>(slot: &'r Slot<'r, W>, fuel: isize, result: Result<W, FaultKind>) -> Flow<'r, W> {
    match result {
        Ok(value) => slot.to.get().set(value),
        Err(kind) => return fault(slot, fuel, kind),
    }
    go_on(slot, fuel)
}

#[inline(always)]
fn branch<'r, W: Word + Copy>(
    slot: &'r Slot<'r, W>,
    fuel: isize,
    left: W,
    ordering: Ordering,
) -> Flow<'r, W> {
    if compares(&left, ordering, &slot.b.get().get()) {
        jump(slot, fuel)
    } else {
        go_on(slot, fuel)
    }
}

#[inline(always)]
fn element<W: Word + Copy>(slot: &Slot<'_, W>) -> Result<W, FaultKind> {
    let cell = slot.array.get().get(slot.a.get().get().index());
    Ok(cell.ok_or(FaultKind::IndexOutOfRange)?.get())
}

/// A handler for each ordering, of which one is chosen.
macro_rules! by_ordering {
    ($ordering:expr, |$slot:ident, $fuel:ident, $constant:ident| $body:expr) => {
        by_ordering!(@each $ordering, $slot, $fuel, $constant, $body, Less Equal Greater)
    };
    (@each $ordering:expr, $slot:ident, $fuel:ident, $constant:ident, $body:expr, $($variant:ident)*) => {
        match $ordering {$(
            Ordering::$variant => |$slot, $fuel| {
                let $constant = Ordering::$variant;
                $body
            },
        )*}
    };
}

/// `to = a op b`.
#[inline]
pub(super) fn binary<'r, W: Word + Copy>(operation: BinaryOp) -> Handler<'r, W> {
    macro_rules! each {
        ($($variant:ident)*) => {
            match operation {$(
                BinaryOp::$variant => |slot, fuel| {
                    finish(slot, fuel, BinaryOp::$variant.apply(slot.a.get().get(), slot.b.get().get(), 0))
                },
            )*}
        };
    }
    each!(And Or Xor Add Sub Mul Div Mod Shl Shr)
}

/// `to = a << b` or `to = a >> b`, if `b` is less than the word's width. The mask tells the compiler so.
#[inline]
pub(super) fn short_shift<'r, W: Word + Copy>(operation: BinaryOp) -> Option<Handler<'r, W>> {
    #[inline(always)]
    fn shift<'r, W: Word + Copy>(
        slot: &'r Slot<'r, W>,
        fuel: isize,
        operation: BinaryOp,
    ) -> Flow<'r, W> {
        let count = slot.b.get().get() & W::from(const { (8 * size_of::<W>() - 1) as u8 });
        finish(slot, fuel, operation.apply(slot.a.get().get(), count, 0))
    }
    match operation {
        BinaryOp::Shl => Some(|slot, fuel| shift(slot, fuel, BinaryOp::Shl)),
        BinaryOp::Shr => Some(|slot, fuel| shift(slot, fuel, BinaryOp::Shr)),
        _ => None,
    }
}

pub(super) fn not<'r, W: Word + Copy + 'r>(slot: &'r Slot<'r, W>, fuel: isize) -> Flow<'r, W> {
    finish(slot, fuel, Ok(!slot.to.get().get()))
}

pub(super) fn copy<'r, W: Word + Copy + 'r>(slot: &'r Slot<'r, W>, fuel: isize) -> Flow<'r, W> {
    finish(slot, fuel, Ok(slot.a.get().get()))
}

/// `array[to] = array[a]`.
pub(super) fn copy_indirect<'r, W: Word + Copy + 'r>(
    slot: &'r Slot<'r, W>,
    fuel: isize,
) -> Flow<'r, W> {
    let to = slot.array.get().get(slot.to.get().get().index());
    let (Some(to), Ok(value)) = (to, element(slot)) else {
        return fault(slot, fuel, FaultKind::AddressOutOfRange);
    };
    to.set(value);
    go_on(slot, fuel)
}

/// `to = array[a]`.
pub(super) fn load<'r, W: Word + Copy + 'r>(slot: &'r Slot<'r, W>, fuel: isize) -> Flow<'r, W> {
    finish(slot, fuel, element(slot))
}

/// `array[a] = b`.
pub(super) fn store<'r, W: Word + Copy + 'r>(slot: &'r Slot<'r, W>, fuel: isize) -> Flow<'r, W> {
    let Some(cell) = slot.array.get().get(slot.a.get().get().index()) else {
        return fault(slot, fuel, FaultKind::IndexOutOfRange);
    };
    cell.set(slot.b.get().get());
    go_on(slot, fuel)
}

#[inline(always)]
pub(super) fn jump<'r, W: 'r>(slot: &'r Slot<'r, W>, fuel: isize) -> Flow<'r, W> {
    let fuel = fuel.wrapping_add(slot.distance.get().into());
    if fuel < 0 {
        return (None, fuel);
    }
    let target = slot.target.get();
    // This keeps the compiler from sharing the end of the two ways, which costs each a jump.
    compiler_fence(atomic::Ordering::SeqCst);
    (target, fuel)
}

/// Jumps if `a` compares to `b` in this way.
#[inline]
pub(super) fn jump_if<'r, W: Word + Copy>(ordering: Ordering) -> Handler<'r, W> {
    by_ordering!(ordering, |slot, fuel, ordering| branch(slot, fuel, slot.a.get().get(), ordering))
}

/// The same, to the offset that `to` holds.
#[inline]
pub(super) fn jump_through_cell_if<'r, W: Word + Copy>(ordering: Ordering) -> Handler<'r, W> {
    by_ordering!(ordering, |slot, fuel, ordering| {
        if compares(&slot.a.get().get(), ordering, &slot.b.get().get()) {
            ask(slot, fuel, Request::Jump)
        } else {
            go_on(slot, fuel)
        }
    })
}

/// The instructions that a slot can run together with a jump on their result.
#[derive(Clone, Copy)]
pub(super) enum Tested {
    /// `to = to + a`.
    Add,
    /// `to = to - a`.
    Sub,
    /// `to = a`.
    Move,
    /// `to = array[a]`.
    Load,
}

/// Runs an instruction, and jumps if its result compares to `b` in this way.
#[inline]
pub(super) fn tested<'r, W: Word + Copy>(first: Tested, ordering: Ordering) -> Handler<'r, W> {
    #[inline(always)]
    fn run<'r, W: Word + Copy>(
        slot: &'r Slot<'r, W>,
        fuel: isize,
        first: Tested,
        ordering: Ordering,
    ) -> Flow<'r, W> {
        let in_place =
            |operation: BinaryOp| operation.apply(slot.to.get().get(), slot.a.get().get(), 0);
        let result = match first {
            Tested::Add => in_place(BinaryOp::Add),
            Tested::Sub => in_place(BinaryOp::Sub),
            Tested::Move => Ok(slot.a.get().get()),
            Tested::Load => element(slot),
        };
        match result {
            Ok(value) => {
                slot.to.get().set(value);
                branch(slot, fuel, value, ordering)
            }
            Err(kind) => fault(slot, fuel, kind),
        }
    }
    match first {
        Tested::Add => {
            by_ordering!(ordering, |slot, fuel, ordering| run(slot, fuel, Tested::Add, ordering))
        }
        Tested::Sub => {
            by_ordering!(ordering, |slot, fuel, ordering| run(slot, fuel, Tested::Sub, ordering))
        }
        Tested::Move => {
            by_ordering!(ordering, |slot, fuel, ordering| run(slot, fuel, Tested::Move, ordering))
        }
        Tested::Load => {
            by_ordering!(ordering, |slot, fuel, ordering| run(slot, fuel, Tested::Load, ordering))
        }
    }
}

#[inline]
pub(super) fn print<'r, W>(notation: Notation) -> Handler<'r, W> {
    match notation {
        Notation::Character => |slot, fuel| ask(slot, fuel, Request::Print(Notation::Character)),
        Notation::Decimal => |slot, fuel| ask(slot, fuel, Request::Print(Notation::Decimal)),
    }
}

#[inline]
pub(super) fn receive<'r, W>(source: ByteSource) -> Handler<'r, W> {
    match source {
        ByteSource::Input => |slot, fuel| ask(slot, fuel, Request::Receive(ByteSource::Input)),
        ByteSource::Random => |slot, fuel| ask(slot, fuel, Request::Receive(ByteSource::Random)),
    }
}

/// Its distance is that of a jump to the first slot. So the fuel is negative if it had no step left.
pub(super) fn halt<'r, W: 'r>(slot: &'r Slot<'r, W>, fuel: isize) -> Flow<'r, W> {
    (None, fuel.wrapping_add(slot.distance.get().into()))
}

pub(super) fn unknown_opcode<'r, W: 'r>(slot: &'r Slot<'r, W>, fuel: isize) -> Flow<'r, W> {
    fault(slot, fuel, FaultKind::UnknownOpcode)
}

pub(super) fn ran_off_end<'r, W: 'r>(slot: &'r Slot<'r, W>, fuel: isize) -> Flow<'r, W> {
    fault(slot, fuel, FaultKind::RanOffEnd)
}
