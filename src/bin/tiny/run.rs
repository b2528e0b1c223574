//! `tiny run`.

use std::io::{self, BufWriter, IsTerminal, Write};

use tiny_vm::__private::Effect;
use tiny_vm::__private::command::{Case, Details};
use tiny_vm::asm::Program;
use tiny_vm::{BigInt, Engine, Fault, FaultKind, HeapMemory, Slot, Stop, Vm, Word, WordSize};

use crate::args::Run;
use crate::cells::{self, Cells};
use crate::exit::{Exit, report_or};
use crate::paged_memory::PagedMemory;
use crate::profile::Profile;
use crate::terminal::{Printing, Terminal};
use crate::trace::Spelling;
use crate::{contract, render, replay, streams};

pub fn run(args: &Run) -> Result<(), Exit> {
    Runner { args, program: &args.program.load()?, printing: Printing::Shown }.start()
}

/// Shows where a proof's run spends its steps. What it prints is dropped.
pub fn profile(program: &Program, case: &Case, args: Run) -> Result<(), Exit> {
    let set = replay::settings(case);
    let draws = case.draws.clone();
    let input = Some(case.input.clone());
    let args = Run { set, draws, input, profile: true, ..args };
    Runner { args: &args, program, printing: Printing::Discarded }.start()
}

struct Runner<'a> {
    args: &'a Run,
    program: &'a Program,
    printing: Printing,
}

impl Runner<'_> {
    fn start(&self) -> Result<(), Exit> {
        let limit = self.args.limits.memory_bytes();
        match self.program.word_size() {
            WordSize::U8 => self.predecoded(Box::new([0u8; 1 << 8])),
            WordSize::U16 => self.predecoded(Box::new([0u16; 1 << 16])),
            WordSize::U32 => self.predecoded(PagedMemory::<u32>::with_limit(limit)),
            // The handlers of the predecoded engine take long to compile, for each type of word.
            WordSize::I16 => self.interpreted(Box::new([0i16; 1 << 15])),
            WordSize::I32 => self.interpreted(PagedMemory::<i32>::with_limit(limit)),
            WordSize::I64 => self.interpreted(PagedMemory::<i64>::with_limit(limit)),
            _ => self.interpreted(HeapMemory::<BigInt>::with_limit(limit)),
        }
    }

    fn interpreted<W: Word>(&self, memory: impl Cells<W>) -> Result<(), Exit> {
        self.run(Vm::with_memory(&self.program.code::<W>().unwrap_or_default(), memory))
    }

    fn predecoded<W: Word + Copy>(&self, memory: impl Cells<W>) -> Result<(), Exit> {
        let code = self.program.code::<W>().unwrap_or_default();
        self.run(Vm::with_memory(&code, memory).predecoded(&mut vec![Slot::EMPTY; code.len()]))
    }

    fn spelling(&self) -> Spelling<'_> {
        Spelling(self.args.names.then(|| Details::of(self.program)))
    }

    fn run<W: Word, M: Cells<W>, E: Engine<W>>(&self, mut vm: Vm<'_, W, M, E>) -> Result<(), Exit> {
        if vm.code().is_empty() {
            return Err(self.args.program.no_code());
        }
        cells::prepare(vm.memory_mut(), self.program, &self.args.set)?;
        let mut profile = self.args.profile.then(|| Profile::new(self.program, vm.code().len()));
        let end = self.run_in_slices(&mut vm, &mut profile)?;
        if self.args.dump {
            let in_use = vm.memory().in_use().into_iter();
            let cells = in_use
                .filter_map(|(address, value)| self.spelling().cell(&address, &value))
                .map(|cell| format!("\n{cell}"));
            report_or(Exit::Fault, &format!("steps: {}{}", vm.steps(), cells.collect::<String>()))?;
        }

        let shows_cells = self.args.dump || self.args.trace || self.args.profile;
        let prints =
            || Details::of(self.program).has_effect(|effect| matches!(effect, Effect::Print(_)));
        if contract::is_described(self.program)
            && !shows_cells
            && !prints()
            && end == Ok(Stop::Halted)
        {
            render::note(
                "to see the script's outputs and state, add `--dump --names`; `--set` gives it inputs",
            );
        }
        profile.map_or(Ok(()), |profile| report_or(Exit::Fault, &profile.report()))?;
        let (exit, message, help) = match end {
            Ok(Stop::Halted | Stop::WaitingForInput) => return Ok(()),
            Ok(Stop::OutOfFuel) => (
                Exit::OutOfFuel,
                format!("out of fuel at offset {}", vm.offset()),
                Some("raise `--fuel`, or see what runs with `--trace` or `--profile`"),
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
        profile: &mut Option<Profile<'_>>,
    ) -> Result<Result<Stop, Fault>, Exit> {
        let slice = match (self.args.trace, W::SIZE) {
            // On a screen, each step's output belongs beside its line of the trace.
            (true, _) if io::stderr().is_terminal() => 1,
            (true, _) | (_, WordSize::Unbounded) => 1 << 12,
            _ => 1 << 20,
        };
        let mut terminal = Terminal::new(self.args, self.printing)?;
        let mut trace = self.args.trace.then(|| BufWriter::new(streams::stderr()));
        let fuel = self.args.limits.fuel.unwrap_or(u64::MAX);
        loop {
            let slice = u64::min(slice, fuel - vm.steps());
            let mut traced = Ok(());
            let end = if trace.is_some() || profile.is_some() {
                vm.run_observed(slice, &mut terminal, |step| {
                    profile.iter_mut().for_each(|profile| profile.count(step.offset));
                    if let (Some(trace), Ok(())) = (&mut trace, &traced) {
                        traced = writeln!(trace, "{}", self.spelling().step(&step));
                    }
                })
            } else {
                vm.run_for(slice, &mut terminal)
            };
            let traced = traced.and_then(|()| trace.iter_mut().try_for_each(Write::flush));
            terminal.flush_and_check()?;
            traced.map_err(|error| Exit::Fault.after_report_error(&error))?;
            if end != Ok(Stop::OutOfFuel) || vm.steps() == fuel {
                return Ok(end);
            }
        }
    }
}
