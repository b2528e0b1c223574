//! The room that an `Updatable` has for a script, and the checks on the way in.

use super::error::{ImageError, LoadError};
use super::frame::{Digest, Frame};
use super::words::Words;
use crate::machine::contract::{Interpreted, Runner};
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

/// How each version of the format spells the firmware's contract.
#[derive(Clone, Copy, Debug)]
pub struct Signature {
    /// For versions 1 and 2, unless the contract has what those cannot say. Records are in one order, so
    /// equal contracts are equal bytes.
    pub records: Option<&'static [u8]>,
    /// For version 3.
    pub digest: &'static Digest,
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
    /// It must have this `signature`, whose fields have these `shapes`.
    #[inline]
    pub fn load<const CELLS: usize>(
        &mut self,
        bytes: &[u8],
        signature: Signature,
        shapes: &[FieldShape<W>; FIELDS],
        most_steps: u64,
    ) -> Result<(), LoadError> {
        let limits = Limits { words: WORDS, steps: most_steps };
        let accepted = accept(bytes, signature, shapes, limits, &mut [false; CELLS])?;
        // `Accepted::words` would give the same, for more flash and stack.
        let mut words = accepted.words;
        for address in &mut self.addresses {
            *address = words.take().unwrap_or(W::ZERO);
            if !words.is_packed {
                words.take::<W>();
            }
        }
        // The words after `length` are never run.
        for word in &mut self.code {
            *word = words.take().unwrap_or(W::ZERO);
        }
        self.max_steps = accepted.max_steps;
        self.length = accepted.length;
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

    /// A call of its script, or else of the built-in one: that one's code, addresses and worst case.
    #[inline(always)]
    pub fn start<'a, const CELLS: usize>(
        &'a self,
        built_in: (&'a [W], &'a [W; FIELDS], usize),
        cells: &'a mut [W; CELLS],
    ) -> impl Runner<W> {
        let (code, addresses, fuel) = match self.code.get(..self.length) {
            Some(code) if self.is_loaded() => (code, &self.addresses, self.max_steps),
            _ => built_in,
        };
        Interpreted { code, addresses, fuel, cells }
    }
}

/// The most that an image may need.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub(crate) words: usize,
    pub(crate) steps: u64,
}

/// An image that has passed every check of `accept`.
pub(crate) struct Accepted<'a> {
    /// From the first field's address on.
    words: Words<'a>,
    /// How many words of code it has.
    pub(crate) length: usize,
    pub(crate) max_steps: usize,
}

impl<'a> Accepted<'a> {
    /// The address of each of so many fields, and then the code.
    #[inline(always)]
    pub(crate) fn words<W: Word>(
        &self,
        fields: usize,
    ) -> impl Iterator<Item = W> + Clone + use<'a, W> {
        let mut words = self.words;
        let length = self.length;
        let mut left = length.wrapping_add(fields);
        core::iter::from_fn(
            #[inline(never)]
            move || {
                left = left.checked_sub(1)?;
                let word = words.take();
                if left >= length && !words.is_packed {
                    words.take::<W>();
                }
                word
            },
        )
    }
}

/// Checks that an image has this `signature`, whose fields have these `shapes`, and is within the
/// `limits`. `is_taken` has a flag for each cell that there is room for, and none is set.
#[inline(always)]
pub(crate) fn accept<'a, W: Word + Copy, const FIELDS: usize>(
    bytes: &'a [u8],
    signature: Signature,
    shapes: &[FieldShape<W>; FIELDS],
    limits: Limits,
    is_taken: &mut [bool],
) -> Result<Accepted<'a>, LoadError> {
    let frame = Frame::read(bytes)?;
    if frame.word_bytes() != size_of::<W>() || frame.is_signed() != W::SIZE.is_signed() {
        return Err(LoadError::OtherWordSize);
    }
    let is_packed = frame.has_digest();
    let expected = if is_packed {
        signature.digest
    } else {
        signature.records.ok_or(LoadError::OtherContract)?
    };
    let (found, bytes) =
        frame.body.split_at_checked(expected.len()).ok_or(LoadError::OtherContract)?;
    // Comparing the slices would link in `memcmp`.
    if frame.fields() != FIELDS || found.iter().zip(expected).any(|(a, b)| a != b) {
        return Err(LoadError::OtherContract);
    }
    let max_steps = match frame.max_steps() {
        0 => return Err(LoadError::NotProved),
        steps if steps > limits.steps || steps > MOST_FUEL as u64 => {
            return Err(LoadError::TooSlow);
        }
        steps => steps as usize,
    };
    let length = Some(frame.code_words())
        .filter(|&length| length <= limits.words)
        .ok_or(LoadError::TooLong)?;
    let highest_cell = usize::try_from(frame.highest_cell()).unwrap_or(usize::MAX);
    let is_taken = is_taken.get_mut(..=highest_cell).ok_or(LoadError::TooManyCells)?;
    W::from_index(is_taken.len().wrapping_sub(1)).ok_or(ImageError::Malformed)?;
    let words = Words { bytes, is_packed };
    check_body(words, shapes, length, is_taken).ok_or(ImageError::Malformed)?;
    Ok(Accepted { words, length, max_steps })
}

/// Whether each field has cells of its own, and `length` words of code follow. `is_taken` has a flag for
/// each cell.
#[inline(always)]
fn check_body<W: Word + Copy>(
    mut words: Words<'_>,
    shapes: &[FieldShape<W>],
    length: usize,
    is_taken: &mut [bool],
) -> Option<()> {
    for shape in shapes {
        let address = words.take::<W>()?.index();
        for element in 0..shape.cells {
            let is_taken =
                is_taken.get_mut(address.saturating_add(element)).filter(|is_taken| !**is_taken)?;
            *is_taken = true;
        }
        // The state carries on, so the initial value is not used. A wrong one is still a flaw.
        if !words.is_packed {
            let [least, most] = shape.initial_range;
            words.take::<W>().filter(|initial| (least..=most).contains(initial))?;
        }
    }
    for _ in 0..length {
        words.take::<W>()?;
    }
    // Only version 3 has anything after its code: a description, for tools.
    (words.is_packed || words.bytes.is_empty()).then_some(())
}
