//! The header and the CRC, which are all that a device reads in full.

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};

use super::error::{ImageError, VERSION};

pub(crate) const MAGIC: [u8; 4] = *b"\x89TVM";
pub(crate) const HEADER_BYTES: usize = 28;
pub(crate) const CRC_BYTES: usize = 4;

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
        if frame.long(0) != u32::from_le_bytes(MAGIC) {
            return Err(ImageError::NotAnImage);
        } else if header[4] > VERSION {
            // It may be laid out in any way from here on.
            return Err(ImageError::LaterVersion(header[4]));
        }
        let length = usize::try_from(frame.long(8)).unwrap_or(usize::MAX);
        let whole = bytes.get(..length).ok_or(ImageError::CutOff)?;
        let body = whole.get(HEADER_BYTES..length.wrapping_sub(CRC_BYTES));
        frame.body = body.filter(|_| checksum(whole) == RESIDUE).ok_or(ImageError::Damaged)?;
        // Only version 2 has the flag for signed words.
        if header[7] < header[4] { Ok(frame) } else { Err(ImageError::Malformed) }
    }

    #[inline]
    fn long(&self, at: usize) -> u32 {
        long(self.header, at / 4)
    }

    pub(super) fn word_bytes(&self) -> usize {
        self.header[5].into()
    }

    pub(super) fn version(&self) -> u8 {
        self.header[4]
    }

    pub(super) fn is_signed(&self) -> bool {
        self.header[7] != 0
    }

    pub(super) fn fields(&self) -> usize {
        self.header[6].into()
    }

    pub(super) fn highest_cell(&self) -> u32 {
        self.long(12)
    }

    /// Zero if nothing was proved.
    #[inline]
    pub(super) fn max_steps(&self) -> u64 {
        u64::from(self.long(20)) << 32 | u64::from(self.long(16))
    }

    pub(super) fn code_words(&self) -> usize {
        usize::try_from(self.long(24)).unwrap_or(usize::MAX)
    }
}
