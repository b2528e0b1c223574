//! Writes the words of each statement.

use alloc::format;

use super::arrays::Arrays;
use super::bounds::BoundsChecker;
use super::code::{Code, Word};
use super::layout::{Layout, call_size, callee, falls_through, text_words};
use super::slips::NumberedIndexes;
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
use crate::stages::asm::resolve::cells::Owner;
use crate::stages::asm::resolve::evaluator::Evaluator;
use crate::stages::asm::resolve::negative_address;
use crate::stages::asm::syntax::{BodyId, Jumps, Name, Operand, Statement, StatementKind, Syntax};

/// The instructions of a program, and what they leave to be done.
#[derive(Default)]
pub(super) struct Encoded {
    pub(super) code: Code,
    pub(super) arrays: Arrays,
    pub(super) indexes: NumberedIndexes,
}

pub(super) fn encode(
    syntax: &Syntax,
    layout: &Layout,
    jumps: Jumps,
    values: &mut Evaluator<'_>,
    bounds: &mut BoundsChecker,
) -> Encoded {
    let mut encoder = Encoder { syntax, layout, jumps, values, bounds, done: Encoded::default() };
    for &body in &layout.order {
        encoder.body(body);
    }
    encoder.done.code.is_left_out = false;
    encoder.done
}

struct Encoder<'e, 'a> {
    syntax: &'e Syntax,
    layout: &'e Layout,
    jumps: Jumps,
    values: &'e mut Evaluator<'a>,
    bounds: &'e mut BoundsChecker,
    done: Encoded,
}

impl Encoder<'_, '_> {
    fn offset(&self) -> usize {
        self.done.code.words.len()
    }

    fn body(&mut self, id: BodyId) {
        let body = &self.syntax.bodies[id.0];
        let start = self.offset();
        for statement in &body.statements {
            let offset = self.offset();
            self.done.code.is_left_out = !self.values.is_emitted(statement.scope);
            self.statement(id, statement);
            if self.syntax.is_dead(statement) {
                self.done.code.truncate(offset);
            }
        }
        self.done.code.is_left_out = !self.layout.is_emitted(id);
        if let Some(end) = body.end.or(body.statements.last().map(|last| last.span)) {
            if id == BodyId::MAIN && self.layout.needs_fence(self.syntax) {
                self.done.code.push(u64::from(FENCE), Role::Fence, end);
            } else if id != BodyId::MAIN && falls_through(body, self.syntax) {
                self.leave(id, Role::ImpliedOpcode, end);
            }
        }
        if self.done.code.is_left_out {
            self.done.code.truncate(start);
        }
    }

    fn statement(&mut self, body: BodyId, statement: &Statement) {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Label(_) | StatementKind::HiddenLabel(_) | StatementKind::Prefix(_) => {}
            // `lower` leaves none of these.
            StatementKind::Structured(_) => {}
            StatementKind::Generated(mnemonic, operands, site) => {
                if !self.done.code.is_left_out {
                    self.done.code.sites.insert(self.done.code.words.len(), **site);
                }
                self.instruction(*mnemonic, operands, span)
            }
            StatementKind::Instruction(mnemonic, operands) => {
                self.instruction(*mnemonic, operands, span)
            }
            StatementKind::Text(text, text_span) => {
                let mut all_fit = true;
                for word in text_words(text, self.values.word.size) {
                    // Only the first character that does not fit is reported.
                    all_fit =
                        all_fit && self.values.fitting(Value::of(word), *text_span, None).is_some();
                    self.opcode(Mnemonic::Aprint, &[Literal], Role::Opcode, span);
                    self.done.code.push(word, Role::Operand, *text_span);
                }
            }
            StatementKind::Call(name) => self.call(name, span),
            StatementKind::Return => self.leave(body, Role::Opcode, span),
            StatementKind::Data(sums) => {
                for sum in sums {
                    let offset = self.offset();
                    let value = self.values.sum(sum, Literal);
                    self.operand(Word::literal(value, sum.span()));
                    self.done.code.roles[offset] = Role::Data;
                }
            }
        }
    }

    fn call(&mut self, name: &Name, span: Span) {
        // The layout has reported a bad callee.
        let body = callee(name, &mut self.values.names, &mut Report::default());
        let back = Value::offset(self.offset() + call_size());
        let cell = body.map(|body| self.return_cell(body, span));
        let start = body.map(|body| Value::offset(self.layout.starts[body.0]));
        self.opcode(Mnemonic::Mov, &[Cell, Literal], Role::Opcode, span);
        self.operand(Word::address(cell, span));
        self.operand(Word::literal(Some(back), span));
        self.opcode(Mnemonic::Jmp, &[Literal], Role::Opcode, span);
        self.operand(Word::literal(start, name.span));
    }

    fn leave(&mut self, body: BodyId, role: Role, span: Span) {
        let cell = self.return_cell(body, span);
        self.opcode(Mnemonic::Jmp, &[Cell], role, span);
        self.operand(Word::address(Some(cell), span));
    }

    fn return_cell(&mut self, body: BodyId, used_at: Span) -> Value {
        let span = self.syntax.bodies[body.0].name.as_ref().map_or(used_at, |name| name.span);
        self.values.cells.undeclared(Owner::Subroutine(body), span, self.layout.is_emitted(body))
    }

    fn instruction(&mut self, mnemonic: Mnemonic, operands: &[Operand], span: Span) {
        let is_emitted = !self.done.code.is_left_out;
        let mut kinds = [Cell; LONGEST];
        for (kind, operand) in kinds.iter_mut().zip(operands) {
            *kind = operand.kind;
        }
        // A `LOAD` has one opcode for a table, and another for a buffer.
        let by_name = mnemonic.array_position().filter(|&position| kinds[position] == Literal);
        let mut array = None;
        if let Some(position) = by_name
            && let Some(name) = operands[position].sum.lone_name()
            && let Some((id, kind)) = Arrays::look_up(mnemonic, &name, self.values)
        {
            kinds[position] = kind;
            array = Some((id, name, kind));
        }
        if is_emitted && mnemonic.array_position().is_some() {
            self.done.arrays.note_instruction(self.done.code.words.len());
        }
        self.opcode(mnemonic, &kinds[..operands.len()], Role::Opcode, span);

        let mut has_form = true;
        for (position, operand) in operands.iter().enumerate() {
            if by_name == Some(position) {
                if is_emitted && let Some((id, ..)) = array {
                    self.done.arrays.note_use(id, self.done.code.words.len());
                }
                self.done.code.push(Integer::ZERO, Role::Operand, operand.span);
                continue;
            }
            let mut value = self.values.sum(&operand.sum, operand.kind);
            if value.is_some()
                && has_form
                && let Some(error) = wrong_kind(mnemonic, position, operand)
            {
                has_form = false;
                value = self.values.report.fail(error);
            }
            if position == 0 && mnemonic.jumps() {
                value = value.and_then(|value| self.jump_target(value, operand));
            }
            if is_emitted
                && operand.kind == Cell
                && let Some(address) = &value
            {
                self.bounds.check(&operand.sum, address, 1, self.values);
                let names = &self.values.names;
                if position == 0 && mnemonic.writes_first_operand() {
                    self.done.indexes.note_store(operand, address, names);
                } else if by_name.map(|array| array + 1) == Some(position)
                    && let Some((_, name, kind)) = &array
                {
                    self.done.indexes.note_index(name, *kind, operand, address, names);
                }
            }
            if let Some(known) = value.as_ref().and_then(Value::exact)
                && let Some(error) = self.certain_fault(mnemonic, position, operand, known)
            {
                value = self.values.report.fail(error);
            }
            let name = operand.sum.lone_name();
            self.operand(Word { value, kind: operand.kind, span: operand.sum.span(), name });
        }
    }

    /// The error for an operand that makes its instruction fault whenever it runs.
    fn certain_fault(
        &self,
        mnemonic: Mnemonic,
        position: usize,
        operand: &Operand,
        value: &Integer,
    ) -> Option<Diagnostic> {
        let size = self.values.word.size;
        // A listing must assemble, whatever its words are.
        if self.syntax.unchecked.is_some() || !value.fits(size) {
            return None;
        }
        let error = |message, help| Some(Diagnostic::error(operand.span, message).with_help(help));
        match (mnemonic, operand.kind, position) {
            (_, Cell, _) if value.is_negative() && size != WordSize::Unbounded => {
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

    fn jump_target(&mut self, target: Value, operand: &Operand) -> Option<Value> {
        let Some(statement) = self.syntax.first_structured else {
            return if self.jumps == Jumps::Index {
                self.index_to_offset(target, operand)
            } else {
                Some(target)
            };
        };
        let is_label =
            operand.sum.rest.is_empty() && self.values.names.is_label(&operand.sum.first);
        if operand.kind == Cell || is_label {
            return Some(target);
        }
        let error =
            Diagnostic::error(operand.span, "beside statements, a jump's target must be a label");
        let error = error.with_related(
            statement,
            "a later release may give this other words, and so move the code",
        );
        self.values.report.fail(error.with_help("put a label where the jump should land"))
    }

    fn index_to_offset(&mut self, target: Value, operand: &Operand) -> Option<Value> {
        if operand.kind == Cell {
            let error =
                Diagnostic::error(operand.span, "an indirect jump cannot count instructions");
            return self.values.report.fail(error.with_help(
                "use labels, without `.jumps index`: a cell's value cannot be converted to an offset",
            ));
        } else if target.involves_label {
            return Some(target);
        }
        let index = self.values.exact(target, operand.span, "an instruction's index")?;
        let offsets = &self.layout.instructions;
        if let Some(&offset) = index.to::<usize>().and_then(|index| offsets.get(index)) {
            return Some(Value::offset(offset));
        } else if self.syntax.is_broken {
            // A broken statement is not counted.
            return None;
        }
        let error =
            Diagnostic::error(operand.span, format!("there is no instruction {}", brief(index)));
        let count = counted(offsets.len().saturating_sub(1), "instruction");
        self.values.report.fail(error.with_help(format!("the program has {count}, counted from 0")))
    }

    /// Writes zero where there is no such form, which the caller reports.
    fn opcode(&mut self, mnemonic: Mnemonic, kinds: &[OperandKind], role: Role, span: Span) {
        let code = &mut self.done.code;
        let form = mnemonic.form(kinds);
        code.push(u64::from(form.map_or(0, |form| form.opcode)), role, span);
        if let Some(form) = form
            && !code.is_left_out
        {
            code.opcode_version = code.opcode_version.max(form.version);
        }
    }

    fn operand(&mut self, word: Word) {
        self.done.code.push_operand(word, self.values);
    }
}

/// The error for an operand of a kind that no form of the instruction has there.
fn wrong_kind(mnemonic: Mnemonic, position: usize, operand: &Operand) -> Option<Diagnostic> {
    if mnemonic.forms().iter().any(|form| form.operands[position] == operand.kind) {
        return None;
    }
    let ordinal =
        if mnemonic.arity() == 1 { "" } else { ["first ", "second ", "third "][position] };
    let wanted = if operand.kind.is_descriptor() { "a buffer" } else { "a cell, in brackets" };
    let message = format!("the {ordinal}operand of `{}` must be {wanted}", mnemonic.name());
    Some(Diagnostic::error(operand.span, message).with_help(forms_of(mnemonic)))
}
