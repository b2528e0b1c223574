#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

mod macros;

pub use tiny_core::*;

#[doc(hidden)]
pub use tiny_macros as __macros;
