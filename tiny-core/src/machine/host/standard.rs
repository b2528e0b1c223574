//! Output and input through `std::io`.

use std::io::{Error, ErrorKind, Read, Write};

use super::traits::{Host, Input, InputError, OutputError};

/// Makes a [`Host`] of a `std::io::Write`, and an [`Input`] of a `std::io::Read`.
///
/// Needs the feature `std`.
///
/// Bytes pass one at a time, so give it a buffered stream, and flush that after the run. An
/// [`Io`](crate::Io) flushes it before it reads from another stream.
/// `Interrupted` is retried. `WouldBlock` counts as a full output or as no input yet.
///
/// ```
/// let code = [0x21, b'!', 0xff]; // APRINT '!'  HALT
/// let mut stdout = tiny_core::StdIo::new(std::io::stdout().lock());
/// tiny_core::Vm::new(&code).run(&mut stdout)?;
/// # Ok::<(), tiny_core::Fault>(())
/// ```
#[derive(Debug)]
pub struct StdIo<T> {
    stream: T,
    error: Option<Error>,
    has_unflushed: bool,
}

impl<T> StdIo<T> {
    /// Wraps a stream, or a `&mut` to one.
    pub const fn new(stream: T) -> Self {
        Self { stream, error: None, has_unflushed: false }
    }

    /// The error behind the last output or input fault.
    pub fn take_error(&mut self) -> Option<Error> {
        self.error.take()
    }

    /// The stream.
    pub fn get_mut(&mut self) -> &mut T {
        &mut self.stream
    }

    /// Gives the stream back.
    pub fn into_inner(self) -> T {
        self.stream
    }

    /// Whether `transfer` moved its byte, or `None` if it failed.
    fn moved(&mut self, mut transfer: impl FnMut(&mut T) -> Result<usize, Error>) -> Option<bool> {
        loop {
            match transfer(&mut self.stream) {
                Ok(count) => return Some(count > 0),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => return Some(false),
                Err(error) => {
                    self.error = Some(error);
                    return None;
                }
            }
        }
    }
}

impl<T: Write> Host for StdIo<T> {
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        let written = self.moved(|stream| stream.write(&[byte])).ok_or(OutputError::Failed)?;
        self.has_unflushed |= written;
        written.then_some(()).ok_or(OutputError::Full)
    }

    fn send_prompt(&mut self) -> Result<(), InputError> {
        if self.has_unflushed {
            self.has_unflushed =
                !self.moved(|stream| stream.flush().map(|()| 1)).ok_or(InputError::Failed)?;
        }
        Ok(())
    }
}

impl<T: Read> Input for StdIo<T> {
    fn next_byte(&mut self) -> Result<Option<u8>, InputError> {
        let mut buffer = [0];
        let read = self.moved(|stream| stream.read(&mut buffer)).ok_or(InputError::Failed)?;
        Ok(read.then_some(buffer[0]))
    }

    fn may_wait_for_byte(&self) -> bool {
        true
    }
}
