//! Proofs of `.expect`, by two methods.

mod costs;
mod enumerate;
mod refutation;
mod rng;
mod rust_words;
mod state;
mod strategy;
#[cfg(feature = "_symbolic")]
mod symbolic;
mod undecided;
mod variable;
mod verdict;

pub(crate) use strategy::{all_refutations, prove};
pub use verdict::Methods;

pub(crate) use verdict::Unproved;
