//! The number types that code and cells are made of.

mod fixed;
mod traits;
#[cfg(feature = "unbounded")]
mod unbounded;

pub use traits::Word;
pub(crate) use traits::{Arithmetic, Spelled};

/// The word that the checks and the proofs compute in, whatever fixed size a program has. They wrap each
/// result to that size as they store it. So they are compiled once in every firmware's build, and not
/// once for each size.
#[cfg(feature = "_stages")]
pub(crate) type AnyWord = i64;
