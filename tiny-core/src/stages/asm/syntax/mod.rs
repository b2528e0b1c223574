//! A program as the parser found it, before any name is looked up.

mod expression;
mod operand;
mod program;

pub(crate) use expression::*;
pub(crate) use operand::*;
pub use program::Jumps;
pub(crate) use program::*;
