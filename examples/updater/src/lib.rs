//! A fan whose script is replaced over a serial line, and kept in flash with its state.
//!
//! This is all of the `wire` firmware that does not depend on its chip, so it is tested on the host.

#![no_std]
#![forbid(unsafe_code)]

mod device;
mod receiver;
mod store;

pub use device::{Device, INBOX_BYTES, Port};
pub use receiver::Receiver;

tiny_vm::tiny_module! { pub mod fan { .include "../firmware/scripts/fan.tiny" } }

/// The longest image that it takes. That is room for a compact one with 128 words of code.
pub const IMAGE_BYTES: usize = 440;
