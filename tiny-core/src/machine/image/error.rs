//! Why an image is refused.

use core::fmt::{self, Display};

use crate::machine::isa::Version;
use crate::machine::outcome::FaultKind;

/// Why some bytes are not an [`Image`](crate::Image).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ImageError {
    /// They do not start with the magic number.
    NotAnImage,
    /// The format has this version, which only a later release reads.
    LaterVersion(u8),
    /// They end too soon. More of them may make an image.
    CutOff,
    /// The CRC does not match.
    Damaged,
    /// The CRC matches, but the contents are at odds with themselves.
    Malformed,
}

impl Display for ImageError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotAnImage => "this is not a Tiny image",
            Self::LaterVersion(version) => {
                return write!(
                    f,
                    "the image is of version {version}, and this release reads up to {VERSION}"
                );
            }
            Self::CutOff => "the image is cut off",
            Self::Damaged => "the image is damaged",
            Self::Malformed => "the image is malformed",
        })
    }
}

/// The latest version of the format. An image has version 1 unless it needs more.
pub(super) const VERSION: u8 = Version::LATEST as u8;

/// Why an `Updatable` or a `Translated` did not take an image. Its script and its state are as they were.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum LoadError {
    /// The bytes are not a sound image.
    Image(ImageError),
    /// Its words are of another size.
    OtherWordSize,
    /// Its fields differ in their names, kinds, lengths, ranges or enums, or it has another name or other clauses.
    OtherContract,
    /// It was assembled without its proof, so it has no worst case.
    NotProved,
    /// Its worst case is over the limit, or over `isize::MAX`.
    TooSlow,
    /// Its code is longer than the room for it.
    TooLong,
    /// It needs more cells than there is room for.
    TooManyCells,
    /// For a `Translated` script: it has more instructions than the room has slots for.
    TooManySlots,
    /// For a `Translated` script: its code has this flaw, even if no run comes to it.
    Untranslatable(FaultKind),
}

impl From<ImageError> for LoadError {
    #[inline]
    fn from(error: ImageError) -> Self {
        Self::Image(error)
    }
}

impl Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Image(error) => return Display::fmt(error, f),
            Self::OtherWordSize => "the image has another word size",
            Self::OtherContract => "the image has another contract",
            Self::NotProved => "the image has no proved worst case",
            Self::TooSlow => "the image may take too many steps",
            Self::TooLong => "the image has too much code",
            Self::TooManyCells => "the image needs too many cells",
            Self::TooManySlots => "the image needs too many slots",
            Self::Untranslatable(kind) => {
                return write!(f, "the image cannot be translated: {kind}");
            }
        })
    }
}

impl core::error::Error for ImageError {}
impl core::error::Error for LoadError {}
