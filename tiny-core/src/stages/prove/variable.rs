//! What a proof must try every value of.

use alloc::vec::Vec;

use super::rust_words::{RustWord, rust_words};
use crate::ir::claims::{Claims, InputCell};
use crate::ir::linked::Linked;
use crate::machine::Word;

/// Something that a proof must try every value of.
pub(super) struct Variable<W> {
    pub(super) place: Place<W>,
    pub(super) value: W,
    pub(super) first: W,
    pub(super) last: W,
}

pub(super) enum Place<W> {
    Cell(W),
    Rust(RustWord),
}

/// Counts on like an odometer, the last variable fastest. False once every case is done.
pub(super) fn advance<W: Word>(variables: &mut [Variable<W>]) -> bool {
    variables.iter_mut().rev().any(|variable| {
        let carries = variable.value >= variable.last;
        variable.value =
            if carries { variable.first.clone() } else { variable.value.clone().plus(1.into()) };
        !carries
    })
}

/// The Rust words, and then the inputs. `W` is the program's word, or a wider one.
pub(super) fn variables<W: Word>(linked: &Linked, claims: &Claims) -> Option<Vec<Variable<W>>> {
    let variable =
        |place, first: W, last| Some(Variable { place, value: first.clone(), first, last });
    let rust = rust_words(linked).into_iter().map(|word| {
        let last = if word.formula.is_some() { 0 } else { linked.word_size.largest()? };
        variable(Place::Rust(word), W::ZERO, W::from_wide(last.into())?)
    });
    let inputs = claims.inputs.iter().map(|InputCell { address, range, .. }| {
        variable(Place::Cell(address.word()?), range.low.word()?, range.high.word()?)
    });
    rust.chain(inputs).collect()
}

impl<W: Word> Variable<W> {
    /// How many values it has, roughly where that is very many.
    pub(super) fn count(&self) -> f64 {
        self.last
            .clone()
            .minus(self.first.clone())
            .to_wide()
            .map_or(f64::INFINITY, |span| span as f64 + 1.0)
    }
}

/// Works out the Rust words that follow from others. `None` if rustc would refuse those values.
pub(super) fn derive<W: Word>(variables: &mut [Variable<W>]) -> Option<()> {
    for index in 0..variables.len() {
        let Place::Rust(word) = &variables[index].place else { break };
        if let Some(formula) = &word.formula {
            variables[index].value = formula.solve(|free| variables[free].value.index() as i128)?;
        }
    }
    Some(())
}
