//! Output and input through `embedded-io-async`.
//!
//! The machine itself never waits. It prints into a buffer and reads from one, and between its
//! slices those are emptied and filled. They outlive any future, so dropping one loses nothing.

use embedded_io_async::{Error, ErrorKind, ErrorType, Read, Write};

use super::io::Io;
use super::traits::{Host, InputError, OutputError};

/// A host for [`Vm::run_async`](crate::Vm::run_async): an [`AsyncIo`], `()`, a closure that takes
/// a byte, a `heapless::Vec<u8, N>`, or an [`Io`] around one of those. The trait is sealed.
pub trait AsyncHost: Transfer {}

impl<H: Transfer + ?Sized> AsyncHost for H {}

/// What a host does between slices. Not exported, which seals [`AsyncHost`].
#[allow(async_fn_in_trait, reason = "callers know the host's type, and so whether it is `Send`")]
pub trait Transfer: Host {
    /// Sends all that was printed, and returns whether there was any.
    async fn send(&mut self) -> Result<bool, OutputError> {
        Ok(false)
    }

    /// Waits for a byte to read, and returns whether one came.
    async fn receive(&mut self) -> Result<bool, InputError> {
        Ok(false)
    }
}

impl Transfer for () {}
impl<F: FnMut(u8)> Transfer for F {}
impl<const N: usize, L: heapless::LenType> Transfer for heapless::Vec<u8, N, L> {}

impl<H: Transfer + ?Sized> Transfer for Io<'_, H> {
    async fn send(&mut self) -> Result<bool, OutputError> {
        self.host.send().await
    }

    async fn receive(&mut self) -> Result<bool, InputError> {
        if self.input.is_some() { Ok(false) } else { self.host.receive().await }
    }
}

/// Makes an [`AsyncHost`] of an `embedded_io_async::Write`, and of a `Read` for its input.
///
/// Output is written and flushed after each slice of a run, and so before any wait. Input is read
/// a byte at a time, so none is taken that the program does not ask for.
#[derive(Debug)]
pub struct AsyncIo<T, I = NoInput> {
    output: T,
    input: I,
    printed: heapless::Deque<u8, BUFFER_BYTES>,
    needs_flush: bool,
    received: Option<u8>,
    error: Option<ErrorKind>,
}

const BUFFER_BYTES: usize = 32;

/// The input of an [`AsyncIo`] that has none. It is always at its end.
type NoInput = &'static [u8];

impl<T: ErrorType> AsyncIo<T> {
    /// Wraps a stream to print to, or a `&mut` to one.
    pub const fn new(output: T) -> Self {
        Self {
            output,
            input: &[],
            printed: heapless::Deque::new(),
            needs_flush: false,
            received: None,
            error: None,
        }
    }

    /// Feeds `AREAD` from a stream. Most UARTs split into a half for each way.
    pub fn input<R: Read>(self, input: R) -> AsyncIo<T, R> {
        let Self { output, printed, needs_flush, received, error, .. } = self;
        AsyncIo { output, input, printed, needs_flush, received, error }
    }
}

impl<T, I> AsyncIo<T, I> {
    /// The kind of error behind the last output or input fault.
    pub fn take_error(&mut self) -> Option<ErrorKind> {
        self.error.take()
    }

    /// The stream that it prints to.
    pub fn get_mut(&mut self) -> &mut T {
        &mut self.output
    }

    /// Notes an error, unless it only calls for another try.
    fn survives(&mut self, error: ErrorKind) -> bool {
        let survives = error == ErrorKind::Interrupted;
        self.error = if survives { self.error } else { Some(error) };
        survives
    }
}

impl<T, I> Host for AsyncIo<T, I> {
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        self.printed.push_back(byte).map_err(|_| OutputError::Full)
    }

    fn read_byte(&mut self) -> Result<Option<u8>, InputError> {
        Ok(self.received.take())
    }
}

impl<T: Write, I: Read> Transfer for AsyncIo<T, I> {
    async fn send(&mut self) -> Result<bool, OutputError> {
        let had_any = !self.printed.is_empty();
        while !self.printed.is_empty() || self.needs_flush {
            let error = match self.printed.as_slices().0 {
                [] => self
                    .output
                    .flush()
                    .await
                    .map(|()| self.needs_flush = false)
                    .err()
                    .map(|error| error.kind()),
                bytes => match self.output.write(bytes).await {
                    Ok(0) => Some(ErrorKind::WriteZero),
                    Ok(count) => {
                        (0..count.min(BUFFER_BYTES)).for_each(|_| _ = self.printed.pop_front());
                        self.needs_flush = true;
                        None
                    }
                    Err(error) => Some(error.kind()),
                },
            };
            if let Some(error) = error.filter(|&error| !self.survives(error)) {
                return Err(if error == ErrorKind::WriteZero {
                    OutputError::Full
                } else {
                    OutputError::Failed
                });
            }
        }
        Ok(had_any)
    }

    async fn receive(&mut self) -> Result<bool, InputError> {
        let mut buffer = [0];
        while self.received.is_none() {
            match self.input.read(&mut buffer).await.map_err(|error| error.kind()) {
                Ok(0) => return Ok(false),
                Ok(_) => self.received = Some(buffer[0]),
                Err(error) if self.survives(error) => {}
                Err(_) => return Err(InputError::Failed),
            }
        }
        Ok(true)
    }
}
