//! The words of a program, while they are being written.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use crate::diagnostics::source::Span;
use crate::ir::linked::Role;
use crate::ir::site::Site;
use crate::ir::value::Value;
use crate::machine::isa::{OperandKind, Version};
use crate::numbers::integer::Integer;
use crate::stages::asm::resolve::evaluator::Evaluator;
use crate::stages::asm::syntax::Name;

/// Its public fields become those of [`Linked`](crate::ir::linked::Linked).
#[derive(Default)]
pub(super) struct Code {
    pub(super) words: Vec<Integer>,
    pub(super) roles: Vec<Role>,
    pub(super) spans: Vec<Span>,
    pub(super) data_offsets: Vec<usize>,
    pub(super) opcode_version: Version,
    pub(super) sites: BTreeMap<usize, Site>,
    pub(super) rust_words: BTreeMap<usize, Value>,
    pub(super) rust_address_words: Vec<usize>,
    /// Whether the code that is being written will be taken out again, and is only checked.
    pub(super) is_left_out: bool,
    /// Words that wait for their cells to be placed.
    deferred: Vec<Deferred>,
}

struct Deferred {
    offset: usize,
    value: Value,
    kind: OperandKind,
}

/// A word that is to be written.
pub(super) struct Word {
    /// `None` after a mistake.
    pub(super) value: Option<Value>,
    pub(super) kind: OperandKind,
    pub(super) span: Span,
    /// What the value was written as, for the error if it does not fit.
    pub(super) name: Option<Name>,
}

impl Word {
    pub(super) fn literal(value: Option<Value>, span: Span) -> Self {
        Self { value, kind: OperandKind::Literal, span, name: None }
    }

    pub(super) fn address(value: Option<Value>, span: Span) -> Self {
        Self { value, kind: OperandKind::Cell, span, name: None }
    }
}

impl Code {
    pub(super) fn push(&mut self, word: impl Into<Integer>, role: Role, span: Span) {
        self.words.push(word.into());
        self.roles.push(role);
        self.spans.push(span);
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.words.truncate(length);
        self.roles.truncate(length);
        self.spans.truncate(length);
    }

    /// Appends an operand. It is zero until its value is known.
    pub(super) fn push_operand(&mut self, word: Word, values: &mut Evaluator<'_>) {
        let Word { value, kind, span, name } = word;
        let offset = self.words.len();
        let involves_label = value.as_ref().is_some_and(|value| value.involves_label);
        let role = if involves_label { Role::LabelOperand } else { Role::Operand };
        self.push(Integer::ZERO, role, span);

        let Some(value) = value else { return };
        if self.is_left_out {
            // Such code has no offsets or cells of its own to judge.
            if !involves_label {
                values.fitting(value, span, name);
            }
            return;
        }
        let Some(value) = values.fitting(value, span, name) else { return };
        if kind == OperandKind::Literal && value.data_labels == 1 {
            self.data_offsets.push(offset);
        }
        let is_address = kind == OperandKind::Cell;
        if is_address && values.word.size.is_signed() && value.rust_terms().next().is_some() {
            self.rust_address_words.push(offset);
        }
        if value.awaits_cells() {
            self.deferred.push(Deferred { offset, value, kind });
            return;
        }
        if is_address {
            values.cells.reserve(&value, 1);
        }
        self.fill(offset, value);
    }

    pub(super) fn fill_in_placed_cells(&mut self, values: &mut Evaluator<'_>) {
        for Deferred { offset, value, kind } in core::mem::take(&mut self.deferred) {
            let span = self.spans[offset];
            let Some(value) = values.settle(&value, span) else { continue };
            let Some(value) = values.fitting(value, span, None) else { continue };
            if kind == OperandKind::Cell
                && let Some(address) = value.exact().and_then(Integer::to::<u64>)
            {
                values.cells.end = values.cells.end.max(address.saturating_add(1));
            }
            self.fill(offset, value);
        }
    }

    fn fill(&mut self, offset: usize, value: Value) {
        if value.exact().is_some() {
            self.words[offset] = value.known;
        } else {
            self.rust_words.insert(offset, value);
        }
    }
}
