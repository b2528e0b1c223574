//! The UART of the micro:bit's nRF51, a Cortex-M0.

crate::register::registers! { u32;
    START_RECEIVING = 0x4000_2000,
    START_SENDING = 0x4000_2008,
    RECEIVED = 0x4000_2108,
    SENT = 0x4000_211c,
    ENABLE = 0x4000_2500,
    RECEIVE = 0x4000_2518,
    SEND = 0x4000_251c,
}

pub fn start() {
    ENABLE.write(4);
    START_SENDING.write(1);
    START_RECEIVING.write(1);
}

pub fn send(byte: u8) {
    SEND.write(byte.into());
    while SENT.read() == 0 {}
    SENT.write(0);
}

pub fn receive() -> u8 {
    while RECEIVED.read() == 0 {}
    RECEIVED.write(0);
    RECEIVE.read() as u8
}
