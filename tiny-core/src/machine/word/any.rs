//! The word that the checks and the proofs compute in.
//!
//! They hold every wide word in one type, and wrap each result as they store it. So they are compiled
//! once in every firmware's build, and not once for each size. They run unoptimised, so everything
//! that the interpreter calls is `inline(always)`.

use core::cmp::Ordering;
use core::fmt::{self, Display};
use core::ops::{BitAnd, BitOr, BitXor, Not};

use super::traits::{Arithmetic, Spelled, Word, spell_utf8};
use crate::machine::word_size::WordSize;

/// A word of any fixed size, or a result that is still to be wrapped to one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AnyWord(pub(crate) i64);

impl Word for AnyWord {
    // This is a placeholder. The type stands in for every fixed size, so code that is generic over
    // it must ask the program for its word size. All that `SIZE` can tell is "not unbounded".
    const SIZE: WordSize = WordSize::I32;
}

impl Arithmetic for AnyWord {
    const ZERO: Self = Self(0);
    const LIMITS: Option<(Self, Self)> = Some((Self(i64::MIN), Self(i64::MAX)));
    const HAS_INVALID_ADDRESSES: bool = true;

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }

    fn times(self, other: Self, _: usize) -> Option<Self> {
        Some(Self(self.0.wrapping_mul(other.0)))
    }

    fn quotient(self, divisor: Self) -> Option<Self> {
        self.0.checked_div(divisor.0).map(Self)
    }

    fn remainder(self, divisor: Self) -> Option<Self> {
        self.0.checked_rem(divisor.0).map(Self)
    }

    fn shifted_left(self, count: Self, _: usize) -> Option<Self> {
        Some(Self(self.0.unbounded_shl(count.0 as u32)))
    }

    fn shifted_right(self, count: Self) -> Self {
        Self(self.0.unbounded_shr(count.0 as u32))
    }

    #[inline(always)]
    fn is_below_zero(&self) -> bool {
        self.0 < 0
    }

    fn is_below_unsigned(&self, other: &Self) -> bool {
        self.0.cast_unsigned() < other.0.cast_unsigned()
    }

    #[inline(always)]
    fn index(&self) -> usize {
        if self.0 as u64 <= usize::MAX as u64 { self.0 as usize } else { usize::MAX }
    }

    #[inline(always)]
    fn wrapped_to(self, size: WordSize) -> Self {
        Self(size.wrap(self.0))
    }

    fn from_bits(bits: u32) -> Self {
        Self(bits.into())
    }

    fn from_index(index: usize) -> Option<Self> {
        index.try_into().ok().map(Self)
    }

    fn spell_character(&self, emit: impl FnMut(u8) -> Spelled) -> Spelled {
        spell_utf8(self.0.try_into().ok(), emit)
    }

    fn spell_decimal(&self, emit: impl FnMut(u8) -> Spelled) -> Spelled {
        // A stored word is one of these two.
        if self.0 < 0 {
            (self.0 as i32).spell_decimal(emit)
        } else {
            (self.0 as u32).spell_decimal(emit)
        }
    }

    fn from_wide(value: i128) -> Option<Self> {
        value.try_into().ok().map(Self)
    }

    #[inline(always)]
    fn to_wide(&self) -> Option<i128> {
        Some(self.0 as i128)
    }
}

macro_rules! bitwise {
    ($($trait:ident $method:ident $sign:tt),*) => {$(
        impl $trait for AnyWord {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0 $sign other.0)
            }
        }
    )*};
}

bitwise!(BitAnd bitand &, BitOr bitor |, BitXor bitxor ^);

impl Not for AnyWord {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl Ord for AnyWord {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for AnyWord {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    #[inline(always)]
    fn lt(&self, other: &Self) -> bool {
        self.0 < other.0
    }

    #[inline(always)]
    fn gt(&self, other: &Self) -> bool {
        self.0 > other.0
    }
}

impl From<u8> for AnyWord {
    fn from(byte: u8) -> Self {
        Self(byte.into())
    }
}

impl Display for AnyWord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.0, f)
    }
}
