//! Output and input through `embedded-io`.

use embedded_io::{Error, ErrorKind, ErrorType, Read, ReadReady, Write, WriteReady};

use super::traits::{Host, Input, InputError, OutputError};

type Ready<T> = fn(&mut T) -> Result<bool, <T as ErrorType>::Error>;
type ReadInto<T> = fn(&mut T, &mut [u8]) -> Result<usize, <T as ErrorType>::Error>;

/// Makes a [`Host`] of an `embedded_io::Write`, and an [`Input`] of an `embedded_io::Read`.
///
/// Needs the feature `embedded-io`.
///
/// Reads and writes block, as those traits do, unless [`poll_reads`](Self::poll_reads) or
/// [`poll_writes`](Self::poll_writes) is on. `Interrupted` is retried, and `WriteZero` counts as
/// a full output. What was printed is flushed before a read, here or through an [`Io`], so that a
/// prompt goes out before its answer is awaited. Any other flushing is left to the caller.
///
/// [`Io`]: crate::Io
///
/// ```
/// use tiny_core::{EmbeddedIo, Io, Stop, Vm};
///
/// let echo = [0x24, 0, 0x20, 0, 0x0f, 0]; // AREAD [0]  APRINT [0]  JMP 0
/// let mut buffer = [0; 2];
/// let mut tx = EmbeddedIo::new(&mut buffer[..]);
/// let mut rx = EmbeddedIo::new(&b"ok"[..]);
///
/// let stop = Vm::<u8>::new(&echo).run(&mut Io::new(&mut tx).input(&mut rx))?;
/// assert_eq!(stop, Stop::WaitingForInput);
/// assert!(rx.at_end());
/// assert_eq!(&buffer, b"ok");
/// # Ok::<(), tiny_core::Fault>(())
/// ```
#[derive(Debug)]
pub struct EmbeddedIo<T: ErrorType> {
    device: T,
    error: Option<T::Error>,
    at_end: bool,
    has_unflushed: bool,
    duplex: Option<ReadInto<T>>,
    read_ready: Option<Ready<T>>,
    write_ready: Option<Ready<T>>,
}

impl<T: ErrorType> EmbeddedIo<T> {
    /// Wraps a device, or a `&mut` to one.
    pub const fn new(device: T) -> Self {
        Self {
            device,
            error: None,
            at_end: false,
            has_unflushed: false,
            duplex: None,
            read_ready: None,
            write_ready: None,
        }
    }

    /// Lets one device, such as a UART, serve as the host's input too.
    #[must_use]
    pub fn duplex(self) -> Self
    where
        T: Read + Write,
    {
        Self { duplex: Some(T::read), ..self }
    }

    /// Ends the run as waiting for input where a read would block.
    #[must_use]
    pub fn poll_reads(self) -> Self
    where
        T: ReadReady,
    {
        Self { read_ready: Some(T::read_ready), ..self }
    }

    /// Ends the run with a full output where a write would block.
    #[must_use]
    pub fn poll_writes(self) -> Self
    where
        T: WriteReady,
    {
        Self { write_ready: Some(T::write_ready), ..self }
    }

    /// Whether the last read met the end of the input, as against no byte yet.
    pub const fn at_end(&self) -> bool {
        self.at_end
    }

    /// The error behind the last output or input fault.
    pub fn take_error(&mut self) -> Option<T::Error> {
        self.error.take()
    }

    /// The device.
    pub fn get_mut(&mut self) -> &mut T {
        &mut self.device
    }

    /// Gives the device back.
    pub fn into_inner(self) -> T {
        self.device
    }

    /// How many bytes `transfer` moved, or `None` if the device was not ready.
    fn when_ready(
        &mut self,
        ready: Option<Ready<T>>,
        mut transfer: impl FnMut(&mut T) -> Result<usize, T::Error>,
    ) -> Result<Option<usize>, T::Error> {
        loop {
            let attempt = ready
                .map_or(Ok(true), |ready| ready(&mut self.device))
                .and_then(|ready| ready.then(|| transfer(&mut self.device)).transpose());
            match attempt {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                settled => return settled,
            }
        }
    }

    fn read_with(&mut self, read: ReadInto<T>) -> Result<Option<u8>, InputError> {
        let mut buffer = [0];
        let count = self.when_ready(self.read_ready, |device| read(device, &mut buffer));
        self.at_end = matches!(count, Ok(Some(0)));
        match count {
            Ok(None | Some(0)) => Ok(None),
            Ok(Some(_)) => Ok(Some(buffer[0])),
            Err(error) => {
                self.error = Some(error);
                Err(InputError::Failed)
            }
        }
    }
}

impl<T: Write> Host for EmbeddedIo<T> {
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        match self.when_ready(self.write_ready, |device| device.write(&[byte])) {
            Ok(None | Some(0)) => Err(OutputError::Full),
            Ok(Some(_)) => {
                self.has_unflushed = true;
                Ok(())
            }
            Err(error) => {
                let full = error.kind() == ErrorKind::WriteZero;
                self.error = Some(error);
                Err(if full { OutputError::Full } else { OutputError::Failed })
            }
        }
    }

    fn read_byte(&mut self) -> Result<Option<u8>, InputError> {
        let Some(read) = self.duplex else { return Ok(None) };
        // A flush blocks, which a caller who polls both ways has ruled out.
        if self.read_ready.is_none() || self.write_ready.is_none() {
            self.send_prompt()?;
        }
        self.read_with(read)
    }

    fn send_prompt(&mut self) -> Result<(), InputError> {
        if self.has_unflushed
            && let Err(error) = self.when_ready(None, |device| device.flush().map(|()| 0))
        {
            self.error = Some(error);
            return Err(InputError::Failed);
        }
        self.has_unflushed = false;
        Ok(())
    }
}

impl<T: Read> Input for EmbeddedIo<T> {
    fn next_byte(&mut self) -> Result<Option<u8>, InputError> {
        self.read_with(T::read)
    }

    fn may_wait_for_byte(&self) -> bool {
        self.read_ready.is_none()
    }
}
