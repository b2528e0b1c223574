//! The spare pages of the nRF51's flash. A product would take this driver from its chip's HAL.

use core::ops::Range;

use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use nrf_pac::NVMC;
use nrf_pac::nvmc::vals::Wen;

/// The linker's memory map leaves these out.
pub const SPARE_PAGES: Range<u32> = 252 * 1024..256 * 1024;

pub struct Flash;

/// The addresses of some bytes, if they lie in the spare pages and are whole units of this size.
fn addresses(start: u32, bytes: usize, unit: usize) -> Result<Range<usize>, NorFlashErrorKind> {
    let (start, end) = (start as usize, (start as usize).saturating_add(bytes));
    if start < SPARE_PAGES.start as usize || end > SPARE_PAGES.end as usize {
        Err(NorFlashErrorKind::OutOfBounds)
    } else if !start.is_multiple_of(unit) || !end.is_multiple_of(unit) {
        Err(NorFlashErrorKind::NotAligned)
    } else {
        Ok(start..end)
    }
}

/// Allows one kind of change, makes it, and waits until it is done.
fn change(mode: Wen, start: impl FnOnce()) {
    NVMC.config().write(|config| config.set_wen(mode));
    start();
    while !NVMC.ready().read().ready() {}
    NVMC.config().write(|config| config.set_wen(Wen::Ren));
}

impl ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), NorFlashErrorKind> {
        for (address, byte) in addresses(offset, bytes.len(), Self::READ_SIZE)?.zip(bytes) {
            // SAFETY: the spare pages are mapped, and hold nothing that Rust owns.
            *byte = unsafe { (address as *const u8).read_volatile() };
        }
        Ok(())
    }

    fn capacity(&self) -> usize {
        SPARE_PAGES.end as usize
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 1024;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), NorFlashErrorKind> {
        let bytes = to.checked_sub(from).ok_or(NorFlashErrorKind::OutOfBounds)?;
        for page in addresses(from, bytes as usize, Self::ERASE_SIZE)?.step_by(Self::ERASE_SIZE) {
            change(Wen::Een, || NVMC.erasepage().write_value(page as u32));
        }
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), NorFlashErrorKind> {
        let words = addresses(offset, bytes.len(), Self::WRITE_SIZE)?.step_by(Self::WRITE_SIZE);
        for (address, &word) in words.zip(bytes.as_chunks().0) {
            // SAFETY: as for `read`, and the address is aligned.
            change(Wen::Wen, || unsafe {
                (address as *mut u32).write_volatile(u32::from_ne_bytes(word))
            });
        }
        Ok(())
    }
}
