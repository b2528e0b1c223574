//! The PL011 UART of the LM3S6965, a Cortex-M3, for QEMU alone.
//!
//! The real chip also needs its clocks, pins and baud rate set, and has no crate that is kept up.

crate::register::registers! { u32;
    DATA = 0x4000_c000,
    FLAGS = 0x4000_c018,
    CONTROL = 0x4000_c030,
}

const BUSY: u32 = 1 << 3;
const NOTHING_RECEIVED: u32 = 1 << 4;
const SENDER_FULL: u32 = 1 << 5;
const ENABLE_BOTH_WAYS: u32 = 0x301;

pub fn start() {
    CONTROL.write(ENABLE_BOTH_WAYS);
}

pub fn send(byte: u8) {
    while FLAGS.read() & SENDER_FULL != 0 {}
    DATA.write(byte.into());
}

pub fn flush() {
    while FLAGS.read() & BUSY != 0 {}
}

pub fn receive() -> u8 {
    while FLAGS.read() & NOTHING_RECEIVED != 0 {}
    DATA.read() as u8
}
