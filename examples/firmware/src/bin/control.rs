//! A control loop that calls a script on every tick. The build has proved it for every reading
//! and every state, and `.native` makes the call a plain function.

#![no_std]
#![no_main]

use firmware::{Uart, entry, exit};

tiny_vm::tiny_module! { mod fan { .native .include "scripts/fan.tiny" } }

#[entry]
fn main() -> ! {
    let mut uart = Uart::start();
    writeln!(uart, "a tick takes at most {} steps", fan::MAX_STEPS);

    let mut fan = fan::Script::new();
    for temperature in [1900, 2050, 2400, 3600, 0xffff, 2100, 1000] {
        match fan.call(fan::Inputs { temperature, setpoint: 2000 }) {
            Ok(fan::Outputs { speed, alarm }) => {
                writeln!(uart, "{temperature}: speed {speed}, alarm {alarm}")
            }
            Err(error) => writeln!(uart, "{temperature}: {error}"),
        }
    }
    exit(true)
}
