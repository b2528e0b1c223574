//! Picks images out of a stream of bytes.
//!
//! An image starts with a magic number, and says how long it is. So neither noise nor an image that
//! breaks off can take a good one with it. A byte is counted for at most four possible images, and
//! each of those is checked once, when it is whole.

use heapless::Vec;
use tiny_vm::{Image, ImageError, LoadError};

use crate::IMAGE_BYTES;

const MAGIC: [u8; 4] = *b"\x89TVM";

#[derive(Default)]
pub struct Receiver {
    latest: [u8; MAGIC.len()],
    /// Everything since the first of `starts`.
    bytes: Vec<u8, IMAGE_BYTES>,
    /// Where a magic number is in `bytes`. One inside an image may be chance, or a new beginning.
    starts: Vec<usize, 4>,
}

impl Receiver {
    /// Takes one byte, and tells `found` of an image that it completes or shows to be broken.
    pub fn push(&mut self, byte: u8, mut found: impl FnMut(Result<&[u8], LoadError>)) {
        self.latest.rotate_left(1);
        self.latest[MAGIC.len() - 1] = byte;
        // Nothing below overflows, since the first image is settled by the time that `bytes` is full.
        if !self.starts.is_empty() {
            _ = self.bytes.push(byte);
        }
        if self.latest == MAGIC {
            if self.starts.is_full() {
                found(Err(ImageError::CutOff.into()));
                self.forget(0);
            } else if self.starts.is_empty() {
                self.bytes = Vec::from_array(MAGIC);
            }
            _ = self.starts.push(self.bytes.len() - MAGIC.len());
        }

        let mut place = 0;
        while let Some(&start) = self.starts.get(place) {
            match verdict(&self.bytes[start..]) {
                None => place += 1,
                Some(Ok(image)) => {
                    if place > 0 {
                        found(Err(ImageError::CutOff.into()));
                    }
                    found(Ok(image));
                    self.starts.clear();
                }
                Some(Err(error)) => {
                    if place == 0 {
                        found(Err(error));
                    }
                    self.forget(place);
                }
            }
        }
    }

    fn forget(&mut self, place: usize) {
        self.starts.remove(place);
        let unused = self.starts.first().copied().unwrap_or(0);
        self.bytes.drain(..unused);
        self.starts.iter_mut().for_each(|start| *start -= unused);
    }
}

/// What some bytes that start with the magic number are, unless it takes more of them to tell.
fn verdict(bytes: &[u8]) -> Option<Result<&[u8], LoadError>> {
    let length = Image::stated_length(bytes)?;
    // The header is checked as soon as it is whole, and the rest once it has all come.
    let had_header = Image::stated_length(&bytes[..bytes.len() - 1]).is_some();
    if had_header && bytes.len() < length {
        return None;
    }
    match Image::parse(bytes) {
        Err(ImageError::CutOff) => (length > IMAGE_BYTES).then_some(Err(LoadError::TooLong)),
        parsed => Some(parsed.map(|image| image.as_bytes()).map_err(LoadError::from)),
    }
}
