//! Picks signed files out of a stream of bytes.
//!
//! A file starts with a magic number, and says how long it is. After a file is refused, the search goes on
//! from just behind its magic number. So neither noise nor a file that breaks off takes a good one with it.

use tiny_vm::{Image, LoadError, SignatureError, SignedImage};

use crate::scripts::Refusal;
use crate::{FILE_BYTES, File};

/// Where a signed file has its image.
const IMAGE_OFFSET: usize = 16;

#[derive(Default)]
pub struct Receiver {
    /// From the start of a possible file on.
    bytes: File,
}

impl Receiver {
    /// Takes one byte, or with `None` learns that the line has gone quiet.
    ///
    /// `judge` gets each file that is now whole, or known to be broken. It returns whether it took the file.
    pub fn push(
        &mut self,
        byte: Option<u8>,
        mut judge: impl FnMut(Result<&[u8], Refusal>) -> bool,
    ) {
        // There is room, since a file is settled by the time that it fills the buffer.
        self.bytes.extend(byte);
        while let Some(&magic) = self.bytes.first_chunk() {
            let mut settled = 1;
            if magic == Image::MAGIC {
                judge(Err(SignatureError::NotSigned.into()));
            } else if magic == SignedImage::MAGIC {
                let file = match SignedImage::stated_length(&self.bytes) {
                    Some(length) if length > FILE_BYTES => Err(LoadError::TooLong.into()),
                    Some(length) if length <= self.bytes.len() => Ok(&self.bytes[..length]),
                    _ if byte.is_none() => Err(SignatureError::CutOff.into()),
                    _ => return,
                };
                if judge(file) {
                    settled = file.map_or(settled, <[u8]>::len);
                } else if self
                    .bytes
                    .get(IMAGE_OFFSET..)
                    .is_some_and(|image| image.starts_with(&Image::MAGIC))
                {
                    // The image inside must not get a second refusal.
                    self.bytes[IMAGE_OFFSET] = 0;
                }
            }
            let next = self.bytes[settled..].iter().position(|&byte| byte == SignedImage::MAGIC[0]);
            self.bytes.drain(..next.map_or(self.bytes.len(), |next| settled + next));
        }
    }
}
