//! The words of a fixed size. Everything is `inline(always)`, since proofs run it unoptimised.

use super::traits::{Arithmetic, Spelled, Word, spell_utf8};
use crate::machine::word_size::WordSize;

/// A Cortex-M0 has no instruction that divides. Stable Rust can tell it only by its lack of atomics,
/// which older Arm processors without division share.
const IS_ARMV6M: bool = cfg!(all(target_arch = "arm", not(target_has_atomic = "8")));

/// The quotient and the remainder, by long division. The compiler's routine is six times the size.
#[inline(never)]
fn divide_bytes(dividend: u8, divisor: u8) -> (u8, u8) {
    // The remainder grows in the high byte, and the quotient replaces the dividend in the low one.
    let mut both = u32::from(dividend);
    let step = u32::from(divisor) << 8;
    for _ in 0..u8::BITS {
        both <<= 1;
        if both >= step {
            both = both.wrapping_sub(step) | 1;
        }
    }
    (both as u8, (both >> 8) as u8)
}

/// A word that is not negative as a `u32`, or the largest `u32` if it is too large for one.
macro_rules! saturated {
    ($word:expr) => {
        if const { Self::BITS > u32::BITS } && $word as u64 > u32::MAX as u64 {
            u32::MAX
        } else {
            $word as u32
        }
    };
}

macro_rules! fixed_word {
    ($type:ident, $size:ident, $unsigned:ident, $powers_of_ten:expr) => {
        impl Word for $type {
            const SIZE: WordSize = WordSize::$size;
        }

        #[allow(unused_comparisons, reason = "the unsigned words share this code")]
        impl Arithmetic for $type {
            const ZERO: Self = 0;
            const LIMITS: Option<(Self, Self)> = Some((Self::MIN, Self::MAX));
            const HAS_INVALID_ADDRESSES: bool = Self::MIN != 0;

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn times(self, other: Self, _: usize) -> Option<Self> {
                Some(self.wrapping_mul(other))
            }

            #[inline(always)]
            fn quotient(self, divisor: Self) -> Option<Self> {
                match divisor {
                    0 => None,
                    _ if const { Self::BITS == 8 && IS_ARMV6M } => {
                        Some(divide_bytes(self as u8, divisor as u8).0 as Self)
                    }
                    _ => Some(self.wrapping_div(divisor)),
                }
            }

            #[inline(always)]
            fn remainder(self, divisor: Self) -> Option<Self> {
                match divisor {
                    0 => None,
                    _ if const { Self::BITS == 8 && IS_ARMV6M } => {
                        Some(divide_bytes(self as u8, divisor as u8).1 as Self)
                    }
                    _ => Some(self.wrapping_rem(divisor)),
                }
            }

            #[inline(always)]
            fn shifted_left(self, count: Self, _: usize) -> Option<Self> {
                Some(self.unbounded_shl(saturated!(count)))
            }

            #[inline(always)]
            fn shifted_right(self, count: Self) -> Self {
                self.unbounded_shr(saturated!(count))
            }

            #[inline(always)]
            fn is_below_zero(&self) -> bool {
                *self < 0
            }

            #[inline(always)]
            fn is_below_unsigned(&self, other: &Self) -> bool {
                (*self as $unsigned) < (*other as $unsigned)
            }

            #[inline(always)]
            fn index(&self) -> usize {
                // A negative word extends its sign, and so becomes too large for an index.
                let fits = const { Self::BITS <= usize::BITS }
                    || (*self as $unsigned) <= usize::MAX as $unsigned;
                if fits { *self as usize } else { usize::MAX }
            }

            #[inline(always)]
            fn wrapped_to(self, size: WordSize) -> Self {
                if const { Self::BITS == i64::BITS } {
                    size.wrap(self as i64) as Self
                } else {
                    self
                }
            }

            #[inline(always)]
            fn from_bits(bits: u64) -> Self {
                bits as Self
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
            fn spell_character(&self, mut emit: impl FnMut(u8) -> Spelled) -> Spelled {
                if const { Self::BITS == 8 } {
                    emit(*self as u8)
                } else {
                    spell_utf8((*self >= 0).then_some(saturated!(*self)), emit)
                }
            }

            // It subtracts, which on a Cortex-M0 takes less stack than a division routine.
            #[inline(always)]
            fn spell_decimal(&self, mut emit: impl FnMut(u8) -> Spelled) -> Spelled {
                if *self < 0 {
                    emit(b'-')?;
                }
                let magnitude = self.abs_diff(0);
                let mut rest = magnitude;
                for &power in &$powers_of_ten {
                    let mut digit = b'0';
                    while let Some(less) = rest.checked_sub(power) {
                        rest = less;
                        digit = digit.wrapping_add(1);
                    }
                    if magnitude >= power || power == 1 {
                        emit(digit)?;
                    }
                }
                Ok(())
            }
        }
    };
}

/// The powers of ten that have up to so many digits, from the largest down.
macro_rules! powers_of_ten {
    ($type:ident, $digits:literal) => {
        const {
            let (mut powers, mut place): ([$type; $digits], usize) = ([1; $digits], $digits - 1);
            while place > 0 {
                place -= 1;
                powers[place] = 10 * powers[place + 1];
            }
            powers
        }
    };
}

fixed_word!(u8, U8, u8, powers_of_ten!(u8, 3));
fixed_word!(u16, U16, u16, powers_of_ten!(u16, 5));
fixed_word!(u32, U32, u32, powers_of_ten!(u32, 10));
fixed_word!(i16, I16, u16, powers_of_ten!(u16, 5));
fixed_word!(i32, I32, u32, powers_of_ten!(u32, 10));
fixed_word!(i64, I64, u64, powers_of_ten!(u64, 19));

#[cfg(test)]
mod tests {
    #[test]
    fn long_division_is_right_for_all_bytes() {
        for (a, b) in (0..=255).flat_map(|a| (1..=255).map(move |b| (a, b))) {
            assert_eq!(super::divide_bytes(a, b), (a / b, a % b));
        }
    }
}
