//! What the example firmware shares: an entry point, a UART and a way to stop, on three boards.

#![no_std]

#[cfg_attr(board = "microbit", path = "board/microbit.rs")]
#[cfg_attr(board = "lm3s6965", path = "board/lm3s6965.rs")]
#[cfg_attr(board = "virt", path = "board/virt.rs")]
mod board;
#[cfg(not(board = "microbit"))]
mod register;
mod uart;

#[cfg(target_arch = "arm")]
pub use cortex_m_rt::entry;
#[cfg(target_arch = "riscv32")]
pub use riscv_rt::entry;
pub use uart::Uart;

/// Ends the emulation, with a status for the shell.
pub fn exit(succeeded: bool) -> ! {
    board::flush();
    semihosting::process::exit(i32::from(!succeeded))
}

#[cfg(feature = "panic-handler")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    exit(false)
}
