//! Reads `.requires`, `.invariant`, `.ensures` and `.name`, and works out the bounds of each part.

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::known;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;
use crate::ir::claims::{Assumption, Claim, Claims, Expectation};
use crate::ir::clause::{
    ClauseRole, Clauses, ContractClause, FieldAt, Fold, Indexed, Operation, Part, PartKind,
};
use crate::ir::condition::{Moment, wrapping_steps};
use crate::ir::contract::{Field, Source};
use crate::limits;
use crate::machine::isa::OperandKind;
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::numbers::operator::Operator;
use crate::stages::asm::resolve::evaluator::Evaluator;
use crate::stages::asm::resolve::mistakes;
use crate::stages::asm::resolve::names::{DefinitionId, Meaning, Names};
use crate::stages::asm::syntax::{
    Atom, Clause, ClauseKind, Expression, ExpressionKind, Name, Operand, Range, Sum, Term,
};

/// Adds a directive to the contract, and what it means for the proof to the claims.
pub(super) fn add(
    clause: &Clause,
    fields: &[Field],
    clauses: &mut Clauses,
    claims: &mut Claims,
    values: &mut Evaluator<'_>,
) -> Option<()> {
    let span = clause.span;
    let mut refuse = |message: &str, help: &str| {
        values.report.fail(Diagnostic::error(span, message).with_help(help))
    };
    if fields.is_empty() {
        return refuse(
            "this is part of a contract, and the script has none",
            "add a `.state` or an `.output`",
        );
    }
    match &clause.kind {
        ClauseKind::Name(name) if name.is_empty() || name.chars().count() > limits::NAME_LENGTH => {
            refuse(
                &format!("a name has from 1 to {} characters", limits::NAME_LENGTH),
                "write `.name \"heater\"`",
            )
        }
        ClauseKind::Name(name) if clauses.name.as_deref().is_some_and(|first| *first != **name) => {
            refuse("the contract has another name already", "keep one")
        }
        ClauseKind::Name(name) => {
            clauses.name = Some((**name).into());
            Some(())
        }
        ClauseKind::Contract(..) if clauses.all.len() == limits::CLAUSES => refuse(
            &format!("this passes the limit of {} clauses", limits::CLAUSES),
            "join some with `&&`",
        ),
        ClauseKind::Contract(role, condition, text) => {
            let tables = &mut clauses.tables;
            let variables = Vec::new();
            let mut reader = Reader {
                values,
                fields,
                role: *role,
                tables,
                variables,
                repeats: 1,
                plain_constants: BTreeSet::new(),
            };
            let condition = reader.part(condition, Moment::End)?;
            let text = format!("{} {text}", role.directive());
            let clause = ContractClause { role: *role, text, condition, span };
            if add_to_proof(&clause, fields, clauses, claims).is_none() {
                return values.report.fail(mistakes::varying_range(span));
            }
            clauses.all.push(clause);
            Some(())
        }
        _ => None,
    }
}

fn add_to_proof(
    clause: &ContractClause,
    fields: &[Field],
    clauses: &Clauses,
    claims: &mut Claims,
) -> Option<()> {
    let ContractClause { role, condition, span, .. } = clause;
    if *role != ClauseRole::Ensures {
        let nodes = clauses.nodes(condition, fields, Moment::Start)?;
        claims.assumed.push(Assumption { role: *role, nodes, span: *span });
    }
    if *role != ClauseRole::Requires {
        let expectation = Expectation::Holds(clauses.nodes(condition, fields, Moment::End)?);
        claims.all.push(Claim { expectation, span: *span });
    }
    Some(())
}

/// Whether a term is an address or a label, or is worked out from one. `seen` gathers the definitions
/// that were looked at.
fn is_of_layout<'a>(term: &'a Term, names: &Names<'a>, seen: &mut BTreeSet<DefinitionId>) -> bool {
    let mut pending = Vec::from([term]);
    while let Some(term) = pending.pop() {
        let (text, is_length) = match &term.atom {
            Atom::AddressOf(_) => return true,
            Atom::Name(text) | Atom::NameOrRust(text, _) => (text, false),
            Atom::Length(text) => (text, true),
            _ => continue,
        };
        let Some(id) = names.find(term.scope, text) else { continue };
        match names[id].meaning {
            Meaning::Label | Meaning::Subroutine(_) => return true,
            Meaning::Cell { length: Some(length), .. } if is_length && seen.insert(id) => {
                pending.extend(length.terms())
            }
            Meaning::Constant(value) if seen.insert(id) => {
                value.walk(&mut |part| match &part.kind {
                    ExpressionKind::Term(term) => pending.push(term),
                    ExpressionKind::Element(table, _) => {
                        if let Some(id) = names.find(table.scope, &table.text)
                            && let Meaning::Table(entries) = names[id].meaning
                            && seen.insert(id)
                        {
                            pending.extend(entries.iter().flat_map(Sum::terms));
                        }
                    }
                    _ => {}
                })
            }
            _ => {}
        }
    }
    false
}

struct Reader<'r, 'a> {
    values: &'r mut Evaluator<'a>,
    fields: &'r [Field],
    role: ClauseRole,
    tables: &'r mut Vec<Vec<Integer>>,
    /// The bounds of the variable of each fold around the present part, outermost first.
    variables: Vec<Interval>,
    /// At most how often those folds repeat it.
    repeats: usize,
    /// Those that are known not to depend on the layout.
    plain_constants: BTreeSet<DefinitionId>,
}

fn truth() -> Interval {
    Interval { low: Integer::ZERO, high: Integer::ONE }
}

impl Reader<'_, '_> {
    fn refuse<T>(&mut self, span: Span, message: impl Into<String>, help: &str) -> Option<T> {
        self.values.report.fail(Diagnostic::error(span, message).with_help(help))
    }

    /// `moment` is `Start` inside `old`.
    fn part(&mut self, expression: &Expression, moment: Moment) -> Option<Part> {
        let span = expression.span;
        self.values.count_claim_parts(self.repeats, span)?;
        match &expression.kind {
            // The check of types has rewritten it.
            ExpressionKind::Implies(..) => None,
            ExpressionKind::Term(term) => {
                self.refuse_address(term)?;
                let number = known::constant(expression, self.values)?;
                self.number(number, span)
            }
            ExpressionKind::Variable(depth) => Some(Part {
                kind: PartKind::Variable(*depth),
                bounds: self.variables[*depth].clone(),
            }),
            ExpressionKind::Cell(cell) => self.cell(cell, moment),
            ExpressionKind::Element(name, index) => {
                let index_span = index.span;
                let index = self.part(index, moment)?;
                self.element(name, index, moment, index_span)
            }
            ExpressionKind::Old(inner) if self.role == ClauseRole::Ensures => {
                self.part(inner, Moment::Start)
            }
            ExpressionKind::Old(_) => {
                let message =
                    format!("`{}` is about one moment, so it has no `old`", self.role.directive());
                self.refuse(span, message, "relate the start of a call to its end in an `.ensures`")
            }
            ExpressionKind::Not(inner, _) => {
                let inner = self.part(inner, moment)?;
                self.apply_number(inner, Operator::Xor, (-1i64).into(), span)
            }
            ExpressionKind::Wrap(inner) => {
                let inner = self.part(inner, moment)?;
                self.wrapped(inner, span)
            }
            ExpressionKind::Chain(first, links) => {
                let mut left = self.part(first, moment)?;
                for (place, link) in links.iter().enumerate() {
                    let right = self.part(&link.operand, moment)?;
                    if place == 0 {
                        self.warn_of_complement(first, &left, link.operator, &right);
                    }
                    self.warn_of_complement(&link.operand, &right, link.operator, &left);
                    left = self.apply(left, link.operator, right, link.span)?;
                }
                Some(left)
            }
            ExpressionKind::Total(name) => {
                let (_, length, _) = self.indexed(name, moment)?;
                let ends = [self.number(Integer::ZERO, span)?, self.number(length.into(), span)?];
                self.fold(Operator::Add, ends, span, |this| {
                    let depth = this.variables.len() - 1;
                    let variable = Expression { kind: ExpressionKind::Variable(depth), span };
                    this.part(
                        &Expression {
                            kind: ExpressionKind::Element(name.clone(), variable.into()),
                            span,
                        },
                        moment,
                    )
                })
            }
            ExpressionKind::Fold(operator, range, body) => {
                let ends = self.ends(range, moment)?;
                if let [PartKind::Number(first), PartKind::Number(end)] =
                    [&ends[0].kind, &ends[1].kind]
                    && let Some(warning) = mistakes::backward_range(first, end, range)
                {
                    self.values.report.add(warning);
                }
                self.fold(*operator, ends, span, |this| this.part(body, moment))
            }
        }
    }

    fn warn_of_complement(
        &mut self,
        written: &Expression,
        part: &Part,
        operator: Operator,
        other: &Part,
    ) {
        if let ExpressionKind::Not(_, sign) = written.kind
            && mistakes::is_suspect_comparison(Some(&part.bounds), operator, Some(&other.bounds))
        {
            self.values.report.add(mistakes::bitwise_not(sign));
        }
    }

    /// An update may lay out its cells and its code in any way.
    fn refuse_address(&mut self, term: &Term) -> Option<()> {
        if is_of_layout(term, &self.values.names, &mut self.plain_constants) {
            let message =
                "a clause holds for every script of the contract, so it names no address or label";
            return self.refuse(term.span, message, "claim this of one script with `.expect`");
        }
        Some(())
    }

    fn limited(&mut self, bounds: Option<Interval>, span: Span) -> Option<Interval> {
        let fits = |bounds: &Interval| {
            bounds.low.to::<i128>().is_some() && bounds.high.to::<i128>().is_some()
        };
        bounds.filter(fits).or_else(|| {
            let message = "a device must check this, and it could be too large for an `i128`";
            self.refuse(
                span,
                message,
                "narrow the ranges of its fields, or limit an operand with `min`",
            )
        })
    }

    fn number(&mut self, number: Integer, span: Span) -> Option<Part> {
        let bounds = self.limited(Some(Interval::exactly(number.clone())), span)?;
        Some(Part { kind: PartKind::Number(number), bounds })
    }

    fn apply_number(
        &mut self,
        left: Part,
        operator: Operator,
        number: Integer,
        span: Span,
    ) -> Option<Part> {
        let right = self.number(number, span)?;
        self.apply(left, operator, right, span)
    }

    fn apply(&mut self, left: Part, operator: Operator, right: Part, span: Span) -> Option<Part> {
        // A condition is not folded, so that its text is still a condition.
        if let (PartKind::Number(a), PartKind::Number(b)) = (&left.kind, &right.kind)
            && !operator.gives_condition()
        {
            return match a.apply(operator, b) {
                Ok(result) => self.number(result, span),
                Err(cause) => self.values.report.fail(mistakes::undefined(cause, span)),
            };
        }
        let bounds = if operator.gives_condition() {
            truth()
        } else {
            self.limited(left.bounds.apply(operator, &right.bounds), span)?
        };
        let (first, mut operations) = match left.kind {
            PartKind::Chain(first, operations) => (first, operations),
            _ => (Box::new(left), Vec::new()),
        };
        operations.push(Operation { operator, operand: right, bounds: bounds.clone() });
        Some(Part { kind: PartKind::Chain(first, operations), bounds })
    }

    fn wrapped(&mut self, mut part: Part, span: Span) -> Option<Part> {
        for (operator, number) in wrapping_steps(self.values.word.size) {
            part = self.apply_number(part, operator, number, span)?;
        }
        Some(part)
    }

    fn ends(&mut self, range: &Range, moment: Moment) -> Option<[Part; 2]> {
        let from = self.part(&range.from, moment)?;
        let to = self.part(&range.to, moment)?;
        if !range.is_inclusive {
            return Some([from, to]);
        }
        Some([from, self.apply_number(to, Operator::Add, Integer::ONE, range.to.span)?])
    }

    fn fold(
        &mut self,
        operator: Operator,
        [from, end]: [Part; 2],
        span: Span,
        body: impl FnOnce(&mut Self) -> Option<Part>,
    ) -> Option<Part> {
        let low = from.bounds.low.clone();
        let most_trips = end.bounds.high.add_multiple(-1, &low)?.max(Integer::ONE);
        let high = low.add_multiple(1, &most_trips)?.add_multiple(-1, &Integer::ONE)?;
        let outer_repeats = self.repeats;
        self.repeats = outer_repeats.saturating_mul(most_trips.to().unwrap_or(usize::MAX));
        self.variables.push(Interval { low, high });
        let body = body(self)?;
        self.variables.pop();
        self.repeats = outer_repeats;
        let bounds = if operator == Operator::Add {
            // These hold each partial sum too.
            let trips = Interval { low: Integer::ZERO, high: most_trips };
            self.limited(trips.apply(Operator::Multiply, &body.bounds), span)?
        } else {
            truth()
        };
        Some(Part { kind: PartKind::Fold(Fold { operator, from, end, body }.into()), bounds })
    }

    /// `[name]`, or `[buffer + 2]`.
    fn cell(&mut self, cell: &Operand, moment: Moment) -> Option<Part> {
        let address = known::address(&cell.sum, self.values)?;
        let mut base = None;
        for term in cell.sum.terms() {
            match self.values.names.bare_cell(term) {
                None => self.refuse_address(term)?,
                Some(id) if base.is_none() && term.factor == 1 => base = Some(id),
                Some(_) => {
                    let message = "this is the address of a cell, not what it holds, and a clause names no address";
                    return self.refuse(term.span, message, "to index a buffer, write `ring[i]`");
                }
            }
        }
        let named = base.map(|id| &**self.values.names[id].name);
        let is_there =
            |field: &Field| Some(field.name.as_str()) == named && field.contains(&address);
        let place = self.fields.iter().position(is_there);
        let (at, bounds) = self.field(place, moment, cell.span)?;
        let field = &self.fields[at.place];
        if field.length.is_none() {
            return Some(Part { kind: PartKind::Cell(at), bounds });
        }
        let index = self.number(address.add_multiple(-1, &field.address)?, cell.span)?;
        Some(Part { kind: PartKind::Element(Indexed::Field(at), index.into()), bounds })
    }

    fn element(
        &mut self,
        name: &Name,
        index: Part,
        moment: Moment,
        index_span: Span,
    ) -> Option<Part> {
        let (indexed, length, bounds) = self.indexed(name, moment)?;
        if let PartKind::Number(number) = &index.kind
            && number.to::<u64>().is_none_or(|place| place >= length)
        {
            return self
                .values
                .report
                .fail(mistakes::index_out_of_range(name, number, length, index_span));
        }
        Some(Part { kind: PartKind::Element(indexed, index.into()), bounds })
    }

    /// An array, its length, and the bounds of its elements.
    fn indexed(&mut self, name: &Name, moment: Moment) -> Option<(Indexed, u64, Interval)> {
        let id = self.values.array(name)?;
        let Meaning::Table(entries) = self.values.names[id].meaning else {
            let place = self
                .fields
                .iter()
                .position(|field| *field.name == *name.text && field.length.is_some());
            let (at, bounds) = self.field(place, moment, name.span)?;
            return Some((Indexed::Field(at), self.fields[at.place].count(), bounds));
        };
        self.values.count_claim_parts(entries.len(), name.span)?;
        let mut numbers = Vec::new();
        for entry in entries {
            entry.terms().try_for_each(|term| self.refuse_address(term))?;
            numbers.push(known::number(entry, OperandKind::Literal, self.values)?);
        }
        let bounds =
            Interval { low: numbers.iter().min()?.clone(), high: numbers.iter().max()?.clone() };
        let place =
            self.tables.iter().position(|other| *other == numbers).unwrap_or(self.tables.len());
        if place == self.tables.len() {
            self.tables.push(numbers);
        }
        Some((Indexed::Table(place), entries.len() as u64, self.limited(Some(bounds), name.span)?))
    }

    /// The field at a place, if this clause may name it, and its range.
    fn field(
        &mut self,
        place: Option<usize>,
        moment: Moment,
        span: Span,
    ) -> Option<(FieldAt, Interval)> {
        let Some(place) = place else {
            let help = "declare it with `.input`, `.state` or `.output`, or claim this of one script with `.expect`";
            return self.refuse(span, "a clause can name only the fields of the contract", help);
        };
        let field = &self.fields[place];
        let name = &field.name;
        let source = field.given.as_ref().map(|given| &given.source);
        let moment = match (self.role, source) {
            (ClauseRole::Requires, Some(Source::Input)) => Moment::Start,
            (ClauseRole::Requires, _) => {
                let message = format!("a `.requires` is about the inputs, and `{name}` is not one");
                return self.refuse(span, message, "say what holds of the state with `.invariant`");
            }
            (ClauseRole::Invariant, Some(Source::State { .. })) => Moment::End,
            (ClauseRole::Invariant, _) => {
                let message =
                    format!("an `.invariant` is about the state, and `{name}` is not part of it");
                return self.refuse(span, message, "relate it to the state with `.ensures`");
            }
            (ClauseRole::Ensures, None) if moment == Moment::Start => {
                let message = format!("`{name}` is only an output, so it has no old value");
                return self.refuse(span, message, "make it a `.state` too");
            }
            (ClauseRole::Ensures, _) if field.is_only_input() => Moment::Start,
            (ClauseRole::Ensures, _) => moment,
        };
        let bounds = match (&field.given, &field.output) {
            (Some(given), _) if moment == Moment::Start || given.source != Source::Input => {
                Some(given.range.clone())
            }
            (_, output) => {
                output.as_ref()?.range.clone().or(Interval::of_word(self.values.word.size))
            }
        };
        Some((FieldAt { place, moment }, self.limited(bounds, span)?))
    }
}
