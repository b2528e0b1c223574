//! The predecoded engine as threaded code: each slot's handler calls that of the next.
//!
//! Two things make it quick. A slot fuses up to two operations on cells and the jump after them.
//! And each handler passes the next one the value of the cell that it last wrote or compared, the
//! hot cell, in a register: a processor takes some eight cycles to load what it has just stored.

mod engine;
mod fuse;
mod handlers;
mod kind;
mod slot;

pub use engine::Predecoded;
pub use slot::Slot;
