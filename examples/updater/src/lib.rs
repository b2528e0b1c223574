//! A fan whose script is replaced by signed updates over a serial line, and kept in flash with its state.
//!
//! This is all of the `wire` firmware that does not depend on its chip, so it is tested on the host.

#![no_std]
#![forbid(unsafe_code)]

mod device;
mod receiver;
mod scripts;
mod store;

pub use device::{Device, INBOX_BYTES, Port};
pub use receiver::Receiver;
pub use scripts::Refusal;
pub use store::{Record, Store, StoreError};

tiny_vm::tiny_module! { pub mod fan { .include "../firmware/fan/fan.tiny" } }

/// The longest signed file that it takes. That is room for a compact image with 128 words of code.
pub const FILE_BYTES: usize = 440 + tiny_vm::SignedImage::OVERHEAD;

/// A signed file, or none if it is empty.
pub type File = heapless::Vec<u8, FILE_BYTES>;

/// An Ed25519 public key.
pub type PublicKey = [u8; 32];

/// **An example only.** Its private half is in this repository, so anyone can sign for a device that trusts
/// it. Make your own with `openssl genpkey` and `tiny public-key`.
pub const EXAMPLE_KEY: PublicKey = include!("../../firmware/keys/example-public.rs");
