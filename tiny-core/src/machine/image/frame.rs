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
#[inline]
pub(crate) fn checksum(bytes: &[u8]) -> u32 {
    const CRC: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);
    CRC.checksum(bytes)
}

/// A little-endian number of up to four bytes. Out of line, it is small where loads must be aligned.
#[inline(never)]
pub(super) fn number(bytes: &[u8]) -> u32 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u32::from(byte))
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
        if bytes.iter().zip(&MAGIC).any(|(byte, magic)| byte != magic) {
            return Err(ImageError::NotAnImage);
        }
        // A later version may be laid out in any way from here on.
        if let Some(&version) = bytes.get(4).filter(|&&version| version > VERSION) {
            return Err(ImageError::LaterVersion(version));
        }
        let header = bytes.first_chunk::<HEADER_BYTES>().ok_or(ImageError::CutOff)?;
        let length = usize::try_from(number(&header[8..12])).unwrap_or(usize::MAX);
        let whole = bytes.get(..length).ok_or(ImageError::CutOff)?;
        let (covered, crc) = whole.split_last_chunk::<CRC_BYTES>().ok_or(ImageError::Damaged)?;
        let body = covered.get(HEADER_BYTES..).filter(|_| checksum(covered) == number(crc));
        let body = body.ok_or(ImageError::Damaged)?;
        if header[4] == VERSION && header[7] == 0 {
            Ok(Self { header, body })
        } else {
            Err(ImageError::Malformed)
        }
    }

    pub(super) fn word_bytes(&self) -> usize {
        self.header[5].into()
    }

    pub(super) fn fields(&self) -> usize {
        self.header[6].into()
    }

    pub(super) fn highest_cell(&self) -> u32 {
        number(&self.header[12..16])
    }

    /// Zero if nothing was proved.
    pub(super) fn max_steps(&self) -> u64 {
        u64::from(number(&self.header[20..24])) << 32 | u64::from(number(&self.header[16..20]))
    }

    pub(super) fn code_words(&self) -> usize {
        usize::try_from(number(&self.header[24..])).unwrap_or(usize::MAX)
    }
}

/// Whether the cells of each field, given by its address and count, exist and are its own.
#[inline]
pub(super) fn are_apart(
    fields: impl Iterator<Item = (u32, u32)> + Clone,
    highest_cell: u32,
) -> bool {
    let mut rest = fields;
    while let Some((first, count)) = rest.next() {
        let fits =
            highest_cell.checked_sub(first).is_some_and(|room| count.wrapping_sub(1) <= room);
        let overlaps = |(other, others): (u32, u32)| {
            other.wrapping_sub(first) < count || first.wrapping_sub(other) < others
        };
        if !fits || rest.clone().any(overlaps) {
            return false;
        }
    }
    true
}
