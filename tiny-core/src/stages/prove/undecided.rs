//! Says what was too hard for a proof, and what would help.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::verdict::Obstacle;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::wording::counted;
use crate::flow::{Block, Graph, Jump};
use crate::ir::claims::{Claim, Claims};
use crate::ir::condition::Node;
use crate::ir::linked::Linked;
use crate::machine::WordSize;
use crate::machine::isa::Mnemonic;
use crate::numbers::operator::Operator;
use crate::stages::prove::costs::DEFAULT_BUDGET;

/// No larger budget is suggested: an unoptimised macro would take an hour over it.
const MOST_SUGGESTED: f64 = 1e11;

pub(super) struct Progress {
    pub(super) budget: u64,
    pub(super) combinations: f64,
    /// What enumeration would cost, if it got anywhere.
    pub(super) cost: Option<f64>,
    pub(super) obstacle: Option<Obstacle>,
}

pub(super) fn undecided(
    linked: &Linked,
    graph: &Graph,
    claims: &Claims,
    progress: &Progress,
) -> Diagnostic {
    let Progress { budget, combinations, cost, obstacle } = *progress;
    let first_claim = claims.first_span();
    let at = |offset: usize| linked.spans.get(offset).copied().unwrap_or(first_claim);
    let narrow = match (linked.rust.words.is_empty(), claims.inputs.is_empty()) {
        (false, _) => "write `.const` for Rust values, which count as unknown",
        (true, false) => "narrow the `.input` ranges",
        (true, true) => "shorten the loops, or use fewer `RANDOM`s and `AREAD`s",
    };
    let (span, what, other_fix) = match obstacle {
        Some(Obstacle::Loop { offset, trips }) => (
            at(offset),
            format!("this loop can still go round after {}", counted(trips, "trip")),
            ", or bound the loop",
        ),
        Some(Obstacle::Instruction(offset)) => (
            linked.span_at(offset).unwrap_or(first_claim),
            "it is too hard to tell whether this can overflow or fault".into(),
            ", or limit its operands with `clamp` or a comparison",
        ),
        Some(Obstacle::Claim(claim)) => (
            claims[claim].span,
            "this claim is too hard to settle".into(),
            if has_products(&claims[claim]) {
                ", or claim the formula as the code works it out, or claim less"
            } else if graph.blocks.iter().any(may_jump_back) {
                ", or add an `.expect` that every trip of the loops keeps, or claim less"
            } else {
                ", or claim less"
            },
        ),
        Some(Obstacle::WorstCase) => (
            first_claim,
            "every run halts, but its steps or its cells are too hard to bound".into(),
            if claims.most_steps().is_some() { ", or raise the limit on the steps" } else { "" },
        ),
        Some(Obstacle::Size) => (first_claim, "the proof used up its budget".into(), ""),
        Some(Obstacle::Unsupported(_)) | None => {
            (first_claim, "there are too many runs to try".into(), "")
        }
    };
    let is_arithmetic = match obstacle {
        Some(Obstacle::Claim(claim)) => has_products(&claims[claim]),
        _ => false,
    };
    let mut error =
        Diagnostic { is_undecided: true, ..Diagnostic::error(span, format!("undecided: {what}")) };
    if let Some(Obstacle::Unsupported(reason)) = obstacle {
        error = error.with_note(format!("the symbolic method could not help: {reason}"));
    }
    if linked.word_size == WordSize::Unbounded && linked.may_run(&[Mnemonic::Mul, Mnemonic::Shl]) {
        error =
            error.with_note("a proof also gives up at a `MUL` or `SHL` whose result is over 4 KiB");
    }
    let runs = match combinations {
        ..=1.0 => "every run".into(),
        ..1e12 => format!("all {combinations} combinations of inputs"),
        _ => "every combination of inputs".to_string(),
    };
    let is_symbolic = !matches!(obstacle, None | Some(Obstacle::Unsupported(_)));
    // Twice the estimate covers what the runs that were tried did not show.
    match cost.map(|cost| 2.0 * cost.max(budget as f64)).filter(|&needed| needed <= MOST_SUGGESTED)
    {
        Some(needed) => error
            .with_note(format!(
                "the budget is {}; at the rate so far, trying {runs} takes about {}",
                round(budget),
                round((needed / 2.0) as u64)
            ))
            .with_help(format!("write `.budget {}`, or {narrow}", round(needed as u64))),
        None if cost.is_some() && is_arithmetic => error
            .with_note(format!(
                "its products or quotients used up a budget of {}, and a larger one seldom helps with those",
                round(budget)
            ))
            .with_help(format!("{narrow}{other_fix}")),
        // More work may well get the symbolic method through, though nothing shows how much.
        None if cost.is_some() && is_symbolic => error
            .with_note(format!(
                "the symbolic method used up a budget of {}, and enumeration cannot try {runs}",
                round(budget)
            ))
            .with_help(format!(
                "try `.budget {}`, or {narrow}{other_fix}",
                round(budget.max(DEFAULT_BUDGET / 4).saturating_mul(4))
            )),
        None if cost.is_some() => error
            .with_note(format!("trying {runs} is beyond any practical `.budget`"))
            .with_help(format!("{narrow}{other_fix}")),
        None => error
            .with_note(format!(
                "a single run outlasts the budget of {}, and may never end",
                round(budget)
            ))
            .with_help(format!("{narrow}{other_fix}")),
    }
}

fn may_jump_back(block: &Block) -> bool {
    match block.jump {
        Some(Jump::Direct(target)) => target < block.code.end,
        Some(Jump::Computed(_)) => true,
        Some(Jump::Call { .. } | Jump::Return(_)) | None => false,
    }
}

fn has_products(claim: &Claim) -> bool {
    use Operator::{Divide, Multiply, Remainder};

    let nodes = claim.expectation.condition().map_or(&[][..], |condition| condition.0);
    nodes.iter().any(|node| matches!(node, Node::Apply(Multiply | Divide | Remainder)))
}

/// Rounded up to two digits, and grouped in threes.
fn round(number: u64) -> String {
    let unit = 10u64.pow(number.max(1).ilog10().saturating_sub(1));
    let digits = number.div_ceil(unit).saturating_mul(unit).to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join("_")
}
