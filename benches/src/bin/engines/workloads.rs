//! The workloads, on each of Tiny's engines and on each peer.

use std::hint::black_box;

use tiny_vm::{Engine, Memory, Slot, Stop, Vm, Word, tiny_module};

use crate::{Outcome, Run, by_hand, peers};

#[derive(Clone, Copy, PartialEq)]
pub enum Fuel {
    None,
    Ample,
    Sliced,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Runner {
    Interpreter(Fuel),
    Predecoded(Fuel),
    Native(Fuel),
    Wasmi,
    Lua,
    Rust,
}

pub struct Workload {
    pub name: &'static str,
    pub expected: &'static [u32],
    pub prepare: fn(Runner) -> Outcome<Run>,
}

/// Runs to the end, and reads the results from the output or the cells.
fn finish<W: Word, M: Memory<W>, E: Engine<W>>(
    vm: Vm<'_, W, M, E>,
    fuel: Fuel,
    read: fn(&str, &M) -> Vec<u32>,
) -> Outcome<Vec<u32>> {
    let (mut vm, mut output) = (vm, Vec::new());
    let vm = black_box(&mut vm);
    loop {
        let stop = match fuel {
            Fuel::None => vm.run(&mut output)?,
            Fuel::Ample | Fuel::Sliced => vm.run_for(
                black_box(if fuel == Fuel::Sliced { 10_000 } else { u64::MAX }),
                &mut output,
            )?,
        };
        if stop != Stop::OutOfFuel {
            return Ok(read(str::from_utf8(&output)?, vm.memory()));
        }
    }
}

fn printed<M>(output: &str, _: &M) -> Vec<u32> {
    output.split(' ').filter_map(|number| number.parse().ok()).collect()
}

fn ones_on_tape(_: &str, cells: &[u16; 65_536]) -> Vec<u32> {
    vec![cells[beaver::cells::TAPE..].iter().copied().map(u32::from).sum()]
}

macro_rules! workloads {
    ($($name:ident $file:literal $read:ident $expected:expr;)*) => {
        $(tiny_module! { mod $name { .native .include $file } })*

        pub const WORKLOADS: &[Workload] = &[$(Workload {
            name: stringify!($name),
            expected: &$expected,
            prepare: |runner| {
                let interpreter = || Vm::with_memory(black_box(&$name::CODE[..]), $name::vm().into_memory());
                Ok(match runner {
                    Runner::Interpreter(fuel) => Box::new(move || finish(interpreter(), fuel, $read)),
                    Runner::Predecoded(fuel) => Box::new(move || {
                        finish(interpreter().predecoded(&mut vec![Slot::EMPTY; $name::CODE.len()]), fuel, $read)
                    }),
                    Runner::Native(fuel) => Box::new(move || finish($name::vm(), fuel, $read)),
                    Runner::Wasmi => peers::wasmi(stringify!($name))?,
                    Runner::Lua => peers::lua(stringify!($name))?,
                    Runner::Rust => Box::new(|| Ok(by_hand::$name(black_box(0)))),
                })
            },
        }),*];
    };
}

workloads! {
    mix "programs/mix.tiny" printed [48, 184];
    primes "programs/primes.tiny" printed [54, 24];
    sort "programs/sort.tiny" printed [0, 255, 225];
    crc8 "programs/crc8.tiny" printed [202];
    calls "programs/calls.tiny" printed [156, 146];
    beaver "programs/beaver.tiny" ones_on_tape [4098];
}
