//! What the machine needs of a word.

use core::fmt::{Debug, Display};
use core::hash::Hash;
use core::ops::{BitAnd, BitOr, BitXor, Not};

use crate::machine::outcome::FaultKind;
use crate::machine::word_size::WordSize;

/// A type that code and cells can be made of: `u8`, `u16`, `u32`, `i16`, `i32`, `i64`, or `BigInt` with
/// the feature `unbounded`. The trait is sealed.
///
/// Give a type to code that is written as plain numbers, as in `[0x23_u8, 7, 0xff]`. Otherwise Rust
/// takes it for `i32`.
pub trait Word: Arithmetic + Clone + Ord + Hash + Debug + Display + From<u8> + 'static {
    /// The size that `.word` names for this type.
    const SIZE: WordSize;
}

/// What the machine needs of a word. Not exported, which seals [`Word`].
pub trait Arithmetic:
    Sized + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    const ZERO: Self;
    /// The smallest and the largest value, unless the word is unbounded.
    const LIMITS: Option<(Self, Self)>;
    /// Whether a negative value is refused as an address. Unbounded words have cells there too.
    const HAS_INVALID_ADDRESSES: bool;

    fn plus(self, other: Self) -> Self;

    fn minus(self, other: Self) -> Self;

    /// `None` if the product would take more than `room` bytes of heap.
    fn times(self, other: Self, room: usize) -> Option<Self>;

    /// Rounded towards zero. `None` for a divisor of zero.
    fn quotient(self, divisor: Self) -> Option<Self>;

    /// With the sign of `self`. `None` for a divisor of zero.
    fn remainder(self, divisor: Self) -> Option<Self>;

    /// By a count that is not negative. `None` if that would take more than `room` bytes of heap.
    fn shifted_left(self, count: Self, room: usize) -> Option<Self>;

    /// By a count that is not negative, and keeping the sign.
    fn shifted_right(self, count: Self) -> Self;

    fn is_below_zero(&self) -> bool;

    /// Compares two fixed words as if they were unsigned.
    fn is_below_unsigned(&self, other: &Self) -> bool;

    /// The value as an index. If it is none, a number above `isize::MAX`, which indexes nothing.
    fn index(&self) -> usize;

    /// The value as a word of `size` holds it. That changes only an `i64`, which stands in for the others.
    #[inline(always)]
    fn wrapped_to(self, _size: WordSize) -> Self {
        self
    }

    /// The word with these low bits.
    fn from_bits(bits: u64) -> Self;

    /// The word for an index, if it fits.
    fn from_index(index: usize) -> Option<Self>;
    /// The bytes that `APRINT` writes.
    fn spell_character(&self, emit: impl FnMut(u8) -> Spelled) -> Spelled;
    /// The bytes that `DPRINT` writes.
    fn spell_decimal(&self, emit: impl FnMut(u8) -> Spelled) -> Spelled;

    /// The same value, if it fits.
    fn from_wide(value: i128) -> Option<Self>;
    /// The same value, if it fits.
    fn to_wide(&self) -> Option<i128>;
    /// The same value, if it fits.
    #[cfg(feature = "unbounded")]
    fn from_big(value: &num_bigint::BigInt) -> Option<Self> {
        Self::from_wide(value.try_into().ok()?)
    }

    /// The memory that the value takes beyond its own size.
    fn heap_bytes(&self) -> usize {
        0
    }
}

pub(crate) type Spelled = Result<(), FaultKind>;

pub(crate) fn spell_utf8(scalar: Option<u32>, emit: impl FnMut(u8) -> Spelled) -> Spelled {
    let character = scalar.and_then(char::from_u32).ok_or(FaultKind::NotACharacter)?;
    character.encode_utf8(&mut [0; 4]).bytes().try_for_each(emit)
}
