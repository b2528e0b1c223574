//! Asks whether the claims hold of a path.

use super::circuit::Bit;
use super::lemma::LemmaSet;
use super::memory::cell;
use super::number::{Calculator, Number};
use super::oracle::Answer;
use super::path::Path;
use super::prover::{Attempt, Prover};
use super::word::SymbolicWord;
use crate::ir::condition::{Condition, Moment, Node};
use crate::stages::prove::costs::effort;

/// The bit that says whether a condition is defined and true of a path's cells.
pub(super) fn holds(
    prover: &mut Prover<'_>,
    path: &Path,
    condition: Condition<'_>,
) -> Attempt<Bit> {
    let premise = prover.premise(path);
    let mut stack = alloc::vec::Vec::new();
    for node in condition.0 {
        let number = match node {
            Node::Number(number) => Some(Number::constant(number.clone())),
            Node::Cell(moment, address) => match address.to() {
                Some(address) => {
                    Some(Number::of_word(prover.width, &cell_at(prover, path, *moment, address)?))
                }
                None => None,
            },
            Node::Apply(operator) => stack.pop().zip(stack.pop()).and_then(|(right, left)| {
                Calculator { oracle: &mut prover.oracle, premise }.apply(&left, *operator, &right)
            }),
        };
        let Some(number) = number else { return prover.give_up() };
        prover.spend(number.cost())?;
        stack.push(number);
    }
    let Some(truth) = stack.pop() else { return prover.give_up() };
    Ok(truth.is_true(&mut prover.oracle.circuit))
}

fn cell_at(
    prover: &mut Prover<'_>,
    path: &Path,
    moment: Moment,
    address: i64,
) -> Attempt<SymbolicWord> {
    match moment {
        Moment::Start => {
            Ok(prover.unknowns.inputs.get(&address).cloned().unwrap_or(SymbolicWord::constant(0)))
        }
        Moment::End => cell(prover, path, address),
    }
}

/// Adds to the lemmas that are known to hold of a path. The `proved` ones need no asking, and the
/// `hopeful` ones get a little work each. Returns those that were too hard.
pub(super) fn try_lemmas(
    prover: &mut Prover<'_>,
    path: &mut Path,
    proved: LemmaSet,
    hopeful: LemmaSet,
) -> Attempt<LemmaSet> {
    let guard = prover.guards.bit(path.guard);
    let mut too_hard = LemmaSet::EMPTY;
    for lemma in ((hopeful | proved) - path.lemmas).members() {
        let holds = holds(prover, path, prover.lemmas.condition(lemma))?;
        let answer = if proved.contains(lemma) {
            Answer::Impossible
        } else {
            prover.oracle.ask(&[guard, !holds], prover.within(effort::LEMMA))
        };
        match answer {
            Answer::Impossible => {
                path.lemmas = path.lemmas | LemmaSet::of(lemma);
                prover.oracle.learn(guard, holds, prover.deadline());
            }
            Answer::TooHard => too_hard = too_hard | LemmaSet::of(lemma),
            Answer::Possible(_) => {}
        }
    }
    Ok(too_hard)
}
