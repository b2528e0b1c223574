//! The words of an image's body, as each version stores them.

use super::frame::number;
use crate::machine::word::Word;
use crate::machine::word_size::WordSize;

/// Some bytes, from which words are taken in turn.
#[derive(Clone, Copy, Debug)]
pub(super) struct Words<'a> {
    /// What is left.
    pub(super) bytes: &'a [u8],
    /// Whether a word of more than a byte takes only the bytes that it needs, as in version 3.
    pub(super) is_packed: bool,
}

/// Defines a method that takes a number in LEB128: seven bits to a byte, lowest first, and the top bit
/// set on all but the last. It has no more bytes than it needs, so that each program has one image.
///
/// There is one for each of two types, so that only firmware with `i64` words pays for 64-bit shifts.
macro_rules! take_packed {
    ($name:ident -> $type:ty) => {
        #[inline(never)]
        fn $name(&mut self) -> Option<$type> {
            const LAST_SHIFT: u32 = <$type>::BITS / 7 * 7;
            const LARGEST_LAST_BYTE: u8 = (<$type>::MAX >> LAST_SHIFT) as u8;
            let mut number = 0;
            let mut shift = 0;
            loop {
                let byte = *self.bytes.split_off_first()?;
                if (shift == LAST_SHIFT && byte > LARGEST_LAST_BYTE) || (shift > 0 && byte == 0) {
                    return None;
                }
                number |= <$type>::from(byte & 0x7f).wrapping_shl(shift);
                if byte < 0x80 {
                    return Some(number);
                }
                shift = shift.wrapping_add(7);
            }
        }
    };
}

impl Words<'_> {
    /// The next word, if the image has words of this type.
    #[inline]
    pub(super) fn take<W: Word>(&mut self) -> Option<W> {
        let bits = if const { matches!(W::SIZE, WordSize::I64) } {
            self.take_wide()?
        } else {
            self.take_narrow(W::SIZE)?.into()
        };
        Some(W::from_bits(bits))
    }

    /// The value of the next word.
    pub(super) fn take_value(&mut self, size: WordSize) -> Option<i64> {
        if size == WordSize::I64 {
            return self.take_wide().map(u64::cast_signed);
        }
        Some(size.wrap(self.take_narrow(size)?.into()))
    }

    /// The bits of a word of up to four bytes, with none set above its size.
    #[inline]
    fn take_narrow(&mut self, size: WordSize) -> Option<u32> {
        let count = size.bytes()?;
        if count == 1 || !self.is_packed {
            return self.bytes.split_off(..count).map(number);
        }
        let mask = u32::MAX.wrapping_shr(32u32.wrapping_sub((count as u32).wrapping_mul(8)));
        let packed = self.take_u32().filter(|&packed| packed <= mask)?;
        // The sign is in the lowest bit, so that small negative numbers are short too.
        let bits =
            if size.is_signed() { packed >> 1 ^ (packed & 1).wrapping_neg() } else { packed };
        Some(bits & mask)
    }

    /// The bits of an `i64`, which only version 3 has.
    #[inline]
    fn take_wide(&mut self) -> Option<u64> {
        let packed = self.take_u64().filter(|_| self.is_packed)?;
        Some(packed >> 1 ^ (packed & 1).wrapping_neg())
    }

    take_packed!(take_u32 -> u32);
    take_packed!(take_u64 -> u64);
}
