//! What the measuring firmware shares.

#![no_std]

pub mod workloads;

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

/// The result of a call, and its instructions with the few that read the counter around it.
#[inline(never)]
pub fn counted<S, I, R>(call: fn(&mut S, I) -> R, state: &mut S, inputs: I) -> (R, usize) {
    let call = black_box(call);
    let start = retired();
    let result = call(state, inputs);
    (result, retired().wrapping_sub(start))
}

/// What `counted` finds for a call that does nothing.
pub fn counting_overhead() -> usize {
    counted(|(), ()| (), &mut (), ()).1
}

/// Paints the unused stack, and sees how much of the paint `work` wears off.
#[inline(never)]
pub fn stack_used(work: &mut dyn FnMut()) -> usize {
    /// Words below the stack pointer that are watched.
    const WATCHED: usize = if cfg!(target_arch = "arm") { 2560 } else { 16 * 1024 };
    const PAINT: u32 = 0xc5c5_c5c5;
    let top: *mut u32;
    // SAFETY: the stack has far more than `WATCHED` words left, no interrupt is enabled, and
    // nothing but `work` is called, so nothing else lives below the stack pointer.
    unsafe {
        #[cfg(target_arch = "arm")]
        core::arch::asm!("mov {}, sp", out(reg) top);
        #[cfg(target_arch = "riscv32")]
        core::arch::asm!("mv {}, sp", out(reg) top);
        for depth in 1..WATCHED {
            top.sub(depth).write_volatile(PAINT);
        }
        black_box(work)();
        let mut depth = WATCHED - 1;
        while depth > 0 && top.sub(depth).read_volatile() == PAINT {
            depth -= 1;
        }
        depth * size_of::<u32>()
    }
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
