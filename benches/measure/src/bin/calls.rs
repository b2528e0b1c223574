//! A native `call` beside the same algorithm and range checks written by hand.
//!
//! `budget` reads the size of each function from the ELF file. Run, this checks that the two agree,
//! and on RV32 counts their instructions.

#![no_std]
#![no_main]

use firmware::{Uart, entry, exit};
use measure::workloads::{self, OutOfRange, Readings};
use measure::{counted, counting_overhead, report};

measure::exit_on_panic!();

// Between calls, a script is its state alone.
const _: () = assert!(size_of::<workloads::pid::script::Script>() == 2 * size_of::<i32>());

const CALLS: usize = 1000;

macro_rules! compare {
    ($name:ident) => {{
        use workloads::$name::script::{Error, Inputs, Outputs, Script, State};

        #[inline(never)]
        #[unsafe(export_name = concat!(stringify!($name), "_script"))]
        fn native(script: &mut Script, inputs: Inputs) -> Result<Outputs, Error> {
            script.call(inputs)
        }

        #[inline(never)]
        #[unsafe(export_name = concat!(stringify!($name), "_by_hand"))]
        fn by_hand(state: &mut State, inputs: Inputs) -> Result<Outputs, OutOfRange> {
            workloads::$name::by_hand(state, inputs)
        }

        let mut script = Script::new();
        let mut state = State::default();
        let mut readings = Readings::WITH_STRAYS;
        let mut totals = [0; 2];
        for _ in 0..CALLS {
            let inputs = workloads::$name::inputs(&mut readings);
            let (own, own_count) = counted(native, &mut script, inputs);
            let (plain, plain_count) = counted(by_hand, &mut state, inputs);
            assert!(own.ok() == plain.ok() && script.state() == state);
            totals = [totals[0] + own_count, totals[1] + plain_count];
        }
        for total in totals {
            report(&mut Uart::start(), stringify!($name), total - CALLS * counting_overhead());
        }
    }};
}

#[entry]
fn main() -> ! {
    compare!(pid);
    compare!(battery);
    compare!(checksum);
    compare!(median);
    compare!(fan);
    compare!(heater);
    exit(true)
}
