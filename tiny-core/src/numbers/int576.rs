//! Integers of a few hundred bits, for builds without num-bigint.
//!
//! The macros never assemble unbounded words, and every firmware's build pays for what they
//! depend on: num-bigint would add three crates to it. These are enough for any claim about fixed words.

use core::cmp::Ordering;
use core::fmt::{self, Display};
use core::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Rem, Shl, Shr, Sub};

const LIMBS: usize = 18;
const BITS: u64 = 32 * LIMBS as u64;

/// Two's complement, the least significant limb first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Int576([u32; LIMBS]);

impl Int576 {
    const ZERO: Self = Self([0; LIMBS]);
    /// The longest magnitude that a result may have. It leaves room to compute one that is longer.
    pub(super) const MOST_BITS: u64 = BITS - 8;

    pub(super) fn parse(digits: &str, radix: u32) -> Option<Self> {
        digits.chars().try_fold(Self::ZERO, |sum, digit| {
            let digit = Self::from(i128::from(digit.to_digit(radix)?));
            Some(sum.times(&i128::from(radix).into()).plus(&digit))
                .filter(|sum| sum.bits() <= Self::MOST_BITS)
        })
    }

    pub(super) fn narrow(&self) -> Option<i128> {
        let low = self.0[..4].iter().rev().fold(0, |sum, &limb| sum << 32 | i128::from(limb));
        (Self::from(low) == *self).then_some(low)
    }

    fn is_negative(&self) -> bool {
        self.0[LIMBS - 1].cast_signed() < 0
    }

    fn negated_if(&self, negates: bool) -> Self {
        if negates { Self::ZERO.minus(self) } else { *self }
    }

    /// The length of its magnitude.
    pub(super) fn bits(&self) -> u64 {
        let limbs = self.negated_if(self.is_negative()).0;
        let top = limbs.iter().rposition(|&limb| limb != 0);
        top.map_or(0, |top| 32 * top as u64 + u64::from(limbs[top].ilog2()) + 1)
    }

    #[cfg(any(feature = "_symbolic", test))]
    pub(super) fn bit(&self, place: u64) -> bool {
        self.limb(place as i64 / 32) >> (place % 32) & 1 == 1
    }

    /// Zero below the first, and the sign beyond the last.
    fn limb(&self, place: i64) -> u32 {
        let sign = if self.is_negative() { u32::MAX } else { 0 };
        usize::try_from(place).map_or(0, |place| self.0.get(place).copied().unwrap_or(sign))
    }

    fn add_with_carry(&self, other: [u32; LIMBS], mut carry: u64) -> Self {
        Self(core::array::from_fn(|place| {
            let sum = u64::from(self.0[place]) + u64::from(other[place]) + carry;
            carry = sum >> 32;
            sum as u32
        }))
    }

    fn plus(&self, other: &Self) -> Self {
        self.add_with_carry(other.0, 0)
    }

    fn minus(&self, other: &Self) -> Self {
        self.add_with_carry(other.0.map(|limb| !limb), 1)
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::ZERO;
        for (row, &factor) in other.0.iter().enumerate().filter(|&(_, &factor)| factor != 0) {
            let mut carry = 0;
            for place in row..LIMBS {
                carry += u64::from(product.0[place])
                    + u64::from(self.0[place - row]) * u64::from(factor);
                product.0[place] = carry as u32;
                carry >>= 32;
            }
        }
        product
    }

    /// Shifted to the right, or for a negative count to the left.
    fn shifted_down(&self, count: i64) -> Self {
        Self(core::array::from_fn(|place| {
            let from = place as i64 + count.div_euclid(32);
            let pair = u64::from(self.limb(from + 1)) << 32 | u64::from(self.limb(from));
            (pair >> count.rem_euclid(32)) as u32
        }))
    }

    /// The quotient, rounded towards zero, and the remainder.
    fn divided_by(&self, other: &Self) -> (Self, Self) {
        let mut quotient = Self::ZERO;
        let mut rest = self.negated_if(self.is_negative());
        let divisor = other.negated_if(other.is_negative());
        for place in (0..(rest.bits() + 1).saturating_sub(divisor.bits())).rev() {
            let less = rest.minus(&divisor.shifted_down(-place.cast_signed()));
            if !less.is_negative() {
                rest = less;
                quotient.0[place as usize / 32] |= 1 << (place % 32);
            }
        }
        (
            quotient.negated_if(self.is_negative() != other.is_negative()),
            rest.negated_if(self.is_negative()),
        )
    }
}

impl From<i128> for Int576 {
    fn from(value: i128) -> Self {
        Self(core::array::from_fn(|place| (value >> (32 * place).min(127)) as u32))
    }
}

/// The same operators as num-bigint's.
macro_rules! operators {
    ($($trait:ident $method:ident($a:ident, $b:ident: $type:ty) $result:expr;)*) => {$(
        impl $trait<$type> for Int576 {
            type Output = Self;

            fn $method(self, $b: $type) -> Self {
                let $a = self;
                $result
            }
        }
    )*};
}

operators! {
    Add add(a, b: Self) a.plus(&b);
    Sub sub(a, b: Self) a.minus(&b);
    Mul mul(a, b: Self) a.times(&b);
    Div div(a, b: Self) a.divided_by(&b).0;
    Rem rem(a, b: Self) a.divided_by(&b).1;
    Shl shl(a, count: u64) a.shifted_down(-count.cast_signed());
    Shr shr(a, count: u64) a.shifted_down(count.cast_signed());
    BitAnd bitand(a, b: Self) Self(core::array::from_fn(|place| a.0[place] & b.0[place]));
    BitOr bitor(a, b: Self) Self(core::array::from_fn(|place| a.0[place] | b.0[place]));
    BitXor bitxor(a, b: Self) Self(core::array::from_fn(|place| a.0[place] ^ b.0[place]));
}

impl Ord for Int576 {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_sign = other.is_negative().cmp(&self.is_negative());
        by_sign.then_with(|| self.0.iter().rev().cmp(other.0.iter().rev()))
    }
}

impl PartialOrd for Int576 {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Display for Int576 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(narrow) = self.narrow() {
            return narrow.fmt(f);
        }
        let (high, low) = self.divided_by(&10i128.pow(30).into());
        write!(f, "{high}{:030}", low.narrow().ok_or(fmt::Error)?.abs())
    }
}

#[cfg(all(test, feature = "unbounded"))]
mod tests {
    use alloc::string::ToString;

    use num_bigint::BigInt;
    use rand_core::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn agrees_with_num_bigint() {
        let mut rng = rand_pcg::Pcg32::seed_from_u64(1);
        let mut number = || {
            let limbs = (0..rng.next_u32() % 9)
                .map(|_| [0, 1, u32::MAX, rng.next_u32()][rng.next_u32() as usize % 4]);
            let big = limbs.fold(BigInt::ZERO, |sum, limb| (sum << 32) + limb);
            let wide = Int576::parse(&big.to_string(), 10).unwrap();
            let negates = rng.next_u32() % 2 == 0;
            (
                wide.negated_if(negates),
                if negates { -big } else { big },
                i64::from(rng.next_u32() % 300),
            )
        };
        for _ in 0..400 {
            let (a, x, count) = number();
            let (b, y, _) = number();
            let mut pairs =
                alloc::vec![(a.plus(&b), &x + &y), (a.minus(&b), &x - &y), (a.times(&b), &x * &y)];
            pairs.extend([(a & b, &x & &y), (a | b, &x | &y), (a ^ b, &x ^ &y)]);
            pairs.extend([
                (a.shifted_down(count), &x >> count),
                (a.shifted_down(-count), &x << count),
            ]);
            if y != BigInt::ZERO {
                pairs.extend([(a.divided_by(&b).0, &x / &y), (a.divided_by(&b).1, &x % &y)]);
            }
            pairs
                .iter()
                .for_each(|(wide, big)| assert_eq!(wide.to_string(), big.to_string(), "{x}, {y}"));
            assert_eq!(
                (a.cmp(&b), a.bits(), a.narrow()),
                (x.cmp(&y), x.bits(), (&x).try_into().ok())
            );
            assert_eq!(a.bit(count.cast_unsigned()), x.bit(count.cast_unsigned()));
        }
        assert_eq!(Int576::parse(&"f".repeat(143), 16), None);
    }
}
