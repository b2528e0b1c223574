//! Errors and warnings, and the places in the source that they point at.

#[cfg(feature = "asm")]
pub(crate) mod case;
pub(crate) mod diagnostic;
pub(crate) mod report;
pub(crate) mod source;
pub(crate) mod wording;
