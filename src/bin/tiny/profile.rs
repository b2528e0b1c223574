//! Counts where a run spends its steps.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use tiny_vm::__private::command::Details;
use tiny_vm::asm::Program;

use crate::trace::clipped;

pub struct Profile<'a> {
    program: Details<'a>,
    /// The main program, which is all that no other holds, and then each subroutine.
    routines: Vec<Routine>,
    /// For each offset: its routine, and the steps that started there.
    offsets: Vec<(usize, u64)>,
    /// The routines that are under way, and the step at which each was entered.
    open: Vec<(usize, u64)>,
    steps: u64,
}

#[derive(Default)]
struct Routine {
    name: String,
    calls: u64,
    /// With those of what it calls.
    steps: u64,
}

impl<'a> Profile<'a> {
    pub fn new(program: &'a Program, words: usize) -> Self {
        let program = Details::of(program);
        let mut offsets = vec![(0, 0); words];
        let mut routines = vec![Routine { name: "(main)".into(), ..Routine::default() }];
        for (name, Range { start, end }) in
            program.outline().into_iter().flat_map(|outline| outline.subroutines)
        {
            offsets[start..end].fill((routines.len(), 0));
            routines.push(Routine { name, ..Routine::default() });
        }
        Self { program, routines, offsets, open: Vec::new(), steps: 0 }
    }

    #[inline]
    pub fn count(&mut self, offset: usize) {
        let (routine, steps) = &mut self.offsets[offset];
        *steps += 1;
        let routine = *routine;
        if self.open.last().is_none_or(|&(last, _)| last != routine) {
            // With no recursion, one that is under way can only have been returned to.
            if let Some(place) = self.open.iter().position(|&(open, _)| open == routine) {
                self.close_from(place + 1);
            } else {
                self.open.push((routine, self.steps));
                self.routines[routine].calls += 1;
            }
        }
        self.steps += 1;
    }

    fn close_from(&mut self, place: usize) {
        for (routine, since) in self.open.drain(place..) {
            self.routines[routine].steps += self.steps - since;
        }
    }

    /// A table of the lines, and one of the subroutines if any ran. The hottest come first.
    pub fn report(mut self) -> String {
        self.close_from(0);
        let mut lines = BTreeMap::new();
        let mut own = vec![0; self.routines.len()];
        for (offset, &(routine, steps)) in
            self.offsets.iter().enumerate().filter(|(_, (_, steps))| *steps > 0)
        {
            let quote = self.program.quote(offset);
            let line = quote.as_ref().map_or(("", offset), |quote| (quote.file, quote.line));
            let text = || {
                quote.map_or_else(
                    || {
                        self.program
                            .linked
                            .instruction_at(offset)
                            .map(|found| clipped(&found.to_string()))
                            .unwrap_or_default()
                    },
                    |quote| clipped(quote.whole_line),
                )
            };
            lines.entry(line).or_insert_with(|| (0, text())).0 += steps;
            own[routine] += steps;
        }
        let share =
            |steps: u64| format!("{steps:>12} {:>5.1}%", 100.0 * steps as f64 / self.steps as f64);

        let place = |(file, line): (&str, usize)| {
            if file.is_empty() { format!("offset {line}") } else { format!("{file}:{line}") }
        };
        let mut lines: Vec<_> =
            lines.into_iter().map(|(line, (steps, text))| (steps, place(line), text)).collect();
        lines.sort_by_key(|&(steps, ..)| Reverse(steps));
        let width = lines.iter().map(|(_, place, _)| place.chars().count()).max().unwrap_or(0);
        let mut table = format!("{:>12} {:>6}  line", "steps", "share");
        table.extend(
            lines.iter().map(|(steps, place, text)| {
                format!("\n{}  {place:<width$}  {text}", share(*steps))
            }),
        );

        let mut routines: Vec<_> =
            self.routines.iter().zip(own).filter(|(routine, _)| routine.calls > 0).collect();
        routines.sort_by_key(|&(_, own)| Reverse(own));
        if routines.len() > 1 {
            table += &format!(
                "\n\n{:>12} {:>6} {:>12} {:>10}  subroutine",
                "own steps", "share", "with callees", "calls"
            );
            table.extend(routines.iter().map(|(Routine { name, calls, steps }, own)| {
                format!("\n{} {steps:>12} {calls:>10}  {name}", share(*own))
            }));
        }
        table
    }
}
