//! Runs the stages in order, for the run-time assembler and for the macros.

#[cfg(feature = "asm")]
mod assembler;
mod assumptions;
#[cfg(feature = "asm")]
pub(crate) mod clause_checker;
#[cfg(feature = "asm")]
pub(crate) mod details;
pub(crate) mod for_macros;
#[cfg(feature = "asm")]
pub(crate) mod image;
#[cfg(feature = "asm")]
mod program;
#[cfg(feature = "asm")]
mod read_image;
mod stages;
mod stated;
mod version;

#[cfg(feature = "asm")]
pub use assembler::{Assembler, Extras, assemble};
#[cfg(feature = "asm")]
pub use program::Program;
