//! `tiny turing`.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use tiny_vm::WordSize;
use tiny_vm::turing::{Compiled, Layout, Machine, Options, RunError};

use crate::args::{Emit, Format, LayoutName, Turing};
use crate::convert::encode;
use crate::exit::Exit;
use crate::save::print;
use crate::{load, render};

/// How long `--emit` tries a word size, to see whether its tape is long enough.
const TRIAL_FUEL: u64 = 20_000_000;

pub fn turing(args: &Turing) -> Result<(), Exit> {
    let (name, bytes) = load::read(&args.file)?;
    let machine = Machine::parse(&name, bytes).map_err(Exit::refusal)?;
    render::diagnostics(machine.warnings());
    let mut options = options(args)?;
    loop {
        let compiled = machine.compile(&args.tape, &options).map_err(Exit::refusal)?;
        let wider = wider(compiled.program().word_size())
            .filter(|_| args.word.is_none() && args.tape_cells.is_none());
        let fuel = match (args.emit, wider) {
            (Some(form), None) => return emit(&compiled, form),
            (Some(_), Some(_)) => Some(TRIAL_FUEL),
            (None, _) => args.limits.fuel,
        };
        let mut progress = Progress::new();
        let outcome = compiled.run(fuel, |steps| progress.show(steps));
        progress.clear();
        match (outcome, wider, args.emit) {
            (Err(RunError::OutOfTape), Some(wider), _) => options = options.word_size(wider),
            (_, _, Some(form)) => return emit(&compiled, form),
            (Err(error), ..) => return Err(failure(&error, args)),
            (Ok(finished), ..) => {
                print((finished.tape.join(" ") + "\n").as_bytes())?;
                if args.dump {
                    let own = compiled.machine_steps(&finished);
                    Exit::Fault
                        .report(&format!("steps: {}\nmachine steps: {own}", finished.steps))?;
                }
                if args.dump || machine.halting_states().len() > 1 {
                    Exit::Fault.report(&format!("state: {}", finished.state))?;
                }
                return Ok(());
            }
        }
    }
}

fn options(args: &Turing) -> Result<Options, Exit> {
    let layout = match args.layout {
        LayoutName::Compact => Layout::Compact,
        LayoutName::Classic => Layout::Classic,
        LayoutName::MmovFree if args.tape_cells.is_some() => {
            return Err(Exit::Usage
                .because("the mmov-free layout keeps no cells for `--tape-cells` to count", None));
        }
        LayoutName::MmovFree => Layout::MmovFree,
    };
    let options = Options::new().layout(layout).memory_limit(args.limits.memory_bytes());
    let options = args.word.into_iter().fold(options, Options::word_size);
    Ok(args.tape_cells.into_iter().fold(options, Options::tape_cells))
}

/// The next size with a longer tape.
fn wider(size: WordSize) -> Option<WordSize> {
    [WordSize::U16, WordSize::U32].into_iter().find(|&wider| wider > size)
}

fn emit(compiled: &Compiled, form: Emit) -> Result<(), Exit> {
    match form {
        Emit::Source => print(compiled.source().as_bytes()),
        Emit::Hex => print(&encode(compiled.program(), Format::Hex)?),
    }
}

fn failure(error: &RunError, args: &Turing) -> Exit {
    let (exit, help) = match error {
        RunError::OutOfFuel => (Exit::OutOfFuel, "raise `--fuel`"),
        RunError::MissingTransition { .. } => {
            (Exit::Fault, "add the transition, or list the state under `.halt`")
        }
        RunError::OffLeftEnd => (Exit::Fault, "use `--layout compact`"),
        RunError::MemoryFull => (Exit::Fault, "raise `--memory-limit`"),
        _ if args.tape_cells.is_some() => (Exit::Fault, "raise `--tape-cells`"),
        _ if args.word.is_some() => (Exit::Fault, "use a wider `--word`"),
        _ => (Exit::Fault, "it has used millions of cells, and may never halt"),
    };
    exit.because(&error.to_string(), Some(help))
}

/// A count of steps that rewrites itself, on a terminal only.
struct Progress {
    next_update: Option<Instant>,
    width: usize,
}

impl Progress {
    const INTERVAL: Duration = Duration::from_millis(250);

    fn new() -> Self {
        Self {
            next_update: io::stderr().is_terminal().then(|| Instant::now() + Self::INTERVAL),
            width: 0,
        }
    }

    fn show(&mut self, steps: u64) {
        if let Some(next) = self.next_update.as_mut().filter(|next| **next <= Instant::now()) {
            *next = Instant::now() + Self::INTERVAL;
            let line = format!("running: {} million Tiny steps", steps / 1_000_000);
            self.width = line.len();
            let _ = write!(io::stderr(), "\r{line}");
        }
    }

    fn clear(self) {
        if self.width > 0 {
            let _ = write!(io::stderr(), "\r{:1$}\r", "", self.width);
        }
    }
}
