//! A contract's `call` as plain Rust: no fuel, no interpreter, and no array unless it needs one.

use proc_macro2::TokenStream;
use quote::quote;

use super::locals::Locals;
use super::mode::Mode;
use super::registers::Cells;
use super::{blocks, control, unfold};
use crate::assembly::Assembly;

pub(crate) struct Function {
    /// `None` if the cells are all in the array `cells`.
    pub(crate) locals: Option<Locals>,
    /// Whether it uses `host` and `processor`, and so cannot be `const`.
    pub(crate) needs_host: bool,
    /// Statements that run the program.
    pub(crate) body: TokenStream,
}

/// `None` if the program has to run on the interpreter.
pub(crate) fn function(assembly: &Assembly) -> Option<Function> {
    let blocks = unfold::for_function(assembly)?;
    let instructions = || blocks.iter().flat_map(|block| &block.instructions);
    let cells =
        Cells { locals: Locals::plan(&assembly.linked, instructions()), ..Cells::default() };
    let body = control::body(
        Mode::Function,
        &assembly.linked,
        &blocks,
        blocks::nest(&blocks),
        &cells,
        &[],
        &[],
    );
    Some(Function {
        locals: cells.locals,
        needs_host: instructions().any(|instruction| instruction.mnemonic.effect().needs_host()),
        body: quote!(let mut seek = 0; 'leave: { #body }),
    })
}
