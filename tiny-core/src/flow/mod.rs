//! Where control can go: one graph of blocks, calls and loops, for all who need to know.
//!
//! `calls` finds the subroutines, `walk` follows every path from the start, and `graph` cuts the
//! code into blocks at the places that it found.

mod calls;
mod components;
mod decoded;
mod graph;
mod guesses;
mod known;
mod loops;
mod op;
mod stores;
mod walk;

#[cfg(feature = "asm")]
pub(crate) use calls::subroutines;
pub(crate) use components::components;
pub(crate) use decoded::Decoded;
pub use graph::{Block, Graph, Jump};
pub use loops::{Item, Nest};
pub use op::{Op, Operand};
pub use stores::Stores;
pub(crate) use walk::{BadTarget, EdgeKind};
