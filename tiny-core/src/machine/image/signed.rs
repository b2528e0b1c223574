//! An image with a serial number, under a signature.

use core::fmt::{self, Display};

use super::error::ImageError;
use super::frame::{self, Frame};
use super::read::Image;

const MAGIC: [u8; 4] = *b"\x89TVS";
/// The version of the format, and three bytes that are zero.
const VERSION: [u8; 4] = [1, 0, 0, 0];
const HEADER_BYTES: usize = 16;
const SIGNATURE_BYTES: usize = 64;

/// An image whose signature has been checked, with its serial number.
///
/// `tiny sign` writes the file: the image and the number, under an Ed25519 signature. The firmware brings the
/// verifier, so this crate links no cryptography. The firmware must also refuse a serial number that is not
/// higher than every one that it has accepted, since an old update stays validly signed.
///
/// ```
/// use tiny_core::{SignatureError, SignedImage};
///
/// # fn ed25519_verify(_: &[u8; 32], _: &[u8], _: &[u8; 64]) -> bool { false }
/// /// The image to load, if the file is the owner's and is new.
/// fn accept<'a>(file: &'a [u8], key: &[u8; 32], highest_serial: u64) -> Result<Option<&'a [u8]>, SignatureError> {
///     let update = SignedImage::verify(file, |message, signature| ed25519_verify(key, message, signature))?;
///     Ok((update.serial() > highest_serial).then_some(update.image()))
/// }
///
/// assert_eq!(accept(b"\x89TVM", &[0; 32], 0), Err(SignatureError::NotSigned));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct SignedImage<'a> {
    bytes: &'a [u8],
    image: &'a [u8],
    serial: u64,
}

impl<'a> SignedImage<'a> {
    /// What a signed file starts with.
    pub const MAGIC: [u8; 4] = MAGIC;

    /// How many bytes a signed file has beyond its image.
    pub const OVERHEAD: usize = HEADER_BYTES + SIGNATURE_BYTES;

    /// Checks the signed file that `bytes` start with. Whatever follows it is ignored.
    ///
    /// `is_authentic` gets a message and an Ed25519 signature, and says whether the owner's key made that
    /// signature of it. The image's CRC is checked first, which spares that work for a damaged one.
    ///
    /// # Errors
    ///
    /// If the bytes are not a whole signed file, or `is_authentic` refuses them.
    pub fn verify(
        bytes: &'a [u8],
        is_authentic: impl FnOnce(&[u8], &[u8; SIGNATURE_BYTES]) -> bool,
    ) -> Result<Self, SignatureError> {
        // Comparing the slices would link in `memcmp`.
        if bytes.iter().zip(MAGIC).any(|(&found, expected)| found != expected) {
            return Err(SignatureError::NotSigned);
        }
        let (header, rest) =
            bytes.split_first_chunk::<HEADER_BYTES>().ok_or(SignatureError::CutOff)?;
        let [_, _, _, _, version, a, b, c, serial @ ..] = *header;
        if version > VERSION[0] {
            return Err(SignatureError::LaterVersion(version));
        } else if u32::from_le_bytes([version, a, b, c]) != u32::from_le_bytes(VERSION) {
            return Err(SignatureError::Malformed);
        }
        let image_length = match Frame::read(rest) {
            Ok(frame) => frame.body.len().wrapping_add(frame::HEADER_BYTES + frame::CRC_BYTES),
            Err(ImageError::CutOff) => return Err(SignatureError::CutOff),
            Err(ImageError::NotAnImage) => return Err(SignatureError::Malformed),
            Err(error) => return Err(SignatureError::Image(error)),
        };
        let bytes =
            bytes.get(..image_length.wrapping_add(Self::OVERHEAD)).ok_or(SignatureError::CutOff)?;
        let (message, signature) = bytes.split_last_chunk().ok_or(SignatureError::CutOff)?;
        let image = message.get(HEADER_BYTES..).ok_or(SignatureError::CutOff)?;
        if !is_authentic(message, signature) {
            return Err(SignatureError::WrongSignature);
        }
        Ok(Self { bytes, image, serial: u64::from_le_bytes(serial) })
    }

    /// How long the signed file is that starts with these bytes, once they hold its image's whole header.
    ///
    /// A receiver can wait for that many. Nothing is checked here, so the length may be that of a damaged header.
    pub fn stated_length(start: &[u8]) -> Option<usize> {
        Some(Image::stated_length(start.get(HEADER_BYTES..)?)?.saturating_add(Self::OVERHEAD))
    }

    /// The number that its owner gave it.
    pub const fn serial(&self) -> u64 {
        self.serial
    }

    /// The image, for `load`.
    pub const fn image(&self) -> &'a [u8] {
        self.image
    }

    /// The whole file, without what followed it. Store this, to check it again at the next boot.
    pub const fn as_bytes(&self) -> &'a [u8] {
        self.bytes
    }
}

/// What the signature of a signed file is made of, and follows.
#[cfg(feature = "asm")]
pub fn message_to_sign(image: &Image<'_>, serial: u64) -> alloc::vec::Vec<u8> {
    [&MAGIC[..], &VERSION, &serial.to_le_bytes(), image.as_bytes()].concat()
}

/// Why some bytes are not a [`SignedImage`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum SignatureError {
    /// They do not start as a signed file does. They may be a bare image.
    NotSigned,
    /// The signed file's format has this version, which only a later release reads.
    LaterVersion(u8),
    /// They end too soon. More of them may make a signed file.
    CutOff,
    /// Their header is not as the format has it, or no image follows it.
    Malformed,
    /// The image in them is damaged, or is of a later version.
    Image(ImageError),
    /// Another key made the signature, or the file has been changed since.
    WrongSignature,
}

impl Display for SignatureError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotSigned => f.write_str("the file is not signed"),
            Self::LaterVersion(version) => {
                write!(
                    f,
                    "the signed file is of version {version}, and this release reads up to {}",
                    VERSION[0]
                )
            }
            Self::CutOff => f.write_str("the signed file is cut off"),
            Self::Malformed => f.write_str("the start of the signed file is damaged"),
            Self::Image(error) => Display::fmt(error, f),
            Self::WrongSignature => {
                f.write_str("the signature is not that of this key, or the file was changed")
            }
        }
    }
}

impl core::error::Error for SignatureError {}
