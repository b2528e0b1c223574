//! Calls one workload on one engine, and reports what that took. Features choose the two.

#![no_std]
#![no_main]

mod peer;
mod workload;

use core::hint::black_box;

use firmware::{Uart, entry, exit};
use measure::workloads::Readings;
use measure::{counted, counting_overhead, report, stack_used};
use workload::script::{self, Inputs};

/// An image, a WebAssembly module or Lua's bytecode.
const SCRIPT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/script"));
const CALLS: usize = 1000;

type Updatable = script::Updatable<128, { script::CELL_COUNT.next_power_of_two() }>;

type Room<'r> = script::Room<'r, 128, { script::CELL_COUNT.next_power_of_two() }, 32>;

#[derive(Default)]
struct Totals {
    instructions: usize,
    /// A hash of all the results.
    results: usize,
}

/// `call` gives the workload's one output, unless it fails.
fn measure<S>(state: &mut S, call: fn(&mut S, Inputs) -> Option<u16>, totals: &mut Totals) {
    let mut readings = Readings::IN_RANGE;
    for _ in 0..CALLS {
        let (result, count) = counted(call, state, workload::inputs(&mut readings));
        let Some(result) = result else { exit(false) };
        totals.instructions += count - counting_overhead();
        totals.results = totals.results.wrapping_mul(31).wrapping_add(result.into());
    }
}

/// The engine lives on the stack, so that the depth of that counts its RAM.
fn run(totals: &mut Totals) {
    if cfg!(feature = "interpreted") {
        let mut script = Updatable::new();
        if script.load(black_box(SCRIPT), u64::MAX).is_err() {
            exit(false);
        }
        measure(
            &mut script,
            |script, inputs| script.call(inputs).ok().map(workload::result),
            totals,
        );
    } else if cfg!(feature = "translated") {
        let mut room = Room::new();
        let mut script = script::Translated::new(&mut room);
        if script.load(black_box(SCRIPT), u64::MAX).is_err() {
            exit(false);
        }
        measure(
            &mut script,
            |script, inputs| script.call(inputs).ok().map(workload::result),
            totals,
        );
    } else if cfg!(feature = "native") {
        measure(
            &mut script::Script::new(),
            |script, inputs| script.call(inputs).ok().map(workload::result),
            totals,
        );
    } else if cfg!(feature = "rust") {
        measure(
            &mut script::State::default(),
            |state, inputs| workload::by_hand(state, inputs).ok().map(workload::result),
            totals,
        );
    } else if cfg!(feature = "peer") {
        let Some(mut peer) = peer::Peer::load(SCRIPT) else { exit(false) };
        measure(&mut peer, workload::call_peer, totals);
    } else {
        measure(&mut (), |(), _| Some(0), totals);
    }
}

#[entry]
fn main() -> ! {
    let mut totals = Totals::default();
    let stack = stack_used(&mut || run(&mut totals));
    let heap = if cfg!(feature = "peer") { peer::heap_used() } else { 0 };
    let mut uart = Uart::start();
    report(&mut uart, "instructions", totals.instructions);
    report(&mut uart, "results", totals.results);
    report(&mut uart, "memory", stack + heap);
    exit(true)
}
