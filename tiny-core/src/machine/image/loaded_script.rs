//! The room that an `Updatable` has for a script, and the checks on the way in.

use super::error::{ImageError, LoadError};
use super::frame::{Frame, number};
use crate::machine::engine::MOST_FUEL;
use crate::machine::word::Word;

/// A script, or none.
#[derive(Clone, Debug)]
pub struct LoadedScript<W, const WORDS: usize, const FIELDS: usize> {
    /// Where each field is, in the order of the signature.
    addresses: [W; FIELDS],
    /// Zero if there is no script.
    max_steps: usize,
    length: usize,
    code: [W; WORDS],
}

impl<W: Word + Copy, const WORDS: usize, const FIELDS: usize> LoadedScript<W, WORDS, FIELDS> {
    /// With no script.
    pub const EMPTY: Self =
        Self { addresses: [W::ZERO; FIELDS], max_steps: 0, length: 0, code: [W::ZERO; WORDS] };

    /// Takes an image that needs at most so many cells and steps, or else stays as it is.
    ///
    /// Its records must be the `expected` ones, whose fields have so many cells as `counts` says.
    /// Records are in one order, so equal contracts are equal bytes.
    #[inline]
    pub fn load<const CELLS: usize>(
        &mut self,
        bytes: &[u8],
        expected: &[u8],
        counts: &[usize; FIELDS],
        most_steps: u64,
    ) -> Result<(), LoadError> {
        let frame = Frame::read(bytes)?;
        if frame.word_bytes() != size_of::<W>() || frame.is_signed() != W::SIZE.is_signed() {
            return Err(LoadError::OtherWordSize);
        }
        let (signature, words) =
            frame.body.split_at_checked(expected.len()).ok_or(LoadError::OtherContract)?;
        // Comparing the slices would link in `memcmp`.
        if frame.fields() != FIELDS || signature.iter().zip(expected).any(|(a, b)| a != b) {
            return Err(LoadError::OtherContract);
        }
        let max_steps = match frame.max_steps() {
            0 => return Err(LoadError::NotProved),
            steps if steps > most_steps || steps > MOST_FUEL as u64 => {
                return Err(LoadError::TooSlow);
            }
            steps => steps as usize,
        };
        let length =
            Some(frame.code_words()).filter(|&length| length <= WORDS).ok_or(LoadError::TooLong)?;
        let mut is_taken = [false; CELLS];
        let highest_cell = usize::try_from(frame.highest_cell()).unwrap_or(usize::MAX);
        let is_taken = is_taken.get_mut(..=highest_cell).ok_or(LoadError::TooManyCells)?;
        if words.len() != length.wrapping_add(2 * FIELDS).wrapping_mul(size_of::<W>()) {
            return Err(ImageError::Malformed.into());
        }

        let word = |index: usize| {
            let bytes = words
                .get(index.wrapping_mul(size_of::<W>())..)
                .and_then(|rest| rest.get(..size_of::<W>()));
            W::from_bits(bytes.map_or(0, number))
        };
        // The first values are passed over, since the state carries on.
        let address = |field: usize| word(field.wrapping_mul(2));
        for (field, &count) in counts.iter().enumerate() {
            for element in 0..count {
                match is_taken.get_mut(address(field).index().saturating_add(element)) {
                    Some(is_taken @ false) => *is_taken = true,
                    _ => return Err(ImageError::Malformed.into()),
                }
            }
        }

        for (field, slot) in self.addresses.iter_mut().enumerate() {
            *slot = address(field);
        }
        for (index, slot) in self.code.iter_mut().enumerate() {
            *slot = word(index.wrapping_add(2 * FIELDS));
        }
        (self.max_steps, self.length) = (max_steps, length);
        Ok(())
    }

    /// Drops the script.
    pub const fn clear(&mut self) {
        self.max_steps = 0;
    }

    /// Its code, its fields' addresses and its worst case.
    #[inline]
    pub fn script(&self) -> Option<(&[W], &[W; FIELDS], usize)> {
        (self.max_steps != 0).then_some((
            &self.code[..self.length.min(WORDS)],
            &self.addresses,
            self.max_steps,
        ))
    }
}
