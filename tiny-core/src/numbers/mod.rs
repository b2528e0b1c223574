//! Exact integers, and the operators and ranges of claims.

pub(crate) mod integer;
pub(crate) mod interval;
pub(crate) mod operator;
#[cfg(any(not(feature = "unbounded"), test))]
mod wide;
