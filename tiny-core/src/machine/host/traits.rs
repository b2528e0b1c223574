//! The traits of a host, their errors, and the plain types that implement them.

use core::fmt::{self, Display};

use crate::machine::outcome::FaultKind;

/// The world outside a program.
///
/// These are hosts with output alone: a `heapless::Vec<u8, N>`, a closure that takes a byte, and
/// with the feature `alloc` a `Vec<u8>`. `()` is a host with nothing, for programs that only
/// compute. [`Io`](crate::Io) adds input and randomness to any host.
///
/// ```
/// let code = [0x23, 42, 0xff]; // DPRINT 42  HALT
/// let mut digits = 0;
/// tiny_core::Vm::<u8>::new(&code).run(&mut |_byte| digits += 1)?;
/// assert_eq!(digits, 2);
/// # Ok::<(), tiny_core::Fault>(())
/// ```
#[diagnostic::on_unimplemented(
    note = "a host is a `heapless::Vec<u8, N>`, a closure that takes a `u8`, `()`, or an `Io` \
            around one",
    note = "a `Vec<u8>` needs the feature `alloc`; a `std::io::Write` goes in `StdIo`, with the \
            feature `std`"
)]
pub trait Host {
    /// Takes one byte of output. After an error, the next run offers the same byte again.
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError>;

    /// The next byte of input, as [`Input::next_byte`] gives it. By default there is none.
    fn read_byte(&mut self) -> Result<Option<u8>, InputError> {
        Ok(None)
    }

    /// The value of one `RANDOM`. By default there is none, which is a fault.
    fn random_byte(&mut self) -> Option<u8> {
        None
    }

    /// Flushes what was printed, since a read may now wait for the answer to it.
    #[doc(hidden)]
    #[inline]
    fn send_prompt(&mut self) -> Result<(), InputError> {
        Ok(())
    }
}

/// A source of bytes for `AREAD`: a `&[u8]`, a `heapless::Deque<u8, N>`, or a closure that
/// returns an `Option<u8>`.
#[diagnostic::on_unimplemented(
    note = "an input is a `&[u8]`, a `heapless::Deque<u8, N>`, a closure that returns \
            `Option<u8>`, `StdIo` or `EmbeddedIo`",
    note = "write `&b\"text\"[..]` for a byte string"
)]
pub trait Input {
    /// The next byte. `None`, whether for now or for good, ends the run as
    /// [`WaitingForInput`](crate::Stop::WaitingForInput).
    fn next_byte(&mut self) -> Result<Option<u8>, InputError>;

    /// Whether `next_byte` may wait.
    #[doc(hidden)]
    #[inline]
    fn may_wait_for_byte(&self) -> bool {
        false
    }
}

/// Why a byte could not be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum OutputError {
    /// There is no room for now.
    Full,
    /// The device failed.
    Failed,
}

/// Why a byte could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum InputError {
    /// The device failed.
    Failed,
}

impl From<OutputError> for FaultKind {
    #[inline]
    fn from(error: OutputError) -> Self {
        match error {
            OutputError::Full => Self::OutputFull,
            OutputError::Failed => Self::OutputFailed,
        }
    }
}

impl Display for OutputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        FaultKind::from(*self).fmt(f)
    }
}

impl Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        FaultKind::InputFailed.fmt(f)
    }
}

impl core::error::Error for OutputError {}
impl core::error::Error for InputError {}

impl Host for () {
    #[inline]
    fn write_byte(&mut self, _: u8) -> Result<(), OutputError> {
        Err(OutputError::Failed)
    }
}

impl<F: FnMut(u8)> Host for F {
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        self(byte);
        Ok(())
    }
}

impl<const N: usize, L: heapless::LenType> Host for heapless::Vec<u8, N, L> {
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        self.push(byte).map_err(|_| OutputError::Full)
    }
}

impl<L: heapless::LenType> Host for heapless::VecView<u8, L> {
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        self.push(byte).map_err(|_| OutputError::Full)
    }
}

#[cfg(feature = "alloc")]
impl Host for alloc::vec::Vec<u8> {
    #[inline]
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        self.try_reserve(1).map_err(|_| OutputError::Full)?;
        self.push(byte);
        Ok(())
    }
}

impl Input for &[u8] {
    fn next_byte(&mut self) -> Result<Option<u8>, InputError> {
        Ok(self.split_off_first().copied())
    }
}

impl<const N: usize> Input for heapless::Deque<u8, N> {
    fn next_byte(&mut self) -> Result<Option<u8>, InputError> {
        Ok(self.pop_front())
    }
}

impl Input for heapless::deque::DequeView<u8> {
    fn next_byte(&mut self) -> Result<Option<u8>, InputError> {
        Ok(self.pop_front())
    }
}

impl<F: FnMut() -> Option<u8>> Input for F {
    fn next_byte(&mut self) -> Result<Option<u8>, InputError> {
        Ok(self())
    }
}
