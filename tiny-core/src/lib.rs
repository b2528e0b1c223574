#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(feature = "asm")]
pub mod asm;
#[cfg(feature = "asm")]
mod flow;
mod machine;
#[cfg(feature = "asm")]
mod pipeline;
#[cfg(feature = "asm")]
mod program;
#[cfg(feature = "asm")]
mod stages;
#[cfg(feature = "turing")]
pub mod turing;

pub use heapless;
#[cfg(feature = "embedded-io")]
pub use machine::EmbeddedIo;
#[cfg(feature = "alloc")]
pub use machine::HeapMemory;
#[cfg(feature = "std")]
pub use machine::StdIo;
pub use machine::{
    Engine, Fault, FaultKind, Host, Input, InputError, Instruction, Interpreter, Io, Memory,
    MemoryError, OutputError, ParseWordSizeError, Predecoded, Slot, Step, Stop, Vm, Word, WordSize,
    disassemble, verify,
};
#[cfg(feature = "unbounded")]
pub use num_bigint::BigInt;
pub use rand_core;

/// What tiny-macros and its expansions need. No part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::machine::isa::{FORMS, Form, Mnemonic, OperandKind, decode};
    pub use crate::machine::{ByteOrigin, Exit, FastPath, Notation, Processor, widen, with_engine};

    /// The assembler's insides.
    #[cfg(feature = "asm")]
    pub mod asm {
        pub use crate::flow::components;
        pub use crate::pipeline::for_macros::{
            MacroAssembly, MacroMessage, MacroSource, assemble_macro,
        };
        pub use crate::program::limits::NESTING;
        pub use crate::program::linked::{Linked, Role, Symbol, SymbolKind};
        pub use crate::program::report::Audience;
        pub use crate::program::source::{Origin, Span};
        pub use crate::program::value::{RustId, Value};
        pub use crate::stages::asm::read::include::included_path;
        pub use crate::stages::asm::read::literal::{Mistake, literal, name};
        pub use crate::stages::asm::read::token::{Token, TokenKind};
    }
}
