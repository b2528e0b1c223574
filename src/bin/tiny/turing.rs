//! `tiny turing`.

use tiny_vm::WordSize;
use tiny_vm::turing::{Compiled, Finished, Layout, Machine, Options, RunError};

use crate::args::{Emit, Format, LayoutName, Turing};
use crate::convert::encode;
use crate::exit::{Exit, report_or};
use crate::picture::Diagram;
use crate::save::{print, refuse_to_overwrite, save};
use crate::{load, progress, render, streams};

/// How long `--emit` tries a word size, to see whether its tape is long enough.
const TRIAL_FUEL: u64 = 20_000_000;

pub fn turing(args: &Turing) -> Result<(), Exit> {
    args.picture.iter().try_for_each(|path| refuse_to_overwrite(&args.file, path))?;
    let (name, bytes) = load::read(&args.file)?;
    let machine = Machine::parse(&name, bytes).map_err(Exit::refusal)?;
    render::diagnostics(machine.warnings());
    let mut options = options(args)?;
    loop {
        let compiled = machine.compile(&args.tape, &options).map_err(Exit::refusal)?;
        let may_widen = args.word.is_none() && args.tape_cells.is_none();
        let wider = if may_widen { wider(compiled.program().word_size()) } else { None };
        let fuel = match (args.emit, wider) {
            (Some(form), None) => return emit(&compiled, form),
            (Some(_), Some(_)) => Some(TRIAL_FUEL),
            (None, _) => args.limits.fuel,
        };
        let tell = |steps: u64| {
            progress::tell(format!("running: {} million Tiny steps", steps / 1_000_000))
        };
        let mut diagram = args.picture.as_ref().map(|path| (path, Diagram::new()));
        let outcome = progress::showing(|| match &mut diagram {
            Some((_, diagram)) => compiled.run_watched(fuel, tell, |moment| diagram.add(moment)),
            None => compiled.run(fuel, tell),
        });
        if let (Err(RunError::OutOfTape), Some(wider)) = (&outcome, wider) {
            options = options.word_size(wider);
            continue;
        }
        if let Some((path, diagram)) = diagram {
            let png = diagram.png().map_err(|error| {
                Exit::BadFile.because(&format!("cannot draw the picture: {error}"), None)
            })?;
            save(path, &png)?;
        }
        return match (outcome, args.emit) {
            (_, Some(form)) => emit(&compiled, form),
            (Err(error), _) => Err(failure(&error, args)),
            (Ok(finished), _) => conclude(&machine, &compiled, &finished, args),
        };
    }
}

fn conclude(
    machine: &Machine,
    compiled: &Compiled,
    finished: &Finished<'_>,
    args: &Turing,
) -> Result<(), Exit> {
    // The picture may have taken standard output.
    if !args.picture.as_deref().is_some_and(streams::is_standard_stream) {
        print((finished.tape.join(" ") + "\n").as_bytes())?;
    }
    if args.dump {
        report_or(
            Exit::Fault,
            &format!(
                "steps: {}\nmachine steps: {}",
                finished.steps,
                compiled.machine_steps(finished)
            ),
        )?;
    }
    if args.dump || machine.halting_states().len() > 1 {
        report_or(Exit::Fault, &format!("state: {}", finished.state))?;
    }
    Ok(())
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
