//! From bytes to tokens.

#[cfg(feature = "asm")]
pub(crate) mod bytecode;
pub(crate) mod encoding;
pub(crate) mod files;
mod hex;
pub(crate) mod include;
pub(crate) mod lexer;
pub(crate) mod literal;
pub(crate) mod token;
