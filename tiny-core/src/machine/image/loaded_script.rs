//! The room that an `Updatable` has for a script, and the checks on the way in.

use super::error::{ImageError, LoadError};
use super::frame::{Frame, number};
use crate::machine::engine::MOST_FUEL;
use crate::machine::word::Word;

/// What `load` must know of a field, beyond its record.
#[derive(Clone, Copy, Debug)]
pub struct FieldShape<W> {
    /// How many cells it has.
    pub cells: usize,
    /// The least and the most that its initial value may be.
    pub initial_range: [W; 2],
}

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
    /// Its records must be the `expected` ones, whose fields have these `shapes`.
    /// Records are in one order, so equal contracts are equal bytes.
    #[inline]
    pub fn load<const CELLS: usize>(
        &mut self,
        bytes: &[u8],
        expected: &[u8],
        shapes: &[FieldShape<W>; FIELDS],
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
        let is_address = W::from_index(is_taken.len().wrapping_sub(1)).is_some();
        let (places, code) =
            words.split_at_checked(2 * FIELDS * size_of::<W>()).ok_or(ImageError::Malformed)?;
        if !is_address || code.len() != length.wrapping_mul(size_of::<W>()) {
            return Err(ImageError::Malformed.into());
        }

        let address = |field: usize| word::<W>(places, field.wrapping_mul(2));
        for (field, shape) in shapes.iter().enumerate() {
            // The state carries on, so the initial value is not used. A wrong one is still a flaw.
            let initial: W = word(places, field.wrapping_mul(2).wrapping_add(1));
            if initial < shape.initial_range[0] || initial > shape.initial_range[1] {
                return Err(ImageError::Malformed.into());
            }
            for element in 0..shape.cells {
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
            *slot = word(code, index);
        }
        self.max_steps = max_steps;
        self.length = length;
        Ok(())
    }

    /// Drops the script.
    pub const fn clear(&mut self) {
        self.max_steps = 0;
    }

    /// Whether it has a script.
    pub const fn is_loaded(&self) -> bool {
        self.max_steps != 0
    }

    /// Its code, its fields' addresses and its worst case, or else those of the built-in script.
    #[inline]
    pub fn script_or<'a>(
        &'a self,
        built_in: (&'a [W], &'a [W; FIELDS], usize),
    ) -> (&'a [W], &'a [W; FIELDS], usize) {
        match self.code.get(..self.length) {
            Some(code) if self.is_loaded() => (code, &self.addresses, self.max_steps),
            _ => built_in,
        }
    }
}

/// The word at an index of some bytes, or zero past their end.
#[inline(always)]
fn word<W: Word>(bytes: &[u8], index: usize) -> W {
    let rest = bytes.get(index.wrapping_mul(size_of::<W>())..);
    W::from_bits(rest.and_then(|rest| rest.get(..size_of::<W>())).map_or(0, number))
}
