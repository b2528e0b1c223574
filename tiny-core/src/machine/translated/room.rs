//! The memory that a translated script borrows.

use core::cell::Cell;
use core::fmt::{self, Debug};

use super::slot::{Mailbox, Slot};
use crate::machine::word::Word;

/// Room for a module's `Translated` script: for `WORDS` words of code, `CELLS` cells and `SLOTS` slots.
///
/// A script takes a slot for each instruction, and one or two more. `tiny check` gives all three
/// numbers. On a 32-bit chip a slot has 40 bytes, and a word or a cell takes one byte more than its size.
///
/// Slots refer to the cells, so the script borrows its room for as long as either lasts, and cannot be
/// sent to another thread. A module names this type `Room`, with its own word for `W`.
pub struct Room<'r, W, const WORDS: usize, const CELLS: usize, const SLOTS: usize> {
    pub(super) slots: [Option<Slot<'r, W>>; SLOTS],
    pub(super) code: [Cell<W>; WORDS],
    pub(super) cells: [Cell<W>; CELLS],
    pub(super) zero: Cell<W>,
    pub(super) mailbox: Mailbox<'r, W>,
    /// For the checks of an image.
    pub(super) word_flags: [bool; WORDS],
    pub(super) cell_flags: [bool; CELLS],
}

impl<W: Word, const WORDS: usize, const CELLS: usize, const SLOTS: usize>
    Room<'_, W, WORDS, CELLS, SLOTS>
{
    /// An empty room. `WORDS` and `SLOTS` are each at most 32,767.
    #[must_use]
    pub const fn new() -> Self {
        const {
            let most = i16::MAX as usize;
            assert!(
                WORDS <= most && SLOTS <= most,
                "a room has at most 32,767 words, and as many slots"
            );
        }
        Self {
            slots: [const { None }; SLOTS],
            code: [const { Cell::new(W::ZERO) }; WORDS],
            cells: [const { Cell::new(W::ZERO) }; CELLS],
            zero: Cell::new(W::ZERO),
            mailbox: Cell::new(None),
            word_flags: [false; WORDS],
            cell_flags: [false; CELLS],
        }
    }
}

impl<W: Word, const WORDS: usize, const CELLS: usize, const SLOTS: usize> Default
    for Room<'_, W, WORDS, CELLS, SLOTS>
{
    fn default() -> Self {
        Self::new()
    }
}

impl<W, const WORDS: usize, const CELLS: usize, const SLOTS: usize> Debug
    for Room<'_, W, WORDS, CELLS, SLOTS>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Room").finish_non_exhaustive()
    }
}
