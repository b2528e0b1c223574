//! Writes the words of each statement.

use alloc::format;
use alloc::rc::Rc;

use super::declare::negative_address;
use super::evaluate::lone_name;
use super::layout::{call_size, callee, falls_through, text_words};
use super::linker::{Deferred, Linker};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::report::Report;
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::{brief, counted, forms_of};
use crate::ir::linked::Role;
use crate::ir::value::Value;
use crate::machine::WordSize;
use crate::machine::isa::OperandKind::{Cell, Literal};
use crate::machine::isa::{FENCE, LONGEST, Mnemonic, OperandKind};
use crate::numbers::integer::Integer;
use crate::stages::asm::syntax::{BodyId, Jumps, Operand, Statement, StatementKind};

impl Linker<'_> {
    pub(super) fn encode_bodies(&mut self) {
        for id in self.layout.order.clone() {
            let (body, start) = (&self.syntax.bodies[id.0], self.linked.words.len());
            for statement in &body.statements {
                self.statement(id, statement);
            }
            let last = body.end.or(body.statements.last().map(|last| last.span));
            match last {
                Some(last) if id == BodyId::MAIN && self.layout.needs_fence(self.syntax) => {
                    self.push(u64::from(FENCE).into(), Role::Fence, last)
                }
                Some(end) if id != BodyId::MAIN && falls_through(body) => {
                    self.leave(id, Role::ImpliedOpcode, end)
                }
                _ => {}
            }
            if !self.layout.is_emitted(id) {
                self.linked.words.truncate(start);
                self.linked.roles.truncate(start);
                self.linked.spans.truncate(start);
            }
        }
    }

    fn statement(&mut self, scope: BodyId, statement: &Statement) {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Label(_) | StatementKind::Prefix(_) => {}
            StatementKind::Instruction(mnemonic, operands) => {
                self.instruction(scope, *mnemonic, operands, span)
            }
            StatementKind::Text(text, text_span) => {
                let mut fits = true;
                for word in text_words(text, self.linked.word_size) {
                    fits = fits && self.fitting(Value::of(word), *text_span, None).is_some();
                    self.opcode(Mnemonic::Aprint, &[Literal], Role::Opcode, span);
                    self.push(word.into(), Role::Operand, *text_span);
                }
            }
            StatementKind::Call(name) => {
                // The layout has reported a bad callee.
                let body = callee(scope, name, &mut self.names, &mut Report::default());
                let back = Value::offset(self.linked.words.len() + call_size());
                let cell = body.map(|body| self.return_cell(body, span));
                self.opcode(Mnemonic::Mov, &[Cell, Literal], Role::Opcode, span);
                self.operand(scope, cell, Cell, span);
                self.operand(scope, Some(back), Literal, span);
                self.opcode(Mnemonic::Jmp, &[Literal], Role::Opcode, span);
                self.operand(
                    scope,
                    body.map(|body| Value::offset(self.layout.starts[body.0])),
                    Literal,
                    name.span,
                );
            }
            StatementKind::Return => self.leave(scope, Role::Opcode, span),
            StatementKind::Data(sums) => {
                for sum in sums {
                    let (offset, value) =
                        (self.linked.words.len(), self.evaluate(scope, sum, Literal));
                    self.operand(scope, value, Literal, sum.span());
                    self.linked.roles[offset] = Role::Data;
                }
            }
        }
    }

    fn leave(&mut self, body: BodyId, role: Role, span: Span) {
        let cell = self.return_cell(body, span);
        self.opcode(Mnemonic::Jmp, &[Cell], role, span);
        self.operand(body, Some(cell), Cell, span);
    }

    fn instruction(&mut self, scope: BodyId, mnemonic: Mnemonic, operands: &[Operand], span: Span) {
        let mut kinds = [Cell; LONGEST];
        kinds.iter_mut().zip(operands).for_each(|(kind, operand)| *kind = operand.kind);
        // A `LOAD` has one opcode for a table, and another for a buffer.
        let by_name = mnemonic.array_position().filter(|&position| kinds[position] == Literal);
        let array = by_name.and_then(|position| {
            let (id, kind) = self.named_array(scope, mnemonic, &operands[position])?;
            kinds[position] = kind;
            Some(id)
        });
        if self.layout.is_emitted(scope) {
            let version = mnemonic.form(&kinds[..operands.len()]).map(|form| form.version);
            self.linked.opcode_version =
                self.linked.opcode_version.max(version.unwrap_or_default());
            self.indexing.extend(mnemonic.array_position().map(|_| self.linked.words.len()));
        }
        self.opcode(mnemonic, &kinds[..operands.len()], Role::Opcode, span);

        let mut has_form = true;
        for (position, operand) in operands.iter().enumerate() {
            if by_name == Some(position) {
                let used = array.filter(|_| self.layout.is_emitted(scope));
                self.array_uses.extend(used.map(|id| (id, self.linked.words.len())));
                self.push(Integer::ZERO, Role::Operand, operand.span);
                continue;
            }
            let mut value = self.evaluate(scope, &operand.sum, operand.kind);
            if value.is_some()
                && has_form
                && !mnemonic.forms().iter().any(|form| form.operands[position] == operand.kind)
            {
                has_form = false;
                let ordinal = if operands.len() == 1 {
                    ""
                } else {
                    ["first ", "second ", "third "][position]
                };
                let message = format!(
                    "the {ordinal}operand of `{}` must be {}",
                    mnemonic.name(),
                    if operand.kind.is_descriptor() { "a buffer" } else { "a cell, in brackets" }
                );
                value = self
                    .report
                    .fail(Diagnostic::error(operand.span, message).with_help(forms_of(mnemonic)));
            }
            if position == 0 && mnemonic.jumps() && self.jumps == Jumps::Index {
                value = value.and_then(|value| self.index_to_offset(value, operand));
            }
            if let Some(address) =
                value.as_ref().filter(|_| operand.kind == Cell && self.layout.is_emitted(scope))
            {
                self.check_bounds(scope, &operand.sum, address, 1);
            }
            if let Some(error) = value
                .as_ref()
                .and_then(|value| self.certain_fault(mnemonic, position, operand, value))
            {
                value = self.report.fail(error);
            }
            let name = lone_name(&operand.sum);
            self.named_operand(scope, value, operand.kind, operand.sum.span(), name);
        }
    }

    /// The error for an operand that makes its instruction fault whenever it runs.
    fn certain_fault(
        &self,
        mnemonic: Mnemonic,
        position: usize,
        operand: &Operand,
        value: &Value,
    ) -> Option<Diagnostic> {
        let value = value.exact().filter(|value| value.fits(self.linked.word_size))?;
        let error = |message, help| Some(Diagnostic::error(operand.span, message).with_help(help));
        match (mnemonic, operand.kind, position) {
            // A listing must assemble, whatever its words are.
            _ if self.syntax.unchecked.is_some() => None,
            (_, Cell, _) if value.is_negative() && self.linked.word_size != WordSize::Unbounded => {
                Some(negative_address(operand.span))
            }
            (Mnemonic::Div | Mnemonic::Mod, Literal, 1) if *value == Integer::ZERO => {
                error("this divides by zero", "that is a fault; use another divisor")
            }
            (Mnemonic::Shl | Mnemonic::Shr, Literal, 1) if value.is_negative() => {
                error("this shifts by a negative count", "that is a fault; shift the other way")
            }
            _ => None,
        }
    }

    fn index_to_offset(&mut self, target: Value, operand: &Operand) -> Option<Value> {
        let error = if operand.kind == Cell {
            Diagnostic::error(operand.span, "an indirect jump cannot count instructions").with_help(
                "use labels, without `.jumps index`: a cell's value cannot be converted to an \
                 offset",
            )
        } else if target.involves_label {
            return Some(target);
        } else {
            let index = self.exact(target, operand.span, "an instruction's index")?;
            match index.to::<usize>().and_then(|index| self.layout.instructions.get(index)) {
                Some(&offset) => return Some(Value::offset(offset)),
                // A broken statement is not counted.
                None if self.syntax.is_broken => return None,
                None => Diagnostic::error(
                    operand.span,
                    format!("there is no instruction {}", brief(index)),
                )
                .with_help(format!(
                    "the program has {}, counted from 0",
                    counted(self.layout.instructions.len().saturating_sub(1), "instruction")
                )),
            }
        };
        self.report.fail(error)
    }

    /// A subroutine that is left out has no offsets or cells of its own to judge.
    fn kept(&self, scope: BodyId, value: Value) -> Option<Value> {
        (self.layout.is_emitted(scope) || (!value.involves_label && value.exact().is_some()))
            .then_some(value)
    }

    /// Writes zero where there is no such form, which the caller reports.
    fn opcode(&mut self, mnemonic: Mnemonic, kinds: &[OperandKind], role: Role, span: Span) {
        let form = mnemonic.forms().iter().find(|form| form.operands == kinds);
        self.push(u64::from(form.map_or(0, |form| form.opcode)).into(), role, span);
    }

    pub(super) fn operand(
        &mut self,
        scope: BodyId,
        value: Option<Value>,
        kind: OperandKind,
        span: Span,
    ) {
        self.named_operand(scope, value, kind, span, None);
    }

    /// `name` is what the value was written as, for the error if it does not fit.
    pub(super) fn named_operand(
        &mut self,
        scope: BodyId,
        value: Option<Value>,
        kind: OperandKind,
        span: Span,
        name: Option<&Rc<str>>,
    ) {
        let offset = self.linked.words.len();
        let involves_label = value.as_ref().is_some_and(|value| value.involves_label);
        self.push(
            Integer::default(),
            if involves_label { Role::LabelOperand } else { Role::Operand },
            span,
        );
        let value = value
            .and_then(|value| self.kept(scope, value))
            .and_then(|value| self.fitting(value, span, name));
        let Some(value) = value.filter(|_| self.layout.is_emitted(scope)) else { return };
        if kind == Literal && value.data_labels == 1 {
            self.linked.data_offsets.push(offset);
        }
        if kind == Cell && self.linked.word_size.is_signed() && value.rust_terms().next().is_some()
        {
            self.linked.rust.address_words.push(offset);
        }
        if value.awaits_cells() {
            self.deferred.push(Deferred { offset, value, kind });
            return;
        }
        if kind == Cell {
            self.name_cells(&value, 1);
        }
        self.fill(offset, value);
    }

    pub(super) fn encode_deferred(&mut self) {
        for Deferred { offset, value, kind } in core::mem::take(&mut self.deferred) {
            let settled = self.settle(&value, self.linked.spans[offset]);
            if let Some(value) =
                settled.and_then(|value| self.fitting(value, self.linked.spans[offset], None))
            {
                let address = value.exact().and_then(Integer::to::<u64>).filter(|_| kind == Cell);
                self.linked.cells_named = self
                    .linked
                    .cells_named
                    .max(address.map_or(0, |address| address.saturating_add(1)));
                self.fill(offset, value);
            }
        }
    }

    fn fill(&mut self, offset: usize, value: Value) {
        if value.exact().is_some() {
            self.linked.words[offset] = value.known;
        } else {
            self.linked.rust.words.insert(offset, value);
        }
    }

    pub(super) fn push(&mut self, word: Integer, role: Role, span: Span) {
        self.linked.words.push(word);
        self.linked.roles.push(role);
        self.linked.spans.push(span);
    }
}
