//! The ways of running code, which differ only in speed and size.

mod fast_path;
mod interpreter;
mod opcodes;
mod predecoded;
mod probe;
mod processor;
mod semantics;

pub use fast_path::{Engine, FastPath, Interpreter};
pub(crate) use fast_path::{MOST_FUEL, run};
pub(crate) use interpreter::interpret;
#[cfg(feature = "_stages")]
pub(crate) use interpreter::{Digits, interpret_probed};
pub use predecoded::{Predecoded, Slot};
#[cfg(feature = "_stages")]
pub(crate) use probe::Probe;
pub use processor::Processor;
