//! A `Translated` beside an `Updatable`, on scripts that neither was tuned on. It checks that the two
//! agree, and on RV32 counts their instructions.

#![no_std]
#![no_main]

use firmware::{Uart, entry, exit};
use measure::workloads::Readings;
use measure::{counted, counting_overhead, report};

measure::exit_on_panic!();

const CALLS: usize = 1000;

macro_rules! compare {
    ($name:literal, $file:literal, |$readings:ident| { $($field:ident: $value:expr),* }) => {{
        tiny_vm::tiny_module! { mod script { .include $file } }

        const CELLS: usize = script::CELL_COUNT.next_power_of_two();
        let mut updatable = script::Updatable::<0, CELLS>::new();
        let mut room = script::Room::<{ script::CODE.len() }, CELLS, { script::Translated::SLOT_COUNT }>::new();
        let mut translated = script::Translated::new(&mut room);
        let mut $readings = Readings::IN_RANGE;
        let mut totals = [0; 2];
        for _ in 0..CALLS {
            let inputs = script::Inputs { $($field: $value),* };
            let (expected, slow) = counted(script::Updatable::call, &mut updatable, inputs);
            let (found, fast) = counted(script::Translated::call, &mut translated, inputs);
            assert!(found.is_ok() && found.ok() == expected.ok());
            totals = [totals[0] + slow, totals[1] + fast];
        }
        for total in totals {
            report(&mut Uart::start(), $name, total - CALLS * counting_overhead());
        }
    }};
}

#[entry]
fn main() -> ! {
    compare!("rescale", "../../examples/programs/scripts/rescale.tiny", |readings| {
        x: readings.bits(), low: readings.up_to(20_000), high: 40_000 + readings.up_to(20_000), top: readings.bits()
    });
    compare!("encoder", "../../examples/programs/scripts/encoder.tiny", |readings| {
        a: readings.up_to(1) == 1, b: readings.up_to(1) == 1
    });
    compare!("barometer", "../../examples/programs/scripts/barometer.tiny", |readings| {
        raw_pressure: u32::from(readings.bits()) << 8,
        raw_temperature: u32::from(readings.bits()) << 8,
        trim: [0; 6].map(|_| readings.bits())
    });
    compare!("thermostat", "../../examples/programs/contracts/thermostat.tiny", |readings| {
        target: 500 + readings.up_to(2500).cast_signed(), temperature: readings.up_to(4000).cast_signed()
    });
    compare!("unstuff", "../../examples/programs/contracts/unstuff.tiny", |readings| {
        frame: [0; 32].map(|_| 1 + readings.up_to(5) as u8), length: 1 + readings.up_to(31) as u8
    });
    exit(true)
}
