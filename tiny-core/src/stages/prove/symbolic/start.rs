//! The unknowns that every run starts with.

use super::claims::holds;
use super::number::{Calculator, Number};
use super::path::Path;
use super::prover::{DISAGREEMENT, Outcome, Prover};
use super::word::SymbolicWord;
use crate::ir::condition::Condition;
use crate::machine::AnyWord;
use crate::numbers::operator::Operator;
use crate::stages::prove::rust_words::{Formula, RustWord};
use crate::stages::prove::variable::{Place, variables};

pub(super) fn declare_variables(prover: &mut Prover<'_>) -> Outcome<()> {
    for variable in variables::<AnyWord>(prover.linked, prover.claims).ok_or(DISAGREEMENT)? {
        let value = prover.unknown(variable.low.into(), variable.high.into())?;
        prover.unknowns.variables.push(value.clone());
        match variable.place {
            Place::Cell(address) => drop(prover.unknowns.inputs.insert(address.into(), value)),
            Place::Rust(RustWord { offsets, formula }) => {
                prover
                    .unknowns
                    .rust_words
                    .extend(offsets.iter().map(|&offset| (offset, value.clone())));
                if let Some(formula) = formula {
                    assume_formula(prover, &value, &formula)?;
                }
            }
        }
    }
    Ok(())
}

/// Leaves only the runs that meet each `.requires` and `.invariant`, and returns whether there are any.
pub(super) fn assume_clauses(prover: &mut Prover<'_>, start: &Path) -> Outcome<bool> {
    let assumed = &prover.claims.assumed;
    for assumption in assumed {
        let is_met = holds(prover, start, Condition(&assumption.nodes))?;
        prover.assume(is_met)?;
        prover.oracle.premises.push(is_met);
    }
    Ok(assumed.is_empty() || prover.find(&[])?.is_some())
}

/// Ties a word to the earlier ones that it follows from.
fn assume_formula(prover: &mut Prover<'_>, word: &SymbolicWord, formula: &Formula) -> Outcome<()> {
    let constant = |value: i128| Number::constant(value.into());
    let earlier = formula
        .terms
        .iter()
        .map(|&(index, factor)| (prover.unknowns.variables[index].clone(), factor));
    let terms: alloc::vec::Vec<_> = earlier.chain([(word.clone(), -formula.divisor)]).collect();
    let mut sum = constant(formula.constant);
    for (word, factor) in terms {
        let word = Number::of_word(prover.width, &word);
        let product = apply(prover, &word, Operator::Multiply, &constant(factor))?;
        sum = apply(prover, &sum, Operator::Add, &product)?;
    }
    let is_zero =
        apply(prover, &sum, Operator::Equal, &constant(0))?.is_true(&mut prover.oracle.circuit);
    prover.assume(is_zero)
}

fn apply(prover: &mut Prover<'_>, a: &Number, operator: Operator, b: &Number) -> Outcome<Number> {
    let mut calculator = Calculator { oracle: &mut prover.oracle, premise: None };
    let Some(result) = calculator.apply(a, operator, b) else { return prover.give_up() };
    prover.spend(result.cost())?;
    Ok(result)
}
