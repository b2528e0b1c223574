//! Exact integers, and the operators and ranges of claims.

#[cfg(any(not(feature = "unbounded"), test))]
mod int576;
pub(crate) mod integer;
pub(crate) mod interval;
pub(crate) mod operator;
