//! Proofs of `.expect`.

mod explore;
mod proof;
mod refutation;
mod rust_words;
mod state;
mod variable;

pub(crate) use proof::prove;
