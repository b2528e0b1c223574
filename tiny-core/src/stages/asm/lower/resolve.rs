//! From the expression of a statement to its `Formula`.

use alloc::vec;
use alloc::vec::Vec;

use super::formula::{Action, Array, Cell, Formula, Literal, Region, Step, Test};
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::Report;
use crate::diagnostics::source::Span;
use crate::ir::value::Value;
use crate::machine::isa::OperandKind;
use crate::numbers::integer::Integer;
use crate::numbers::operator::Operator;
use crate::stages::asm::resolve::cells::stretch;
use crate::stages::asm::resolve::evaluator::Evaluator;
use crate::stages::asm::resolve::mistakes;
use crate::stages::asm::resolve::names::{DefinitionId, Meaning};
use crate::stages::asm::syntax::{
    Atom, Expression, ExpressionKind, Link, Name, Operand, Sum, Term,
};

/// Whether a value is needed exactly, or only as far as the word has bits.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    Exact,
    Wrapped,
}

/// After a mistake it goes on with a stand-in, which the linker passes over in silence.
pub(super) struct Resolver<'a> {
    /// It knows no label, and its own mistakes go unheard.
    pub(super) values: Evaluator<'a>,
    pub(super) report: &'a mut Report,
    /// Whether a constant condition rules out the present code, so that its values cannot be wrong.
    pub(super) is_dead: bool,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(values: Evaluator<'a>, report: &'a mut Report) -> Self {
        Self { values, report, is_dead: false }
    }

    pub(super) fn value(&mut self, expression: &Expression) -> Formula {
        self.formula(expression, Need::Exact)
    }

    pub(super) fn test(&mut self, expression: &Expression) -> Test {
        as_test(self.value(expression), expression.span)
    }

    /// What a `.set` stores into: a cell, or an element of a buffer.
    pub(super) fn target(&mut self, target: &Expression) -> Formula {
        if let ExpressionKind::Element(name, _) = &target.kind
            && let Some(id) = self.values.names.find(name.scope, &name.text)
            && let Meaning::Table(entries) = self.values.names[id].meaning
        {
            self.values.names[id].is_used = true;
            self.report.add(mistakes::store_to_table(name, entries.len()));
            return invalid(target.span);
        }
        self.value(target)
    }

    fn formula(&mut self, expression: &Expression, need: Need) -> Formula {
        let span = expression.span;
        match &expression.kind {
            ExpressionKind::Term(term) => self.term(term),
            ExpressionKind::Cell(cell) => Formula::Cell(self.cell(cell)),
            ExpressionKind::Element(name, index) => {
                self.element(name, index, span).unwrap_or(invalid(span))
            }
            ExpressionKind::Wrap(inner) => {
                let inner = self.formula(inner, Need::Wrapped);
                self.wrapped(inner)
            }
            ExpressionKind::Not(inner, sign) => {
                let inner = self.formula(inner, need);
                match inner.exact() {
                    Some(number) => self.folded(number, Operator::Xor, &(-1i64).into(), span),
                    None => inner.then(Step {
                        action: Action::Not,
                        sign: *sign,
                        may_wrap: need == Need::Wrapped,
                    }),
                }
            }
            ExpressionKind::Chain(first, links) => self.chain(first, links, need),
            // The check of types has refused or rewritten these.
            ExpressionKind::Old(_)
            | ExpressionKind::Implies(..)
            | ExpressionKind::Total(_)
            | ExpressionKind::Fold(..)
            | ExpressionKind::Variable(_) => invalid(span),
        }
    }

    fn term(&mut self, term: &Term) -> Formula {
        self.values.names.note_use(term, self.report);
        Formula::Literal(match self.values.term(term, OperandKind::Literal) {
            Some(value) if value.exact().is_some() => Literal::number(value.known, term.span),
            _ => Literal { known: Integer::ZERO, later: vec![term.clone()], span: term.span },
        })
    }

    pub(super) fn cell(&mut self, operand: &Operand) -> Cell {
        operand.sum.terms().for_each(|term| self.values.names.note_use(term, self.report));
        let address = self.values.sum(&operand.sum, OperandKind::Cell);
        let region = address.as_ref().map_or(Region::Unknown, |address| self.region(address, 1));
        Cell { operand: operand.clone(), address, region }
    }

    fn region(&self, address: &Value, length: u64) -> Region {
        let Some(cells) = stretch(&address.known, length) else { return Region::Unknown };
        match address.base_cell() {
            None if address.exact().is_some() => Region::Fixed(cells),
            // An address outside the cells that it is counted from may be that of any other.
            Some(request)
                if cells.start >= 0 && cells.end <= self.values.cells[request].length.into() =>
            {
                Region::Placed(request, cells)
            }
            _ => Region::Unknown,
        }
    }

    /// Where all the elements of an array are.
    pub(super) fn region_of(&mut self, id: DefinitionId, used_at: Span) -> Region {
        if !self.values.names[id].is_buffer() {
            return Region::Code;
        }
        match (self.values.value_of(id, used_at), self.values.length_of(id, used_at)) {
            (Some(address), Some(length)) => self.region(&address, length),
            _ => Region::Unknown,
        }
    }

    fn element(&mut self, name: &Name, index: &Expression, span: Span) -> Option<Formula> {
        let resolved_index = self.value(index);
        let id = self.values.names.resolve(name, self.report)?;
        if !self.values.names[id].is_array() {
            return self.report.fail(mistakes::not_an_array(name));
        }
        if let Some(number) = resolved_index.exact()
            && let Some(length) = self.values.length_of(id, name.span)
        {
            let Some(place) = number.to::<u64>().filter(|&place| place < length) else {
                self.refuse(mistakes::index_out_of_range(name, number, length, index.span));
                return None;
            };
            if let Some(element) = self.known_element(id, name, place, span) {
                return Some(element);
            }
        }
        let array = Array { name: name.clone(), span, region: self.region_of(id, name.span) };
        Some(Formula::Element(array, resolved_index.into()))
    }

    /// An element at a constant index is a cell, or in a table a number.
    fn known_element(
        &mut self,
        id: DefinitionId,
        name: &Name,
        place: u64,
        span: Span,
    ) -> Option<Formula> {
        let Meaning::Table(entries) = self.values.names[id].meaning else {
            let address = Sum::from(Term::of_name(name.clone())).plus(Term::number(place, span));
            return Some(Formula::Cell(self.cell(&Operand::cell(address))));
        };
        let value = self.values.sum(&entries[place as usize], OperandKind::Literal)?;
        Some(Formula::Literal(Literal::number(value.exact()?.clone(), span)))
    }

    fn chain(&mut self, first: &Expression, links: &[Link], need: Need) -> Formula {
        // Wrapping commutes with these operators. So `wrap` reaches back as far as they go, and no further.
        let wraps = |link: &&Link| {
            matches!(
                link.operator,
                Operator::Add | Operator::Subtract | Operator::Multiply | Operator::ShiftLeft
            )
        };
        let wrapping_links =
            if need == Need::Wrapped { links.iter().rev().take_while(wraps).count() } else { 0 };
        let need_at = |place: usize| {
            if place + wrapping_links >= links.len() { Need::Wrapped } else { Need::Exact }
        };

        let mut left = self.formula(first, need_at(0));
        let mut left_span = first.span;
        for (place, link) in links.iter().enumerate() {
            left = match link.operator {
                Operator::Both | Operator::Either => self.logical(as_test(left, left_span), link),
                operator if operator.compares() => compared(left, link, self.value(&link.operand)),
                _ => self.arithmetic(left, link, need_at(place)),
            };
            left_span = link.span;
        }
        left
    }

    fn logical(&mut self, left: Test, link: &Link) -> Formula {
        // The value of the left side that ends the test early.
        let deciding = link.operator == Operator::Either;
        let is_decided = matches!(left, Test::Always(truth) if truth == deciding);
        let was_dead = self.is_dead;
        self.is_dead |= is_decided;
        let right = self.test(&link.operand);
        self.is_dead = was_dead;
        let test = match (left, right) {
            (left, _) if is_decided => left,
            (Test::Always(_), right) => right,
            (left, Test::Always(truth)) if truth != deciding => left,
            (Test::All(mut tests), right) if !deciding => {
                tests.push(right);
                Test::All(tests)
            }
            (Test::Any(mut tests), right) if deciding => {
                tests.push(right);
                Test::Any(tests)
            }
            (left, right) if deciding => Test::Any(vec![left, right]),
            (left, right) => Test::All(vec![left, right]),
        };
        as_formula(test, link.span)
    }

    fn arithmetic(&mut self, mut left: Formula, link: &Link, need: Need) -> Formula {
        let operator = link.operator;
        // The count of a shift does not wrap with the value.
        let right_need = if operator == Operator::ShiftLeft { Need::Exact } else { need };
        let mut right = self.formula(&link.operand, right_need);
        if let (Some(a), Some(b)) = (left.exact(), right.exact()) {
            return self.folded(a, operator, b, link.span);
        }
        if let (Formula::Literal(a), Formula::Literal(b), Need::Exact) = (&left, &right, need)
            && let Some(sum) = linear(a, operator, b, link.span)
        {
            return Formula::Literal(sum);
        }
        if need == Need::Wrapped {
            left = self.wrapped(left);
        }
        if right_need == Need::Wrapped {
            right = self.wrapped(right);
        }
        if is_backward_clamp(&left, link, &right) {
            let message =
                "the bounds of this `clamp` are the wrong way round, so it always gives the first";
            let warning = Diagnostic::warning(Lint::Unreachable, link.sign, message);
            self.report.add(warning.with_help("write `clamp(x, low, high)`"));
        }
        if operator == Operator::And && !self.take_as_mask(&mut right) {
            self.take_as_mask(&mut left);
        }
        let action = if operator == Operator::Distance {
            Action::Abs
        } else {
            Action::Apply(operator, right.into())
        };
        left.then(Step { action, sign: link.sign, may_wrap: need == Need::Wrapped })
    }

    /// Lets one side of `&` be negative with unsigned words, as `!MASK` is. The other side has no bits
    /// beyond the word, so the result is exact all the same. Returns whether this side is such a mask.
    fn take_as_mask(&self, side: &mut Formula) -> bool {
        let size = self.values.word.size;
        match side {
            _ if size.is_signed() => false,
            Formula::Literal(literal) if literal.exact().is_some_and(Integer::is_negative) => {
                let flipped = literal.known.apply(Operator::Xor, &(-1i64).into());
                if flipped.is_ok_and(|flipped| flipped.fits(size)) {
                    literal.known = literal.known.wrapped(size);
                }
                true
            }
            Formula::Chain(_, steps) => match steps.last_mut() {
                Some(Step { action: Action::Not, may_wrap: may_wrap @ false, .. }) => {
                    *may_wrap = true;
                    true
                }
                _ => false,
            },
            _ => false,
        }
    }

    /// Wraps a constant. Any other value is a word already.
    fn wrapped(&self, mut formula: Formula) -> Formula {
        if let Formula::Literal(literal) = &mut formula
            && literal.later.is_empty()
        {
            literal.known = literal.known.wrapped(self.values.word.size);
        }
        formula
    }

    fn folded(&mut self, a: &Integer, operator: Operator, b: &Integer, span: Span) -> Formula {
        match a.apply(operator, b) {
            Ok(result) if self.charge(&result, span) => {
                return Formula::Literal(Literal::number(result, span));
            }
            Ok(_) => {}
            Err(cause) => self.refuse(mistakes::undefined(cause, span)),
        }
        invalid(span)
    }

    /// Whether a large number is within the limit for all of them.
    fn charge(&mut self, number: &Integer, span: Span) -> bool {
        let is_within = self.values.charge(number.heap_bytes(), span).is_some();
        if !is_within && !self.report.has_errors() {
            self.report.add(mistakes::over_the_limit(span));
        }
        is_within
    }

    /// Reports a wrong value, unless its code is left out.
    fn refuse(&mut self, error: Diagnostic) {
        if !self.is_dead {
            self.report.add(error);
        }
    }
}

/// Whether `link` is the second half of a `clamp`, whose `low` bound is above its high one.
fn is_backward_clamp(left: &Formula, link: &Link, low: &Formula) -> bool {
    let Formula::Chain(_, steps) = left else { return false };
    let Some(Step { action: Action::Apply(Operator::Min, high), sign, .. }) = steps.last() else {
        return false;
    };
    *sign == link.sign && low.exact().zip(high.exact()).is_some_and(|(low, high)| low > high)
}

fn invalid(span: Span) -> Formula {
    let term = Term { atom: Atom::Invalid, ..Term::number(0i64, span) };
    Formula::Literal(Literal { known: Integer::ZERO, later: vec![term], span })
}

fn as_test(formula: Formula, span: Span) -> Test {
    match formula {
        Formula::Truth(test) => *test,
        _ if formula.exact().is_some() => Test::Always(formula.exact() != Some(&Integer::ZERO)),
        left => {
            let right = Formula::Literal(Literal::number(0i64, span));
            Test::compare(left, Operator::Unequal, right, span)
        }
    }
}

fn as_formula(test: Test, span: Span) -> Formula {
    match test {
        Test::Always(truth) => Formula::Literal(Literal::number(u64::from(truth), span)),
        test => Formula::Truth(test.into()),
    }
}

fn compared(left: Formula, link: &Link, right: Formula) -> Formula {
    let operator = link.operator;
    let is_with_zero = right.exact() == Some(&Integer::ZERO);
    let test = match (left.exact().zip(right.exact()), left.is_truth(), operator) {
        (Some((a, b)), ..) => Test::Always(operator.holds(a.cmp(b))),
        // This is how the check of types writes `!`.
        (_, true, Operator::Equal) if is_with_zero => as_test(left, link.span).negated(),
        (_, true, Operator::Unequal) if is_with_zero => as_test(left, link.span),
        _ => Test::compare(left, operator, right, link.span),
    };
    as_formula(test, link.span)
}

/// A sum, a difference or a multiple of values that the linker or rustc will work out.
fn linear(a: &Literal, operator: Operator, b: &Literal, span: Span) -> Option<Literal> {
    let factor = |literal: &Literal| literal.exact()?.to::<i64>();
    let parts = match (operator, factor(a), factor(b)) {
        (Operator::Add, ..) => [(a, 1), (b, 1)],
        (Operator::Subtract, ..) => [(a, 1), (b, -1)],
        (Operator::Multiply, _, Some(factor)) => [(a, factor), (b, 0)],
        (Operator::Multiply, Some(factor), _) => [(b, factor), (a, 0)],
        _ => return None,
    };
    // A long sum is left to the machine, so that it takes linear time here.
    if a.later.len() + b.later.len() > 64 {
        return None;
    }
    let mut sum = Literal { known: Integer::ZERO, later: Vec::new(), span };
    for (part, factor) in parts {
        sum.known = sum.known.add_multiple(factor, &part.known)?;
        for term in &part.later {
            sum.later.push(Term { factor: term.factor.checked_mul(factor)?, ..term.clone() });
        }
    }
    Some(sum)
}
