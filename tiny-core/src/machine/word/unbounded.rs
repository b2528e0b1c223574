//! Words of any size.

use alloc::string::ToString;

use num_bigint::{BigInt, Sign};

use super::traits::{Arithmetic, Spelled, Word, spell_utf8};
use crate::machine::word_size::WordSize;

impl Word for BigInt {
    const SIZE: WordSize = WordSize::Unbounded;
}

fn fits(bits: u64, room: usize) -> bool {
    bits / 8 <= room as u64
}

/// How long the shorter factor of a product may be. A product's time grows faster than its size, and
/// one that fills the default memory would take an hour, for one step of the fuel.
fn longest_factor_bytes(room: usize) -> usize {
    (room / 256).max(1 << 20)
}

impl Arithmetic for BigInt {
    const ZERO: Self = BigInt::ZERO;
    const LIMITS: Option<(Self, Self)> = None;
    const HAS_INVALID_ADDRESSES: bool = false;

    fn plus(self, other: Self) -> Self {
        self + other
    }

    fn minus(self, other: Self) -> Self {
        self - other
    }

    fn times(self, other: Self, room: usize) -> Option<Self> {
        let shorter = self.bits().min(other.bits());
        let is_in_reach = shorter == 0
            || (fits(self.bits() + other.bits() - 1, room)
                && fits(shorter, longest_factor_bytes(room)));
        is_in_reach.then(|| self * other)
    }

    fn quotient(self, divisor: Self) -> Option<Self> {
        (divisor != Self::ZERO).then(|| self / divisor)
    }

    fn remainder(self, divisor: Self) -> Option<Self> {
        (divisor != Self::ZERO).then(|| self % divisor)
    }

    fn shifted_left(self, count: Self, room: usize) -> Option<Self> {
        if self == Self::ZERO {
            return Some(self);
        }
        let count = u64::try_from(count).ok()?;
        fits(self.bits().checked_add(count)?, room).then(|| self << count)
    }

    fn shifted_right(self, count: Self) -> Self {
        let count = u64::try_from(count).unwrap_or(u64::MAX).min(self.bits() + 1);
        self >> count
    }

    fn is_below_zero(&self) -> bool {
        self.sign() == Sign::Minus
    }

    fn is_below_unsigned(&self, other: &Self) -> bool {
        !self.is_below_zero() && (other.is_below_zero() || self < other)
    }

    fn index(&self) -> usize {
        self.try_into().unwrap_or(usize::MAX)
    }

    fn from_bits(bits: u64) -> Self {
        bits.into()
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
