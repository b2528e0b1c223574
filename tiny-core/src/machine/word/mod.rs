//! The number types that code and cells are made of.

#[cfg(feature = "_stages")]
mod any;
mod fixed;
mod traits;
#[cfg(feature = "unbounded")]
mod unbounded;

#[cfg(feature = "_stages")]
pub(crate) use any::AnyWord;
pub use traits::Word;
pub(crate) use traits::{Arithmetic, Spelled};
