//! The stages from source to a proved program. None imports another: the pipeline runs them.

pub(crate) mod asm;
pub(crate) mod check;
pub(crate) mod prove;
