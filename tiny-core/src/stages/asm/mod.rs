//! From text to words: `read` makes tokens, `parse` statements, and `link` words. Between the last
//! two, `types` checks the formulas, and `lower` turns statements into instructions.
//! `resolve` gives names their values.

pub(crate) mod link;
pub(crate) mod lower;
pub(crate) mod parse;
pub(crate) mod read;
mod resolve;
pub(crate) mod syntax;
pub(crate) mod types;
