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
mod check;
#[cfg(feature = "asm")]
mod graph;
mod machine;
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
        pub use crate::asm::for_macros::{
            MacroAssembly, MacroMessage, MacroSource, assemble_macro,
        };
        pub use crate::asm::image::{Image, Role, Symbol, SymbolKind};
        pub use crate::asm::limits::NESTING;
        pub use crate::asm::link::value::Value;
        pub use crate::asm::read::include::included_path;
        pub use crate::asm::read::literal::{Mistake, literal, name};
        pub use crate::asm::read::token::{RustId, Token, TokenKind};
        pub use crate::asm::report::Audience;
        pub use crate::asm::source::{Origin, Span};
        pub use crate::graph::components;
    }
}
