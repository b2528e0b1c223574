//! Output and input through `embedded-io-async`.
//!
//! The machine itself never waits. It prints into a buffer and reads from one, and between its
//! slices those are emptied and filled. They outlive any future, so dropping one loses nothing.

use core::future::poll_fn;
use core::mem::take;
use core::task::Poll;

use embedded_io_async::{Error, ErrorKind, ErrorType, Read, Write};
use rand_core::TryRng;

use super::io::Io;
use super::parts::RandomBytes;
use super::traits::{Host, InputError, OutputError};
use crate::machine::outcome::FaultKind;

/// A host for [`Vm::run_async`](crate::Vm::run_async): an [`AsyncIo`], `()`, a closure that takes
/// a byte, a `heapless::Vec<u8, N>`, or an [`Io`] around one of those. The trait is sealed.
pub trait AsyncHost: Transfer {}

impl<H: Transfer + ?Sized> AsyncHost for H {}

/// What a host does between slices. Not exported, which seals [`AsyncHost`].
#[allow(async_fn_in_trait, reason = "callers know the host's type, and so whether it is `Send`")]
pub trait Transfer: Host {
    /// Writes all that was printed, and returns whether there was any.
    async fn send(&mut self) -> Result<bool, OutputError> {
        Ok(false)
    }

    /// Writes all that was printed, and flushes the stream.
    async fn flush(&mut self) -> Result<(), OutputError> {
        Ok(())
    }

    /// Writes all that was printed in a slice. If that is nothing, it flushes what came before.
    async fn end_slice(&mut self) -> Result<(), OutputError> {
        Ok(())
    }

    /// Gets a byte to read, and returns whether one came. It flushes before it waits.
    async fn receive(&mut self) -> Result<bool, FaultKind> {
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

    async fn flush(&mut self) -> Result<(), OutputError> {
        self.host.flush().await
    }

    async fn end_slice(&mut self) -> Result<(), OutputError> {
        self.host.end_slice().await
    }

    async fn receive(&mut self) -> Result<bool, FaultKind> {
        if self.input.is_some() { Ok(false) } else { self.host.receive().await }
    }
}

/// Makes an [`AsyncHost`] of an `embedded_io_async::Write`, with a `Read` for its input and a
/// generator for its random numbers. It is `Send` if those are.
///
/// Needs the feature `embedded-io-async`.
///
/// Output is written after each slice of a run. It is flushed before each read, before the run
/// waits or ends, and once the run has stopped printing for a whole slice.
///
/// Input is read a byte at a time, so none is taken that the program does not ask for. A read that
/// has started is awaited to its end, so the reader need not be cancel-safe unless you drop the run.
#[derive(Debug)]
pub struct AsyncIo<T, I = NoInput, G = NoRandom> {
    output: Output<T>,
    input: I,
    generator: G,
    received: Option<u8>,
}

/// A stream, with what is still to be written to it.
#[derive(Debug)]
struct Output<T> {
    stream: T,
    printed: heapless::Deque<u8, BUFFER_BYTES>,
    needs_flush: bool,
    has_printed_in_slice: bool,
    /// The last error of this stream, or of the input.
    error: Option<ErrorKind>,
}

const BUFFER_BYTES: usize = 32;

/// The input of an [`AsyncIo`] that has none. It is always at its end.
type NoInput = &'static [u8];

/// The generator of an [`AsyncIo`] that has none.
#[derive(Debug)]
pub struct NoRandom;

impl RandomBytes for NoRandom {
    fn draw(&mut self) -> Option<u8> {
        None
    }
}

impl<T: ErrorType> AsyncIo<T> {
    /// Wraps a stream to print to, or a `&mut` to one.
    pub const fn new(output: T) -> Self {
        let output = Output {
            stream: output,
            printed: heapless::Deque::new(),
            needs_flush: false,
            has_printed_in_slice: false,
            error: None,
        };
        Self { output, input: &[], generator: NoRandom, received: None }
    }
}

impl<T, G> AsyncIo<T, NoInput, G> {
    /// Feeds `AREAD` from a stream. Most UARTs split into a half for each way.
    pub fn input<R: Read>(self, input: R) -> AsyncIo<T, R, G> {
        let Self { output, generator, received, .. } = self;
        AsyncIo { output, input, generator, received }
    }
}

impl<T, I> AsyncIo<T, I> {
    /// Feeds `RANDOM` from a `rand_core` generator, or a `&mut` to one.
    ///
    /// ```
    /// use tiny_core::{AsyncIo, Vm, rand_core::SeedableRng};
    ///
    /// fn spawn(_task: impl Future + Send + 'static) {}
    ///
    /// spawn(async {
    ///     let mut printed = [0; 3];
    ///     let mut host = AsyncIo::new(&mut printed[..]).random(rand_pcg::Pcg32::seed_from_u64(1));
    ///     let code = [0x09, 0, 0x22, 0, 0xff]; // RANDOM [0]  DPRINT [0]  HALT
    ///     Vm::<u8>::new(&code).run_async(100, &mut host).await
    /// });
    /// ```
    pub fn random<G: TryRng>(self, generator: G) -> AsyncIo<T, I, G> {
        let Self { output, input, received, .. } = self;
        AsyncIo { output, input, generator, received }
    }
}

impl<T, I, G> AsyncIo<T, I, G> {
    /// The kind of error behind the last output or input fault.
    pub fn take_error(&mut self) -> Option<ErrorKind> {
        self.output.error.take()
    }

    /// The stream that it prints to.
    pub fn get_mut(&mut self) -> &mut T {
        &mut self.output.stream
    }
}

impl<T, I, G: RandomBytes> Host for AsyncIo<T, I, G> {
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        self.output.has_printed_in_slice = true;
        self.output.printed.push_back(byte).map_err(|_| OutputError::Full)
    }

    fn read_byte(&mut self) -> Result<Option<u8>, InputError> {
        Ok(self.received.take())
    }

    fn random_byte(&mut self) -> Option<u8> {
        self.generator.draw()
    }
}

impl<T: Write> Output<T> {
    async fn send(&mut self) -> Result<bool, OutputError> {
        let had_any = !self.printed.is_empty();
        while !self.printed.is_empty() {
            let written =
                self.stream.write(self.printed.as_slices().0).await.map_err(|error| error.kind());
            match written {
                Ok(0) => self.wait_to_retry(ErrorKind::WriteZero).await?,
                Ok(count) => {
                    (0..count.min(BUFFER_BYTES)).for_each(|_| _ = self.printed.pop_front());
                    self.needs_flush = true;
                }
                Err(error) => self.wait_to_retry(error).await?,
            }
        }
        Ok(had_any)
    }

    async fn flush(&mut self) -> Result<(), OutputError> {
        self.send().await?;
        while self.needs_flush {
            let flushed = self.stream.flush().await.map_err(|error| error.kind());
            match flushed {
                Ok(()) => self.needs_flush = false,
                Err(error) => self.wait_to_retry(error).await?,
            }
        }
        Ok(())
    }

    /// Lets other tasks run if the stream was only interrupted, and otherwise fails.
    async fn wait_to_retry(&mut self, error: ErrorKind) -> Result<(), OutputError> {
        if error == ErrorKind::Interrupted {
            yield_now().await;
            return Ok(());
        }
        self.error = Some(error);
        Err(if error == ErrorKind::WriteZero { OutputError::Full } else { OutputError::Failed })
    }
}

impl<T: Write, I: Read, G: RandomBytes> Transfer for AsyncIo<T, I, G> {
    async fn send(&mut self) -> Result<bool, OutputError> {
        self.output.send().await
    }

    async fn flush(&mut self) -> Result<(), OutputError> {
        self.output.flush().await
    }

    async fn end_slice(&mut self) -> Result<(), OutputError> {
        if take(&mut self.output.has_printed_in_slice) {
            self.output.send().await.map(drop)
        } else {
            self.output.flush().await
        }
    }

    async fn receive(&mut self) -> Result<bool, FaultKind> {
        // The other end may be waiting for the output. The flush cannot be put off until a read turns
        // out to wait: that read may hold a lock which the flush needs, and dropping it may lose a byte.
        self.output.flush().await?;
        while self.received.is_none() {
            let mut buffer = [0];
            let count = self.input.read(&mut buffer).await.map_err(|error| error.kind());
            match count {
                Ok(0) => return Ok(false),
                Ok(_) => self.received = Some(buffer[0]),
                Err(ErrorKind::Interrupted) => yield_now().await,
                Err(error) => {
                    self.output.error = Some(error);
                    return Err(FaultKind::InputFailed);
                }
            }
        }
        Ok(true)
    }
}

/// Lets the executor run its other tasks once.
pub(crate) async fn yield_now() {
    let mut has_yielded = false;
    poll_fn(|context| {
        if core::mem::replace(&mut has_yielded, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}
