//! The words of an image's body, as each version stores them.

use super::frame::number;
use crate::machine::word_size::WordSize;

/// Some bytes, from which words are taken in turn.
#[derive(Clone, Copy, Debug)]
pub(super) struct Words<'a> {
    /// What is left.
    pub(super) bytes: &'a [u8],
    /// Whether a word of more than a byte takes only the bytes that it needs, as in version 3.
    pub(super) is_packed: bool,
}

impl Words<'_> {
    /// The bits of the next word, with none set above its size.
    #[inline]
    pub(super) fn take(&mut self, size: WordSize) -> Option<u32> {
        let count = size.bytes()?;
        if count == 1 || !self.is_packed {
            return self.bytes.split_off(..count).map(number);
        }
        let mask = u32::MAX.wrapping_shr(32u32.wrapping_sub((count as u32).wrapping_mul(8)));
        let packed = self.take_packed().filter(|&packed| packed <= mask)?;
        // The sign is in the lowest bit, so that small negative numbers are short too.
        let bits =
            if size.is_signed() { packed >> 1 ^ (packed & 1).wrapping_neg() } else { packed };
        Some(bits & mask)
    }

    /// A number in LEB128: seven bits to a byte, lowest first, and the top bit set on all but the last.
    /// It has no more bytes than it needs, so that each program has one image.
    #[inline(never)]
    fn take_packed(&mut self) -> Option<u32> {
        let mut number = 0;
        let mut shift = 0;
        loop {
            let byte = *self.bytes.split_off_first()?;
            if (shift == 28 && byte > 0x0f) || (shift > 0 && byte == 0) {
                return None;
            }
            number |= u32::from(byte & 0x7f).wrapping_shl(shift);
            if byte < 0x80 {
                return Some(number);
            }
            shift = shift.wrapping_add(7);
        }
    }
}
