//! The expressions of claims, constants and ranges, with Rust's operators and precedence.

use alloc::format;
use alloc::vec::Vec;

use super::parser::Parser;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;
use crate::ir::condition::Moment;
use crate::limits;
use crate::numbers::operator::Operator;
use crate::stages::asm::read::token::TokenKind;
use crate::stages::asm::syntax::{Atom, Expression, Postfix, Sum};

/// What an expression gives.
#[derive(Clone, Copy, PartialEq)]
enum Type {
    Number,
    Truth,
}

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq)]
enum Context {
    Claim,
    /// It has no cells and no comparisons.
    Constant,
}

const COMPARISON_HELP: &str = "the comparisons are `==`, `!=`, `<`, `<=`, `>` and `>=`";

impl Parser<'_> {
    /// Whether a claim about cells comes next, as against a mistyped word.
    pub(super) fn at_condition(&self) -> bool {
        match (self.peek(0), self.peek(1)) {
            (TokenKind::Name(name), TokenKind::Sign('[')) if self.defined.contains(&**name) => true,
            (TokenKind::Name(_), TokenKind::Sign(sign)) => {
                "+-*/%&|^<>=!".contains(*sign)
                    || self.at_old()
                    || self.at_length()
                    || self.function().is_some()
            }
            (TokenKind::Name(_), _) => false,
            _ => self.at_operand() || self.is_sign(0, '!'),
        }
    }

    fn at_old(&self) -> bool {
        matches!(self.peek(0), TokenKind::Name(word) if word.eq_ignore_ascii_case("old"))
            && self.is_sign(1, '[')
    }

    /// The function whose call comes next.
    pub(super) fn function(&self) -> Option<Operator> {
        let TokenKind::Name(word) = self.peek(0) else { return None };
        let is_it = |operator: &Operator| {
            operator.is_function() && operator.spelling().eq_ignore_ascii_case(word)
        };
        self.is_sign(1, '(').then(|| Operator::ALL.iter().copied().find(is_it))?
    }

    /// The value of a `.const`, or an end of a range.
    pub(super) fn constant_expression(&mut self) -> Option<Expression> {
        let mut pieces = Vec::new();
        self.expression(Context::Constant, 0, 0, &mut pieces).map(|_| pieces)
    }

    pub(super) fn condition(&mut self) -> Option<Expression> {
        let mut pieces = Vec::new();
        match self.expression(Context::Claim, 0, 0, &mut pieces)? {
            Type::Truth if !self.is_sign(0, '=') => Some(pieces),
            _ => self.expected("a comparison", COMPARISON_HELP),
        }
    }

    fn operator_at(&self, ahead: usize) -> Option<Operator> {
        // A cell's name is no value, so the second `&` of `& &cell` can only take its address.
        if let TokenKind::Name(name) | TokenKind::NameOrRust(name, _) = self.peek(ahead + 2)
            && self.is_sign(ahead, '&')
            && self.is_sign(ahead + 1, '&')
            && self.cells.contains(&**name)
            && !self.is_sign(ahead + 3, '[')
            && !self.are_joined(ahead)
        {
            return Some(Operator::And);
        }
        Operator::ALL.iter().copied().find(|operator| {
            operator
                .spelling()
                .chars()
                .enumerate()
                .all(|(step, sign)| self.is_sign(ahead + step, sign))
        })
    }

    /// Whether the sign so far ahead touches the token after it.
    fn are_joined(&self, ahead: usize) -> bool {
        let [sign, next] = [0, 1].map(|step| self.tokens[self.at + ahead + step].span);
        self.report.sources.are_joined(sign, next)
    }

    /// Takes in the operators that bind tighter than `floor`.
    fn expression(
        &mut self,
        context: Context,
        floor: u8,
        depth: usize,
        pieces: &mut Expression,
    ) -> Option<Type> {
        let start = self.here();
        let floor = match context {
            Context::Claim => floor,
            Context::Constant => floor.max(Operator::Equal.precedence()),
        };
        let mut left = if context == Context::Claim && self.at_round_cell(floor) {
            self.claimed_cell(Moment::End, pieces)
        } else {
            self.factor(context, depth, pieces)
        }?;
        let mut has_compared = false;
        while let Some(operator) =
            self.operator_at(0).filter(|operator| operator.precedence() > floor)
        {
            let sign = self.here();
            self.eat_operator(operator.spelling());
            let sign = sign.to(self.previous());
            let right = self.expression(context, operator.precedence(), depth, pieces)?;
            if operator.compares() && core::mem::replace(&mut has_compared, true) {
                let error = Diagnostic::error(sign, "comparisons cannot be chained");
                return self.report.fail(error.with_help("write `a < b && b < c`"));
            }
            left = result(left, operator, right)
                .or_else(|| self.report.fail(mismatch(operator, sign)))?;
            pieces.push((Postfix::Apply(operator), start.to(self.previous())));
        }
        Some(left)
    }

    /// Whether `(3)` or the like comes next as a whole side of a comparison, where it is a cell.
    fn at_round_cell(&self, floor: u8) -> bool {
        let is_term = |ahead: usize| {
            use crate::stages::asm::read::token::TokenKind::*;
            matches!(self.peek(ahead), Name(_) | Number(_) | Rust(_) | NameOrRust(..) | Invalid)
        };
        let in_sum = |&ahead: &usize| match self.peek(ahead) {
            TokenKind::Sign('+' | '-') => true,
            TokenKind::Sign('&') => !is_term(ahead - 1),
            _ => is_term(ahead),
        };
        let close = (1..).find(|ahead| !self.is_sign(0, '(') || !in_sum(ahead)).unwrap_or(0);
        let (next, comparing) =
            (self.operator_at(close + 1).map(Operator::precedence), Operator::Equal.precedence());
        let is_side = (floor == comparing && next <= Some(comparing))
            || (floor < comparing && next == Some(comparing));
        self.is_sign(0, '(') && self.is_sign(close, ')') && is_side
    }

    fn claimed_cell(&mut self, moment: Moment, pieces: &mut Expression) -> Option<Type> {
        let cell = self.operand()?;
        let span = cell.span;
        pieces.push((Postfix::Cell(moment, cell), span));
        Some(Type::Number)
    }

    fn factor(&mut self, context: Context, depth: usize, pieces: &mut Expression) -> Option<Type> {
        let start = self.here();
        let number =
            |value: i64| (Postfix::Value(Sum::of(Atom::Number(value.into()), start)), start);
        let signs = (0..).take_while(|&ahead| self.is_sign(ahead, '-')).count();
        if depth > limits::NESTING {
            let message = format!("this expression nests more than {} deep", limits::NESTING);
            self.report.fail(Diagnostic::error(start, message).with_help("simplify it"))
        } else if context == Context::Constant && (self.at_old() || self.is_sign(0, '[')) {
            let error = Diagnostic::error(start, "a constant cannot depend on what a cell holds");
            self.report
                .fail(error.with_help("write a number, a constant, or `&name` for an address"))
        } else if let Some(function) = self.function() {
            self.call(function, context, depth + 1, pieces)
        } else if self.at_old() {
            self.at += 1;
            self.claimed_cell(Moment::Start, pieces)
        } else if let Some(error) = self.missing_feature(context) {
            self.report.fail(error)
        } else if self.is_sign(0, '[') {
            self.claimed_cell(Moment::End, pieces)
        } else if self.eat("(") {
            let inner = self.expression(context, 0, depth + 1, pieces)?;
            if self.eat(")") { Some(inner) } else { self.expected("`)`", "close the bracket") }
        } else if signs > 0 {
            self.at += signs;
            pieces.push(number(0));
            let inner = self.factor(context, depth + 1, pieces)?;
            let operator = if signs % 2 == 1 { Operator::Subtract } else { Operator::Add };
            pieces.push((Postfix::Apply(operator), start.to(self.previous())));
            result(Type::Number, operator, inner)
                .or_else(|| self.report.fail(mismatch(Operator::Subtract, start)))
        } else if self.eat("!") {
            let inner = self.factor(context, depth + 1, pieces)?;
            let (other, operator) =
                if inner == Type::Truth { (0, Operator::Equal) } else { (-1, Operator::Xor) };
            pieces.extend([number(other), (Postfix::Apply(operator), start.to(self.previous()))]);
            Some(inner)
        } else {
            let first = self.term()?;
            pieces
                .push((Postfix::Value(Sum { first, rest: [].into() }), start.to(self.previous())));
            Some(Type::Number)
        }
    }

    /// The error for an index or an unknown function, if one of those comes next.
    fn missing_feature(&self, context: Context) -> Option<Diagnostic> {
        let TokenKind::Name(name) = self.peek(0) else { return None };
        let is_defined = self.defined.contains(&**name);
        let (message, help) = if context == Context::Claim && is_defined && self.is_sign(1, '[') {
            (
                "a claim cannot index a buffer or a table".into(),
                "name one cell, as in `[buffer + 2]`, or have the script `LOAD` the value into a cell",
            )
        } else if !is_defined
            && self.is_sign(1, '(')
            && !self.at_length()
            && self.keyword().is_none()
        {
            (
                format!("unknown function `{name}`"),
                "the functions are `min`, `max`, `abs` and `len`",
            )
        } else {
            return None;
        };
        Some(Diagnostic::error(self.here(), message).with_help(help))
    }

    /// Reads `min(a, b)`, `max(a, b)` or `abs(a)`.
    fn call(
        &mut self,
        function: Operator,
        context: Context,
        depth: usize,
        pieces: &mut Expression,
    ) -> Option<Type> {
        let (start, name) = (self.here(), function.spelling());
        let help = format!(
            "write `{name}({})`",
            if function == Operator::Distance { "a" } else { "a, b" }
        );
        self.at += 2;
        let first = self.expression(context, 0, depth, pieces)?;
        let second = if function == Operator::Distance {
            pieces.push((Postfix::Value(Sum::of(Atom::Number(0i64.into()), start)), start));
            Type::Number
        } else if self.eat(",") {
            self.expression(context, 0, depth, pieces)?
        } else {
            return self.expected("`,`", &help);
        };
        if !self.eat(")") {
            return self.expected("`)`", &help);
        }
        pieces.push((Postfix::Apply(function), start.to(self.previous())));
        result(first, function, second).or_else(|| self.report.fail(mismatch(function, start)))
    }
}

fn result(left: Type, operator: Operator, right: Type) -> Option<Type> {
    let result = match operator {
        Operator::Both | Operator::Either => Some(left).filter(|&left| left == Type::Truth),
        Operator::And | Operator::Or | Operator::Xor => Some(left),
        _ if operator.compares() => Some(Type::Truth),
        _ => Some(left).filter(|&left| left == Type::Number),
    };
    result.filter(|_| left == right)
}

fn mismatch(operator: Operator, span: Span) -> Diagnostic {
    let (takes, help) = match operator {
        Operator::Both | Operator::Either => (
            "comparisons, not numbers",
            "compare the number: `[n] != 0`, or `[n] == 0` for its opposite",
        ),
        _ => (
            "numbers here, not a comparison",
            "a comparison is no number; join two with `&&` or `||`, or say that they agree with `!((A) ^ (B))`",
        ),
    };
    Diagnostic::error(span, format!("`{}` takes {takes}", operator.spelling())).with_help(help)
}
