//! Numbers as the source spells them, before they must fit a word.

use alloc::boxed::Box;
use alloc::string::ToString;
use core::cmp::Ordering;
use core::fmt::{self, Display};

use super::operator::Undefined;
use crate::machine::{Word, WordSize};
use crate::numbers::operator::Operator;

/// An exact integer. An operation whose result it cannot hold gives `None`.
///
/// A long program is mostly these, so the usual ones are kept small and off the heap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Integer(Repr);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Repr {
    Small(i64),
    /// Never a value that `Small` can hold.
    Large(Box<large::Digits>),
}

#[cfg(feature = "unbounded")]
mod large {
    pub(super) type Digits = num_bigint::BigInt;

    /// Far beyond any number that the source can spell, and still quick to multiply.
    pub(super) const MOST_BITS: u64 = 1 << 18;

    pub(super) fn parse(digits: &str, radix: u32) -> Option<Digits> {
        Digits::parse_bytes(digits.as_bytes(), radix)
    }

    pub(super) fn narrow(digits: &Digits) -> Option<i128> {
        digits.try_into().ok()
    }
}

#[cfg(not(feature = "unbounded"))]
mod large {
    pub(super) use crate::numbers::int576::Int576 as Digits;

    pub(super) const MOST_BITS: u64 = Digits::MOST_BITS;

    pub(super) fn parse(digits: &str, radix: u32) -> Option<Digits> {
        Digits::parse(digits, radix)
    }

    pub(super) fn narrow(digits: &Digits) -> Option<i128> {
        digits.narrow()
    }
}

impl Integer {
    pub(crate) const ZERO: Self = Self(Repr::Small(0));
    pub(crate) const ONE: Self = Self(Repr::Small(1));

    fn from_digits(digits: large::Digits) -> Self {
        let small = large::narrow(&digits).and_then(|narrow| narrow.try_into().ok());
        Self(small.map_or_else(|| Repr::Large(Box::new(digits)), Repr::Small))
    }

    fn digits(&self) -> large::Digits {
        match &self.0 {
            Repr::Small(small) => i128::from(*small).into(),
            Repr::Large(digits) => large::Digits::clone(digits),
        }
    }

    pub(crate) fn parse(digits: &str, radix: u32) -> Option<Self> {
        let small = i64::from_str_radix(digits, radix).ok().map(|small| Self(Repr::Small(small)));
        small.or_else(|| large::parse(digits, radix).map(Self::from_digits))
    }

    /// `self + factor * other`.
    pub(crate) fn add_multiple(&self, factor: i64, other: &Self) -> Option<Self> {
        if let (Repr::Small(sum), Repr::Small(other)) = (&self.0, &other.0)
            && let Some(small) =
                other.checked_mul(factor).and_then(|product| sum.checked_add(product))
        {
            return Some(Self(Repr::Small(small)));
        }
        self.apply(Operator::Add, &other.apply(Operator::Multiply, &factor.into()).ok()?).ok()
    }

    /// `self operator other`, exactly. Division rounds towards zero and `>>` down, as Rust's do.
    pub(crate) fn apply(&self, operator: Operator, other: &Self) -> Result<Self, Undefined> {
        let small = match (&self.0, &other.0) {
            (&Repr::Small(a), &Repr::Small(b)) => apply_small(a, operator, b),
            _ => None,
        };
        match small {
            Some(small) => Ok(Self(Repr::Small(small))),
            None => self.apply_large(operator, other),
        }
    }

    fn apply_large(&self, operator: Operator, other: &Self) -> Result<Self, Undefined> {
        let a = self.digits();
        let b = other.digits();
        let count = other.to().unwrap_or(u64::MAX);
        let fits = |bits: u64| bits <= large::MOST_BITS;
        let result = match operator {
            Operator::Divide | Operator::Remainder if b.bits() == 0 => {
                return Err(Undefined::DivisionByZero);
            }
            Operator::ShiftLeft | Operator::ShiftRight if other.is_negative() => {
                return Err(Undefined::NegativeShift);
            }
            Operator::ShiftLeft if a.bits() == 0 => a,
            Operator::ShiftLeft if fits(a.bits().saturating_add(count)) => a << count,
            Operator::Multiply if fits(a.bits() + b.bits()) => a * b,
            Operator::ShiftLeft | Operator::Multiply => return Err(Undefined::TooLarge),
            Operator::ShiftRight => a >> count.min(large::MOST_BITS + 1),
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Divide => a / b,
            Operator::Remainder => a % b,
            Operator::And | Operator::Both => a & b,
            Operator::Or | Operator::Either => a | b,
            Operator::Xor => a ^ b,
            Operator::Min => a.min(b),
            Operator::Max => a.max(b),
            Operator::Distance => {
                if a < b {
                    b - a
                } else {
                    a - b
                }
            }
            comparison => i128::from(comparison.holds(a.cmp(&b))).into(),
        };
        fits(result.bits()).then(|| Self::from_digits(result)).ok_or(Undefined::TooLarge)
    }

    /// The length of its magnitude.
    pub(crate) fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(small) => (i64::BITS - small.unsigned_abs().leading_zeros()).into(),
            Repr::Large(digits) => digits.bits(),
        }
    }

    /// A bit of its two's complement.
    #[cfg(feature = "_symbolic")]
    pub(crate) fn bit(&self, place: u64) -> bool {
        match &self.0 {
            Repr::Small(small) => small >> place.min(63) & 1 == 1,
            Repr::Large(digits) => digits.bit(place),
        }
    }

    /// The same value in a primitive type, if it fits.
    pub fn to<T: TryFrom<i128>>(&self) -> Option<T> {
        let wide = match &self.0 {
            Repr::Small(small) => (*small).into(),
            Repr::Large(digits) => large::narrow(digits)?,
        };
        wide.try_into().ok()
    }

    /// The value of a word.
    pub fn of_word<W: Word>(word: &W) -> Self {
        match word.to_wide() {
            Some(small @ -0x8000_0000_0000_0000..0x8000_0000_0000_0000) => {
                Self(Repr::Small(small as i64))
            }
            // That is rare enough to go by way of text.
            _ => Self::parse(&word.to_string(), 10).unwrap_or_default(),
        }
    }

    /// The same value as a word, if it fits.
    pub fn word<W: Word>(&self) -> Option<W> {
        match &self.0 {
            #[cfg(feature = "unbounded")]
            Repr::Large(digits) => W::from_big(digits),
            _ => W::from_wide(self.to()?),
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        match &self.0 {
            Repr::Small(_) => 0,
            Repr::Large(digits) => usize::try_from(digits.bits() / 8).unwrap_or(usize::MAX),
        }
    }

    pub(crate) fn is_negative(&self) -> bool {
        *self < Self::default()
    }

    /// The word that has the same low bits.
    pub(crate) fn wrapped(&self, size: WordSize) -> Self {
        if size == WordSize::Unbounded {
            return self.clone();
        }
        let low_bits =
            self.apply(Operator::And, &u64::MAX.into()).ok().and_then(|low| low.to::<u64>());
        size.wrap(low_bits.unwrap_or(0).cast_signed()).into()
    }

    /// Whether a word of this size holds it.
    pub fn fits(&self, size: WordSize) -> bool {
        size == WordSize::Unbounded
            || matches!(self.0, Repr::Small(small) if size.wrap(small) == small)
    }

    /// The narrowest word that holds it. It is signed if the value or the `present` word is.
    pub(crate) fn word_size(&self, present: WordSize) -> WordSize {
        let will_do =
            |size: &WordSize| self.fits(*size) && (size.is_signed() || !present.is_signed());
        WordSize::ALL.into_iter().find(will_do).unwrap_or(WordSize::Unbounded)
    }
}

/// `None` where the result is not small, or there is none.
#[inline(always)]
fn apply_small(a: i64, operator: Operator, b: i64) -> Option<i64> {
    match operator {
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::Divide => a.checked_div(b),
        Operator::Remainder => a.checked_rem(b),
        Operator::ShiftLeft if (0..63).contains(&b) => a.checked_mul(1 << b),
        Operator::ShiftRight if b >= 0 => Some(a >> b.min(63)),
        Operator::ShiftLeft | Operator::ShiftRight => None,
        Operator::And | Operator::Both => Some(a & b),
        Operator::Or | Operator::Either => Some(a | b),
        Operator::Xor => Some(a ^ b),
        Operator::Min => Some(a.min(b)),
        Operator::Max => Some(a.max(b)),
        Operator::Distance => a.abs_diff(b).try_into().ok(),
        comparison => Some(comparison.holds(a.cmp(&b)).into()),
    }
}

impl From<i64> for Integer {
    fn from(value: i64) -> Self {
        Self(Repr::Small(value))
    }
}

impl Default for Integer {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Ord for Integer {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(small), Repr::Small(other)) => small.cmp(other),
            _ => self.digits().cmp(&other.digits()),
        }
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<u64> for Integer {
    fn from(value: u64) -> Self {
        i128::from(value).into()
    }
}

impl From<i128> for Integer {
    fn from(value: i128) -> Self {
        value
            .try_into()
            .map_or_else(|_| Self::from_digits(value.into()), |small| Self(Repr::Small(small)))
    }
}

impl From<usize> for Integer {
    fn from(value: usize) -> Self {
        Self::from(value as u64)
    }
}

impl Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.digits().fmt(f)
    }
}
