//! Numbers as the source spells them, before they must fit a word.

use core::fmt::{self, Display};

use crate::WordSize;

// The macros never assemble unbounded words, so they are spared from building num-bigint.
#[cfg(feature = "unbounded")]
type Digits = num_bigint::BigInt;
#[cfg(not(feature = "unbounded"))]
type Digits = i128;

/// An exact integer. An operation whose result it cannot hold gives `None`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Integer(pub(crate) Digits);

#[cfg(feature = "unbounded")]
impl Integer {
    pub(crate) fn parse(digits: &str, radix: u32) -> Option<Self> {
        let small = u64::from_str_radix(digits, radix).ok().map(Digits::from);
        small.or_else(|| Digits::parse_bytes(digits.as_bytes(), radix)).map(Self)
    }

    /// `self + factor * other`.
    pub(crate) fn add_multiple(&self, factor: i64, other: &Self) -> Option<Self> {
        Some(Self(&self.0 + &other.0 * factor))
    }

    /// The same value in a primitive type, if it fits.
    pub fn to<T: TryFrom<i128>>(&self) -> Option<T> {
        i128::try_from(&self.0).ok()?.try_into().ok()
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        crate::word::Arithmetic::heap_bytes(&self.0)
    }
}

#[cfg(not(feature = "unbounded"))]
impl Integer {
    pub(crate) fn parse(digits: &str, radix: u32) -> Option<Self> {
        Digits::from_str_radix(digits, radix).ok().map(Self)
    }

    /// `self + factor * other`.
    pub(crate) fn add_multiple(&self, factor: i64, other: &Self) -> Option<Self> {
        self.0.checked_add(other.0.checked_mul(factor.into())?).map(Self)
    }

    /// The same value in a primitive type, if it fits.
    pub fn to<T: TryFrom<i128>>(&self) -> Option<T> {
        self.0.try_into().ok()
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        0
    }
}

impl Integer {
    pub(crate) fn is_negative(&self) -> bool {
        *self < Self::default()
    }

    /// The narrowest word that holds it.
    pub(crate) fn word_size(&self) -> WordSize {
        let value = self.to::<u64>();
        let holds =
            |size: &WordSize| size.largest().zip(value).is_some_and(|(max, value)| value <= max);
        WordSize::ALL.into_iter().find(holds).unwrap_or(WordSize::Unbounded)
    }
}

impl From<u64> for Integer {
    fn from(value: u64) -> Self {
        Self(value.into())
    }
}

impl From<usize> for Integer {
    fn from(value: usize) -> Self {
        Self::from(value as u64)
    }
}

impl Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
