//! The UART of the micro:bit's nRF51, a Cortex-M0: 115,200 baud, on the pins that reach USB.

use nrf_pac::gpio::vals::{Dir, Input};
use nrf_pac::uart::vals::{Baudrate, Enable};
use nrf_pac::{CLOCK, GPIO, UART0};

const SENDING_PIN: u8 = 24;
const RECEIVING_PIN: u8 = 25;

pub fn start() {
    // The baud rate is only exact enough on the crystal.
    CLOCK.tasks_hfclkstart().write_value(1);
    while CLOCK.events_hfclkstarted().read() == 0 {}

    GPIO.outset().write(|pins| pins.set_pin(SENDING_PIN.into(), true));
    GPIO.pin_cnf(SENDING_PIN.into()).modify(|pin| pin.set_dir(Dir::Output));
    GPIO.pin_cnf(RECEIVING_PIN.into()).modify(|pin| pin.set_input(Input::Connect));
    UART0.pseltxd().write_value(SENDING_PIN.into());
    UART0.pselrxd().write_value(RECEIVING_PIN.into());
    UART0.baudrate().write(|rate| rate.set_baudrate(Baudrate::Baud115200));
    UART0.enable().write(|uart| uart.set_enable(Enable::Enabled));
    UART0.tasks_starttx().write_value(1);
    UART0.tasks_startrx().write_value(1);
}

pub fn send(byte: u8) {
    UART0.txd().write(|data| data.set_txd(byte));
    while UART0.events_txdrdy().read() == 0 {}
    UART0.events_txdrdy().write_value(0);
}

/// `send` has waited for each byte to leave.
pub fn flush() {}

pub fn receive() -> u8 {
    while UART0.events_rxdrdy().read() == 0 {}
    UART0.events_rxdrdy().write_value(0);
    UART0.rxd().read().rxd()
}
