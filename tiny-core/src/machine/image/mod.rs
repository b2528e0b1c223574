//! The stored form of a program. `docs/updates.md` lays it out byte by byte.

mod error;
pub(crate) mod frame;
pub mod loaded_script;
mod read;
mod record;
mod words;

pub use error::{ImageError, LoadError};
pub use read::Image;
#[cfg(feature = "asm")]
pub(crate) use record::{Record, are_apart};
