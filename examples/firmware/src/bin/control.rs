//! A control loop that calls a script on every tick, with its worst case proved by the build.

#![no_std]
#![no_main]

use firmware::{Uart, entry, exit};
use tiny_vm::{Stop, tiny_module};

tiny_module! {
    /// Moves a fan towards a speed that rises with the temperature, by a limited amount each tick.
    mod fan {
        .const COOL = 30
        .const HOT = 50
        .const FULL = 100
        .const SLEW = 25
        .cell temperature
        .cell speed
        .cell wanted
        .cell left

        .input [temperature]
        .input [speed] 0..=FULL
        .expect [speed] <= FULL
        .expect steps <= 250

                JLS slew [temperature] COOL
                MOV [wanted] FULL
                JGT slew [temperature] HOT
                // wanted = 5 * (temperature - COOL)
                SUB [temperature] COOL
                MOV [wanted] [temperature]
                ADD [wanted] [wanted]
                ADD [wanted] [wanted]
                ADD [wanted] [temperature]

        slew:   MOV [left] SLEW
        nudge:  JEQ done [speed] [wanted]
                JGT slower [speed] [wanted]
                ADD [speed] 2
        slower: SUB [speed] 1
                SUB [left] 1
                JGT nudge [left] 0
        done:   HALT
    }
}

#[entry]
fn main() -> ! {
    let mut uart = Uart::start();
    writeln!(uart, "a tick takes at most {} steps", fan::MAX_STEPS);

    let mut speed = 0;
    for temperature in [20, 34, 45, 80, 255, 40, 10] {
        // A new machine each tick, because the proof takes the other cells to start at zero.
        let mut vm = fan::vm();
        vm.memory_mut()[fan::cells::TEMPERATURE] = temperature;
        vm.memory_mut()[fan::cells::SPEED] = speed;
        if vm.run_for(fan::MAX_STEPS, &mut ()) != Ok(Stop::Halted) {
            exit(false);
        }
        speed = vm.memory()[fan::cells::SPEED];
        writeln!(uart, "{temperature} degrees: fan at {speed}%");
    }
    exit(true)
}
