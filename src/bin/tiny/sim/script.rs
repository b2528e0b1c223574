//! A script with a contract, and one call of it.

use std::io::Write;
use std::ops::RangeInclusive;

use rand_pcg::Pcg64;
use tiny_vm::__private::asm::{ClauseRole, Field, Interval, Linked, Moment};
use tiny_vm::__private::command::{ClauseChecker, Details, Extras, Integer};
use tiny_vm::asm::Program;
use tiny_vm::rand_core::{Rng, SeedableRng};
use tiny_vm::{Host, OutputError, Stop, Vm, Word};

use crate::args::{FileKind, ProgramFile};
use crate::exit::Exit;
use crate::words::with_code;
use crate::{contract, image, load, streams};

/// As many as a module's `Script` may have.
const MOST_CELLS: u64 = *Linked::MODULE_CELLS.end();
/// The steps that a tick may take, if `--no-check` has left it without a worst case.
const UNPROVED_STEPS: u64 = 10_000_000;

/// Runs the code on these cells, with so much fuel.
type Machine = Box<dyn FnMut(&mut [i64], u64, &mut Surroundings) -> Result<Stop, tiny_vm::Fault>>;

pub struct Script {
    pub name: String,
    pub program: Program,
    /// The cells that a call starts with. It leaves them as they are.
    pub start: Vec<i64>,
    /// The cells that the last call ended with.
    pub end: Vec<i64>,
    machine: Machine,
    surroundings: Surroundings,
    clauses: ClauseChecker,
    /// Whether it has just been proved, so that only what the proof assumes needs checking.
    is_proved: bool,
}

/// Why a tick failed.
pub struct Failure {
    pub exit: Exit,
    pub cause: String,
    pub help: Option<&'static str>,
}

/// Standard output is for the CSV, so what a script prints goes to standard error.
struct Surroundings(Pcg64);

impl Host for Surroundings {
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        streams::stderr().write_all(&[byte]).map_err(|_| OutputError::Failed)
    }

    fn random_byte(&mut self) -> Option<u8> {
        Some(self.0.next_u32() as u8)
    }
}

impl Script {
    pub fn load(file: &ProgramFile, seed: u64) -> Result<Self, Exit> {
        let name = load::shown(&file.file);
        let program = file.load()?;
        let refuse = |cause: &str, help| {
            Err(Exit::BadFile.because(&format!("`{name}` {cause}"), Some(help)))
        };
        let linked = Details::of(&program).linked;
        if contract::is_opaque(&program) {
            return refuse(
                "is compact, so it does not name its fields",
                "use its source, or an image without `--compact`",
            );
        } else if !contract::exists(&program) {
            return refuse("has no contract", "add an `.output` or a `.state`, or use `tiny run`");
        } else if program.word_size().bytes().is_none() {
            return refuse("has unbounded words", "use a fixed word, as a `Script` must");
        }
        let is_proved = match file.kind() {
            _ if file.no_check => false,
            FileKind::Source => image::is_proved(&program),
            _ => {
                image::prove_listing(file, &program, load::assembler(Extras::default()))?.is_some()
            }
        };
        if is_proved && linked.cells_used() > MOST_CELLS {
            return refuse(
                "reaches more cells than a `Script` can have",
                "keep it to the first 65536",
            );
        }
        // Without a proof, an `MMOV` may reach any.
        let cell_count = if is_proved {
            linked.cells_used()
        } else {
            linked.cells_used().clamp(*Linked::MODULE_CELLS.start(), MOST_CELLS)
        };
        if linked.contract.iter().any(|field| address(field) as u64 + field.count() > cell_count) {
            return refuse(
                "has a field beyond the cells that a `Script` can have",
                "keep it to the first 65536",
            );
        }
        Ok(Self {
            name,
            start: vec![0; cell_count as usize],
            end: vec![0; cell_count as usize],
            machine: with_code!(program, |code| machine(code)),
            surroundings: Surroundings(Pcg64::seed_from_u64(seed)),
            clauses: Details::of(&program).clause_checker(),
            is_proved,
            program,
        })
    }

    pub fn fields(&self) -> &[Field] {
        contract::fields(&self.program)
    }

    pub fn word_range(&self) -> RangeInclusive<i64> {
        Interval::of_word(self.program.word_size()).map_or(0..=0, |word| word.in_primitive())
    }

    /// The first clause of this role that the cells break.
    pub fn broken(&self, role: ClauseRole, at_end: &[i64]) -> Option<&str> {
        let cell = |moment, address: &Integer| {
            let cells = if moment == Moment::Start { &self.start } else { at_end };
            let value = address.to::<usize>().and_then(|address| cells.get(address));
            value.map_or(Integer::default(), |&value| value.into())
        };
        self.clauses.broken(role, cell).next()
    }

    pub fn call(&mut self) -> Result<(), Failure> {
        let failure = |exit, name: &str, cause: String| Failure {
            exit,
            cause: format!("`{name}` {cause}"),
            help: None,
        };
        if let Some(clause) = self.broken(ClauseRole::Requires, &self.start) {
            return Err(failure(
                Exit::BadFile,
                &self.name,
                format!("is given inputs that break `{clause}`"),
            ));
        }
        self.end.copy_from_slice(&self.start);
        let fuel = self.program.max_steps().unwrap_or(UNPROVED_STEPS);
        let (exit, cause) = match (self.machine)(&mut self.end, fuel, &mut self.surroundings) {
            Ok(Stop::Halted) if self.is_proved => return Ok(()),
            Ok(Stop::Halted) => {
                let mut broken = [ClauseRole::Invariant, ClauseRole::Ensures]
                    .into_iter()
                    .filter_map(|role| self.broken(role, &self.end));
                let Some(clause) = broken.next() else { return Ok(()) };
                (Exit::Fault, format!("breaks `{clause}`"))
            }
            Ok(Stop::OutOfFuel) => {
                (Exit::OutOfFuel, format!("is still running after {fuel} steps"))
            }
            Ok(Stop::WaitingForInput) => {
                (Exit::Fault, "reads a byte, and a simulation has none to give".into())
            }
            Err(fault) => (Exit::Fault, format!("faults: {fault}")),
        };
        Err(failure(exit, &self.name, cause))
    }
}

/// Of a field's first cell.
pub fn address(field: &Field) -> usize {
    field.address.to::<u32>().unwrap_or(u32::MAX) as usize
}

fn machine<W: Word>(code: Vec<W>) -> Machine {
    let mut words = Vec::new();
    Box::new(move |cells, fuel, surroundings| {
        words.clear();
        words.extend(cells.iter().map(|&value| W::from_wide(value.into()).unwrap_or(W::ZERO)));
        let stop = Vm::with_memory(&code, &mut words[..]).run_for(fuel, surroundings);
        for (cell, word) in cells.iter_mut().zip(&words) {
            *cell = word.to_wide().unwrap_or(0) as i64;
        }
        stop
    })
}
