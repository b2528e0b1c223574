//! The room that an `Updatable` has for a script, and the checks on the way in.

use super::error::{ImageError, LoadError};
use super::frame::{Frame, are_apart, number};
use crate::machine::word::Word;

/// What an image must match: the contract of the script that the firmware was built with.
#[derive(Debug)]
pub struct Expected<const FIELDS: usize> {
    /// Its records, as an image has them. They are in one order, so equal contracts are equal bytes.
    pub signature: &'static [u8],
    /// How many cells each of those has.
    pub counts: [u32; FIELDS],
}

/// A script, or none.
#[derive(Clone, Debug)]
pub struct Slot<W, const WORDS: usize, const FIELDS: usize> {
    /// Where each field is, in the order of the signature.
    addresses: [W; FIELDS],
    /// Zero if there is no script.
    max_steps: u64,
    length: usize,
    code: [W; WORDS],
}

impl<W: Word + Copy, const WORDS: usize, const FIELDS: usize> Slot<W, WORDS, FIELDS> {
    /// With no script.
    pub const EMPTY: Self =
        Self { addresses: [W::ZERO; FIELDS], max_steps: 0, length: 0, code: [W::ZERO; WORDS] };

    /// Takes an image that needs at most so many `cells` and steps, or else stays as it is.
    #[inline]
    pub fn load(
        &mut self,
        bytes: &[u8],
        expected: &Expected<FIELDS>,
        cells: usize,
        most_steps: u64,
    ) -> Result<(), LoadError> {
        let frame = Frame::read(bytes)?;
        let (length, highest_cell, max_steps) =
            (frame.code_words(), frame.highest_cell(), frame.max_steps());
        let (signature, mut rest) =
            frame.body.split_at_checked(expected.signature.len()).unwrap_or_default();
        // Comparing the slices would link in `memcmp`.
        let is_same =
            !signature.is_empty() && signature.iter().zip(expected.signature).all(|(a, b)| a == b);
        let refusal = if frame.word_bytes() != size_of::<W>() {
            LoadError::OtherWordSize
        } else if frame.fields() != FIELDS || !is_same {
            LoadError::OtherContract
        } else if max_steps == 0 {
            LoadError::NotProved
        } else if max_steps > most_steps {
            LoadError::TooSlow
        } else if length > WORDS {
            LoadError::TooLong
        } else if usize::try_from(highest_cell).ok().is_none_or(|highest| highest >= cells) {
            LoadError::TooManyCells
        } else {
            let is_whole =
                rest.len() == length.wrapping_add(2 * FIELDS).wrapping_mul(size_of::<W>());
            let mut word = || {
                let bytes = rest.split_off(..size_of::<W>()).unwrap_or_default();
                W::from_wide(number(bytes).into()).unwrap_or(W::ZERO)
            };
            // The first values are passed over, since the state carries on.
            let addresses: [W; FIELDS] = core::array::from_fn(|_| (word(), word()).0);
            let fields = addresses
                .iter()
                .zip(&expected.counts)
                .map(|(address, &count)| (address.index() as u32, count));
            if is_whole && are_apart(fields, highest_cell) {
                self.code.iter_mut().take(length).for_each(|slot| *slot = word());
                (self.addresses, self.max_steps, self.length) = (addresses, max_steps, length);
                return Ok(());
            }
            ImageError::Malformed.into()
        };
        Err(refusal)
    }

    /// Drops the script.
    pub const fn clear(&mut self) {
        self.max_steps = 0;
    }

    /// Its code, its fields' addresses and its worst case.
    #[inline]
    pub fn script(&self) -> Option<(&[W], &[W; FIELDS], u64)> {
        (self.max_steps != 0).then_some((
            self.code.get(..self.length)?,
            &self.addresses,
            self.max_steps,
        ))
    }
}
