//! Reasoning about whole numbers, where circuits would have to compare multipliers bit by bit.
//!
//! Beside its bits, a value has a term: a [`Polynomial`] over atoms, such as inputs and quotients.
//! `rules` builds terms in a normal form, so that `a * (b + c)` and `c * a + b * a` are one term.
//! `conflict` shows that some comparisons of terms cannot all hold, with the help of `simplex`.
//! Where that is not enough, `split` goes through narrower cases.
//!
//! Nothing here knows of words or of wrapping: every rule is true of all integers. Where a number
//! would overflow or a term grow too large, a function gives `None`, and the circuits take over.

mod choose;
mod conflict;
mod point;
mod polynomial;
mod rules;
mod simplex;
mod split;
mod subcase;
#[cfg(test)]
mod tests;

pub(super) use conflict::{Case, Relation};
pub(super) use polynomial::Polynomial;
pub(super) use rules::{Algebra, sum_if_disjoint};
