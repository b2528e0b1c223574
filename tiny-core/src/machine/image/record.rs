//! The records by which images of versions 1 and 2 describe the fields of a contract.

use super::frame::{INPUT, OUTPUT, STATE, number};
use crate::machine::word_size::WordSize;

/// One field of an image's contract.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub(crate) name: &'a str,
    pub(crate) kinds: u8,
    /// Zero for a single cell.
    pub(crate) length: u32,
    /// The ends of its range as an input or a state, and as an output.
    pub(crate) given: [i64; 2],
    pub(crate) output: [i64; 2],
    pub(crate) address: u32,
    pub(crate) initial: i64,
}

impl<'a> Record<'a> {
    /// Takes one off the front of `signature`. `place` is its two words.
    pub(super) fn read(signature: &mut &'a [u8], place: &[u8], size: WordSize) -> Option<Self> {
        let value = |bytes: &[u8]| size.wrap(number(bytes).into());
        let word = place.len() / 2;
        let mut take = |count: usize| signature.split_off(..count);
        let kinds = *take(1)?.first()?;
        let name_bytes = number(take(2)?);
        let length = number(take(4)?);
        let given = [value(take(word)?), value(take(word)?)];
        let output = [value(take(word)?), value(take(word)?)];
        let name = str::from_utf8(take(name_bytes.try_into().ok()?)?).ok()?;
        let (address, initial) = place.split_at_checked(word)?;
        Some(Self {
            name,
            kinds,
            length,
            given,
            output,
            address: number(address),
            initial: value(initial),
        })
    }

    pub(super) fn is_sound(&self) -> bool {
        let is_range = |[low, high]: [i64; 2], kinds| {
            if self.kinds & kinds == 0 { high | low == 0 } else { low <= high }
        };
        let [low, high] = if self.kinds & STATE == 0 { [0, 0] } else { self.given };
        matches!(self.kinds & !OUTPUT, 0 | INPUT | STATE)
            && self.kinds != 0
            && is_range(self.given, INPUT | STATE)
            && is_range(self.output, OUTPUT)
            && (low..=high).contains(&self.initial)
    }
}

/// Whether the cells of each field, given by its address and count, exist and are its own.
pub(crate) fn are_apart(
    mut fields: impl Iterator<Item = (u32, u32)> + Clone,
    highest_cell: u32,
) -> bool {
    while let Some((first, count)) = fields.next() {
        let fits =
            highest_cell.checked_sub(first).is_some_and(|room| count.wrapping_sub(1) <= room);
        let overlaps = |(other, others): (u32, u32)| {
            other.wrapping_sub(first) < count || first.wrapping_sub(other) < others
        };
        if !fits || fields.clone().any(overlaps) {
            return false;
        }
    }
    true
}
