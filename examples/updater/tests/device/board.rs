//! A mock of the micro:bit: flash whose power can be cut, and a UART with a six-byte FIFO.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::fmt;

use embedded_storage_async::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use updater::{INBOX_BYTES, Port};

const PAGE_BYTES: usize = 1024;
pub const FLASH_BYTES: usize = 4 * PAGE_BYTES;
const FIFO_BYTES: usize = 6;

// Time is counted in the bytes that the line carries meanwhile, at 115,200 baud.
const ERASE_TIME: usize = 260;
const WORD_WRITE_TIME: usize = 1;
const QUIET_TIME: usize = 11_520;

#[derive(Clone, Default)]
pub struct Chip {
    pub flash: Vec<u8>,
    /// How many more words can be written, or pages erased, before the power fails.
    pub power: Option<usize>,
    pub erases: usize,
    /// What the other end has still to send. It never waits.
    pub line: VecDeque<u8>,
    fifo: VecDeque<u8>,
    inbox: VecDeque<u8>,
    pub lost: usize,
    pub sent: String,
}

impl Chip {
    pub fn with_flash(flash: Vec<u8>) -> RefCell<Self> {
        Self { flash, ..Self::default() }.into()
    }

    /// Lets time pass, with the processor stopped.
    fn stall(&mut self, time: usize) {
        for byte in self.line.drain(..time.min(self.line.len())) {
            if self.fifo.len() < FIFO_BYTES {
                self.fifo.push_back(byte);
            } else {
                self.lost += 1;
            }
        }
    }

    /// Lets time pass, while an interrupt empties the FIFO.
    pub fn work(&mut self, time: usize) {
        for _ in 0..time {
            self.stall(1);
            let room = INBOX_BYTES - self.inbox.len();
            self.inbox.extend(self.fifo.drain(..room.min(self.fifo.len())));
        }
    }

    /// Changes some bytes of the flash. If the power fails meanwhile, only half of them change.
    fn change(&mut self, start: usize, new: &[u8], time: usize) -> Result<(), NorFlashErrorKind> {
        self.stall(time);
        let count = match self.power {
            Some(0) => 0,
            Some(1) => new.len() / 2,
            _ => new.len(),
        };
        self.flash[start..][..count].copy_from_slice(&new[..count]);
        self.power = self.power.map(|left| left.saturating_sub(1));
        if count == new.len() { Ok(()) } else { Err(NorFlashErrorKind::Other) }
    }
}

#[derive(Clone, Copy)]
pub struct Board<'a>(pub &'a RefCell<Chip>);

impl Port for Board<'_> {
    fn receive(&mut self) -> Option<u8> {
        let mut chip = self.0.borrow_mut();
        (0..QUIET_TIME).find_map(|_| {
            chip.inbox.pop_front().or_else(|| {
                chip.work(1);
                None
            })
        })
    }

    fn write_fmt(&mut self, text: fmt::Arguments<'_>) {
        let mut chip = self.0.borrow_mut();
        let text = text.to_string();
        chip.work(text.len());
        chip.sent += &text;
    }
}

impl ErrorType for Board<'_> {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Board<'_> {
    const READ_SIZE: usize = 1;

    async fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), NorFlashErrorKind> {
        bytes.copy_from_slice(&self.0.borrow().flash[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        FLASH_BYTES
    }
}

impl NorFlash for Board<'_> {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = PAGE_BYTES;

    async fn erase(&mut self, from: u32, to: u32) -> Result<(), NorFlashErrorKind> {
        let mut chip = self.0.borrow_mut();
        (from as usize..to as usize).step_by(PAGE_BYTES).try_for_each(|page| {
            chip.erases += 1;
            chip.change(page, &[0xff; PAGE_BYTES], ERASE_TIME)
        })
    }

    async fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), NorFlashErrorKind> {
        let mut chip = self.0.borrow_mut();
        (offset as usize..).step_by(4).zip(bytes.chunks(4)).try_for_each(|(start, word)| {
            // Writing can only clear bits.
            let new: Vec<_> =
                word.iter().zip(&chip.flash[start..]).map(|(new, old)| new & old).collect();
            chip.change(start, &new, WORD_WRITE_TIME)
        })
    }
}
