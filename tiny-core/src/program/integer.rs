//! Numbers as the source spells them, before they must fit a word.

use alloc::boxed::Box;
use alloc::string::ToString;
use core::cmp::Ordering;
use core::fmt::{self, Display};

use crate::machine::{Word, WordSize};

/// An exact integer. An operation whose result it cannot hold gives `None`.
///
/// A long program is mostly these, so the usual ones are kept small and off the heap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Integer(Form);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Form {
    Small(i64),
    /// Never a value that `Small` can hold.
    Large(Box<large::Digits>),
}

#[cfg(feature = "unbounded")]
mod large {
    pub(super) type Digits = num_bigint::BigInt;

    pub(super) fn parse(digits: &str, radix: u32) -> Option<Digits> {
        Digits::parse_bytes(digits.as_bytes(), radix)
    }

    pub(super) fn add_multiple(sum: Digits, factor: i64, other: Digits) -> Option<Digits> {
        Some(sum + other * factor)
    }

    pub(super) fn narrow(digits: &Digits) -> Option<i128> {
        digits.try_into().ok()
    }

    pub(super) fn bytes(digits: &Digits) -> usize {
        usize::try_from(digits.bits() / 8).unwrap_or(usize::MAX)
    }
}

// The macros never assemble unbounded words, so they are spared from building num-bigint.
#[cfg(not(feature = "unbounded"))]
mod large {
    pub(super) type Digits = i128;

    pub(super) fn parse(digits: &str, radix: u32) -> Option<Digits> {
        Digits::from_str_radix(digits, radix).ok()
    }

    pub(super) fn add_multiple(sum: Digits, factor: i64, other: Digits) -> Option<Digits> {
        sum.checked_add(other.checked_mul(factor.into())?)
    }

    pub(super) fn narrow(digits: &Digits) -> Option<i128> {
        Some(*digits)
    }

    pub(super) fn bytes(digits: &Digits) -> usize {
        size_of_val(digits)
    }
}

impl Integer {
    fn from_digits(digits: large::Digits) -> Self {
        let small = large::narrow(&digits).and_then(|narrow| narrow.try_into().ok());
        Self(small.map_or_else(|| Form::Large(Box::new(digits)), Form::Small))
    }

    fn digits(&self) -> large::Digits {
        match &self.0 {
            Form::Small(small) => (*small).into(),
            Form::Large(digits) => *digits.clone(),
        }
    }

    pub(crate) fn parse(digits: &str, radix: u32) -> Option<Self> {
        let small = i64::from_str_radix(digits, radix).ok().map(|small| Self(Form::Small(small)));
        small.or_else(|| large::parse(digits, radix).map(Self::from_digits))
    }

    /// `self + factor * other`.
    pub(crate) fn add_multiple(&self, factor: i64, other: &Self) -> Option<Self> {
        if let (Form::Small(sum), Form::Small(other)) = (&self.0, &other.0)
            && let Some(small) =
                other.checked_mul(factor).and_then(|product| sum.checked_add(product))
        {
            return Some(Self(Form::Small(small)));
        }
        large::add_multiple(self.digits(), factor, other.digits()).map(Self::from_digits)
    }

    /// The same value in a primitive type, if it fits.
    pub fn to<T: TryFrom<i128>>(&self) -> Option<T> {
        let wide = match &self.0 {
            Form::Small(small) => (*small).into(),
            Form::Large(digits) => large::narrow(digits)?,
        };
        wide.try_into().ok()
    }

    pub(crate) fn of_word<W: Word>(word: &W) -> Self {
        match word.index() {
            // It is negative or huge, which is rare enough to go by way of text.
            usize::MAX => Self::parse(&word.to_string(), 10).unwrap_or_default(),
            index => index.into(),
        }
    }

    /// The same value as a word, if it fits.
    pub(crate) fn word<W: Word>(&self) -> Option<W> {
        match &self.0 {
            #[cfg(feature = "unbounded")]
            Form::Large(digits) => W::from_big(digits),
            _ => W::from_wide(self.to()?),
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        match &self.0 {
            Form::Small(_) => 0,
            Form::Large(digits) => large::bytes(digits),
        }
    }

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

impl Default for Integer {
    fn default() -> Self {
        Self(Form::Small(0))
    }
}

impl Ord for Integer {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Form::Small(small), Form::Small(other)) => small.cmp(other),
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
        value
            .try_into()
            .map_or_else(|_| Self::from_digits(value.into()), |small| Self(Form::Small(small)))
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
