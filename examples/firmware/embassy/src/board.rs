//! Cells that are an LED and a timer.

use core::pin::Pin;
use core::task::{Context, Poll};

use embassy_time::{Duration, Instant, Timer};
use tiny_vm::{Memory, MemoryError};

pub const LED: u8 = 255;
/// A store here takes so many milliseconds.
pub const WAIT: u8 = 254;

#[derive(Default)]
pub struct Board {
    ram: [u8; 8],
    led: u8,
    pub switches: u8,
    /// When the store that is under way ends.
    deadline: Option<Instant>,
}

impl Memory<u8> for Board {
    fn load(&mut self, address: u8) -> Result<u8, MemoryError> {
        if address == LED { Ok(self.led) } else { self.ram.load(address) }
    }

    fn store(&mut self, address: u8, value: u8) -> Result<(), MemoryError> {
        match address {
            LED => (self.led, self.switches) = (value, self.switches + u8::from(value != self.led)),
            WAIT => {
                let now = Instant::now();
                if now < *self.deadline.get_or_insert(now + Duration::from_millis(value.into())) {
                    return Err(MemoryError::NotReady);
                }
                self.deadline = None;
            }
            _ => self.ram.store(address, value)?,
        }
        Ok(())
    }

    /// Without this the script would still wait, but by trying again and again.
    fn poll_access(&mut self, context: &mut Context<'_>) -> Poll<()> {
        let Some(deadline) = self.deadline.filter(|&deadline| Instant::now() < deadline) else {
            return Poll::Ready(());
        };
        Pin::new(&mut Timer::at(deadline)).poll(context)
    }
}
