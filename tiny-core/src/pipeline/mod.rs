//! Runs the stages in order, for the run-time assembler and for the macros.

mod assembler;
pub(crate) mod for_macros;
mod program;
mod stages;

pub use assembler::{Assembler, assemble};
pub use program::Program;
