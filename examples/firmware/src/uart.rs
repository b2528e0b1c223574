//! The board's UART, behind the `embedded-io` traits as a HAL would have it.

use core::convert::Infallible;
use core::fmt;

use crate::board;

#[non_exhaustive]
pub struct Uart;

impl Uart {
    pub fn start() -> Self {
        board::start();
        Self
    }

    pub fn send(&mut self, byte: u8) {
        board::send(byte);
    }

    /// Waits for a byte.
    pub fn receive(&mut self) -> u8 {
        board::receive()
    }

    /// Lets `writeln!` work with no result to handle, as this UART cannot fail.
    pub fn write_fmt(&mut self, text: fmt::Arguments<'_>) {
        let _ = embedded_io::Write::write_fmt(self, text);
    }
}

impl embedded_io::ErrorType for Uart {
    type Error = Infallible;
}

impl embedded_io::Write for Uart {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        bytes.iter().for_each(|&byte| self.send(byte));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        board::flush();
        Ok(())
    }
}

impl embedded_io::Read for Uart {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        Ok(buffer.first_mut().map(|byte| *byte = self.receive()).map_or(0, |()| 1))
    }
}
