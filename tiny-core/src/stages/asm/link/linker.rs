//! What the steps of linking share.

use alloc::collections::BTreeSet;
use alloc::rc::Rc;
use alloc::vec::Vec;

use super::cells::Cells;
use super::layout::Layout;
use super::names::{DefinitionId, Names};
use crate::diagnostics::report::Report;
use crate::ir::linked::Linked;
use crate::ir::value::Value;
use crate::machine::isa::OperandKind;
use crate::stages::asm::syntax::{Jumps, Syntax};

/// Its methods return `None` for a mistake that is reported.
pub(super) struct Linker<'a> {
    pub(super) syntax: &'a Syntax,
    pub(super) jumps: Jumps,
    pub(super) names: Names<'a>,
    pub(super) layout: Layout,
    pub(super) cells: Cells,
    pub(super) linked: Linked,
    /// Words that wait for their cells to be placed.
    pub(super) deferred: Vec<Deferred>,
    /// Each table or buffer that an operand names, with the offset of that operand.
    pub(super) array_uses: Vec<(DefinitionId, usize)>,
    /// The offset of each `LOAD` and `STORE`.
    pub(super) indexing: Vec<usize>,
    /// Names already reported as too large, with `None` for all labels, which share one cause.
    pub(super) too_large: BTreeSet<Option<Rc<str>>>,
    /// How many definitions wait for the one that is being evaluated.
    pub(super) depth: usize,
    /// The heap that all the values so far have taken.
    pub(super) value_bytes: usize,
    pub(super) report: &'a mut Report,
}

pub(super) struct Deferred {
    pub(super) offset: usize,
    pub(super) value: Value,
    pub(super) kind: OperandKind,
}
