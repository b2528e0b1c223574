//! The tables and buffers of `LOAD` and `STORE`, and their descriptors after the code.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::vec::Vec;

use super::code::{Code, Word};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::ir::linked::{Linked, Role};
use crate::ir::value::Value;
use crate::limits;
use crate::machine::isa::{END_OF_CODE, Mnemonic, OperandKind};
use crate::numbers::integer::Integer;
use crate::stages::asm::resolve::evaluator::Evaluator;
use crate::stages::asm::resolve::mistakes;
use crate::stages::asm::resolve::names::{DefinitionId, Meaning};
use crate::stages::asm::syntax::{Name, Sum};

/// Where the code indexes something.
#[derive(Default)]
pub(super) struct Arrays {
    /// Each table or buffer that the code names, with the offsets of the operands that do.
    uses: BTreeMap<DefinitionId, Vec<usize>>,
    /// The offset of each `LOAD` and `STORE`.
    instructions: Vec<usize>,
}

impl Arrays {
    /// What the operand of a `LOAD` or a `STORE` names, and the kind of operand that this makes it.
    pub(super) fn look_up(
        mnemonic: Mnemonic,
        name: &Name,
        values: &mut Evaluator<'_>,
    ) -> Option<(DefinitionId, OperandKind)> {
        let id = values.array(name)?;
        match values.names[id].meaning {
            Meaning::Table(entries) if mnemonic == Mnemonic::Store => {
                values.report.fail(mistakes::store_to_table(name, entries.len()))
            }
            Meaning::Table(_) => Some((id, OperandKind::Table)),
            _ => Some((id, OperandKind::Buffer)),
        }
    }

    pub(super) fn note_instruction(&mut self, offset: usize) {
        self.instructions.push(offset);
    }

    pub(super) fn note_use(&mut self, array: DefinitionId, operand_offset: usize) {
        self.uses.entry(array).or_default().push(operand_offset);
    }

    /// Appends a descriptor for each array that the code indexes, and points the code at it.
    pub(super) fn append_descriptors(&self, code: &mut Code, values: &mut Evaluator<'_>) {
        self.check_unused_tables(values);
        let Some(&last) = code.spans.last() else { return };
        if self.uses.is_empty() {
            return;
        }
        code.push(u64::from(END_OF_CODE), Role::Fence, last);

        // The longest go last, so that as many as possible start where a byte can point.
        let mut order: Vec<_> = self.uses.keys().copied().collect();
        order.sort_unstable_by_key(|&id| (entries(values, id).len(), id));
        for id in order {
            let start = code.words.len();
            let cause = format!("has its descriptor after the code, at offset {start}");
            if let Some(start) = descriptor_word(id, start as u64, &cause, values) {
                for &offset in &self.uses[&id] {
                    code.words[offset] = start.clone();
                }
            }
            append_descriptor(id, code, values);
        }
        if code.words.len() > limits::CODE_WORDS {
            let message = format!("the code is over the limit of {} words", limits::CODE_WORDS);
            values.report.add(Diagnostic::unplaced(message));
        }
    }

    /// A table that is left out of the code may have mistakes all the same.
    fn check_unused_tables(&self, values: &mut Evaluator<'_>) {
        for id in values.names.ids().filter(|id| !self.uses.contains_key(id)) {
            for sum in entries(values, id) {
                if let Some(value) = values.sum(sum, OperandKind::Literal) {
                    values.fitting(value, sum.span(), None);
                }
            }
        }
    }

    /// One past the highest cell of any indexed buffer. A listing gives those only as descriptors.
    pub(super) fn end_of_buffers(&self, linked: &Linked) -> u64 {
        let buffers = self.instructions.iter().filter_map(|&offset| linked.buffer_at(offset));
        buffers.map(|cells| cells.end().saturating_add(1)).max().unwrap_or(0)
    }
}

/// The values of a table. Anything else has none.
fn entries<'a>(values: &Evaluator<'a>, id: DefinitionId) -> &'a [Sum] {
    if let Meaning::Table(entries) = values.names[id].meaning { entries } else { &[] }
}

fn append_descriptor(id: DefinitionId, code: &mut Code, values: &mut Evaluator<'_>) {
    let start = code.words.len();
    let span = values.names[id].span;
    let last_index = values.length_of(id, span).and_then(|length| {
        let cause = format!("has {length} elements, so its last index is {}", length - 1);
        descriptor_word(id, length - 1, &cause, values)
    });
    code.push_operand(Word::literal(last_index.map(Value::of), span), values);
    for sum in entries(values, id) {
        let value = values.sum(sum, OperandKind::Literal);
        code.push_operand(
            Word { name: sum.lone_name(), ..Word::literal(value, sum.span()) },
            values,
        );
    }
    if values.names[id].is_buffer() {
        code.push_operand(Word::address(values.names[id].value().cloned(), span), values);
    }
    code.roles[start..].fill(Role::Descriptor);
}

/// A number that the assembler itself writes for an array. `cause` says where it comes from.
fn descriptor_word(
    id: DefinitionId,
    number: u64,
    cause: &str,
    values: &mut Evaluator<'_>,
) -> Option<Integer> {
    let number = Integer::from(number);
    let size = values.word.size;
    if number.fits(size) {
        return Some(number);
    } else if values.word.is_in_doubt {
        return None;
    }
    let message = format!("`{}` {cause}, which does not fit `{size}`", values.names[id].name);
    let error = Diagnostic::error(values.names[id].span, message);
    values.report.fail(error.needing(number.word_size(size), values.report.audience.is_macro()))
}
