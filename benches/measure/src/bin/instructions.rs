//! Counts the RV32 instructions that each engine takes for the first steps of each workload.

#![no_std]
#![no_main]

use core::hint::black_box;

use firmware::{Uart, entry, exit};
use measure::{Opaque, report, retired};
use tiny_vm::{Engine, Memory, Stop, Vm, Word, tiny_module};

measure::exit_on_panic!();

const STEPS: u64 = 100_000;

#[inline(never)]
fn count<W: Word, M: Memory<W>, E: Engine<W>>(name: &str, vm: &mut Vm<'_, W, M, E>) {
    let start = retired();
    let end = black_box(vm).run_for(black_box(STEPS), &mut Opaque);
    let instructions = retired() - start;
    if end != Ok(Stop::OutOfFuel) {
        exit(false);
    }
    report(&mut Uart::start(), name, instructions);
}

macro_rules! workloads {
    ($($name:ident $file:literal)*) => {$({
        tiny_module! { mod $name { .native .include $file } }

        #[inline(never)]
        fn workload() {
            let interpreter = || Vm::with_memory(&$name::CODE, $name::vm().into_memory());
            count(concat!("interpreter ", stringify!($name)), &mut interpreter());
            count(concat!("native ", stringify!($name)), &mut $name::vm());
        }
        workload();
    })*};
}

#[entry]
fn main() -> ! {
    workloads! {
        mix "../programs/mix.tiny"
        primes "../programs/primes.tiny"
        sort "../programs/sort.tiny"
        crc8 "../programs/crc8.tiny"
        calls "../programs/calls.tiny"
        beaver "../programs/beaver.tiny"
    }
    exit(true)
}
