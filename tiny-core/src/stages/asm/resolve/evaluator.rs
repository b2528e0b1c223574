//! Works out sums, constants and the addresses of cells.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::vec::Vec;

use super::cells::{Cells, Follower, Owner, Unsettled};
use super::fit::WordFit;
use super::mistakes;
use super::names::{DefinitionId, Meaning, Names, Progress};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::report::Report;
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::brief;
use crate::ir::value::{Unknown, Value};
use crate::limits;
use crate::machine::WordSize;
use crate::machine::isa::OperandKind;
use crate::numbers::integer::Integer;
use crate::numbers::operator::Operator;
use crate::stages::asm::syntax::{
    Atom, Expression, ExpressionKind, Name, ScopeId, Sum, Syntax, Term,
};

/// Whether the cells have been given their addresses.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Placement {
    Pending,
    Done,
}

/// Gives each definition its value when that is first needed, so the source may have any order.
///
/// Its methods return `None` for a mistake that is reported.
pub(crate) struct Evaluator<'a> {
    pub(crate) names: Names<'a>,
    pub(crate) cells: Cells,
    pub(crate) word: WordFit,
    /// How many parts all claims and clauses have come to, with each `sum`, `all` and `any` written out.
    claim_parts: usize,
    /// As [`RustValues::used`](crate::ir::rust_values::RustValues::used).
    pub(crate) rust_values_used: BTreeSet<usize>,
    pub(crate) report: &'a mut Report,
    /// By scope: whether its code goes into the program. Other code is only checked.
    emitted: Vec<bool>,
    /// How many definitions and parts of constants wait for the one that is being evaluated.
    depth: usize,
    /// The heap that all the values so far have taken.
    value_bytes: usize,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(
        syntax: &Syntax,
        names: Names<'a>,
        word_size: WordSize,
        emitted: Vec<bool>,
        report: &'a mut Report,
    ) -> Self {
        Self {
            names,
            cells: Cells::default(),
            word: WordFit::new(word_size, syntax.word_size_in_doubt),
            claim_parts: 0,
            rust_values_used: BTreeSet::new(),
            report,
            emitted,
            depth: 0,
            value_bytes: 0,
        }
    }

    /// Evaluates every definition in the order of the source, so that a long chain of them is never deep.
    pub(crate) fn evaluate_definitions(&mut self) {
        for id in self.names.ids() {
            self.value_of(id, self.names[id].span);
        }
    }

    pub(crate) fn is_emitted(&self, scope: ScopeId) -> bool {
        self.emitted[scope.0]
    }

    /// `kind` says whether the sum stands in brackets, where a cell's name is its address.
    pub(crate) fn sum(&mut self, sum: &Sum, kind: OperandKind) -> Option<Value> {
        if sum.rest.is_empty() {
            return self.term(&sum.first, kind);
        }
        let mut total = Some(Value::default());
        for term in sum.terms() {
            // Every term is looked at, so that each mistake is reported.
            let value = self.term(term, kind);
            self.charge(total.as_ref().map_or(0, Value::heap_bytes), term.span)?;
            total = match (total, value) {
                (Some(total), Some(value)) => {
                    total.add_multiple(1, &value).or_else(|| self.too_large_a_sum(sum.span()))
                }
                _ => None,
            };
        }
        total
    }

    pub(crate) fn term(&mut self, term: &Term, kind: OperandKind) -> Option<Value> {
        if let (Atom::Number(number), 1) = (&term.atom, term.factor) {
            return Some(Value::of(number.clone()));
        }
        let value = self.atom(term, kind)?;
        self.charge(value.heap_bytes(), term.span)?;
        if term.factor == 1 {
            return Some(value);
        }
        Value::default()
            .add_multiple(term.factor, &value)
            .or_else(|| self.too_large_a_sum(term.span))
    }

    /// Works out a constant expression. Only sums and multiples can wait for a Rust value, or for the
    /// address of a cell that is still to be placed.
    pub(crate) fn constant(&mut self, expression: &Expression, cells: Placement) -> Option<Value> {
        self.depth += 1;
        let value = self.constant_part(expression, cells);
        self.depth -= 1;
        value
    }

    fn constant_part(&mut self, expression: &Expression, cells: Placement) -> Option<Value> {
        match &expression.kind {
            ExpressionKind::Term(term) => {
                let value = self.term(term, OperandKind::Literal)?;
                match cells {
                    Placement::Pending => Some(value),
                    Placement::Done => self.settle(&value, term.span),
                }
            }
            ExpressionKind::Not(inner, _) => {
                let value = self.constant(inner, cells)?;
                self.apply(value, Operator::Xor, Value::of(-1i64), expression.span)
            }
            ExpressionKind::Chain(first, links) => {
                let mut left = self.constant(first, cells);
                for link in links {
                    let stopping = match link.operator {
                        Operator::Both => Some(Integer::ZERO),
                        Operator::Either => Some(Integer::ONE),
                        _ => None,
                    };
                    if stopping.is_some()
                        && left.as_ref().and_then(Value::exact) == stopping.as_ref()
                    {
                        self.look_up_names(&link.operand);
                        continue;
                    }
                    let right = self.constant(&link.operand, cells);
                    left = match (left, right) {
                        (Some(left), Some(right)) => {
                            self.apply(left, link.operator, right, link.span)
                        }
                        _ => None,
                    };
                }
                left
            }
            ExpressionKind::Wrap(inner) => {
                let value = self.constant(inner, cells)?;
                let involves_label = value.involves_label;
                let number = self.exact(value, inner.span, "what it wraps")?;
                Some(Value { involves_label, ..Value::of(number.wrapped(self.word.size)) })
            }
            ExpressionKind::Element(name, index) => {
                let place = self.constant(index, cells)?;
                let place = self.exact(place, index.span, "this index")?;
                let entry = self.table_entry(name, &place, index.span)?;
                let value = self.sum(entry, OperandKind::Literal)?;
                if cells == Placement::Done { self.settle(&value, name.span) } else { Some(value) }
            }
            // The check of types has refused or rewritten these.
            ExpressionKind::Cell(_)
            | ExpressionKind::Old(_)
            | ExpressionKind::Implies(..)
            | ExpressionKind::Total(_)
            | ExpressionKind::Fold(..)
            | ExpressionKind::Variable(_) => None,
        }
    }

    /// Looks up the names in a part that is not worked out, so that each counts as used, or as unknown.
    pub(crate) fn look_up_names(&mut self, skipped: &Expression) {
        let Self { names, report, .. } = self;
        skipped.walk(&mut |part| match &part.kind {
            ExpressionKind::Term(term) => names.note_use(term, report),
            ExpressionKind::Cell(cell) => {
                cell.sum.terms().for_each(|term| names.note_use(term, report))
            }
            ExpressionKind::Element(name, _) | ExpressionKind::Total(name) => {
                names.resolve(name, report);
            }
            _ => {}
        });
    }

    fn table_entry(&mut self, name: &Name, index: &Integer, span: Span) -> Option<&'a Sum> {
        let id = self.array(name)?;
        let Meaning::Table(entries) = self.names[id].meaning else {
            let error =
                Diagnostic::error(name.span, "a constant cannot depend on what a cell holds");
            return self.report.fail(error.with_help("only a table has constant elements"));
        };
        let entry = index.to().and_then(|index: usize| entries.get(index));
        entry.or_else(|| {
            self.report.fail(mistakes::index_out_of_range(name, index, entries.len() as u64, span))
        })
    }

    /// Evaluates a constant's own names first. Deep brackets and a long chain of constants then do
    /// not multiply on the stack.
    fn named_constant(&mut self, expression: &'a Expression) -> Option<Value> {
        let mut needed = Vec::new();
        expression.walk(&mut |part| {
            if let ExpressionKind::Term(term) = &part.kind {
                needed.push(term);
            }
        });
        for term in needed {
            if let Atom::Name(name)
            | Atom::NameOrRust(name, _)
            | Atom::AddressOf(name)
            | Atom::Length(name) = &term.atom
                && let Some(id) = self.names.find(term.scope, name)
                && matches!(self.names[id].progress, Progress::Pending)
            {
                self.value_of(id, term.span);
            }
        }
        self.constant(expression, Placement::Pending)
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
            _ => Some(self.apply_exactly(left, operator, right, span)?),
        };
        let result = linear.or_else(|| self.too_large_a_sum(span))?;
        self.charge(result.heap_bytes(), span)?;
        Some(result)
    }

    fn apply_exactly(
        &mut self,
        left: Value,
        operator: Operator,
        right: Value,
        span: Span,
    ) -> Option<Value> {
        let what = format!("both sides of `{}`", operator.spelling());
        let involves_label = left.involves_label || right.involves_label;
        let left = self.exact(left, span, &what)?;
        let right = self.exact(right, span, &what)?;
        match left.apply(operator, &right) {
            Ok(known) => Some(Value { involves_label, ..Value::of(known) }),
            Err(cause) => self.report.fail(mistakes::undefined(cause, span)),
        }
    }

    /// Looks up a name that must be a table's or a buffer's.
    pub(crate) fn array(&mut self, name: &Name) -> Option<DefinitionId> {
        let id = self.names.resolve(name, self.report)?;
        if self.names[id].is_array() {
            Some(id)
        } else {
            self.report.fail(mistakes::not_an_array(name))
        }
    }

    /// How many elements a table or a buffer has.
    pub(crate) fn length_of(&mut self, id: DefinitionId, used_at: Span) -> Option<u64> {
        self.value_of(id, used_at)?;
        match self.names[id].meaning {
            Meaning::Table(values) => Some(values.len() as u64),
            _ => self.cells.lengths.get(&id).copied(),
        }
    }

    fn too_large_a_sum(&mut self, span: Span) -> Option<Value> {
        self.report.fail(Diagnostic::error(span, "this sum is too large for any fixed word"))
    }

    /// The value with the addresses of placed cells filled in.
    pub(crate) fn settle(&mut self, value: &Value, span: Span) -> Option<Value> {
        match self.cells.settle(value) {
            Ok(settled) => Some(settled),
            Err(Unsettled::TooLarge) => self.too_large_a_sum(span),
            Err(Unsettled::Unplaced) => {
                self.report.ensure_error("a cell has no address");
                None
            }
        }
    }

    /// Counts parts of a claim or a clause towards the limit for all of them, which is reported once.
    pub(crate) fn count_claim_parts(&mut self, more: usize, span: Span) -> Option<()> {
        let was_within = self.claim_parts <= limits::CLAIM_PARTS;
        self.claim_parts = self.claim_parts.saturating_add(more);
        let is_within = self.claim_parts <= limits::CLAIM_PARTS;
        if was_within && !is_within {
            let message = format!(
                "spelled out, the claims are over the limit of {} parts",
                limits::CLAIM_PARTS
            );
            self.report.add(Diagnostic::error(span, message).with_help("use shorter ranges"));
        }
        is_within.then_some(())
    }

    /// Counts the heap that a large value takes against the limit for all of them.
    pub(crate) fn charge(&mut self, bytes: usize, span: Span) -> Option<()> {
        let was_within = self.value_bytes <= limits::VALUE_BYTES;
        self.value_bytes = self.value_bytes.saturating_add(bytes);
        if was_within && self.value_bytes > limits::VALUE_BYTES {
            self.report.add(mistakes::over_the_limit(span));
        }
        (self.value_bytes <= limits::VALUE_BYTES).then_some(())
    }

    /// The value of a term before its factor.
    fn atom(&mut self, term: &Term, kind: OperandKind) -> Option<Value> {
        match &term.atom {
            _ if self.value_bytes > limits::VALUE_BYTES => None,
            Atom::Number(number) => Some(Value::of(number.clone())),
            Atom::Name(name) => self.named(&term.place_name(name), kind),
            Atom::NameOrRust(name, _) if self.names.is_defined(term.scope, name) => {
                self.named(&term.place_name(name), kind)
            }
            Atom::Rust(id) | Atom::NameOrRust(_, id) => {
                self.rust_values_used.extend([id.index, id.first_alike]);
                Some(Value::unknown(Unknown::Rust(*id)))
            }
            Atom::AddressOf(name) => self.address_of(&term.place_name(name)),
            Atom::Length(name) => {
                let id = self.array(&term.place_name(name))?;
                self.length_of(id, term.span).map(Value::of)
            }
            Atom::Truth(truth) => Some(Value::of(u64::from(*truth))),
            Atom::HiddenCell(cell) => Some(self.cells.undeclared(
                Owner::Hidden(*cell),
                term.span,
                self.is_emitted(term.scope),
            )),
            Atom::HiddenLabel(label) => match self.names.hidden_labels[label.0] {
                Some(offset) => Some(Value::offset(offset)),
                None if self.report.has_errors() => None,
                None => self.report.fail(Diagnostic::internal("a statement's jump has no target")),
            },
            Atom::Invalid => None,
        }
    }

    fn address_of(&mut self, name: &Name) -> Option<Value> {
        let id = self.names.resolve(name, self.report)?;
        self.names[id].has_address_taken = true;
        if !matches!(self.names[id].meaning, Meaning::Label | Meaning::Constant(_)) {
            return self.named(name, OperandKind::Cell);
        }
        let text = &name.text;
        let error =
            Diagnostic::error(name.span, format!("`{text}` is not a cell, so it has no address"));
        self.report.fail(error.with_help(format!("write `{text}` without the `&`")))
    }

    fn named(&mut self, used: &Name, kind: OperandKind) -> Option<Value> {
        let id = self.names.resolve(used, self.report)?;
        let name = &used.text;
        let (message, help) = match (self.names[id].meaning, kind) {
            (Meaning::Subroutine(_), _) => {
                (format!("`{name}` is a subroutine, not a value"), format!("write `CALL {name}`"))
            }
            (Meaning::Enum(declared), _) => (
                format!("`{name}` is an enum, not a value"),
                format!(
                    "name one of its variants, such as `{name}::{}`",
                    declared.variants[0].name
                ),
            ),
            (Meaning::Table(_), _) => (
                format!("`{name}` is a table, which is in the code and has no address"),
                format!(
                    "read it with `{name}[i]` in a formula, or with `LOAD [a] {name} [i]`; `len({name})` is its length"
                ),
            ),
            (Meaning::Cell { .. }, OperandKind::Literal) => (
                format!("`{name}` is a cell, and needs brackets or `&`"),
                if self.cells.lengths.get(&id).is_some_and(|&length| length > 1) {
                    format!(
                        "write `LOAD [a] {name} [i]` to index it, `[{name} + 2]` for one cell, or `&{name}` for its address"
                    )
                } else {
                    format!("write `[{name}]` for what it holds, or `&{name}` for its address")
                },
            ),
            (Meaning::Label, OperandKind::Cell) => (
                format!("`{name}` is a label, not a cell"),
                format!("write `{name}` without the brackets"),
            ),
            _ => return self.value_of(id, used.span),
        };
        self.report.fail(Diagnostic::error(used.span, message).with_help(help))
    }

    /// A constant's value, a label's offset, a cell's address or a table's length.
    pub(crate) fn value_of(&mut self, id: DefinitionId, used_at: Span) -> Option<Value> {
        let name = self.names[id].name;
        match &self.names[id].progress {
            Progress::Done(value) => return Some(value.clone()),
            Progress::Failed => return None,
            Progress::Started => {
                let message = format!("`{name}` is defined in terms of itself");
                let help = "define one of the names in the cycle as a number";
                return self.report.fail(Diagnostic::error(used_at, message).with_help(help));
            }
            Progress::Pending if self.depth >= limits::NESTING => {
                let message =
                    format!("this waits on later definitions more than {} deep", limits::NESTING);
                self.names[id].progress = Progress::Failed;
                let help = "define names before using them";
                return self.report.fail(Diagnostic::error(used_at, message).with_help(help));
            }
            Progress::Pending => self.names[id].progress = Progress::Started,
        }
        self.depth += 1;
        let value = match self.names[id].meaning {
            Meaning::Constant(expression) => self.named_constant(expression),
            Meaning::Enum(declared) => Some(Value::of(declared.variants.len())),
            Meaning::Table(values) => Some(Value::of(values.len())),
            Meaning::Cell { length, address } => self.declare_cell(id, length, address),
            // The layout gives these their offsets, unless they are duplicates.
            Meaning::Label | Meaning::Subroutine(_) => None,
        };
        self.depth -= 1;
        self.names[id].progress = value.clone().map_or(Progress::Failed, Progress::Done);
        value
    }

    fn declare_cell(
        &mut self,
        id: DefinitionId,
        length: Option<&Sum>,
        address: Option<&Sum>,
    ) -> Option<Value> {
        let span = self.names[id].span;
        let is_emitted = self.is_emitted(self.names[id].scope);
        let length = length.map_or(Some(1), |length| self.declared_length(length));
        if let Some(length) = length {
            self.cells.lengths.insert(id, length);
        }
        let Some(sum) = address else {
            return Some(self.cells.request(Owner::Declaration(id), length?, span, is_emitted));
        };
        let address = self.sum(sum, OperandKind::Literal)?;
        let address = self.fitting_sum(address, sum)?;
        if let Some(start) = address.exact() {
            self.has_room(start, length?, span)?;
        }
        if is_emitted && !address.awaits_cells() {
            self.cells.reserve(&address, length?);
        } else if is_emitted && address.rust_terms().next().is_none() {
            self.cells.follow(Follower { address: address.clone(), length: length?, span });
        }
        Some(address)
    }

    fn declared_length(&mut self, sum: &Sum) -> Option<u64> {
        let value = self.sum(sum, OperandKind::Literal)?;
        let length = self.exact(value, sum.span(), "the length of a buffer")?;
        if length < Integer::ONE {
            let message = format!("a buffer cannot have {} cells", brief(length));
            let error = Diagnostic::error(sum.span(), message);
            return self.report.fail(error.with_help("give it at least one"));
        }
        let room = limits::DECLARED_CELLS - self.cells.declared;
        let Some(length) = length.to().filter(|&length| length <= room) else {
            let message =
                format!("this passes the limit of {} declared cells", limits::DECLARED_CELLS);
            let help = "declare where the area starts, and reach the rest with `MMOV`";
            return self.report.fail(Diagnostic::error(sum.span(), message).with_help(help));
        };
        self.cells.declared += length;
        Some(length)
    }

    /// The number in a value that rustc has no part in.
    pub(crate) fn exact(&mut self, value: Value, span: Span, what: &str) -> Option<Integer> {
        if value.exact().is_some() {
            return Some(value.known);
        }
        let help = if value.awaits_cells() {
            "it cannot depend on a cell that has no address of its own"
        } else {
            "a Rust value is known only later: write a number or a `.const`"
        };
        let error = Diagnostic::error(span, format!("the assembler must know {what}"));
        self.report.fail(error.with_help(help))
    }

    /// Passes a value that fits a word, or that only rustc can judge. `name` is the constant that it
    /// was written as.
    pub(crate) fn fitting(
        &mut self,
        value: Value,
        span: Span,
        name: Option<Name>,
    ) -> Option<Value> {
        self.word.value(value, span, name.map(|name| name.text), self.report)
    }

    /// The same for the value of a sum.
    pub(crate) fn fitting_sum(&mut self, value: Value, sum: &Sum) -> Option<Value> {
        self.fitting(value, sum.span(), sum.lone_name())
    }

    /// Checks that so many cells from an address on all have addresses.
    pub(crate) fn has_room(&mut self, start: &Integer, length: u64, span: Span) -> Option<()> {
        self.word.cells(start, length, span, self.report)
    }
}
