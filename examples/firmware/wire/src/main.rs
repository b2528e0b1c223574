//! A fan on a micro:bit, whose script is replaced by signed updates over the UART, and survives a reset.
//!
//! `examples/updater` has the logic, and this has the drivers. So that its output is always the same,
//! it ticks twice after a boot and after each file. A product would tick on a timer.

#![no_std]
#![no_main]

mod flash;
mod serial;

use firmware::entry;
use flash::Flash;
use serial::Serial;
use updater::{Device, EXAMPLE_KEY, Port, fan};

const READINGS: fan::Inputs = fan::Inputs { temperature: 2400, setpoint: 2000 };

#[entry]
fn main() -> ! {
    let mut port = Serial::start();
    let mut device = Device::new(Flash, flash::SPARE_PAGES, EXAMPLE_KEY);
    device.boot(&mut port);
    loop {
        for _ in 0..2 {
            match device.tick(READINGS, &mut port) {
                Ok(outputs) => writeln!(port, "  speed {}", outputs.speed),
                Err(error) => writeln!(port, "  {error}"),
            }
        }
        while !device.serve(&mut port) {
            // Two lines of text steer the demonstration.
            match &port.latest {
                b"restart\n" => cortex_m::peripheral::SCB::sys_reset(),
                b"the end\n" => firmware::exit(true),
                _ => {}
            }
        }
    }
}
