#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg), doc(auto_cfg(hide(feature = "_stages"))))]
#![cfg_attr(
    all(feature = "_stages", not(feature = "asm")),
    allow(dead_code, reason = "the macros' build leaves out the run-time assembler")
)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(feature = "asm")]
pub mod asm;
#[cfg(feature = "_stages")]
mod collect;
#[cfg(feature = "_stages")]
mod diagnostics;
#[cfg(feature = "_stages")]
mod flow;
#[cfg(feature = "_stages")]
mod ir;
#[cfg(feature = "_stages")]
mod limits;
mod machine;
#[cfg(feature = "_stages")]
mod numbers;
#[cfg(feature = "_stages")]
mod pipeline;
#[cfg(feature = "_stages")]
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
pub use machine::contract::{CallError, RangeError};
pub use machine::image::{Image, ImageError, LoadError, SignatureError, SignedImage};
pub use machine::translated::Room;
#[cfg(feature = "embedded-io-async")]
pub use machine::{AsyncHost, AsyncIo};
pub use machine::{
    Attached, Detached, Engine, Fault, FaultKind, Host, Input, InputError, Instruction,
    Interpreter, Io, Memory, MemoryError, OutputError, ParseWordSizeError, Predecoded, Slot, Step,
    Stop, Vm, Word, WordSize, disassemble, verify,
};
#[cfg(feature = "unbounded")]
pub use num_bigint::BigInt;
pub use rand_core;

/// What tiny-macros and its expansions need. No part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::machine::effect::{BinaryOp, Effect};
    pub use crate::machine::image::loaded_script::{FieldShape, LoadedScript, Signature};
    pub use crate::machine::isa::Mnemonic;
    pub use crate::machine::translated::{BuiltIn, TranslatedScript};
    pub use crate::machine::{
        ByteSource, Exit, FastPath, Notation, Processor, contract, rust_value, with_engine,
    };

    #[cfg(feature = "defmt")]
    pub use defmt;

    #[cfg(feature = "turing")]
    pub use crate::turing::watch::TapeSnapshot;

    /// The assembler's insides.
    #[cfg(feature = "_stages")]
    pub mod asm {
        pub use crate::collect::Gather;
        pub use crate::diagnostics::diagnostic::{Diagnostic, Severity};
        pub use crate::diagnostics::source::{Gap, Span as SourceSpan};
        pub use crate::flow::{Block, Graph, Item, Jump, Nest, Op, Operand, Stores};
        pub use crate::ir::clause::{
            ClauseRole, ContractClause, FieldAt, Fold, Indexed, Operation, Part, PartKind,
        };
        pub use crate::ir::condition::Moment;
        pub use crate::ir::contract::{Enum, Field, FieldType, Given, Output, Primitive, Source};
        pub use crate::ir::description::Description;
        pub use crate::ir::landings::Landings;
        pub use crate::ir::linked::{Array, Linked, Symbol, SymbolKind};
        pub use crate::ir::proof::{Certainty, RustAddress};
        pub use crate::ir::site::SiteKind;
        pub use crate::ir::value::Value;
        pub use crate::numbers::interval::Interval;
        pub use crate::numbers::operator::Operator;
        pub use crate::pipeline::for_macros::{MacroInput, MacroSource};
        pub use crate::stages::prove::Methods;
    }

    /// What the `tiny` command needs.
    #[cfg(feature = "asm")]
    pub mod command {
        pub use crate::diagnostics::case::Case;
        pub use crate::diagnostics::diagnostic::Remedy;
        pub use crate::diagnostics::wording::escaped;
        pub use crate::ir::claims::ProofProgress;
        pub use crate::machine::image::message_to_sign;
        pub use crate::numbers::integer::Integer;
        pub use crate::pipeline::Extras;
        pub use crate::pipeline::clause_checker::ClauseChecker;
        pub use crate::pipeline::details::{Details, Outline};
        pub use crate::pipeline::image::Header;
        pub use crate::stages::asm::parse::vocabulary;
    }
}
