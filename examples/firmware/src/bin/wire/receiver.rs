//! Picks images out of a stream of bytes.
//!
//! An image starts with a magic number, says how long it is, and ends with a CRC. So it is found
//! wherever it starts, and neither noise nor an image that breaks off can take a good one with it.

use tiny_vm::{Image, ImageError, LoadError};

/// Holds the bytes from the first that may start an image.
pub struct Receiver<const BYTES: usize>(heapless::Vec<u8, BYTES>);

impl<const BYTES: usize> Receiver<BYTES> {
    pub const fn new() -> Self {
        Self(heapless::Vec::new())
    }

    /// Takes one byte, and tells `found` of each image that it completes or shows to be broken.
    pub fn push(&mut self, byte: u8, mut found: impl FnMut(Result<&[u8], LoadError>)) {
        // There is always room, since a full buffer loses its first byte below.
        let _ = self.0.push(byte);
        loop {
            let whole = (0..self.0.len()).find_map(|start| Image::parse(&self.0[start..]).ok());
            match Image::parse(&self.0) {
                Ok(image) => {
                    found(Ok(image.as_bytes()));
                    let length = image.as_bytes().len();
                    self.0.drain(..length);
                    continue;
                }
                Err(ImageError::NotAnImage) => {}
                Err(ImageError::CutOff) if self.0.is_full() => found(Err(LoadError::TooLong)),
                Err(ImageError::CutOff) if whole.is_none() => return,
                Err(error) => found(Err(error.into())),
            }
            self.0.remove(0);
        }
    }
}
