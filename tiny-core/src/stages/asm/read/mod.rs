//! From bytes to tokens.

pub(crate) mod bytecode;
pub(crate) mod encoding;
pub(crate) mod files;
pub(crate) mod include;
pub(crate) mod lexer;
pub(crate) mod literal;
pub(crate) mod token;
