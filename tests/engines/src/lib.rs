//! Every engine must do exactly what the interpreter does, however a run is sliced.
//!
//! The expansions are compiled here under pedantic lints, with no `std` prelude.

#![cfg(test)]
#![no_std]
#![warn(clippy::pedantic)]

extern crate std;

#[allow(clippy::large_stack_arrays, reason = "a 16-bit Rust value may address any cell")]
mod scripts;

use std::collections::BTreeSet;
use std::format;
use std::string::String;
use std::vec::Vec;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use tiny_vm::{
    Engine, Fault, Host, InputError, Memory, MemoryError, OutputError, Slot, Stop, Vm, Word,
};

include!(concat!(env!("OUT_DIR"), "/modules.rs"));

/// A host whose output is sometimes full and whose input is sometimes late. One call too many or
/// too few puts everything after it out of step.
struct Moody {
    rng: Pcg32,
    output: Vec<u8>,
}

impl Host for Moody {
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        self.rng.random_ratio(7, 8).then(|| self.output.push(byte)).ok_or(OutputError::Full)
    }

    fn read_byte(&mut self) -> Result<Option<u8>, InputError> {
        Ok(self.rng.random_ratio(3, 4).then(|| self.rng.random_range(0..8)))
    }

    fn random_byte(&mut self) -> Option<u8> {
        self.rng.random_ratio(15, 16).then(|| self.rng.random())
    }
}

/// Plain cells. The interpreter reaches them one at a time and a fast path all at once, so
/// `accesses` shows how much was left to the interpreter.
struct Counted<'a, W> {
    cells: Vec<W>,
    accesses: &'a mut u64,
}

impl<W: Word> Memory<W> for Counted<'_, W> {
    fn load(&mut self, address: W) -> Result<W, MemoryError> {
        *self.accesses += 1;
        self.cells.load(address)
    }

    fn store(&mut self, address: W, value: W) -> Result<(), MemoryError> {
        *self.accesses += 1;
        self.cells.store(address, value)
    }

    fn as_plain_cells(&mut self) -> Option<&mut [W]> {
        Some(&mut self.cells)
    }
}

#[derive(Debug, PartialEq)]
struct Snapshot<W> {
    end: Result<Stop, Fault>,
    offset: usize,
    steps: u64,
    cells: Vec<W>,
    output: Vec<u8>,
}

/// The state after each of a series of runs, between which the host changes cells. `ended_early`
/// says which runs are known to end before their fuel does, and so may go without any.
fn history<W: Word + Copy, E: Engine<W>>(
    mut vm: Vm<'_, W, Counted<'_, W>, E>,
    seed: u64,
    ended_early: &[bool],
) -> Vec<Snapshot<W>> {
    let mut rng = Pcg32::seed_from_u64(seed);
    let mut host = Moody { rng: Pcg32::seed_from_u64(!seed), output: Vec::new() };
    let longest_slice = [3, 30, 400][rng.random_range(0..3)];
    let snapshots = (0..24).map(|run| {
        let fuel = rng.random_range(0..=longest_slice);
        let end = if ended_early.get(run) == Some(&true) {
            vm.run(&mut host)
        } else {
            vm.run_for(fuel, &mut host)
        };
        let output = std::mem::take(&mut host.output);
        let snapshot = Snapshot {
            end,
            offset: vm.offset(),
            steps: vm.steps(),
            cells: vm.memory().cells.clone(),
            output,
        };
        if rng.random_ratio(1, 3) {
            vm.memory_mut().cells[rng.random_range(0..14)] = W::from(rng.random_range(0..24));
        }
        if end != Ok(Stop::OutOfFuel) && rng.random_ratio(1, 4) {
            vm.restart();
        }
        snapshot
    });
    snapshots.collect()
}

/// What the programs turned out to exercise.
#[derive(Default)]
struct Coverage {
    ends: BTreeSet<String>,
    steps: u64,
    far_programs: usize,
    /// The accesses that the interpreter made: alone, and beside each of the other engines.
    interpreter: u64,
    predecoded: u64,
    native: u64,
}

type Native<W> = fn(Counted<'_, W>, u64, &[bool]) -> Vec<Snapshot<W>>;

fn compare<W: Word + Copy>(source: &str, code: &[W], native: Native<W>, coverage: &mut Coverage) {
    let from_text = tiny_vm::asm::assemble(source).unwrap().code::<W>().unwrap();
    assert_eq!(code, from_text, "tokens and text disagree on\n{source}");

    coverage.far_programs += usize::from(size_of::<W>() == 1 && code.len() > 300);

    for (seed, cells) in (0..).zip([256, 256, 256, 256, 256, 201, 32, 16]) {
        let zeros = || std::vec![W::from(0); cells];
        let memory = Counted { cells: zeros(), accesses: &mut coverage.interpreter };
        let expected = history(Vm::with_memory(code, memory), seed, &[]);
        let ended_early: Vec<_> =
            expected.iter().map(|after| after.end != Ok(Stop::OutOfFuel)).collect();
        for ended_early in [&[], &ended_early[..]] {
            let mut slots =
                std::vec![Slot::EMPTY; if seed == 4 { code.len() / 2 } else { code.len() }];
            let memory = Counted { cells: zeros(), accesses: &mut coverage.predecoded };
            let predecoded =
                history(Vm::with_memory(code, memory).predecoded(&mut slots), seed, ended_early);
            let memory = Counted { cells: zeros(), accesses: &mut coverage.native };
            for (engine, found) in
                [("predecoded", predecoded), ("native", native(memory, seed, ended_early))]
            {
                let difference =
                    found.iter().zip(&expected).find(|(found, expected)| found != expected);
                assert_eq!(difference, None, "{engine} differs, with seed {seed}, on\n{source}");
            }
        }
        coverage.ends.extend(
            expected.iter().map(|after| format!("{:?}", after.end.map_err(|fault| fault.kind()))),
        );
        coverage.steps += expected.iter().map(|after| after.steps).max().unwrap_or(0);
    }
}

#[test]
fn every_engine_and_both_front_ends_agree() {
    let mut coverage = Coverage::default();
    macro_rules! check {
        ($module:ident, $source:literal) => {
            let native = |cells: Counted<'_, _>, seed, ended_early: &[_]| {
                history($module::vm_with_memory(cells), seed, ended_early)
            };
            compare($source, &$module::CODE, native, &mut coverage);
        };
    }
    include!(concat!(env!("OUT_DIR"), "/checks.rs"));

    let expected = [
        "Err(AddressOutOfRange)",
        "Err(CutOff)",
        "Err(DivisionByZero)",
        "Err(IndexOutOfRange)",
        "Err(JumpOutOfRange)",
        "Err(NegativeShift)",
        "Err(NoRandomSource)",
        "Err(NotACharacter)",
        "Err(OutputFull)",
        "Err(RanOffEnd)",
        "Err(UnknownOpcode)",
        "Ok(Halted)",
        "Ok(OutOfFuel)",
        "Ok(WaitingForInput)",
    ];
    assert_eq!(Vec::from_iter(coverage.ends), expected);
    assert!(coverage.steps > 500_000, "the programs ran only {} steps", coverage.steps);
    assert!(coverage.far_programs > 30);
    // Each of these engines ran twice for each run of the interpreter.
    for (engine, accesses) in [("predecoded", coverage.predecoded), ("native", coverage.native)] {
        let percent = 50 * accesses / coverage.interpreter;
        assert!(percent < 40, "{engine} code left {percent}% of the work to the interpreter");
    }
}
