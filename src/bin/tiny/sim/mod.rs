//! `tiny sim`: calls a script once a tick, and writes its fields as CSV.

mod dialect;
mod header;
mod log;
mod number;
mod plot;
mod script;
mod signal;
mod system;
mod trace;

use std::io::{self, Write};

use crate::args::{ProgramFile, Sim};
use crate::exit::Exit;
use crate::save::{refuse_to_overwrite, save};
use crate::streams::{self, is_standard_stream};
use log::Log;
use script::Script;
use signal::{Kind, Role};
use system::System;
use trace::Trace;

pub fn sim(args: &Sim) -> Result<(), Exit> {
    let sources = || {
        [Some(&args.program.file), args.plant.as_ref(), args.inputs.as_ref()].into_iter().flatten()
    };
    if sources().filter(|path| is_standard_stream(path)).count() > 1 {
        return Err(Exit::Usage.because("only one file can be standard input", None));
    }
    if let Some(output) = &args.plot {
        plot::check_name(output)?;
        sources().try_for_each(|source| refuse_to_overwrite(source, output))?;
    }
    let script = Script::load(&args.program, args.seed)?;
    let plant = args.plant.as_ref().map(|file| {
        let file = ProgramFile {
            file: file.clone(),
            no_check: args.program.no_check,
            ..ProgramFile::default()
        };
        Script::load(&file, !args.seed)
    });
    let mut system = System::new(script, plant.transpose()?)?;
    system.apply_settings(&args.set)?;
    let mut log =
        args.inputs.as_deref().map(|path| Log::open(path, &system.signals)).transpose()?;
    require_inputs(&system, log.as_ref())?;
    let mut trace =
        args.plot.as_ref().map(|_| Trace::new(&system.signals, &args.show)).transpose()?;

    let outcome = run(&mut system, log.as_mut(), trace.as_mut(), args.ticks.map(u64::from));
    // The ticks before a failure are what one most wants to see.
    if let Some((path, trace)) = args.plot.as_ref().zip(trace.filter(|trace| trace.ticks > 0)) {
        save(path, plot::draw(&trace, &system.signals, &system.title())?.as_bytes())?;
    }
    outcome
}

fn require_inputs(system: &System, log: Option<&Log>) -> Result<(), Exit> {
    let has_column = |place| log.is_some_and(|log| log.has_column(place));
    let missing = system
        .signals
        .iter()
        .enumerate()
        .filter(|&(place, signal)| signal.role == Role::Input && !has_column(place));
    let missing: Vec<_> = missing.map(|(_, signal)| &signal.name).collect();
    let Some(first) = missing.first() else { return Ok(()) };
    let mut names: Vec<_> = missing.iter().take(8).map(|name| format!("`{name}`")).collect();
    names.extend((missing.len() > names.len()).then(|| format!("{} more", missing.len() - 8)));
    let names = names.join(", ");
    let help = format!(
        "give it a column in the file of `--inputs`, or hold it with `--set '{first}=VALUE'`"
    );
    Err(match log {
        Some(log) => Exit::BadFile
            .because(&format!("{} has no column for {names}", log.header_place()), Some(&help)),
        None => Exit::Usage.because(&format!("no value is given for {names}"), Some(&help)),
    })
}

fn run(
    system: &mut System,
    mut log: Option<&mut Log>,
    mut trace: Option<&mut Trace>,
    ticks: Option<u64>,
) -> Result<(), Exit> {
    // It flushes when it is dropped, so the rows before an error are written too.
    let mut table = Table { writer: csv::Writer::from_writer(streams::output()), is_closed: false };
    let must_finish = trace.is_some() || log.as_ref().is_some_and(|log| log.has_expectations());
    table.write(must_finish, |writer| {
        writer.write_record(
            ["tick"].into_iter().chain(system.signals.iter().map(|signal| signal.name.as_str())),
        )
    })?;
    for tick in 1..=ticks.unwrap_or(u64::MAX) {
        if let Some(log) = &mut log
            && !log.read_row(&system.signals, &mut system.values)?
        {
            log.check_length(tick - 1, ticks)?;
            break;
        }
        system.tick().map_err(|failure| {
            let row = log.as_ref().map_or(String::new(), |log| format!(" ({})", log.row_place()));
            failure.exit.because(&format!("at tick {tick}{row}: {}", failure.cause), failure.help)
        })?;
        table.write(must_finish, |writer| write_row(writer, tick, system))?;
        if let Some(trace) = &mut trace {
            trace.add(&system.values);
        }
        if let Some(log) = &log {
            log.compare(tick, &system.signals, &system.values)?;
        }
    }
    table.write(must_finish, |writer| Ok(writer.flush()?))
}

struct Table<W: Write> {
    writer: csv::Writer<W>,
    /// Whether its reader has gone, as after `| head`.
    is_closed: bool,
}

impl<W: Write> Table<W> {
    /// A closed pipe ends the command, unless it `must_finish` a test or a plot.
    fn write(
        &mut self,
        must_finish: bool,
        write: impl FnOnce(&mut csv::Writer<W>) -> csv::Result<()>,
    ) -> Result<(), Exit> {
        if self.is_closed {
            return Ok(());
        }
        let error = match write(&mut self.writer).map_err(csv::Error::into_kind) {
            Ok(()) => return Ok(()),
            Err(csv::ErrorKind::Io(error)) => error,
            Err(other) => io::Error::other(format!("{other:?}")),
        };
        self.is_closed = true;
        match Exit::BadFile.after_write_error(&error) {
            Exit::Success if must_finish => Ok(()),
            exit => Err(exit),
        }
    }
}

fn write_row(writer: &mut csv::Writer<impl Write>, tick: u64, system: &System) -> csv::Result<()> {
    let mut digits = itoa::Buffer::new();
    writer.write_field(digits.format(tick))?;
    for (signal, &value) in system.signals.iter().zip(&system.values) {
        match &signal.kind {
            Kind::Enum(_) => writer.write_field(signal.spell(value))?,
            Kind::Flag | Kind::Number => writer.write_field(digits.format(value))?,
        }
    }
    writer.write_record(None::<&[u8]>)
}
