//! The word sizes as values, for source and options to name.

use core::cmp::Ordering;
use core::fmt::{self, Display};
use core::str::FromStr;

/// A word size, as `.word` names it. Sizes order by their largest value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum WordSize {
    /// Wrapping bytes.
    #[default]
    U8,
    /// Wrapping 16-bit words.
    U16,
    /// Wrapping 32-bit words.
    U32,
    /// Signed integers of any size.
    Unbounded,
    /// Signed, wrapping 16-bit words.
    I16,
    /// Signed, wrapping 32-bit words.
    I32,
    /// Signed, wrapping 64-bit words.
    I64,
}

impl WordSize {
    pub(crate) const ALL: [Self; 7] =
        [Self::U8, Self::U16, Self::U32, Self::I16, Self::I32, Self::I64, Self::Unbounded];

    /// The smallest value of a word, if there is one.
    pub const fn smallest(self) -> Option<i64> {
        match self {
            Self::U8 | Self::U16 | Self::U32 => Some(0),
            Self::I16 => Some(i16::MIN as i64),
            Self::I32 => Some(i32::MIN as i64),
            Self::I64 => Some(i64::MIN),
            Self::Unbounded => None,
        }
    }

    /// Whether a word can be negative.
    pub const fn is_signed(self) -> bool {
        !matches!(self.smallest(), Some(0))
    }

    /// The word that has the same low bits as `value`.
    #[inline(always)]
    pub(crate) const fn wrap(self, value: i64) -> i64 {
        match self {
            Self::U8 => value as u8 as i64,
            Self::U16 => value as u16 as i64,
            Self::U32 => value as u32 as i64,
            Self::I16 => value as i16 as i64,
            Self::I32 => value as i32 as i64,
            Self::I64 | Self::Unbounded => value,
        }
    }

    /// The largest value of a word, if there is one.
    pub const fn largest(self) -> Option<u64> {
        match self {
            Self::U8 => Some(u8::MAX as u64),
            Self::U16 => Some(u16::MAX as u64),
            Self::U32 => Some(u32::MAX as u64),
            Self::I16 => Some(i16::MAX as u64),
            Self::I32 => Some(i32::MAX as u64),
            Self::I64 => Some(i64::MAX as u64),
            Self::Unbounded => None,
        }
    }

    /// Whether every word of another size is one of this size too.
    #[cfg(feature = "_stages")]
    pub(crate) fn holds_all_of(self, other: Self) -> bool {
        self >= other && self.smallest() <= other.smallest()
    }

    /// How many bytes a word takes, if that is fixed.
    pub const fn bytes(self) -> Option<usize> {
        match self {
            Self::U8 => Some(1),
            Self::U16 | Self::I16 => Some(2),
            Self::U32 | Self::I32 => Some(4),
            Self::I64 => Some(8),
            Self::Unbounded => None,
        }
    }

    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::U8 => "u8",
            Self::U16 => "u16",
            Self::U32 => "u32",
            Self::I16 => "i16",
            Self::I32 => "i32",
            Self::I64 => "i64",
            Self::Unbounded => "unbounded",
        }
    }
}

impl Ord for WordSize {
    fn cmp(&self, other: &Self) -> Ordering {
        self.largest().unwrap_or(u64::MAX).cmp(&other.largest().unwrap_or(u64::MAX))
    }
}

impl PartialOrd for WordSize {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Display for WordSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for WordSize {
    type Err = ParseWordSizeError;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let named = |size: &Self| size.name().eq_ignore_ascii_case(name);
        Self::ALL.into_iter().find(named).ok_or(ParseWordSizeError)
    }
}

/// A name that is not a [`WordSize`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct ParseWordSizeError;

impl Display for ParseWordSizeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the word sizes are `u8`, `u16`, `u32`, `i16`, `i32`, `i64` and `unbounded`")
    }
}

impl core::error::Error for ParseWordSizeError {}
