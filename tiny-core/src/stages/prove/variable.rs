//! What a proof must try every value of.

use alloc::vec::Vec;

use super::rust_words::{RustWord, rust_words};
use crate::flow::Subject;
use crate::machine::Word;
use crate::program::claims::Claims;

/// Something that a proof must try every value of.
pub(super) struct Variable<W> {
    pub(super) place: Place<W>,
    pub(super) value: W,
    pub(super) first: W,
    last: W,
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

pub(super) fn variables<W: Word>(
    subject: &Subject<'_, W>,
    claims: &Claims,
) -> Option<Vec<Variable<W>>> {
    let variable =
        |place, first: W, last| Some(Variable { place, value: first.clone(), first, last });
    let rust = rust_words(subject.linked).into_iter().map(|word| {
        let last = if word.formula.is_some() { W::ZERO } else { W::LARGEST? };
        variable(Place::Rust(word), W::ZERO, last)
    });
    let inputs = claims.inputs.iter().map(|input| {
        variable(
            Place::Cell(input.address.word::<W>()?),
            input.first.word::<W>()?,
            input.last.word::<W>()?,
        )
    });
    rust.chain(inputs).collect()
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
