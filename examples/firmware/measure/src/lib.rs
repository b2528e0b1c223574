//! What the measuring firmware shares.

#![no_std]

use core::hint::black_box;

use firmware::Uart;
use tiny_vm::{Host, InputError, OutputError};

/// A host that the optimiser knows nothing about, so that every opcode and fault stays linked in.
pub struct Opaque;

impl Host for Opaque {
    #[inline(never)]
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        black_box(byte);
        black_box(Ok(()))
    }

    #[inline(never)]
    fn read_byte(&mut self) -> Result<Option<u8>, InputError> {
        black_box(Ok(None))
    }

    #[inline(never)]
    fn random_byte(&mut self) -> Option<u8> {
        black_box(None)
    }
}

/// Prints `name number`. It avoids `core::fmt` and division, so it links in nothing that the VM
/// could then use without paying for it.
#[inline(never)]
pub fn report(uart: &mut Uart, name: &str, number: usize) {
    name.bytes().for_each(|byte| uart.send(byte));
    b" 0x".iter().for_each(|&byte| uart.send(byte));
    (0..8).rev().for_each(|place| uart.send(b"0123456789abcdef"[number >> (4 * place) & 15]));
    uart.send(b'\n');
}

/// The instructions run so far. Only RV32 counts them.
#[inline(always)]
pub fn retired() -> usize {
    #[cfg(target_arch = "riscv32")]
    {
        let count;
        // SAFETY: it only reads a counter.
        unsafe { core::arch::asm!("csrr {}, minstret", out(reg) count) };
        count
    }
    #[cfg(not(target_arch = "riscv32"))]
    0
}

/// Defines a panic handler that ends the emulation as failed.
#[macro_export]
macro_rules! exit_on_panic {
    () => {
        #[panic_handler]
        fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
            firmware::exit(false)
        }
    };
}
