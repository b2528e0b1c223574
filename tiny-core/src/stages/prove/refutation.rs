//! Words a counterexample as a failing test would.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::state::State;
use super::variable::{Place, Variable};
use super::verdict::Refutation;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::{brief, counted, joined};
use crate::ir::claims::{Claim, ClaimId, Claims, Expectation};
use crate::ir::condition::{Condition, Moment, Node};
use crate::ir::linked::{Array, Linked};
use crate::machine::{FaultKind, Stop, Word, WordSize};
use crate::numbers::integer::Integer;
use crate::numbers::operator::Operator;

/// The most inputs in a message.
const MOST_LISTED: usize = 64;
/// The most draws in a message, where equal ones in a row count once.
const MOST_DRAWS: usize = 1000;
/// The most cells, and likewise comparisons, that are shown of a claim.
const MOST_COMPARISONS: usize = 8;

/// What a run did wrong.
pub(super) enum Failure {
    /// It comes back to the same state, by way of the instruction at this offset.
    Loops(usize),
    Faults(FaultKind),
    Wraps(Wrap),
    /// It broke a claim, and was left running or had halted.
    Breaks(ClaimId, Stop),
}

/// A result that does not fit the word, and must.
pub(super) struct Wrap {
    /// The `no_wrap` that forbids it. An operator of a formula needs none.
    pub(super) claim: Option<ClaimId>,
    /// With the values of its operands, such as `200 + 100`.
    pub(super) operation: String,
    /// `None` if it is too long to show.
    pub(super) exact: Option<Integer>,
}

pub(super) struct Counterexample<W> {
    pub(super) failure: Failure,
    /// The offset of each draw's instruction, and the value.
    pub(super) draws: Vec<(usize, u8)>,
    pub(super) steps: u64,
    pub(super) start: State<W>,
    pub(super) end: State<W>,
}

pub(super) fn refutation<W: Word>(
    linked: &Linked,
    claims: &Claims,
    variables: &[Variable<W>],
    example: &Counterexample<W>,
) -> Refutation {
    let spans = &linked.spans;
    let first_claim = claims.first_span();
    let at =
        |offset: usize| linked.span_at(offset).or(spans.last().copied()).unwrap_or(first_claim);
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
        Failure::Wraps(ref wrap) => {
            overflow(wrap, at(example.end.offset), linked.word_size, claims)
        }
        Failure::Breaks(claim, stop) => {
            let Claim { expectation, span } = &claims[claim];
            let breach = match expectation {
                Expectation::StateInRange(nodes) => {
                    strayed_state(linked, Condition(nodes), claims, example)
                }
                _ => None,
            };
            let breach = breach.unwrap_or_else(|| describe(linked, expectation, example, stop));
            let why = format!(
                "{} after {steps}",
                if stop == Stop::Halted { "it halts here" } else { "it is here" }
            );
            Diagnostic::error(*span, format!("refuted: {breach}"))
                .with_related(at(example.end.offset), why)
        }
    };

    if let Failure::Breaks(claim, _) = example.failure
        && let Expectation::Holds(nodes) | Expectation::OutputInRange(nodes) =
            &claims[claim].expectation
    {
        error.notes.extend(sides(Condition(nodes), linked, example));
    }
    if let Failure::Faults(FaultKind::IndexOutOfRange) = example.failure {
        error.notes.extend(bad_index(linked, &example.end));
    }
    let has_rust = variables.iter().any(|variable| matches!(variable.place, Place::Rust(_)));
    let states: Vec<_> = linked.contract.iter().filter(|field| field.initial().is_some()).collect();
    let is_state = |variable: &&Variable<W>| {
        let Place::Cell(address) = &variable.place else { return false };
        let address = Integer::of_word(address);
        states.iter().any(|field| field.contains(&address))
    };
    let (state, given): (Vec<_>, Vec<_>) = variables.iter().partition(is_state);
    if !given.is_empty() {
        error = error.with_note(format!("inputs: {}", inputs(linked, &given)));
    }
    if !state.is_empty() {
        error = error.with_note(format!("state: {}", inputs(linked, &state)));
    }
    // With several cells of state, the script may keep a relation that the contract does not say.
    let starts_as_new = states.iter().all(|field| {
        field.addresses().all(|address| Some(&example.start.value(&address)) == field.initial())
    });
    if state.len() > 1 && !starts_as_new {
        error = error.with_note(
            "the proof starts from every state that the contract allows; if no series of calls reaches this one, rule it out with an `.invariant`",
        );
    }
    if !example.draws.is_empty() {
        let is_draw = |offset| example.draws.iter().any(|draw| draw.0 == offset);
        let repeats = if matches!(example.failure, Failure::Loops(offset) if is_draw(offset)) {
            ", and so on round the loop"
        } else {
            ""
        };
        error = error.with_note(format!("draws: {}{repeats}", draws(linked, &example.draws)));
    }
    if has_rust {
        error = error.with_help(
            "a Rust value counts as unknown, so every value is tried; a `.const` is known",
        );
    }
    #[cfg(feature = "asm")]
    {
        error.case = Some(case(linked, variables, example).into());
    }
    let claim = match &example.failure {
        Failure::Breaks(claim, _) => Some(*claim),
        Failure::Wraps(wrap) => wrap.claim,
        Failure::Loops(_) | Failure::Faults(_) => None,
    };
    Refutation { error, claim }
}

fn overflow(
    Wrap { claim, operation, exact }: &Wrap,
    span: Span,
    size: WordSize,
    claims: &Claims,
) -> Diagnostic {
    let result = exact.as_ref().map_or(String::new(), |exact| format!(" is {exact}, which"));
    let what = format!("{operation}{result} does not fit `{size}`");
    if let Some(claim) = claim {
        return Diagnostic::error(span, format!("refuted: this wraps: {what}"))
            .with_related(claims[*claim].span, "`no_wrap` is expected here")
            .with_help("narrow the ranges, use a wider `.word`, or let the cell wrap with `no_wrap except [name]`");
    }
    let holds_it = |wider: &WordSize| {
        exact.as_ref().is_some_and(|exact| exact.fits(*wider))
            && *wider != WordSize::Unbounded
            && wider.holds_all_of(size)
    };
    let widen = WordSize::ALL
        .into_iter()
        .find(holds_it)
        .map_or(String::new(), |wider| format!(" use `.word {wider}`,"));
    Diagnostic::error(span, format!("refuted: this overflows: {what}")).with_help(format!(
        "narrow the ranges,{widen} or reorder the formula; if a `+`, `-`, `*`, `<<` or `!` is meant to wrap, put it in `wrap(…)`"
    ))
}

#[cfg(feature = "asm")]
fn case<W: Word>(
    linked: &Linked,
    variables: &[Variable<W>],
    example: &Counterexample<W>,
) -> crate::diagnostics::case::Case {
    use crate::ir::contract::Field;
    use crate::ir::linked::SymbolKind;
    use crate::machine::isa::Mnemonic;

    // A name that is local to a subroutine means nothing outside it.
    let globals: BTreeSet<_> = linked
        .symbols
        .iter()
        .filter(|symbol| symbol.kind == SymbolKind::Cell)
        .filter_map(|symbol| Some((&symbol.name, symbol.value.as_ref()?.exact()?)))
        .collect();
    // `tiny run` starts each state at its initial value, and every other cell at zero.
    let by_default = |address: &Integer| {
        let field = linked.contract.iter().find(|field| field.contains(address));
        field.and_then(Field::initial).unwrap_or(&Integer::ZERO)
    };
    let starting_cell = |Variable { place, value, .. }: &Variable<W>| {
        let Place::Cell(address) = place else { return None };
        let address = Integer::of_word(address);
        let value = Integer::of_word(value);
        if variables.len() > MOST_LISTED && value == *by_default(&address) {
            return None;
        }
        let cell = match linked
            .cells
            .find(&address)
            .filter(|(cell, _)| globals.contains(&(&cell.name, &cell.address)))
        {
            Some((cell, 0)) => cell.name.clone(),
            Some((cell, index)) => format!("{} + {index}", cell.name),
            None => format!("{address}"),
        };
        Some((cell, value))
    };
    let drawn = |mnemonic| {
        let is_its =
            |offset| linked.instruction_at(offset).is_some_and(|draw| draw.mnemonic == mnemonic);
        example.draws.iter().filter(|draw| is_its(draw.0)).map(|draw| draw.1).collect()
    };
    crate::diagnostics::case::Case {
        cells: variables.iter().filter_map(starting_cell).collect(),
        draws: drawn(Mnemonic::Random),
        input: drawn(Mnemonic::Aread),
        fuel: example.steps
            + u64::from(matches!(example.failure, Failure::Faults(_) | Failure::Wraps(_))),
    }
}

/// The index of the `LOAD` or `STORE` that a run has stopped at, and the ones that would do.
fn bad_index<W: Word>(linked: &Linked, end: &State<W>) -> Option<String> {
    let instruction = linked.instruction_at(end.offset)?;
    let position = instruction.descriptor_position()? + 1;
    if linked.rust.words.contains_key(&(end.offset + 1 + position)) {
        return None;
    }
    let last_index = match linked.array_at(end.offset)? {
        Array::Table(values) => values.len().checked_sub(1)? as u64,
        Array::Buffer { last_index, .. } => last_index,
    };
    let index = brief(end.value(&instruction.operands[position]));
    Some(format!("the index is {index}, and must be in 0..={last_index}"))
}

fn strayed_state<W: Word>(
    linked: &Linked,
    claim: Condition<'_>,
    claims: &Claims,
    example: &Counterexample<W>,
) -> Option<String> {
    let first = claim.named_cells(Moment::End).next()?;
    let range = &claims.inputs.iter().find(|input| input.address == *first)?.range;
    let cell =
        claim.named_cells(Moment::End).find(|cell| !range.contains(&example.end.value(cell)))?;
    let before = brief(example.start.value(cell));
    let after = brief(example.end.value(cell));
    Some(format!(
        "a call takes the state {} from {before} to {after}, out of its range {}",
        linked.cells.spell(cell),
        brief(range)
    ))
}

fn describe<W: Word>(
    linked: &Linked,
    expectation: &Expectation,
    example: &Counterexample<W>,
    stop: Stop,
) -> String {
    let steps = counted(example.steps, "step");
    match expectation {
        Expectation::Output(text) => {
            let printed =
                if stop == Stop::Halted { "the output is" } else { "the output starts with" };
            format!("{printed} {}, not {}", quoted(&example.end.output), quoted(text.as_bytes()))
        }
        Expectation::Holds(nodes)
        | Expectation::StateInRange(nodes)
        | Expectation::OutputInRange(nodes) => {
            let mut seen = BTreeSet::new();
            let cells =
                Condition(nodes).named_cells(Moment::End).filter(|&address| seen.insert(address));
            let holding =
                cells.take(MOST_COMPARISONS + 1).enumerate().map(|(place, address)| match place {
                    MOST_COMPARISONS => "more".into(),
                    _ => format!(
                        "{} = {}",
                        linked.cells.spell(address),
                        brief(example.end.value(address))
                    ),
                });
            match joined(holding) {
                cells if cells.is_empty() => "this is false".into(),
                cells => format!("the program halts with {cells}"),
            }
        }
        Expectation::StepsAtMost(_) | Expectation::Halts | Expectation::NoWrap(_)
            if stop == Stop::Halted =>
        {
            format!("the program takes {steps}")
        }
        Expectation::StepsAtMost(_) | Expectation::Halts | Expectation::NoWrap(_) => {
            format!("the program is still running after {steps}")
        }
    }
}

/// For each comparison that makes the claim false, the value of each side.
fn sides<W: Word>(
    claim: Condition<'_>,
    linked: &Linked,
    example: &Counterexample<W>,
) -> Vec<String> {
    let value = |part: Condition<'_>| {
        let mut unlimited = u64::MAX;
        part.evaluate(&mut Vec::new(), &mut unlimited, |moment, address| {
            if moment == Moment::Start { &example.start } else { &example.end }.value(address)
        })
    };
    let shown = |part| match value(part) {
        Ok(number) => format!("is {}", brief(number)),
        Err(cause) => cause.description().into(),
    };
    let compares = |part: Condition<'_>| {
        part.0.iter().any(|node| matches!(node, Node::Apply(operator) if operator.compares()))
    };
    let failing = claim.conjuncts().into_iter().find(|&part| value(part) != Ok(Integer::ONE));
    let mut pending = Vec::from_iter(failing);
    let mut notes = Vec::new();
    while notes.len() < MOST_COMPARISONS
        && let Some(part) = pending.pop()
    {
        match part.split() {
            Some((left, operator, right)) if compares(left) || compares(right) => {
                let stops = matches!(
                    (operator, value(left).map(|truth| truth == Integer::ONE)),
                    (Operator::Both, Ok(false)) | (Operator::Either, Ok(true))
                );
                pending.extend(
                    [right, left].into_iter().skip(stops.into()).filter(|&side| compares(side)),
                );
            }
            Some((left, _, right)) => {
                let text = part.spell(&linked.cells, linked.word_size);
                let left = shown(left);
                let right = shown(right);
                let text = if text.len() < 200 { text } else { brief(text) };
                notes.push(format!("in `{text}`, the left side {left} and the right side {right}"));
            }
            None => {}
        }
    }
    notes
}

fn quoted(bytes: &[u8]) -> String {
    let chunks = bytes
        .utf8_chunks()
        .map(|chunk| format!("{}{}", chunk.valid().escape_debug(), chunk.invalid().escape_ascii()));
    format!("\"{}\"", chunks.collect::<String>())
}

fn cell_name<W: Word>(linked: &Linked, address: &W) -> String {
    linked.cells.spell(&Integer::of_word(address))
}

/// Of many inputs, only those that are off the low end of their range are of interest.
fn inputs<W: Word>(linked: &Linked, variables: &[&Variable<W>]) -> String {
    let is_low =
        |variable: &Variable<W>| variables.len() > MOST_LISTED && variable.value == variable.low;
    let listed = variables.iter().filter(|variable| !is_low(variable)).map(
        |Variable { place, value, .. }| match place {
            Place::Cell(address) => format!("{} = {}", cell_name(linked, address), brief(value)),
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
fn draws(linked: &Linked, draws: &[(usize, u8)]) -> String {
    let mnemonic =
        |offset| linked.instruction_at(offset).map_or("draw", |draw| draw.mnemonic.name());
    let runs: Vec<_> =
        draws.chunk_by(|a, b| (mnemonic(a.0), a.1) == (mnemonic(b.0), b.1)).collect();
    let listed = runs.iter().map(|run| {
        let times = if run.len() > 1 { format!(" ({} times)", run.len()) } else { String::new() };
        format!("{} = {}{times}", mnemonic(run[0].0), run[0].1)
    });
    let more = (runs.len() > MOST_DRAWS).then(|| format!("{} more", runs.len() - MOST_DRAWS));
    Vec::from_iter(listed.take(MOST_DRAWS).chain(more)).join(", ")
}
