//! What a proof must try every value of.

use alloc::vec::Vec;

use super::rust_words::{RustWord, rust_words};
use crate::ir::claims::{Claims, InputCell};
use crate::ir::linked::Linked;
use crate::machine::Word;
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;

/// Something that a proof must try every value of.
pub(super) struct Variable<W> {
    pub(super) place: Place<W>,
    pub(super) value: W,
    /// The ends of its range.
    pub(super) low: W,
    pub(super) high: W,
}

pub(super) enum Place<W> {
    Cell(W),
    Rust(RustWord),
}

/// Counts on like an odometer, the last variable fastest. False once every case is done.
pub(super) fn advance<W: Word>(variables: &mut [Variable<W>]) -> bool {
    variables.iter_mut().rev().filter(|variable| !variable.is_derived()).any(|variable| {
        let carries = variable.value >= variable.high;
        variable.value =
            if carries { variable.low.clone() } else { variable.value.clone().plus(1.into()) };
        !carries
    })
}

/// The Rust words, and then the inputs. `W` is the program's word, or a wider one.
pub(super) fn variables<W: Word>(linked: &Linked, claims: &Claims) -> Option<Vec<Variable<W>>> {
    let variable = |place, low: W, high| Some(Variable { place, value: low.clone(), low, high });
    let rust = rust_words(linked).into_iter().map(|word| {
        let Interval { low, high } = Interval::of_word(linked.word_size)?;
        let is_address =
            word.offsets.iter().any(|offset| linked.rust.address_words.contains(offset));
        variable(Place::Rust(word), if is_address { W::ZERO } else { low.word()? }, high.word()?)
    });
    let inputs = claims.inputs.iter().map(|InputCell { address, range, .. }| {
        variable(Place::Cell(address.word()?), range.low.word()?, range.high.word()?)
    });
    rust.chain(inputs).collect()
}

impl<W: Word> Variable<W> {
    /// Whether it is a Rust word whose value follows from those of others.
    pub(super) fn is_derived(&self) -> bool {
        matches!(self.place, Place::Rust(RustWord { formula: Some(_), .. }))
    }

    /// How many values there are to try, roughly where that is very many.
    pub(super) fn count(&self) -> f64 {
        if self.is_derived() {
            return 1.0;
        }
        let span = Integer::of_word(&self.high).add_multiple(-1, &Integer::of_word(&self.low));
        let span = span.and_then(|span| span.to::<i128>());
        span.map_or(f64::INFINITY, |span| span as f64 + 1.0)
    }
}

/// Works out the Rust words that follow from others. `None` if rustc would refuse those values.
pub(super) fn derive<W: Word>(variables: &mut [Variable<W>]) -> Option<()> {
    for index in 0..variables.len() {
        let Place::Rust(word) = &variables[index].place else { break };
        if let Some(formula) = &word.formula {
            let value: W = formula.solve(|free| variables[free].value.to_wide().unwrap_or(0))?;
            let variable = &mut variables[index];
            if value < variable.low || value > variable.high {
                return None;
            }
            variable.value = value;
        }
    }
    Some(())
}
