//! The machine: all that firmware links. It needs no heap, and knows nothing of the tools.

pub mod contract;
mod detached;
pub(crate) mod effect;
mod engine;
#[cfg(feature = "alloc")]
mod heap_memory;
mod host;
pub mod image;
mod instruction;
pub(crate) mod isa;
pub(crate) mod listing;
mod memory;
mod observe;
mod outcome;
#[cfg(feature = "embedded-io-async")]
mod run_async;
pub mod rust_value;
pub mod translated;
mod verify;
mod vm;
mod word;
mod word_size;

pub use detached::{Attached, Detached};
pub use effect::{ByteSource, Notation};
#[cfg(feature = "_stages")]
pub(crate) use engine::{Digits, Probe, interpret, interpret_probed};
pub use engine::{Engine, FastPath, Interpreter, Predecoded, Processor, Slot};
#[cfg(feature = "alloc")]
pub use heap_memory::HeapMemory;
#[cfg(feature = "embedded-io")]
pub use host::EmbeddedIo;
#[cfg(feature = "std")]
pub use host::StdIo;
#[cfg(feature = "embedded-io-async")]
pub use host::{AsyncHost, AsyncIo};
pub use host::{Host, Input, InputError, Io, OutputError};
pub use instruction::Instruction;
pub use listing::disassemble;
#[cfg(feature = "asm")]
pub(crate) use listing::lines;
pub use memory::{Memory, MemoryError};
pub use observe::Step;
pub use outcome::{Exit, Fault, FaultKind, Stop};
pub use verify::verify;
pub use vm::{Vm, with_engine};
#[cfg(feature = "_stages")]
pub(crate) use word::AnyWord;
pub use word::Word;
pub use word_size::{ParseWordSizeError, WordSize};
