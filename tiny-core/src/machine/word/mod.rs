//! The number types that code and cells are made of.

mod fixed;
mod traits;
#[cfg(feature = "unbounded")]
mod unbounded;

pub use traits::Word;
pub(crate) use traits::{Arithmetic, Spelled};
