//! The tables and buffers of `LOAD` and `STORE`, and their descriptors after the code.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::vec::Vec;

use super::evaluate::lone_name;
use super::linker::Linker;
use super::names::{DefinitionId, Meaning};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;
use crate::ir::linked::Role;
use crate::ir::value::Value;
use crate::limits;
use crate::machine::isa::{END_OF_CODE, Mnemonic, OperandKind};
use crate::numbers::integer::Integer;
use crate::stages::asm::syntax::{BodyId, Operand};

impl Linker<'_> {
    /// Looks up a name that must be a table's or a buffer's.
    pub(super) fn array(&mut self, scope: BodyId, name: &str, span: Span) -> Option<DefinitionId> {
        let id = self.names.resolve(scope, name, span, self.report)?;
        if let Meaning::Table(_) | Meaning::Cell { length: Some(_), .. } = self.names[id].meaning {
            return Some(id);
        }
        let error = Diagnostic::error(span, format!("`{name}` is neither a table nor a buffer"));
        self.report.fail(
            error.with_help(format!("declare it with `.table {name} = 1, 2` or `.cell {name}[8]`")),
        )
    }

    /// What the operand of a `LOAD` or a `STORE` names, and the kind of operand that this makes it.
    pub(super) fn named_array(
        &mut self,
        scope: BodyId,
        mnemonic: Mnemonic,
        operand: &Operand,
    ) -> Option<(DefinitionId, OperandKind)> {
        let name = lone_name(&operand.sum)?;
        let id = self.array(scope, name, operand.span)?;
        match self.names[id].meaning {
            Meaning::Table(values) if mnemonic == Mnemonic::Store => {
                let error = Diagnostic::error(
                    operand.span,
                    format!("`{name}` is a table, which cannot be changed"),
                );
                self.report.fail(
                    error.with_help(format!("use a buffer: `.cell {name}[{}]`", values.len())),
                )
            }
            Meaning::Table(_) => Some((id, OperandKind::Table)),
            _ => Some((id, OperandKind::Buffer)),
        }
    }

    /// Appends a descriptor for each array that the code indexes, and points the code at it.
    pub(super) fn encode_descriptors(&mut self) {
        let mut uses = BTreeMap::<_, Vec<_>>::new();
        for (id, offset) in core::mem::take(&mut self.array_uses) {
            // The longest go last, so that as many as possible start where a byte can point.
            let words =
                if let Meaning::Table(values) = self.names[id].meaning { values.len() } else { 0 };
            uses.entry((words, id)).or_default().push(offset);
        }
        self.check_unused_tables(|id, words| uses.contains_key(&(words, id)));
        let Some(&last) = self.linked.spans.last().filter(|_| !uses.is_empty()) else { return };
        self.push(u64::from(END_OF_CODE).into(), Role::Fence, last);

        for ((_, id), offsets) in uses {
            let start = self.linked.words.len();
            let cause = format!("has its descriptor after the code, at offset {start}");
            if let Some(start) = self.descriptor_word(id, start as u64, &cause) {
                offsets.into_iter().for_each(|offset| self.linked.words[offset] = start.clone());
            }
            self.encode_descriptor(id);
        }
        if self.linked.words.len() > limits::CODE_WORDS {
            let message = format!("the code is over the limit of {} words", limits::CODE_WORDS);
            self.report.add(Diagnostic::unplaced(message));
        }
    }

    fn encode_descriptor(&mut self, id: DefinitionId) {
        let (start, scope, span) =
            (self.linked.words.len(), self.names[id].scope, self.names[id].span);
        let table =
            if let Meaning::Table(values) = self.names[id].meaning { Some(values) } else { None };
        let length =
            table.map(|values| values.len() as u64).or(self.cells.lengths.get(&id).copied());
        let last_index = length.and_then(|length| {
            let cause = format!("has {length} elements, so its last index is {}", length - 1);
            self.descriptor_word(id, length - 1, &cause)
        });
        self.operand(scope, last_index.map(Value::of), OperandKind::Literal, span);
        if let Some(values) = table {
            for sum in values {
                let value = self.evaluate(scope, sum, OperandKind::Literal);
                self.named_operand(scope, value, OperandKind::Literal, sum.span(), lone_name(sum));
            }
        } else {
            self.operand(scope, self.names[id].value().cloned(), OperandKind::Cell, span);
        }
        self.linked.roles[start..].fill(Role::Descriptor);
    }

    /// A number that the assembler itself writes for an array. `cause` says where it comes from.
    fn descriptor_word(&mut self, id: DefinitionId, number: u64, cause: &str) -> Option<Integer> {
        let (number, size) = (Integer::from(number), self.linked.word_size);
        if number.fits(size) || self.syntax.word_size_in_doubt {
            return Some(number).filter(|number| number.fits(size));
        }
        let message = format!("`{}` {cause}, which does not fit `{size}`", self.names[id].name);
        let error = Diagnostic::error(self.names[id].span, message);
        self.report.fail(error.needing(number.word_size(size), self.report.audience.is_macro()))
    }

    /// A table that is left out of the code may have mistakes all the same.
    fn check_unused_tables(&mut self, is_used: impl Fn(DefinitionId, usize) -> bool) {
        for id in self.names.ids() {
            if let Meaning::Table(values) = self.names[id].meaning
                && !is_used(id, values.len())
            {
                for sum in values {
                    let value = self.evaluate(self.names[id].scope, sum, OperandKind::Literal);
                    value.and_then(|value| self.fitting(value, sum.span(), None));
                }
            }
        }
    }

    /// Counts the cells of buffers that a listing gives only as descriptors.
    pub(super) fn count_indexed_cells(&mut self) {
        for &offset in &self.indexing {
            let end =
                self.linked.buffer_at(offset).map_or(0, |cells| cells.end().saturating_add(1));
            self.linked.cells_named = self.linked.cells_named.max(end);
        }
    }
}
