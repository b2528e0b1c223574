//! From text to words: `read` makes tokens, `parse` statements, and `link` words.

pub(crate) mod link;
pub(crate) mod parse;
pub(crate) mod read;
pub(crate) mod syntax;
