//! Proofs of `.expect`.

mod explore;
mod proof;
mod refutation;
mod state;
mod variable;

pub(crate) use proof::prove;
