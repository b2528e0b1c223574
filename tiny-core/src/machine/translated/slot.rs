//! One translated instruction.

use core::cell::Cell;

use crate::machine::effect::{ByteSource, Notation};
use crate::machine::outcome::FaultKind;

/// The slot to run next, and the fuel. With no slot, the run has halted or has run out of fuel, unless a
/// slot has made a [`Request`].
///
/// Only a jump changes the fuel. It counts from the first slot, so the steps that are left at a slot are
/// the fuel less the slot's index.
pub(super) type Flow<'r, W> = (Option<&'r Slot<'r, W>>, isize);

pub(super) type Handler<'r, W> = fn(&'r Slot<'r, W>, isize) -> Flow<'r, W>;

/// What a slot cannot do by itself.
#[derive(Clone, Copy)]
pub(super) enum Request {
    /// Prints `a`.
    Print(Notation),
    /// Receives into `to`.
    Receive(ByteSource),
    /// Goes on at the offset that `to` holds.
    Jump,
    Fault(FaultKind),
}

/// Where a slot leaves its request. All the slots share one.
pub(super) type Mailbox<'r, W> = Cell<Option<(&'r Slot<'r, W>, Request)>>;

/// A slot may also do the work of the one after it, and skip that. Jumps can still land on either.
pub(super) struct Slot<'r, W> {
    pub(super) handler: Cell<Handler<'r, W>>,
    /// The cell that it stores into, or that holds its target.
    pub(super) to: Cell<&'r Cell<W>>,
    /// The values that it reads. A literal is a reference to its word of the code.
    pub(super) a: Cell<&'r Cell<W>>,
    pub(super) b: Cell<&'r Cell<W>>,
    /// The table or the buffer that it indexes. For `MMOV`, that is all the cells.
    pub(super) array: Cell<&'r [Cell<W>]>,
    pub(super) next: Cell<Option<&'r Self>>,
    pub(super) target: Cell<Option<&'r Self>>,
    /// What its jump adds to the fuel: the index of the target, less that of the slot after the jump.
    pub(super) distance: Cell<i16>,
    /// Where its instruction starts in the code.
    pub(super) offset: Cell<u16>,
    pub(super) mailbox: &'r Mailbox<'r, W>,
}

impl<'r, W> Slot<'r, W> {
    /// Runs slots until one names no next, and returns the fuel. By itself, this loop is three instructions.
    #[inline(never)]
    pub(super) fn run_from(&'r self, fuel: isize) -> isize {
        let mut flow = self.handler.get()(self, fuel);
        while let (Some(slot), fuel) = flow {
            flow = slot.handler.get()(slot, fuel);
        }
        flow.1
    }

    /// A slot that no run reaches.
    pub(super) fn unused(
        handler: Handler<'r, W>,
        zero: &'r Cell<W>,
        mailbox: &'r Mailbox<'r, W>,
    ) -> Self {
        Self {
            handler: Cell::new(handler),
            to: Cell::new(zero),
            a: Cell::new(zero),
            b: Cell::new(zero),
            array: Cell::new(&[]),
            next: Cell::new(None),
            target: Cell::new(None),
            distance: Cell::new(0),
            offset: Cell::new(0),
            mailbox,
        }
    }
}

/// The slots of a room. None of them is `None`, which is only how a room starts.
pub(super) struct Slots<'r, W>(pub(super) &'r [Option<Slot<'r, W>>]);

impl<'r, W> Slots<'r, W> {
    #[inline]
    pub(super) fn get(&self, index: usize) -> Option<&'r Slot<'r, W>> {
        self.0.get(index)?.as_ref()
    }

    #[inline]
    pub(super) fn index_of(&self, slot: &Slot<'r, W>) -> usize {
        let bytes = core::ptr::from_ref(slot).addr().wrapping_sub(self.0.as_ptr().addr());
        bytes / size_of::<Option<Slot<'r, W>>>()
    }

    /// The index of the slot whose instruction starts at an offset.
    #[inline(never)]
    pub(super) fn find(&self, offset: usize) -> Option<usize> {
        let start =
            |slot: &Option<Slot<'r, W>>| slot.as_ref().map_or(0, |slot| slot.offset.get().into());
        self.0.binary_search_by_key(&offset, start).ok()
    }
}
