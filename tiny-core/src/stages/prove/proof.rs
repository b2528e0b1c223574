//! Proves a program's claims by exploring every combination of its inputs.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::vec::Vec;

use super::explore::{Comparison, Explorer, Goals, Interruption, Side};
use super::refutation::refutation;
use super::rust_words::RustWord;
use super::state::State;
use super::variable::{Place, Variable, advance, derive, variables};
use crate::flow::Subject;
use crate::machine::{Word, WordSize};
use crate::program::claims::{Claims, Comparand, Expectation};
use crate::program::diagnostic::Diagnostic;
use crate::program::report::Report;
use crate::program::wording::counted;

/// About one for each step that is run. It covers a multiplication of any two bytes by repeated
/// addition, and is spent within seconds by an unoptimised macro.
const DEFAULT_BUDGET: u64 = 200_000_000;

/// The cells that are kept in an array, where the program may use that many.
const LOW_CELLS: u64 = 256;

pub(crate) struct Proof {
    pub(crate) max_steps: u64,
    pub(crate) cells_used: u64,
}

pub(crate) fn prove<W: Word>(
    subject: &Subject<'_, W>,
    claims: &Claims,
    report: &mut Report,
) -> Option<Proof> {
    let (goals, mut variables) = (goals(claims)?, variables(subject, claims)?);
    let budget = claims.budget.unwrap_or(DEFAULT_BUDGET);
    let mut explorer = Explorer {
        code: subject.code.clone(),
        goals: &goals,
        budget,
        cells_used: 0,
        explored: BTreeMap::new(),
    };
    let blank = State {
        offset: 0,
        low: alloc::vec![W::ZERO; low_cells(subject)],
        high: BTreeMap::new(),
        output: Vec::new(),
    };

    let (mut max_steps, mut cases) = (0, 0u64);
    loop {
        if derive(&mut variables).is_none() && explorer.budget > 0 {
            explorer.budget = explorer.budget.saturating_sub(4 * variables.len() as u64);
            if advance(&mut variables) {
                continue;
            }
            break;
        }
        let mut start = blank.clone();
        for Variable { place, value, .. } in &variables {
            match place {
                Place::Cell(address) => start.set(address.clone(), value.clone()),
                Place::Rust(RustWord { offsets, .. }) if explorer.code[offsets[0]] != *value => {
                    offsets.iter().for_each(|&offset| explorer.code[offset] = value.clone());
                    explorer.explored.clear();
                }
                Place::Rust(_) => {}
            }
        }
        explorer.budget = explorer.budget.saturating_sub(4 * variables.len() as u64);
        match explorer.worst_case(start) {
            Ok(steps) => max_steps = max_steps.max(steps),
            Err(Interruption::Refuted(example)) => {
                return report.fail(refutation(subject, claims, &variables, &example));
            }
            Err(Interruption::OverBudget) => {
                return report.fail(undecided(claims, &variables, budget, cases));
            }
        }
        cases += 1;
        if !advance(&mut variables) {
            break;
        }
    }
    Some(Proof { max_steps, cells_used: explorer.cells_used })
}

/// A small state is quicker to copy and to compare. Unbounded cells are all metered.
fn low_cells<W: Word>(subject: &Subject<'_, W>) -> usize {
    let reaches_any = !subject.linked.rust_cells.is_empty() || subject.has_mmov();
    match W::SIZE {
        WordSize::Unbounded => 0,
        _ if reaches_any => LOW_CELLS as usize,
        _ => subject.linked.cells_used.min(LOW_CELLS) as usize,
    }
}

fn goals<W: Word>(claims: &Claims) -> Option<Goals<W>> {
    let mut goals = Goals { most_steps: None, outputs: Vec::new(), comparisons: Vec::new() };
    for (claim, (expectation, _)) in claims.expectations.iter().enumerate() {
        match expectation {
            Expectation::Halts => {}
            Expectation::StepsAtMost(most) => {
                goals.most_steps = goals.most_steps.into_iter().chain([(*most, claim)]).min()
            }
            Expectation::Output(text) => goals.outputs.push((text.clone(), claim)),
            Expectation::Compare { cell, relation, other } => {
                let other = match other {
                    Comparand::Cell(address) => Side::Cell(address.word::<W>()?),
                    Comparand::Literal(value) => Side::Literal(value.word::<W>()?),
                };
                goals.comparisons.push(Comparison {
                    cell: cell.word::<W>()?,
                    relation: *relation,
                    other,
                    claim,
                });
            }
        }
    }
    Some(goals)
}

fn undecided<W: Word>(
    claims: &Claims,
    variables: &[Variable<W>],
    budget: u64,
    cases: u64,
) -> Diagnostic {
    let error = Diagnostic::error(
        claims.expectations[0].1,
        format!("undecided: the proof used up its budget of {budget}"),
    );
    let more = budget.saturating_mul(10).max(DEFAULT_BUDGET);
    if variables.is_empty() {
        return error.with_help(format!(
            "raise it with `.budget {more}`, or give the program fewer draws and states"
        ));
    }
    let has_rust = variables.iter().any(|variable| matches!(variable.place, Place::Rust(_)));
    let narrow = if has_rust {
        "write `.const` for Rust values, which count as unknown"
    } else {
        "narrow the `.input` ranges"
    };
    error
        .with_note(format!("it holds for the first {} of inputs", counted(cases, "combination")))
        .with_help(format!("raise it with `.budget {more}`, or {narrow}"))
}
