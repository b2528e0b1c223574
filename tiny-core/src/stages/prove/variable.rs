//! What a proof must try every value of.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use crate::flow::Subject;
use crate::machine::Word;
use crate::program::claims::Claims;

/// Something that a proof must try every value of.
pub(super) struct Variable<W> {
    pub(super) place: Place<W>,
    pub(super) value: W,
    first: W,
    last: W,
}

pub(super) enum Place<W> {
    Cell(W),
    /// The offsets of the words that one Rust value fills.
    Rust(Vec<usize>),
}

/// Counts on like an odometer, the last variable fastest. False once every case is done.
pub(super) fn advance<W: Word>(variables: &mut [Variable<W>]) -> bool {
    variables.iter_mut().rev().any(|variable| {
        let carries = variable.value == variable.last;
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
    let mut rust_values = BTreeMap::<_, Vec<usize>>::new();
    for (&offset, value) in &subject.linked.rust_words {
        rust_values.entry(value).or_default().push(offset);
    }
    let rust = rust_values
        .into_values()
        .map(|offsets| variable(Place::Rust(offsets), W::ZERO, W::LARGEST?));
    let inputs = claims.inputs.iter().map(|input| {
        variable(
            Place::Cell(input.address.word::<W>()?),
            input.first.word::<W>()?,
            input.last.word::<W>()?,
        )
    });
    rust.chain(inputs).collect()
}
