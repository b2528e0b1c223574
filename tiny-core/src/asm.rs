//! The assembler and its checks, for source that arrives at run time. Needs the feature `asm`.
//!
//! ```
//! let program = tiny_core::asm::assemble(".cell n  MOV [n] 42  DPRINT [n]  HALT")?;
//! let code = program.code::<u8>().expect("the default word is `u8`");
//!
//! let mut out = Vec::new();
//! tiny_core::Vm::new(&code).run(&mut out)?;
//! assert_eq!(out, b"42");
//! assert_eq!(program.cell::<u8>("n"), Some(0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use crate::diagnostics::diagnostic::{Diagnostic, Diagnostics, Severity};
pub use crate::diagnostics::source::Location;
pub use crate::pipeline::{Assembler, Program, assemble};
pub use crate::stages::asm::syntax::Jumps;
