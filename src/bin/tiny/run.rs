//! `tiny run`.

use std::io::{self, BufWriter, IsTerminal, Write};

use rand_pcg::Pcg64;
use tiny_vm::asm::Program;
use tiny_vm::rand_core::SeedableRng;
use tiny_vm::{
    BigInt, Engine, Fault, FaultKind, HeapMemory, Io, Slot, Step, Stop, Vm, Word, WordSize,
};

use crate::args::Run;
use crate::cells::{self, Cells};
use crate::exit::Exit;
use crate::load::shown;
use crate::terminal::Terminal;
use crate::wide::Wide;
use crate::{render, streams};

pub fn run(args: &Run) -> Result<(), Exit> {
    let program = args.program.load()?;
    let runner = Runner { args, program: &program };
    let limit = args.limits.memory_bytes();
    match program.word_size() {
        WordSize::U8 => runner.predecoded(Box::new([0u8; 1 << 8])),
        WordSize::U16 => runner.predecoded(Box::new([0u16; 1 << 16])),
        WordSize::U32 => runner.predecoded(Wide::with_limit(limit)),
        _ => runner.run(Vm::with_memory(
            &program.code::<BigInt>().unwrap_or_default(),
            HeapMemory::with_limit(limit),
        )),
    }
}

struct Runner<'a> {
    args: &'a Run,
    program: &'a Program,
}

impl Runner<'_> {
    fn predecoded<W: Word + Copy>(&self, memory: impl Cells<W>) -> Result<(), Exit> {
        let code = self.program.code::<W>().unwrap_or_default();
        self.run(Vm::with_memory(&code, memory).predecoded(&mut vec![Slot::EMPTY; code.len()]))
    }

    fn run<W: Word, M: Cells<W>, E: Engine<W>>(&self, mut vm: Vm<'_, W, M, E>) -> Result<(), Exit> {
        if vm.code().is_empty() {
            let message = format!("`{}` holds no code", shown(&self.args.program.file));
            return Err(Exit::BadFile.because(&message, None));
        }
        cells::prepare(vm.memory_mut(), self.program, &self.args.set)?;
        let end = self.run_in_slices(&mut vm)?;
        if self.args.dump {
            let cells = vm
                .memory()
                .in_use()
                .into_iter()
                .map(|(address, value)| format!("\n[{address}] = {value}"));
            Exit::Fault.report(&format!("steps: {}{}", vm.steps(), cells.collect::<String>()))?;
        }
        let (exit, message, help) = match end {
            Ok(Stop::Halted | Stop::WaitingForInput) => return Ok(()),
            Ok(Stop::OutOfFuel) => (
                Exit::OutOfFuel,
                format!("out of fuel at offset {}", vm.offset()),
                Some("raise `--fuel`, or see what runs with `--trace`"),
            ),
            Err(fault) => (
                Exit::Fault,
                fault.to_string(),
                (fault.kind() == FaultKind::MemoryFull).then_some("raise `--memory-limit`"),
            ),
        };
        render::error(&message, self.program.location(vm.offset()).as_ref(), help);
        Err(exit)
    }

    /// The output is flushed after each slice, so that it appears as a long program runs.
    fn run_in_slices<W: Word, M: Cells<W>, E: Engine<W>>(
        &self,
        vm: &mut Vm<'_, W, M, E>,
    ) -> Result<Result<Stop, Fault>, Exit> {
        let slice = match (self.args.trace, W::SIZE) {
            // On a screen, each step's output belongs beside its line of the trace.
            (true, _) if io::stderr().is_terminal() => 1,
            (true, _) | (_, WordSize::Unbounded) => 1 << 12,
            _ => 1 << 20,
        };
        let seed = self.args.seed.map_or_else(getrandom::u64, Ok);
        let seed = seed.map_err(|error| {
            Exit::Fault.because(&format!("no random seed: {error}"), Some("pass `--seed`"))
        })?;
        let (mut generator, mut terminal) = (Pcg64::seed_from_u64(seed), Terminal::new());
        let mut trace = BufWriter::new(streams::errors());
        let fuel = self.args.limits.fuel.unwrap_or(u64::MAX);
        loop {
            let mut host =
                Io::new(&mut terminal).random(&mut generator).random_max(self.args.random_max);
            let slice = u64::min(slice, fuel - vm.steps());
            let mut trace_error = None;
            let end = if self.args.trace {
                vm.run_observed(slice, &mut host, |step| {
                    trace_error = trace_error
                        .take()
                        .or_else(|| writeln!(trace, "{}", trace_line(&step)).err());
                })
            } else {
                vm.run_for(slice, &mut host)
            };
            let traced = trace_error.map_or_else(|| trace.flush(), Err);
            terminal.settle()?;
            traced.map_err(|error| Exit::Fault.after_report_error(&error))?;
            if end != Ok(Stop::OutOfFuel) || vm.steps() == fuel {
                return Ok(end);
            }
        }
    }
}

fn trace_line<W: Word>(Step { offset, instruction, written, .. }: &Step<'_, W>) -> String {
    match written {
        Some((address, value)) => {
            format!("{offset:>5}: {:<24} [{address}] = {value}", instruction.to_string())
        }
        None => format!("{offset:>5}: {instruction}"),
    }
}
