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
mod engine;
#[cfg(feature = "asm")]
mod graph;
#[cfg(feature = "alloc")]
mod heap_memory;
mod host;
mod instruction;
mod isa;
mod listing;
mod memory;
mod observe;
mod outcome;
mod rust_value;
#[cfg(feature = "turing")]
pub mod turing;
mod verify;
mod vm;
mod word;
mod word_size;

pub use engine::{Engine, Interpreter, Predecoded, Slot};
#[cfg(feature = "alloc")]
pub use heap_memory::HeapMemory;
pub use heapless;
#[cfg(feature = "embedded-io")]
pub use host::EmbeddedIo;
#[cfg(feature = "std")]
pub use host::StdIo;
pub use host::{Host, Input, InputError, Io, OutputError};
pub use instruction::Instruction;
pub use listing::disassemble;
pub use memory::{Memory, MemoryError};
#[cfg(feature = "unbounded")]
pub use num_bigint::BigInt;
pub use observe::Step;
pub use outcome::{Fault, FaultKind, Stop};
pub use rand_core;
pub use verify::verify;
pub use vm::Vm;
pub use word::Word;
pub use word_size::{ParseWordSizeError, WordSize};

/// What tiny-macros and its expansions need. No part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::engine::{FastPath, Notation, Origin as ByteOrigin, Processor};
    pub use crate::isa::{FORMS, Form, Mnemonic, OperandKind, decode};
    pub use crate::outcome::Exit;
    pub use crate::rust_value::widen;
    pub use crate::vm::with_engine;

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
