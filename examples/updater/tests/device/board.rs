//! A mock of the micro:bit: flash whose power can be cut, and a UART with a six-byte FIFO.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::fmt;

use embedded_storage::nor_flash::{self, ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use updater::{INBOX_BYTES, Port};

const PAGE_BYTES: usize = 1024;
pub const FLASH_BYTES: usize = 4 * PAGE_BYTES;
const FIFO_BYTES: usize = 6;

// Time is counted in the bytes that the line carries meanwhile, at 115,200 baud.
const ERASE_TIME: usize = 260;
const WRITE_TIME: usize = 1;
pub const SECOND: usize = 11_520;

#[derive(Clone)]
pub struct Chip {
    pub flash: Vec<u8>,
    /// How many more units can be written, or pages erased, before the power fails. It fails in the last.
    pub power: Option<usize>,
    /// Whether writes change nothing, though they report no error.
    pub is_worn_out: bool,
    /// How many of the next reads fail.
    pub failing_reads: usize,
    pub erases: usize,
    pub rng: Pcg32,
    pub time: usize,
    /// What the other end has still to send. It never waits.
    pub line: VecDeque<u8>,
    fifo: VecDeque<u8>,
    inbox: VecDeque<u8>,
    pub sent: String,
}

impl Chip {
    pub fn with_flash(flash: Vec<u8>) -> RefCell<Self> {
        RefCell::new(Self {
            flash,
            power: None,
            is_worn_out: false,
            failing_reads: 0,
            erases: 0,
            rng: Pcg32::seed_from_u64(0),
            time: 0,
            line: VecDeque::new(),
            fifo: VecDeque::new(),
            inbox: VecDeque::new(),
            sent: String::new(),
        })
    }

    /// Lets time pass, with the processor stopped. What the FIFO cannot hold is lost.
    fn stall(&mut self, time: usize) {
        self.time += time;
        let room = FIFO_BYTES - self.fifo.len();
        self.fifo.extend(self.line.drain(..time.min(self.line.len())).take(room));
    }

    /// Lets time pass, while an interrupt empties the FIFO.
    pub fn work(&mut self, time: usize) {
        let end = self.time + time;
        while self.time < end && !(self.line.is_empty() && self.fifo.is_empty()) {
            self.stall(1);
            let room = INBOX_BYTES - self.inbox.len();
            self.inbox.extend(self.fifo.drain(..room.min(self.fifo.len())));
        }
        self.time = end;
    }

    /// Changes some bytes of the flash. If the power fails meanwhile, each bit changes or not at random.
    fn change(&mut self, start: usize, new: &[u8], time: usize) -> Result<(), NorFlashErrorKind> {
        self.stall(time);
        let bytes = &mut self.flash[start..][..new.len()];
        match self.power {
            Some(0) => return Err(NorFlashErrorKind::Other),
            Some(1) => {
                // A cut may come when nearly none of the bits has changed, or nearly all.
                let share = [0.5, 0.5, 0.002, 0.05, 0.95, 0.998][self.rng.random_range(0..6)];
                for (old, new) in bytes.iter_mut().zip(new).filter(|(old, new)| *old != *new) {
                    let changed =
                        (0..8).fold(0, |bits, _| bits << 1 | u8::from(self.rng.random_bool(share)));
                    *old ^= (*old ^ new) & changed;
                }
            }
            _ => bytes.copy_from_slice(new),
        }
        self.power = self.power.map(|left| left - 1);
        if self.power == Some(0) { Err(NorFlashErrorKind::Other) } else { Ok(()) }
    }
}

/// Its flash is read and written in units of so many bytes.
#[derive(Clone, Copy)]
pub struct Board<'a, const READ: usize = 1, const WRITE: usize = 4>(pub &'a RefCell<Chip>);

impl Port for Board<'_> {
    fn receive(&mut self) -> Option<u8> {
        let mut chip = self.0.borrow_mut();
        if chip.inbox.is_empty() {
            let wait = if chip.line.is_empty() && chip.fifo.is_empty() { SECOND } else { 1 };
            chip.work(wait);
        }
        chip.inbox.pop_front()
    }

    fn write_fmt(&mut self, text: fmt::Arguments<'_>) {
        let mut chip = self.0.borrow_mut();
        let text = text.to_string();
        chip.work(text.len());
        chip.sent += &text;
    }

    fn seconds(&self) -> u32 {
        (self.0.borrow().time / SECOND) as u32
    }
}

impl<const READ: usize, const WRITE: usize> ErrorType for Board<'_, READ, WRITE> {
    type Error = NorFlashErrorKind;
}

impl<const READ: usize, const WRITE: usize> ReadNorFlash for Board<'_, READ, WRITE> {
    const READ_SIZE: usize = READ;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), NorFlashErrorKind> {
        nor_flash::check_read(self, offset, bytes.len()).unwrap();
        let mut chip = self.0.borrow_mut();
        if chip.failing_reads > 0 {
            chip.failing_reads -= 1;
            return Err(NorFlashErrorKind::Other);
        }
        bytes.copy_from_slice(&chip.flash[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        FLASH_BYTES
    }
}

impl<const READ: usize, const WRITE: usize> NorFlash for Board<'_, READ, WRITE> {
    const WRITE_SIZE: usize = WRITE;
    const ERASE_SIZE: usize = PAGE_BYTES;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), NorFlashErrorKind> {
        nor_flash::check_erase(self, from, to).unwrap();
        let mut chip = self.0.borrow_mut();
        (from as usize..to as usize).step_by(PAGE_BYTES).try_for_each(|page| {
            chip.erases += 1;
            chip.change(page, &[0xff; PAGE_BYTES], ERASE_TIME)
        })
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), NorFlashErrorKind> {
        nor_flash::check_write(self, offset, bytes.len()).unwrap();
        assert!(bytes.as_ptr().addr().is_multiple_of(32), "a driver may need an aligned buffer");
        let mut chip = self.0.borrow_mut();
        if chip.is_worn_out {
            return Ok(());
        }
        (offset as usize..).step_by(WRITE).zip(bytes.chunks(WRITE)).try_for_each(|(start, unit)| {
            // Writing can only clear bits.
            let new: Vec<_> =
                unit.iter().zip(&chip.flash[start..]).map(|(new, old)| new & old).collect();
            chip.change(start, &new, WRITE_TIME)
        })
    }
}
