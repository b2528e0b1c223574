//! A contract's `call` as plain Rust: no fuel, no interpreter, and no array unless it needs one.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;
use tiny_core::__private::Mnemonic;

use super::mode::Mode;
use super::registers::Cells;
use super::{blocks, control, unfold};
use crate::assembly::Assembly;

pub(crate) struct Function {
    /// The cells that are local variables, or `None` if they are all in the array `cells`.
    pub(crate) registers: Option<BTreeSet<u32>>,
    /// Whether it uses `host` and `processor`, and so cannot be `const`.
    pub(crate) needs_host: bool,
    /// Statements that run the program.
    pub(crate) body: TokenStream,
}

/// `None` if the program has to run on the interpreter.
pub(crate) fn function(assembly: &Assembly) -> Option<Function> {
    let blocks = unfold::for_function(assembly)?;
    let instructions = || blocks.iter().flat_map(|block| &block.instructions);
    let operands = || instructions().flat_map(|instruction| &instruction.operands);
    let has = |mnemonic| instructions().any(|instruction| instruction.mnemonic == mnemonic);
    let needs_array = has(Mnemonic::Mmov)
        || operands().any(|operand| operand.is_cell() && operand.word.is_none());

    let mut cells = Cells::default();
    cells
        .registers
        .extend(operands().filter_map(|operand| operand.known_cell()).filter(|_| !needs_array));
    let body = control::body(Mode::Function, &blocks, blocks::nest(&blocks), &cells, &[], &[]);
    Some(Function {
        registers: (!needs_array).then_some(cells.registers),
        needs_host: instructions().any(|instruction| instruction.mnemonic.effect().needs_host()),
        body: quote!(let mut seek = 0; 'leave: { #body }),
    })
}
