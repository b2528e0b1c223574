//! The predecoded engine.

mod engine;
mod handlers;
mod kind;
mod slot;

pub use engine::Predecoded;
pub use slot::Slot;
