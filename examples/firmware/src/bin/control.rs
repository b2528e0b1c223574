//! A control loop that calls a PID on every tick. The build has proved its formula, and that nothing
//! overflows, for every reading and every state. `.native` makes the call a plain function.

#![no_std]
#![no_main]

use firmware::{Uart, entry, exit};

tiny_vm::tiny_module! { mod pid { .native .include "../programs/scripts/pid.tiny" } }

const SETPOINT: u16 = 2000;

#[entry]
fn main() -> ! {
    let mut uart = Uart::start();
    writeln!(uart, "a tick takes at most {} steps", pid::MAX_STEPS);

    let mut pid = pid::Script::new();
    let mut temperature = 1000;
    for tick in 0..16 {
        // On one tick, the sensor's wire comes loose.
        let measured = if tick == 5 { u16::MAX } else { temperature };
        match pid.call(pid::Inputs { setpoint: SETPOINT, measured, kp: 150, ki: 40, kd: 10 }) {
            Ok(pid::Outputs { duty }) => {
                writeln!(uart, "{measured}: duty {duty}");
                // This stands in for a heater, which loses a quarter of its heat on each tick.
                temperature = temperature - temperature / 4 + duty;
            }
            Err(error) => writeln!(uart, "{measured}: {error}"),
        }
    }
    exit(true)
}
