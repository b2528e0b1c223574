//! The number types that code and cells are made of.

use core::fmt::{Debug, Display};
use core::hash::Hash;
use core::ops::{BitAnd, BitOr, BitXor, Not};

use super::outcome::FaultKind;
use super::word_size::WordSize;

/// A type that code and cells can be made of: `u8`, `u16`, `u32`, or `BigInt` with the feature
/// `unbounded`. The trait is sealed.
pub trait Word: Arithmetic + Clone + Ord + Hash + Debug + Display + From<u8> + 'static {
    /// The size that `.word` names for this type.
    const SIZE: WordSize;
}

/// What the machine needs of a word. Not exported, which seals [`Word`].
pub trait Arithmetic:
    Sized + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    const ZERO: Self;
    /// `None` where cells are signed and unbounded.
    const LARGEST: Option<Self>;

    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    /// The value as an index, or `usize::MAX`, which indexes nothing, if it is none.
    fn index(&self) -> usize;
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

// `inline(always)` keeps proofs quick, which run unoptimised inside the macros.
macro_rules! fixed_word {
    ($type:ident, $size:ident, $powers_of_ten:expr, $spell_character:expr) => {
        impl Word for $type {
            const SIZE: WordSize = WordSize::$size;
        }

        impl Arithmetic for $type {
            const ZERO: Self = 0;
            const LARGEST: Option<Self> = Some(Self::MAX);

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn index(&self) -> usize {
                let fits = const { Self::BITS <= usize::BITS } || *self <= usize::MAX as Self;
                if fits { *self as usize } else { usize::MAX }
            }

            #[inline]
            fn from_index(index: usize) -> Option<Self> {
                index.try_into().ok()
            }

            #[inline(always)]
            fn to_wide(&self) -> Option<i128> {
                Some(*self as i128)
            }

            fn from_wide(value: i128) -> Option<Self> {
                value.try_into().ok()
            }

            #[inline]
            fn spell_character(&self, emit: impl FnMut(u8) -> Spelled) -> Spelled {
                $spell_character(*self, emit)
            }

            // Subtracts, because a Cortex-M0 would link in a division routine.
            #[inline(always)]
            fn spell_decimal(&self, mut emit: impl FnMut(u8) -> Spelled) -> Spelled {
                let mut rest = *self;
                for &power in &$powers_of_ten {
                    let mut digit = b'0';
                    while let Some(less) = rest.checked_sub(power) {
                        rest = less;
                        digit = digit.wrapping_add(1);
                    }
                    if *self >= power || power == 1 {
                        emit(digit)?;
                    }
                }
                Ok(())
            }
        }
    };
}

fn spell_byte(byte: u8, mut emit: impl FnMut(u8) -> Spelled) -> Spelled {
    emit(byte)
}

fn spell_scalar(scalar: impl Into<u32>, emit: impl FnMut(u8) -> Spelled) -> Spelled {
    spell_utf8(Some(scalar.into()), emit)
}

fixed_word!(u8, U8, [100, 10, 1], spell_byte);
fixed_word!(u16, U16, [10_000, 1_000, 100, 10, 1], spell_scalar);
fixed_word!(
    u32,
    U32,
    [1_000_000_000, 100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1_000, 100, 10, 1],
    spell_scalar
);

#[cfg(feature = "unbounded")]
mod unbounded {
    use alloc::string::ToString;

    use num_bigint::BigInt;

    use super::{Arithmetic, Spelled, Word, WordSize, spell_utf8};

    impl Word for BigInt {
        const SIZE: WordSize = WordSize::Unbounded;
    }

    impl Arithmetic for BigInt {
        const ZERO: Self = BigInt::ZERO;
        const LARGEST: Option<Self> = None;

        fn plus(self, other: Self) -> Self {
            self + other
        }

        fn minus(self, other: Self) -> Self {
            self - other
        }

        fn index(&self) -> usize {
            self.try_into().unwrap_or(usize::MAX)
        }

        fn from_index(index: usize) -> Option<Self> {
            Some(index.into())
        }

        fn spell_character(&self, emit: impl FnMut(u8) -> Spelled) -> Spelled {
            spell_utf8(self.try_into().ok(), emit)
        }

        fn spell_decimal(&self, emit: impl FnMut(u8) -> Spelled) -> Spelled {
            self.to_string().bytes().try_for_each(emit)
        }

        fn from_wide(value: i128) -> Option<Self> {
            Some(value.into())
        }

        fn to_wide(&self) -> Option<i128> {
            self.try_into().ok()
        }

        fn from_big(value: &Self) -> Option<Self> {
            Some(value.clone())
        }

        fn heap_bytes(&self) -> usize {
            (self.bits() / 8).try_into().unwrap_or(usize::MAX)
        }
    }
}
