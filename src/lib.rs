#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

mod macros;

pub use tiny_core::*;

#[doc(hidden)]
pub use tiny_macros as __macros;

/// Runs the manual's Rust code as doctests.
#[cfg(doctest)]
#[doc = include_str!("../docs/checks.md")]
#[doc = include_str!("../docs/embedding.md")]
#[doc = include_str!("../docs/language.md")]
#[doc = include_str!("../docs/macros.md")]
#[doc = include_str!("../docs/turing.md")]
#[doc = include_str!("../docs/updates.md")]
mod manual {}
