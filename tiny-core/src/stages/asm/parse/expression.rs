//! The expressions of claims, constants and ranges. This is the one definition of their grammar.
//!
//! ```text
//! expression = unary { operator unary }
//! unary      = { "-" | "!" } primary
//! primary    = "(" expression ")"
//!            | ("min" | "max") "(" expression "," expression ")"
//!            | "abs" "(" expression ")"
//!            | cell | "old" cell
//!            | term
//! cell       = "[" term { ("+" | "-") term } "]"
//! term       = number | character | name | "&" name | "len" "(" name ")" | Rust value
//! ```
//!
//! The operators bind as Rust's do, and comparisons cannot be chained. A constant has no cells, and
//! has comparisons nowhere. In a claim, round brackets may be a `cell` too: `lookahead.rs` says when.
//! The parser accepts numbers and conditions alike, and `types.rs` tells them apart.

use alloc::format;

use super::parser::Parser;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;
use crate::limits;
use crate::numbers::operator::{Operator, Precedence};
use crate::stages::asm::read::token::TokenKind;
use crate::stages::asm::syntax::{Expression, ExpressionKind};
use crate::stages::asm::types::COMPARISON_HELP;

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Context {
    Claim,
    Constant,
}

/// Reads one expression.
struct ExpressionParser<'p, 'a> {
    parser: &'p mut Parser<'a>,
    context: Context,
    /// How many brackets and prefixes are open.
    depth: usize,
}

pub(super) fn expression(parser: &mut Parser<'_>, context: Context) -> Option<Expression> {
    let whole = ExpressionParser { parser, context, depth: 0 }.above(Precedence::Lowest)?;
    if context == Context::Claim && parser.is_sign(0, '=') {
        return parser.expected("a comparison", COMPARISON_HELP);
    }
    Some(whole)
}

impl ExpressionParser<'_, '_> {
    /// Takes in the operators that bind tighter than `floor`.
    fn above(&mut self, mut floor: Precedence) -> Option<Expression> {
        if self.context == Context::Constant {
            floor = floor.max(Precedence::Comparison);
        }
        let start = self.parser.here();
        let is_round_cell = self.context == Context::Claim && self.parser.at_round_cell(floor);
        let mut left = if is_round_cell { self.cell() } else { self.unary() }?;
        let mut has_compared = false;
        while let Some(operator) = self.parser.operator_at(0)
            && operator.precedence() > floor
        {
            let first_sign = self.parser.here();
            self.parser.eat_operator(operator.spelling());
            let sign = first_sign.to(self.parser.previous());
            let operand = self.above(operator.precedence())?;
            if operator.compares() && has_compared {
                let error = Diagnostic::error(sign, "comparisons cannot be chained");
                return self.parser.report.fail(error.with_help("write `a < b && b < c`"));
            }
            has_compared |= operator.compares();
            left = left.then(operator, sign, operand, self.since(start));
        }
        Some(left)
    }

    fn since(&self, start: Span) -> Span {
        start.to(self.parser.previous())
    }

    /// Reads something that is one level deeper.
    fn nested(&mut self, read: fn(&mut Self) -> Option<Expression>) -> Option<Expression> {
        if self.depth == limits::NESTING {
            let message = format!("this expression nests more than {} deep", limits::NESTING);
            let error = Diagnostic::error(self.parser.here(), message);
            return self.parser.report.fail(error.with_help("simplify it"));
        }
        self.depth += 1;
        let inner = read(self);
        self.depth -= 1;
        inner
    }

    /// A whole expression inside brackets.
    fn inner(&mut self) -> Option<Expression> {
        self.nested(|this| this.above(Precedence::Lowest))
    }

    fn unary(&mut self) -> Option<Expression> {
        let sign = self.parser.here();
        if self.parser.eat("!") {
            let operand = self.nested(Self::unary)?;
            let kind = ExpressionKind::Not(operand.into(), sign);
            return Some(Expression { kind, span: self.since(sign) });
        }
        let minuses = (0..).take_while(|&ahead| self.parser.is_sign(ahead, '-')).count();
        if minuses == 0 {
            return self.primary();
        }
        self.parser.at += minuses;
        let operand = self.nested(Self::unary)?;
        let operator = if minuses % 2 == 1 { Operator::Subtract } else { Operator::Add };
        Some(Expression::number(0, sign).then(operator, sign, operand, self.since(sign)))
    }

    fn primary(&mut self) -> Option<Expression> {
        let start = self.parser.here();
        let is_cell = self.parser.is_sign(0, '[');
        if self.context == Context::Constant && (is_cell || self.parser.at_old()) {
            let error = Diagnostic::error(start, "a constant cannot depend on what a cell holds");
            let help = "write a number, a constant, or `&name` for an address";
            self.parser.report.fail(error.with_help(help))
        } else if let Some(function) = self.parser.function() {
            self.call(function)
        } else if self.parser.at_old() {
            self.parser.at += 1;
            let kind = ExpressionKind::Old(self.cell()?.into());
            Some(Expression { kind, span: self.since(start) })
        } else if let Some(error) = self.missing_feature() {
            self.parser.report.fail(error)
        } else if is_cell {
            self.cell()
        } else if self.parser.eat("(") {
            let inner = self.inner()?;
            self.parser.require(")", "close the bracket")?;
            Some(inner)
        } else {
            let term = self.parser.term()?;
            Some(Expression { span: term.span, kind: ExpressionKind::Term(term) })
        }
    }

    fn cell(&mut self) -> Option<Expression> {
        let cell = self.parser.operand()?;
        Some(Expression { span: cell.span, kind: ExpressionKind::Cell(cell.into()) })
    }

    /// The error for an index or an unknown function, if one of those comes next.
    fn missing_feature(&self) -> Option<Diagnostic> {
        let parser = &self.parser;
        let TokenKind::Name(name) = parser.peek(0) else { return None };
        let is_defined = parser.known.is_defined(name);
        if self.context == Context::Claim && is_defined && parser.is_sign(1, '[') {
            let error =
                Diagnostic::error(parser.here(), "a claim cannot index a buffer or a table");
            return Some(error.with_help(
                "name one cell, as in `[buffer + 2]`, or have the script `LOAD` the value into a cell",
            ));
        }
        if !is_defined
            && parser.is_sign(1, '(')
            && !parser.at_length()
            && parser.keyword().is_none()
        {
            let error = Diagnostic::error(parser.here(), format!("unknown function `{name}`"));
            return Some(error.with_help("the functions are `min`, `max`, `abs` and `len`"));
        }
        None
    }

    /// Reads `min(a, b)`, `max(a, b)` or `abs(a)`.
    fn call(&mut self, operator: Operator) -> Option<Expression> {
        let sign = self.parser.here();
        let is_abs = operator == Operator::Distance;
        let help =
            format!("write `{}({})`", operator.spelling(), if is_abs { "a" } else { "a, b" });
        self.parser.at += 2;
        let first = self.inner()?;
        let operand = if is_abs {
            Expression::number(0, sign)
        } else {
            self.parser.require(",", &help)?;
            self.inner()?
        };
        self.parser.require(")", &help)?;
        Some(first.then(operator, sign, operand, self.since(sign)))
    }
}
