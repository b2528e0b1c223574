//! The 16550 UART of QEMU's RISC-V `virt` machine.

crate::register::registers! { u8;
    DATA = 0x1000_0000,
    LINE_CONTROL = 0x1000_0003,
    LINE_STATUS = 0x1000_0005,
}

const RECEIVED: u8 = 1 << 0;
const SENDER_EMPTY: u8 = 1 << 5;
const ALL_SENT: u8 = 1 << 6;
const EIGHT_BITS: u8 = 3;

pub fn start() {
    LINE_CONTROL.write(EIGHT_BITS);
}

pub fn send(byte: u8) {
    while LINE_STATUS.read() & SENDER_EMPTY == 0 {}
    DATA.write(byte);
}

pub fn flush() {
    while LINE_STATUS.read() & ALL_SENT == 0 {}
}

pub fn receive() -> u8 {
    while LINE_STATUS.read() & RECEIVED == 0 {}
    DATA.read()
}
