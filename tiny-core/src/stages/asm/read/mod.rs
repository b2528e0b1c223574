//! From bytes to tokens.

#[cfg(feature = "asm")]
pub(crate) mod bytecode;
#[cfg(feature = "asm")]
mod dump;
pub(crate) mod encoding;
pub(crate) mod files;
mod hex;
pub(crate) mod include;
pub(crate) mod lexer;
pub(crate) mod literal;
#[cfg(feature = "asm")]
pub(crate) mod shapes;
pub(crate) mod token;
