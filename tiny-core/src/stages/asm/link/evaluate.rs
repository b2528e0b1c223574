//! Works out sums, constants and the addresses of cells.

use alloc::format;
use alloc::rc::Rc;
use alloc::vec::Vec;

use super::cells::Unsettled;
use super::linker::Linker;
use super::names::{DefinitionId, Meaning, Progress};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::brief;
use crate::ir::value::{Unknown, Value};
use crate::limits;
use crate::machine::WordSize;
use crate::machine::isa::OperandKind;
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::numbers::operator::Operator;
use crate::stages::asm::syntax::{Atom, BodyId, Expression, Postfix, Sum, Term};

/// Whether the cells have been given their addresses.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Placement {
    Pending,
    Done,
}

impl Linker<'_> {
    pub(super) fn evaluate_declarations(&mut self) {
        for id in self.names.ids() {
            self.value_of(id, self.names[id].span);
        }
    }

    /// `kind` says whether the sum stands in brackets, where a cell's name is its address.
    pub(super) fn evaluate(
        &mut self,
        scope: BodyId,
        sum: &Sum,
        kind: OperandKind,
    ) -> Option<Value> {
        if let (Atom::Number(number), 1, []) = (&sum.first.atom, sum.first.factor, &sum.rest[..]) {
            return Some(Value::of(number.clone()));
        }
        let mut total = Some(Value::default());
        for term in sum.terms() {
            let value = self.term(scope, term, kind);
            let bytes = [&total, &value].into_iter().flatten().map(Value::heap_bytes).sum();
            self.charge(bytes, term.span)?;
            total = match (total, value) {
                (Some(_), only) if sum.rest.is_empty() && term.factor == 1 => only,
                (Some(total), Some(value)) => total
                    .add_multiple(term.factor.into(), &value)
                    .or_else(|| self.too_large_a_sum(sum.span())),
                _ => None,
            };
        }
        total
    }

    /// Works out a constant expression. Only sums and multiples can wait for a Rust value, or for the
    /// address of a cell that is still to be placed.
    pub(super) fn expression(
        &mut self,
        scope: BodyId,
        expression: &Expression,
        cells: Placement,
    ) -> Option<Value> {
        let mut stack = Vec::new();
        for (node, span) in expression {
            let value = match node {
                Postfix::Value(sum) => {
                    let value = self.evaluate(scope, sum, OperandKind::Literal);
                    if cells == Placement::Done {
                        value.and_then(|value| self.settle(&value, *span))
                    } else {
                        value
                    }
                }
                // The parser allows none here.
                Postfix::Cell(..) => None,
                Postfix::Apply(operator) => match (stack.pop()?, stack.pop()?) {
                    (Some(right), Some(left)) => self.apply(left, *operator, right, *span),
                    _ => None,
                },
            };
            self.charge(value.as_ref().map_or(0, Value::heap_bytes), *span)?;
            stack.push(value);
        }
        stack.pop()?
    }

    fn apply(
        &mut self,
        left: Value,
        operator: Operator,
        right: Value,
        span: Span,
    ) -> Option<Value> {
        let factor = |value: &Value| value.exact()?.to::<i64>();
        let linear = match (operator, factor(&left), factor(&right)) {
            (Operator::Add, ..) => left.add_multiple(1, &right),
            (Operator::Subtract, ..) => left.add_multiple(-1, &right),
            (Operator::Multiply, _, Some(factor)) => Value::default().add_multiple(factor, &left),
            (Operator::Multiply, Some(factor), _) => Value::default().add_multiple(factor, &right),
            _ => {
                let what = format!("both sides of `{}`", operator.spelling());
                let involves_label = left.involves_label || right.involves_label;
                let (left, right) =
                    (self.exact(left, span, &what)?, self.exact(right, span, &what)?);
                return left
                    .apply(operator, &right)
                    .map(|known| Value { involves_label, ..Value::of(known) })
                    .map_or_else(
                        |cause| {
                            let error =
                                Diagnostic::error(span, format!("this {}", cause.description()));
                            self.report.fail(
                                error.with_help("a constant must have a value: change an operand"),
                            )
                        },
                        Some,
                    );
            }
        };
        linear.or_else(|| self.too_large_a_sum(span))
    }

    /// `len(name)`.
    fn array_length(&mut self, scope: BodyId, name: &str, span: Span) -> Option<Value> {
        let id = self.array(scope, name, span)?;
        let value = self.value_of(id, span)?;
        match self.names[id].meaning {
            Meaning::Table(_) => Some(value),
            _ => self.cells.lengths.get(&id).map(|&length| Value::of(length)),
        }
    }

    fn too_large_a_sum(&mut self, span: Span) -> Option<Value> {
        self.report.fail(Diagnostic::error(span, "this sum is too large for any fixed word"))
    }

    /// The value with the addresses of placed cells filled in.
    pub(super) fn settle(&mut self, value: &Value, span: Span) -> Option<Value> {
        match self.cells.settle(value) {
            Ok(settled) => Some(settled),
            Err(Unsettled::TooLarge) => self.too_large_a_sum(span),
            Err(Unsettled::Unplaced) => {
                self.report.ensure_error("a cell has no address");
                None
            }
        }
    }

    fn charge(&mut self, bytes: usize, span: Span) -> Option<()> {
        let was_within = self.value_bytes <= limits::VALUE_BYTES;
        self.value_bytes = self.value_bytes.saturating_add(bytes);
        if was_within && self.value_bytes > limits::VALUE_BYTES {
            let message = format!(
                "the operands are over the limit of {} MiB in all",
                limits::VALUE_BYTES >> 20
            );
            self.report
                .add(Diagnostic::error(span, message).with_help("keep a large value in a cell"));
        }
        (self.value_bytes <= limits::VALUE_BYTES).then_some(())
    }

    fn term(&mut self, scope: BodyId, term: &Term, kind: OperandKind) -> Option<Value> {
        let (name, takes_address) = match &term.atom {
            _ if self.value_bytes > limits::VALUE_BYTES => return None,
            Atom::Number(number) => return Some(Value::of(number.clone())),
            Atom::NameOrRust(name, _) if self.names.is_defined(scope, name) => (name, false),
            Atom::Rust(id) | Atom::NameOrRust(_, id) => {
                self.linked.rust.used.extend([id.index, id.first_alike]);
                return Some(Value::unknown(Unknown::Rust(*id)));
            }
            Atom::Name(name) => (name, false),
            Atom::AddressOf(name) => (name, true),
            Atom::Length(name) => return self.array_length(scope, name, term.span),
            Atom::Invalid => return None,
        };
        let id = self.names.resolve(scope, name, term.span, self.report)?;
        self.names[id].has_address_taken |= takes_address;
        let (message, help) = match (self.names[id].meaning, kind) {
            (Meaning::Subroutine(_), _) => {
                (format!("`{name}` is a subroutine, not a value"), format!("write `CALL {name}`"))
            }
            (Meaning::Table(_), _) => (
                format!("`{name}` is a table, which is in the code and has no address"),
                format!("read it with `LOAD [a] {name} [i]`; `len({name})` is its length"),
            ),
            (Meaning::Cell { .. }, OperandKind::Literal) if !takes_address => (
                format!("`{name}` is a cell, and needs brackets or `&`"),
                if self.cells.lengths.get(&id).is_some_and(|&length| length > 1) {
                    format!(
                        "write `LOAD [a] {name} [i]` to index it, `[{name} + 2]` for one cell, or `&{name}` for its address"
                    )
                } else {
                    format!("write `[{name}]` for what it holds, or `&{name}` for its address")
                },
            ),
            (Meaning::Label | Meaning::Constant(_), _) if takes_address => (
                format!("`{name}` is no cell, so it has no address"),
                format!("write `{name}` without the `&`"),
            ),
            (Meaning::Label, OperandKind::Cell) => (
                format!("`{name}` is a label, not a cell"),
                format!("write `{name}` without the brackets"),
            ),
            _ => return self.value_of(id, term.span),
        };
        self.report.fail(Diagnostic::error(term.span, message).with_help(help))
    }

    fn value_of(&mut self, id: DefinitionId, used_at: Span) -> Option<Value> {
        let (name, scope) = (self.names[id].name, self.names[id].scope);
        match &self.names[id].progress {
            Progress::Done(value) => return Some(value.clone()),
            Progress::Failed => return None,
            Progress::Started => {
                let error =
                    Diagnostic::error(used_at, format!("`{name}` is defined in terms of itself"));
                return self
                    .report
                    .fail(error.with_help("define one of the names in the cycle as a number"));
            }
            Progress::Pending if self.depth == limits::NESTING => {
                let message =
                    format!("this waits on later definitions more than {} deep", limits::NESTING);
                self.names[id].progress = Progress::Failed;
                return self.report.fail(
                    Diagnostic::error(used_at, message).with_help("define names before using them"),
                );
            }
            Progress::Pending => self.names[id].progress = Progress::Started,
        }
        self.depth += 1;
        let value = match self.names[id].meaning {
            Meaning::Constant(expression) => self.expression(scope, expression, Placement::Pending),
            Meaning::Table(values) => Some(Value::of(values.len())),
            Meaning::Cell { length, address } => self.declare_cell(id, length, address),
            // Only a duplicate lacks the offset that the layout gives.
            Meaning::Label | Meaning::Subroutine(_) => None,
        };
        self.depth -= 1;
        self.names[id].progress = value.clone().map_or(Progress::Failed, Progress::Done);
        value
    }

    /// The number in a value that rustc has no part in.
    pub(super) fn exact(&mut self, value: Value, span: Span, what: &str) -> Option<Integer> {
        let help = if value.awaits_cells() {
            "it cannot depend on a cell that has no address of its own"
        } else {
            "a Rust value is known only later: write a number or a `.const`"
        };
        let unknown =
            || Diagnostic::error(span, format!("the assembler must know {what}")).with_help(help);
        value.exact().cloned().or_else(|| self.report.fail(unknown()))
    }

    /// Passes a value that fits a word, or that only rustc can judge. `name` is the constant
    /// that it was written as.
    pub(super) fn fitting(
        &mut self,
        value: Value,
        span: Span,
        name: Option<&Rc<str>>,
    ) -> Option<Value> {
        let size = self.linked.word_size;
        if value.known.fits(size) || value.exact().is_none() {
            return Some(value);
        }
        // A broken statement takes no room, so a difference of labels may be off.
        let is_doubtful = self.syntax.word_size_in_doubt
            || (value.involves_label && value.known.is_negative() && self.report.has_errors());
        let is_repeat = (value.involves_label || name.is_some())
            && !self.too_large.insert(name.filter(|_| !value.involves_label).cloned());
        if is_doubtful || is_repeat {
            return None;
        }
        let number = brief(&value.known);
        let subject = match name {
            Some(name) => format!("`{name}` is {number}, which"),
            None if value.involves_label => format!("the offset {number}"),
            None => format!("`{number}`"),
        };
        let Interval { low, high } = Interval::of_word(size)?;
        let article = if size.is_signed() { "an" } else { "a" };
        let message =
            format!("{subject} does not fit {article} `{size}` word, which holds {low} to {high}");
        let needed = value.known.word_size(size);
        let error =
            Diagnostic::error(span, message).needing(needed, self.report.audience.is_macro());
        // A value that has the right number of bits, but the other sign.
        let bits = 8 * size.bytes()? as u32;
        let same_bits =
            value.known.to().filter(|&value| (-1 << (bits - 1)..1 << bits).contains(&value));
        self.report.fail(match same_bits.filter(|_| !value.involves_label).map(|value| size.wrap(value)) {
            None => error,
            Some(wrapped) if size.is_signed() => {
                let wider = if needed == WordSize::I32 { "use `.word i32`; or " } else { "" };
                Diagnostic { remedy: None, ..error.with_help(format!("{wider}if it is a mask, write {wrapped}, which has the same bits")) }
            }
            Some(wrapped) => error.with_note(format!(
                "the words `i16` and `i32` are signed; in `ADD` and `SUB` alone, {wrapped} acts as {number}"
            )),
        })
    }
}

/// The name that is the whole of a sum.
pub(super) fn lone_name(sum: &Sum) -> Option<&Rc<str>> {
    match &sum.first {
        Term { factor: 1, atom: Atom::Name(name), .. } if sum.rest.is_empty() => Some(name),
        _ => None,
    }
}
