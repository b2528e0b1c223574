//! Asks whether the claims hold of a path.

use super::algebra::Polynomial;
use super::arithmetic::choose;
use super::circuit::Bit;
use super::lemma::LemmaSet;
use super::memory::cell;
use super::number::{Calculator, Number};
use super::oracle::Answer;
use super::path::Path;
use super::prover::{Outcome, Prover};
use super::totals;
use super::word::SymbolicWord;
use crate::ir::condition::{Array, Condition, Element, Elements, Moment, Node};
use crate::numbers::operator::Operator;
use crate::stages::prove::costs::{effort, symbolic as cost};

/// The bit that says whether a condition is defined and true of a path's cells.
pub(super) fn holds(
    prover: &mut Prover<'_>,
    path: &Path,
    condition: Condition<'_>,
) -> Outcome<Bit> {
    let premise = prover.premise(path);
    // Many paths halt apart, and `status == Whole => …` is about few of them.
    if prover.indices.is_some()
        && let Some((left, Operator::Either, _)) = condition.split()
        && evaluate(prover, path, left.0, premise)?.is_true(&mut prover.oracle.circuit) == Bit::TRUE
    {
        return Ok(Bit::TRUE);
    }
    let truth = evaluate(prover, path, condition.0, premise)?;
    Ok(truth.is_true(&mut prover.oracle.circuit))
}

/// The value of an expression. Without a `premise`, it has no term.
fn evaluate(
    prover: &mut Prover<'_>,
    path: &Path,
    mut nodes: &[Node],
    premise: Option<Bit>,
) -> Outcome<Number> {
    let mut stack = alloc::vec::Vec::new();
    while let Some(node) = nodes.first() {
        if premise.is_some()
            && let Some((node_count, term)) = prover.totals.term_of(nodes, path)
        {
            let mut total = evaluate(prover, path, &nodes[..node_count], None)?;
            total.term = Some(term);
            stack.push(total);
            nodes = &nodes[node_count..];
            continue;
        }
        nodes = &nodes[1..];
        let number = match node {
            Node::Number(number) => Some(Number::constant(number.clone())),
            Node::Cell(moment, address) => match address.to() {
                Some(address) => {
                    Some(Number::of_word(prover.width, &cell_at(prover, path, *moment, address)?))
                }
                None => None,
            },
            Node::Element(array) => match stack.pop() {
                Some(index) => element(prover, path, array, &index)?,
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
    stack.pop().map_or_else(|| prover.give_up(), Ok)
}

/// The element of an array at an index. It is undefined if the index is, or is outside the array.
fn element(
    prover: &mut Prover<'_>,
    path: &Path,
    array: &Array,
    index: &Number,
) -> Outcome<Option<Number>> {
    let premise = prover.premise(path);
    let mut words = alloc::vec::Vec::new();
    let mut value = None;
    let mut is_inside = Bit::FALSE;
    for candidate in index.candidates(array.length()).rev() {
        let word = match array.at(&candidate.into()) {
            Some(Element::Number(number)) => number.to().map(SymbolicWord::constant),
            Some(Element::Cell(moment, address)) => match address.to() {
                Some(address) => Some(cell_at(prover, path, moment, address)?),
                None => None,
            },
            None => None,
        };
        prover.spend(cost::NUMBER + cost::CELL_BIT * prover.width.count() as u64)?;
        let mut calculator = Calculator { oracle: &mut prover.oracle, premise };
        let is_there =
            calculator.compare(index, Operator::Equal, &Number::constant(candidate.into()));
        let Some((word, is_there)) = word.zip(is_there) else { return Ok(None) };
        is_inside = prover.oracle.circuit.or(is_inside, is_there);
        words.push(word.clone());
        value = Some(match value {
            Some(other) => choose(prover, is_there, &word, &other),
            None => word,
        });
    }
    let mut value = value.unwrap_or(SymbolicWord::constant(0));
    if let Elements::Cells { moment, address: first, .. } = &array.elements
        && let Some(first) = first.to::<i64>().filter(|_| premise.is_some())
        && let Some(address) =
            index.term.as_ref().and_then(|index| index.plus(&Polynomial::constant(first)))
    {
        let lowest = i128::from(first) + i128::from(index.candidates(array.length()).start);
        match &path.last_indexed_store {
            Some(store) if *moment == Moment::End && store.address == address => {
                value = store.value.clone()
            }
            _ => value = totals::element(prover, Some(address), lowest, words.iter().rev(), value),
        }
    }
    let value = Number::of_word(prover.width, &value);
    Ok(Some(value.defined_if(is_inside, index, &mut prover.oracle.circuit)))
}

fn cell_at(
    prover: &mut Prover<'_>,
    path: &Path,
    moment: Moment,
    address: i128,
) -> Outcome<SymbolicWord> {
    match moment {
        Moment::Start => {
            let Some(input) = prover.unknowns.inputs.get(&address) else {
                return Ok(SymbolicWord::constant(0));
            };
            // A path that is kept apart may know much more of an input that is still in its cell.
            match path.cells.get(&address) {
                Some(now) if prover.indices.is_some() && now.is(input) => {
                    Ok(input.within(now.low, now.high))
                }
                _ => Ok(input.clone()),
            }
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
) -> Outcome<LemmaSet> {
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
