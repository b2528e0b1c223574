//! The ways of running code, which differ only in speed and size.

mod fast_path;
mod handlers;
mod interpreter;
mod kind;
mod predecoded;
mod processor;
mod slot;

pub use fast_path::{Engine, FastPath, Interpreter};
pub(crate) use fast_path::{MOST_FUEL, run};
pub(crate) use interpreter::interpret;
#[cfg(feature = "_stages")]
pub(crate) use interpreter::{JumpLog, interpret_logged, interpret_unheard};
pub use predecoded::Predecoded;
pub use processor::{Notation, Origin, Processor};
pub use slot::Slot;
