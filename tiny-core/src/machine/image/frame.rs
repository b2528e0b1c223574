//! The header and the CRC, which are all that a device reads in full.

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};

use super::error::{ImageError, VERSION};
use crate::machine::isa::Version;

/// What stands for the contract from version 3 on.
pub type Digest = [u8; 8];

pub(crate) const MAGIC: [u8; 4] = *b"\x89TVM";
pub(crate) const HEADER_BYTES: usize = 28;
pub(crate) const CRC_BYTES: usize = 4;

/// Where each part of the header starts.
pub(crate) mod at {
    pub(crate) const MAGIC: usize = 0;
    pub(crate) const VERSION: usize = 4;
    pub(crate) const WORD_BYTES: usize = 5;
    pub(crate) const FIELDS: usize = 6;
    pub(crate) const IS_SIGNED: usize = 7;
    pub(crate) const LENGTH: usize = 8;
    pub(crate) const HIGHEST_CELL: usize = 12;
    pub(crate) const MAX_STEPS: usize = 16;
    pub(crate) const CODE_WORDS: usize = 24;
}

// The bits of a field's kind.
pub(crate) const INPUT: u8 = 1;
pub(crate) const STATE: u8 = 2;
pub(crate) const OUTPUT: u8 = 4;

/// A table would take a kilobyte of flash.
#[inline(never)]
pub(crate) fn checksum(bytes: &[u8]) -> u32 {
    const CRC: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);
    CRC.checksum(bytes)
}

/// What `checksum` gives for any bytes that end in their own.
const RESIDUE: u32 = 0x2144_df1c;

/// A little-endian number of up to four bytes.
#[inline]
pub(super) fn number(bytes: &[u8]) -> u32 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u32::from(byte))
}

/// One of the header's numbers. Out of line, it is small where loads must be aligned.
#[inline(never)]
fn long(header: &[u8; HEADER_BYTES], place: usize) -> u32 {
    u32::from_le_bytes(header.as_chunks().0[place.min(HEADER_BYTES / 4 - 1)])
}

/// An image whose version and CRC are right.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame<'a> {
    header: &'a [u8; HEADER_BYTES],
    /// From the header to the CRC.
    pub(super) body: &'a [u8],
}

impl<'a> Frame<'a> {
    /// Bytes after the image are ignored.
    #[inline]
    pub(super) fn read(bytes: &'a [u8]) -> Result<Self, ImageError> {
        let header = match (bytes.first_chunk::<HEADER_BYTES>(), bytes.first()) {
            (Some(header), _) => header,
            (None, Some(&first)) if first != MAGIC[0] => return Err(ImageError::NotAnImage),
            (None, _) => return Err(ImageError::CutOff),
        };
        let mut frame = Self { header, body: &[] };
        if frame.long(at::MAGIC) != u32::from_le_bytes(MAGIC) {
            return Err(ImageError::NotAnImage);
        } else if frame.version() > VERSION {
            // It keeps its length where it is now. The rest may be laid out in any way.
            return Err(ImageError::LaterVersion(frame.version()));
        }
        let length = usize::try_from(frame.long(at::LENGTH)).unwrap_or(usize::MAX);
        let whole = bytes.get(..length).ok_or(ImageError::CutOff)?;
        frame.body = match whole.get(HEADER_BYTES..length.wrapping_sub(CRC_BYTES)) {
            Some(body) if checksum(whole) == RESIDUE => body,
            _ => return Err(ImageError::Damaged),
        };
        // There is no version 0, and in version 1 the flag for signed words must be 0.
        match (frame.version(), header[at::IS_SIGNED]) {
            (1.., 0) | (2.., 1) => Ok(frame),
            _ => Err(ImageError::Malformed),
        }
    }

    #[inline]
    fn long(&self, offset: usize) -> u32 {
        long(self.header, offset / 4)
    }

    pub(super) fn word_bytes(&self) -> usize {
        self.header[at::WORD_BYTES].into()
    }

    pub(super) fn version(&self) -> u8 {
        self.header[at::VERSION]
    }

    /// Whether its body has a digest and packed words, in place of records and whole words.
    pub(super) fn has_digest(&self) -> bool {
        self.version() >= Version::V3 as u8
    }

    pub(super) fn is_signed(&self) -> bool {
        self.header[at::IS_SIGNED] != 0
    }

    pub(super) fn fields(&self) -> usize {
        self.header[at::FIELDS].into()
    }

    pub(super) fn highest_cell(&self) -> u32 {
        self.long(at::HIGHEST_CELL)
    }

    /// Zero if nothing was proved.
    #[inline]
    pub(super) fn max_steps(&self) -> u64 {
        u64::from(self.long(at::MAX_STEPS + 4)) << 32 | u64::from(self.long(at::MAX_STEPS))
    }

    pub(super) fn code_words(&self) -> usize {
        usize::try_from(self.long(at::CODE_WORDS)).unwrap_or(usize::MAX)
    }
}
