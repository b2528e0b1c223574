//! The arithmetic instructions. Each is its operator in a claim, wrapped to the word.

use core::cmp::Ordering;

use super::algebra::{Polynomial, Relation};
use super::circuit::Bit;
use super::number::{Calculator, Number};
use super::path::Path;
use super::prover::{DISAGREEMENT, Outcome, Prover};
use super::word::SymbolicWord;
use crate::ir::site::SiteKind;
use crate::machine::AnyWord;
use crate::machine::effect::BinaryOp;
use crate::numbers::operator::Operator;
use crate::stages::prove::costs::symbolic as cost;

/// What the instruction at an offset stores. It rules out faults, and wrapping where `no_wrap` holds.
pub(super) fn compute(
    prover: &mut Prover<'_>,
    path: &Path,
    offset: usize,
    no_wrap: Bit,
    operation: BinaryOp,
    a: &SymbolicWord,
    b: &SymbolicWord,
) -> Outcome<SymbolicWord> {
    let width = prover.width;
    let premise = prover.premise(path);
    if let Some((a, b)) = a.known().zip(b.known())
        && let Ok(result) = operation.apply(a as AnyWord, b as AnyWord, 0)
    {
        let result = width.wrap(result.into());
        let is_exact = match operation {
            BinaryOp::Add => result == a + b,
            BinaryOp::Sub => result == a - b,
            BinaryOp::Mul => result == a * b,
            BinaryOp::Div => result == a / b,
            BinaryOp::Shl => false,
            BinaryOp::And | BinaryOp::Or | BinaryOp::Xor | BinaryOp::Mod | BinaryOp::Shr => true,
        };
        if is_exact || no_wrap == Bit::FALSE {
            return Ok(SymbolicWord::constant(result));
        }
    } else if premise.is_none()
        && no_wrap == Bit::FALSE
        && let Some(result) = width.compute_directly(&mut prover.oracle.circuit, operation, a, b)
    {
        return Ok(result);
    }

    let b = right_operand(prover, path, operation, b)?;
    let a = Number::of_word(width, a);
    let b = Number::of_word(width, &b);
    let mut calculator = Calculator { oracle: &mut prover.oracle, premise };
    let exact = calculator.apply(&a, Operator::of(operation), &b).ok_or(DISAGREEMENT)?;
    calculator.oracle.charge(exact.cost());
    let mut is =
        |operator, end: i128| calculator.compare(&exact, operator, &Number::constant(end.into()));
    let (is_under, is_over) = is(Operator::Less, width.smallest)
        .zip(is(Operator::Greater, width.largest))
        .ok_or(DISAGREEMENT)?;
    let wraps = prover.oracle.circuit.or(is_under, is_over);
    prover.check_budget()?;

    let is_refuted = prover.oracle.circuit.and(no_wrap, wraps);
    prover.rule_out(path, is_refuted)?;
    // A result that never wraps keeps its simpler term.
    let is_proved_to_fit = premise.is_some()
        && (no_wrap == Bit::TRUE || (wraps != Bit::FALSE && prover.is_never(path, offset, wraps)));
    if wraps == Bit::FALSE || is_proved_to_fit {
        return Ok(prover.with_term(exact.fitted(width), exact.term));
    }
    let term = prover.algebra().zip(exact.term.as_ref());
    let term =
        term.and_then(|(algebra, term)| algebra.wrapped(term, width.smallest, width.largest));
    Ok(prover.with_term(exact.wrapped(width), term))
}

/// Whether the instruction at an offset, which stores at this address, must not wrap.
pub(super) fn must_not_wrap(
    prover: &mut Prover<'_>,
    path: &Path,
    offset: usize,
    address: &SymbolicWord,
) -> Bit {
    if let Some(site) = prover.linked.sites.get(&offset) {
        return Bit::constant(matches!(site.kind, SiteKind::Exact(_)));
    }
    let mut is_covered = Bit::FALSE;
    for (_, excused) in prover.claims.no_wraps() {
        let mut is_outside = Bit::TRUE;
        for range in excused.overlapping(&address.low.into(), &address.high.into()) {
            let [low, high] =
                [&range.low, &range.high].map(|end| SymbolicWord::constant(end.to().unwrap_or(0)));
            let is_below = compare(prover, path, address, Ordering::Less, &low);
            let is_above = compare(prover, path, address, Ordering::Greater, &high);
            let misses = prover.oracle.circuit.or(is_below, is_above);
            is_outside = prover.oracle.circuit.and(is_outside, misses);
        }
        is_covered = prover.oracle.circuit.or(is_covered, is_outside);
    }
    is_covered
}

pub(super) fn complement(prover: &mut Prover<'_>, word: &SymbolicWord) -> SymbolicWord {
    let ones = Polynomial::constant(prover.width.smallest + prover.width.largest);
    let term = prover.algebra().and_then(|_| ones.minus(&word.term()?));
    prover.with_term(prover.width.complement(word), term)
}

/// Rules out a divisor of zero and a negative count. A count is then cut down to the word's
/// width, which shifts out every bit as any larger one does.
fn right_operand(
    prover: &mut Prover<'_>,
    path: &Path,
    operation: BinaryOp,
    b: &SymbolicWord,
) -> Outcome<SymbolicWord> {
    let zero = SymbolicWord::constant(0);
    match operation {
        BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => Ok(b.clone()),
        BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul => Ok(b.clone()),
        BinaryOp::Div | BinaryOp::Mod => {
            let is_zero = compare(prover, path, b, Ordering::Equal, &zero);
            prover.rule_out(path, is_zero)?;
            Ok(b.given(Operator::Unequal, &zero).unwrap_or(SymbolicWord::constant(1)))
        }
        BinaryOp::Shl | BinaryOp::Shr => {
            let count = not_negative(prover, path, b)?;
            let bits = prover.width.count() as i128;
            let most = SymbolicWord::constant(bits);
            let is_less = compare(prover, path, &count, Ordering::Less, &most);
            Ok(choose(prover, is_less, &count.within(0, bits), &most))
        }
    }
}

/// Rules out that a word is negative.
pub(super) fn not_negative(
    prover: &mut Prover<'_>,
    path: &Path,
    word: &SymbolicWord,
) -> Outcome<SymbolicWord> {
    if word.low >= 0 {
        return Ok(word.clone());
    }
    let is_negative = compare(prover, path, word, Ordering::Less, &SymbolicWord::constant(0));
    prover.rule_out(path, is_negative)?;
    Ok(word.within(0, prover.width.largest))
}

/// Whether `a` compares to `b` in this way, for the runs on a path.
pub(super) fn compare(
    prover: &mut Prover<'_>,
    path: &Path,
    a: &SymbolicWord,
    ordering: Ordering,
    b: &SymbolicWord,
) -> Bit {
    let bit = prover.width.compare(&mut prover.oracle.circuit, a, ordering, b);
    if bit.gate() == Bit::FALSE.gate() {
        return bit;
    }
    let Some(premise) = prover.premise(path) else {
        return bit;
    };
    let (left, relation, right) = match ordering {
        Ordering::Less => (a, Relation::Negative, b),
        Ordering::Equal => (a, Relation::Zero, b),
        Ordering::Greater => (b, Relation::Negative, a),
    };
    let difference = left.term().zip(right.term()).and_then(|(left, right)| left.minus(&right));
    match (&mut prover.oracle.words, difference) {
        (Some(words), Some(difference)) => words.explain(premise, bit, difference, relation),
        _ => bit,
    }
}

pub(super) fn choose(
    prover: &mut Prover<'_>,
    test: Bit,
    yes: &SymbolicWord,
    no: &SymbolicWord,
) -> SymbolicWord {
    let chosen = prover.width.choose(&mut prover.oracle.circuit, test, yes, no);
    if prover.algebra().is_none() || chosen.known().is_some() {
        return chosen;
    }
    prover.oracle.charge(if yes.is(no) { 0 } else { cost::TERM });
    let term =
        yes.shared_term(no).or_else(|| prover.algebra()?.choice(test, &yes.term()?, &no.term()?));
    prover.with_term(chosen, term)
}
