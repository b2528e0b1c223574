//! Formulas. `parse/expression.rs` has their grammar.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::operand::{Name, Operand, Term};
use crate::diagnostics::source::Span;
use crate::numbers::operator::Operator;

/// A constant, an end of a range, a claim, or the formula of a statement.
#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub(crate) kind: ExpressionKind,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ExpressionKind {
    /// Once types are checked, it is a constant: a cell's bare name has become a `Cell`.
    Term(Term),
    /// What a cell holds.
    Cell(Box<Operand>),
    /// An element of a buffer or a table.
    Element(Name, Box<Expression>),
    /// The value before the run.
    Old(Box<Expression>),
    Wrap(Box<Expression>),
    /// `!x`, with the place of its sign. Once types are checked, `x` is a number.
    Not(Box<Expression>, Span),
    /// A value, and the operators that are applied to it in turn. `a * b + c` is one chain, so the
    /// length of a sum needs no recursion. `-x` is `0 - x`, and `min(a, b)` is `a min b`.
    Chain(Box<Expression>, Vec<Link>),
    /// `a => b`, with the place of its sign. Checking types turns it into `!a || b`.
    Implies(Box<[Expression; 2]>, Span),
    /// `sum(buffer)`.
    Total(Name),
    /// `sum`, `all` or `any` over a range, with the operator that joins the values of its body.
    Fold(Operator, Box<Range>, Box<Expression>),
    /// Once types are checked: the variable of the `Fold` that is inside so many others.
    Variable(usize),
}

/// `i in from..to`.
#[derive(Clone, Debug)]
pub(crate) struct Range {
    pub(crate) variable: Name,
    pub(crate) from: Expression,
    pub(crate) to: Expression,
    /// Whether it is written with `..=`.
    pub(crate) is_inclusive: bool,
}

/// One operator of a chain, and its right side.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub(crate) operator: Operator,
    /// Where the operator is written.
    pub(crate) sign: Span,
    pub(crate) operand: Expression,
    /// The chain from its start to the end of this link.
    pub(crate) span: Span,
}

impl Expression {
    /// A number that the source implies at this place.
    pub(crate) fn number(number: i64, span: Span) -> Self {
        Self { kind: ExpressionKind::Term(Term::number(number, span)), span }
    }

    /// `self operator operand`, which covers `span`.
    pub(crate) fn then(self, operator: Operator, sign: Span, operand: Self, span: Span) -> Self {
        let link = Link { operator, sign, operand, span };
        let kind = match self.kind {
            ExpressionKind::Chain(first, mut links) => {
                links.push(link);
                ExpressionKind::Chain(first, links)
            }
            _ => ExpressionKind::Chain(self.into(), alloc::vec![link]),
        };
        Self { kind, span }
    }

    /// `self operator number`, where the source implies both at `sign`.
    pub(crate) fn then_number(self, operator: Operator, number: i64, sign: Span) -> Self {
        let span = self.span;
        self.then(operator, sign, Self::number(number, sign), span)
    }

    /// A stand-in for an expression whose mistake is reported.
    pub(crate) fn invalid(span: Span) -> Self {
        let term = Term { atom: super::operand::Atom::Invalid, ..Term::number(0i64, span) };
        Self { kind: ExpressionKind::Term(term), span }
    }

    /// Calls `visit` on each expression directly inside it.
    pub(crate) fn for_each_child(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        use ExpressionKind::*;
        match &mut self.kind {
            Term(_) | Cell(_) | Total(_) | Variable(_) => {}
            Element(_, inner) | Old(inner) | Wrap(inner) | Not(inner, _) => visit(inner),
            Chain(first, links) => {
                visit(first);
                links.iter_mut().for_each(|link| visit(&mut link.operand));
            }
            Implies(sides, _) => sides.iter_mut().for_each(visit),
            Fold(_, range, body) => {
                [&mut range.from, &mut range.to, body].into_iter().for_each(visit)
            }
        }
    }

    /// Calls `visit` on it, and then on each expression inside it.
    pub(crate) fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        use ExpressionKind::*;
        visit(self);
        match &self.kind {
            Term(_) | Cell(_) | Total(_) | Variable(_) => {}
            Element(_, inner) | Old(inner) | Wrap(inner) | Not(inner, _) => inner.walk(visit),
            Chain(first, links) => {
                first.walk(visit);
                links.iter().for_each(|link| link.operand.walk(visit));
            }
            Implies(sides, _) => sides.iter().for_each(|side| side.walk(visit)),
            Fold(_, range, body) => {
                [&range.from, &range.to, body].iter().for_each(|part| part.walk(visit))
            }
        }
    }
}
