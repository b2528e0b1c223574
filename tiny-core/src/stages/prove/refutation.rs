//! Words a counterexample as a failing test would.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::explore::{Counterexample, Failure};
use super::variable::{Place, Variable};
use crate::flow::Subject;
use crate::machine::{Instruction, Stop, Word};
use crate::program::claims::{Claims, Comparand, Expectation};
use crate::program::diagnostic::Diagnostic;
use crate::program::integer::Integer;
use crate::program::wording::{brief, counted};

/// The most inputs in a message.
const MOST_LISTED: usize = 64;

pub(super) fn refutation<W: Word>(
    subject: &Subject<'_, W>,
    claims: &Claims,
    variables: &[Variable<W>],
    example: &Counterexample<W>,
) -> Diagnostic {
    let spans = &subject.linked.spans;
    let first_claim = claims.expectations[0].1;
    let at = |offset: usize| spans.get(offset).or(spans.last()).copied().unwrap_or(first_claim);
    let steps = counted(example.steps, "step");
    let mut error = match example.failure {
        Failure::Loops(offset) => {
            Diagnostic::error(at(offset), "refuted: the program never halts, it loops here")
                .with_related(first_claim, "halting is expected here")
        }
        Failure::Faults(kind) => Diagnostic::error(
            at(example.end.offset),
            format!("refuted: the program faults here after {steps}: {kind}"),
        )
        .with_related(first_claim, "halting is expected here"),
        Failure::Breaks(claim, stop) => {
            let (expectation, span) = &claims.expectations[claim];
            let why = format!(
                "{} after {steps}",
                if stop == Stop::Halted { "it halts here" } else { "it is here" }
            );
            Diagnostic::error(
                *span,
                format!("refuted: {}", breach(subject, expectation, example, stop)),
            )
            .with_related(at(example.end.offset), why)
        }
    };

    let has_rust = variables.iter().any(|variable| matches!(variable.place, Place::Rust(_)));
    if !variables.is_empty() {
        error = error.with_note(format!("inputs: {}", inputs(subject, variables)));
    }
    if !example.draws.is_empty() {
        let is_draw = |offset| example.draws.iter().any(|draw| draw.0 == offset);
        let repeats = if matches!(example.failure, Failure::Loops(offset) if is_draw(offset)) {
            ", and so on round the loop"
        } else {
            ""
        };
        error = error.with_note(format!("draws: {}{repeats}", draws(subject, &example.draws)));
    }
    if has_rust {
        error = error.with_help(
            "a Rust value counts as unknown, so every value is tried; a `.const` is known",
        );
    }
    error
}

fn breach<W: Word>(
    subject: &Subject<'_, W>,
    expectation: &Expectation,
    example: &Counterexample<W>,
    stop: Stop,
) -> String {
    let holding = |address: &Integer| {
        address
            .word::<W>()
            .map(|address| {
                format!("{} = {}", cell_name(subject, &address), example.end.get(&address))
            })
            .unwrap_or_default()
    };
    let steps = counted(example.steps, "step");
    match expectation {
        Expectation::Output(text) => {
            let printed =
                if stop == Stop::Halted { "the output is" } else { "the output starts with" };
            format!("{printed} {}, not {}", quoted(&example.end.output), quoted(text.as_bytes()))
        }
        Expectation::Compare { cell, other: Comparand::Cell(other), .. } => {
            format!("the program halts with {} and {}", holding(cell), holding(other))
        }
        Expectation::Compare { cell, .. } => format!("the program halts with {}", holding(cell)),
        Expectation::StepsAtMost(_) | Expectation::Halts if stop == Stop::Halted => {
            format!("the program takes {steps}")
        }
        Expectation::StepsAtMost(_) | Expectation::Halts => {
            format!("the program is still running after {steps}")
        }
    }
}

fn quoted(bytes: &[u8]) -> String {
    let chunks = bytes
        .utf8_chunks()
        .map(|chunk| format!("{}{}", chunk.valid().escape_debug(), chunk.invalid().escape_ascii()));
    format!("\"{}\"", chunks.collect::<String>())
}

fn cell_name<W: Word>(subject: &Subject<'_, W>, address: &W) -> String {
    subject.linked.cells.spell(&Integer::of_word(address))
}

/// Of many inputs, only those that are off the low end of their range are of interest.
fn inputs<W: Word>(subject: &Subject<'_, W>, variables: &[Variable<W>]) -> String {
    let is_low =
        |variable: &Variable<W>| variables.len() > MOST_LISTED && variable.value == variable.first;
    let listed = variables.iter().filter(|variable| !is_low(variable)).map(
        |Variable { place, value, .. }| match place {
            Place::Cell(address) => format!("{} = {}", cell_name(subject, address), brief(value)),
            Place::Rust(word) => format!("the Rust value at offset {} = {value}", word.offsets[0]),
        },
    );
    let low = variables.iter().filter(|variable| is_low(variable)).count();
    let others =
        (low > 0).then(|| format!("{} at the low end of their range", counted(low, "input")));
    let more = (variables.len() - low)
        .checked_sub(MOST_LISTED + 1)
        .map(|more| format!("{} more", more + 1));
    Vec::from_iter(listed.take(MOST_LISTED).chain(more).chain(others)).join(", ")
}

/// Equal draws in a row are counted, as an endless run can have thousands.
fn draws<W: Word>(subject: &Subject<'_, W>, draws: &[(usize, u8)]) -> String {
    let mnemonic =
        |offset| Instruction::decode(&subject.code, offset).map_or("draw", |draw| draw.mnemonic());
    let runs: Vec<_> =
        draws.chunk_by(|a, b| (mnemonic(a.0), a.1) == (mnemonic(b.0), b.1)).collect();
    let listed = runs.iter().map(|run| {
        let times = if run.len() > 1 { format!(" ({} times)", run.len()) } else { String::new() };
        format!("{} = {}{times}", mnemonic(run[0].0), run[0].1)
    });
    listed.collect::<Vec<_>>().join(", ")
}
