//! Compiles Turing machines to Tiny. Needs the feature `turing`.
//!
//! ```
//! use tiny_core::turing::{Machine, Options};
//!
//! let beaver = Machine::parse("beaver.tm", "1RB1LB_1LA1RZ")?;
//! let compiled = beaver.compile("", &Options::new())?;
//! assert_eq!(compiled.run(None, |_| {})?.tape, ["1", "1", "1", "1"]);
//!
//! // Or run it on a machine of your own, and read the tape from its memory.
//! let code = compiled.program().code::<u8>().expect("it is small enough for bytes");
//! let mut vm = tiny_core::Vm::new(&code);
//! vm.run(&mut ())?;
//! assert_eq!(compiled.read_tape(vm.memory_mut())?.len(), 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod classic;
mod compile;
mod field;
mod foreign;
mod lints;
mod machine;
mod notation;
mod parse;
mod run;
mod states;
mod table;
mod tapes;
pub(crate) mod watch;
mod writer;

pub use compile::{Compiled, Layout, Options};
pub use machine::Machine;
pub use run::{Finished, RunError};
