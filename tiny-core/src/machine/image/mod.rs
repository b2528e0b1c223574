//! The stored form of a program. `docs/updates.md` lays it out byte by byte.

mod error;
pub(crate) mod frame;
pub mod loaded_script;
mod read;
mod record;
mod signed;
mod words;

pub use error::{ImageError, LoadError};
pub use read::Image;
#[cfg(feature = "asm")]
pub(crate) use record::{Record, are_apart};
#[cfg(feature = "asm")]
pub use signed::message_to_sign;
pub use signed::{SignatureError, SignedImage};
