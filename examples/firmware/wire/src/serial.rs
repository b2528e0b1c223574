//! The UART, received by interrupt. Its own FIFO holds only six bytes, or half a millisecond.

use core::cell::RefCell;
use core::fmt;

use cortex_m::interrupt::{Mutex, free};
use cortex_m::peripheral::NVIC;
use firmware::Uart;
use heapless::Deque;
use nrf_pac::{TIMER1, TIMER2, UART0, interrupt};
use updater::{INBOX_BYTES, Port};

static INBOX: Mutex<RefCell<Deque<u8, INBOX_BYTES>>> = Mutex::new(RefCell::new(Deque::new()));

/// The timer counts at 16 MHz, halved this often.
const PRESCALER: u32 = 9;
const TICKS_IN_A_SECOND: u32 = 16_000_000 >> PRESCALER;

#[interrupt]
fn UART0() {
    free(|section| {
        // Bytes are lost while a signature is checked or a page is erased. The file's own checks find that.
        if UART0.events_error().read() != 0 {
            UART0.events_error().write_value(0);
            UART0.errorsrc().write_value(UART0.errorsrc().read());
        }
        let mut inbox = INBOX.borrow(section).borrow_mut();
        while !inbox.is_full() && UART0.events_rxdrdy().read() != 0 {
            UART0.events_rxdrdy().write_value(0);
            _ = inbox.push_back(UART0.rxd().read().rxd());
        }
        // The FIFO keeps the rest until `receive` has made room.
        if inbox.is_full() {
            NVIC::mask(interrupt::UART0);
        }
    });
}

pub struct Serial {
    uart: Uart,
    /// The last few bytes that it received.
    pub latest: [u8; 8],
    seconds: u32,
}

impl Serial {
    pub fn start() -> Self {
        let uart = Uart::start();
        UART0.intenset().write(|interrupts| {
            interrupts.set_rxdrdy(true);
            interrupts.set_error(true);
        });
        listen();
        // The first times how long the line is quiet, and the second counts the seconds.
        for timer in [TIMER1, TIMER2] {
            timer.prescaler().write(|register| register.0 = PRESCALER);
            timer.cc(0).write_value(TICKS_IN_A_SECOND);
            timer.shorts().write(|shorts| shorts.set_compare_clear(0, true));
            timer.tasks_start().write_value(1);
        }
        Self { uart, latest: [0; 8], seconds: 0 }
    }
}

fn listen() {
    // SAFETY: the inbox is guarded by `free`, and not by this interrupt's mask.
    unsafe { NVIC::unmask(interrupt::UART0) };
}

impl Port for Serial {
    fn receive(&mut self) -> Option<u8> {
        TIMER1.tasks_clear().write_value(1);
        TIMER1.events_compare(0).write_value(0);
        while TIMER1.events_compare(0).read() == 0 {
            if TIMER2.events_compare(0).read() != 0 {
                TIMER2.events_compare(0).write_value(0);
                self.seconds += 1;
            }
            if let Some(byte) = free(|section| INBOX.borrow(section).borrow_mut().pop_front()) {
                listen();
                self.latest.rotate_left(1);
                self.latest[7] = byte;
                return Some(byte);
            }
        }
        None
    }

    fn write_fmt(&mut self, text: fmt::Arguments<'_>) {
        self.uart.write_fmt(text);
    }

    fn seconds(&self) -> u32 {
        self.seconds
    }
}
