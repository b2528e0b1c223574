//! The ways of running code, which differ only in speed and size.

mod fast_path;
mod interpreter;
mod predecoded;
mod processor;

pub use fast_path::{Engine, FastPath, Interpreter};
pub(crate) use fast_path::{MOST_FUEL, run};
pub(crate) use interpreter::interpret;
#[cfg(feature = "_stages")]
pub(crate) use interpreter::{JumpLog, interpret_logged, interpret_without_output};
pub use predecoded::{Predecoded, Slot};
pub use processor::{ByteSource, Notation, Processor};
