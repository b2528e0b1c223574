//! The workloads, on each of Tiny's engines and on each peer.

use std::hint::black_box;

use tiny_vm::{Engine, Memory, Slot, Stop, Vm, Word, tiny_module};

use crate::paged_memory::PagedMemory;
use crate::text::Text;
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
    read: fn(&Text, &M) -> Vec<u32>,
) -> Outcome<Vec<u32>> {
    let (mut vm, mut output) = (vm, Text::new());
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
            return Ok(read(&output, vm.memory()));
        }
    }
}

fn printed<M>(output: &Text, _: &M) -> Vec<u32> {
    String::from_utf8_lossy(&output.written)
        .split(' ')
        .filter_map(|number| number.parse().ok())
        .collect()
}

fn digest<M>(output: &Text, _: &M) -> Vec<u32> {
    output.digest()
}

fn ones_on_tape(_: &Text, cells: &[u16; 65_536]) -> Vec<u32> {
    vec![cells[beaver::cells::TAPE..].iter().copied().map(u32::from).sum()]
}

macro_rules! workloads {
    ($($name:ident $file:literal $read:ident $expected:expr, $memory:expr;)*) => {
        $(tiny_module! { mod $name { .native .include $file } })*

        pub const WORKLOADS: &[Workload] = &[$(Workload {
            name: stringify!($name),
            expected: &$expected,
            prepare: |runner| {
                let interpreter = || Vm::with_memory(black_box(&$name::CODE[..]), $memory);
                Ok(match runner {
                    Runner::Interpreter(fuel) => Box::new(move || finish(interpreter(), fuel, $read)),
                    Runner::Predecoded(fuel) => Box::new(move || {
                        finish(interpreter().predecoded(&mut vec![Slot::EMPTY; $name::CODE.len()]), fuel, $read)
                    }),
                    Runner::Native(fuel) => Box::new(move || finish($name::vm_with_memory($memory), fuel, $read)),
                    Runner::Wasmi => peers::wasmi(stringify!($name))?,
                    Runner::Lua => peers::lua(stringify!($name))?,
                    Runner::Rust => Box::new(|| Ok(by_hand::$name(black_box(0)))),
                })
            },
        }),*];
    };
}

workloads! {
    mix "programs/mix.tiny" printed [48, 184], [0; 256];
    primes "programs/primes.tiny" printed [54, 24], [0; 256];
    sort "programs/sort.tiny" printed [0, 255, 225], [0; 256];
    crc8 "programs/crc8.tiny" printed [202], [0; 256];
    calls "programs/calls.tiny" printed [156, 146], [0; 256];
    beaver "programs/beaver.tiny" ones_on_tape [4098], [0; 65_536];
    machine "programs/machine.tiny" printed [188, 192], [0; 256];
    filter "programs/filter.tiny" digest [1160000, 78200000], [0; 256];
    sieve "programs/sieve.tiny" printed [78_498], PagedMemory::with_limit(256 << 20);
}
