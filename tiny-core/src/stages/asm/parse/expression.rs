//! Formulas, as claims, constants and statements have them. This is the one definition of their grammar.
//!
//! ```text
//! formula  = chain [ "=>" formula ]
//! chain    = unary { operator unary }
//! unary    = { "-" | "!" } primary
//! primary  = "(" formula ")"
//!          | ("min" | "max") "(" formula "," formula ")"
//!          | "clamp" "(" formula "," formula "," formula ")"
//!          | ("abs" | "wrap" | "old") "(" formula ")"
//!          | ("sum" | "all" | "any") "(" range "," formula ")"
//!          | "sum" "(" name ")"
//!          | cell | "old" cell
//!          | name "[" formula "]"
//!          | term
//! range    = name "in" formula (".." | "..=") formula
//! cell     = "[" term { ("+" | "-") term } "]"
//! term     = number | character | name | name "::" name | "&" name | "len" "(" name ")" | Rust value
//! ```
//!
//! The operators bind as Rust's do, and comparisons cannot be chained. In an `.expect`, round brackets
//! may be a `cell` too: `lookahead.rs` says when. The parser accepts any formula anywhere, and `types`
//! refuses what does not belong.

use alloc::format;

use super::parser::Parser;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;
use crate::limits;
use crate::numbers::operator::{Operator, Precedence};
use crate::stages::asm::read::token::TokenKind;
use crate::stages::asm::syntax::{Expression, ExpressionKind, Grammar, Range};

/// Where a formula stands, as far as that changes how it is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Context {
    /// Round brackets may be a cell.
    Expect,
    /// `old[i]` indexes an array that has that name.
    Code,
}

#[derive(Clone, Copy)]
pub(super) enum Function {
    Binary(Operator),
    Abs,
    Clamp,
    Wrap,
    Old,
    Fold(Operator),
}

/// Each function, with its arguments for the help.
pub(super) const FUNCTIONS: [(&str, Function, &str); 9] = [
    ("min", Function::Binary(Operator::Min), "a, b"),
    ("max", Function::Binary(Operator::Max), "a, b"),
    ("abs", Function::Abs, "a"),
    ("clamp", Function::Clamp, "x, low, high"),
    ("wrap", Function::Wrap, "a - b"),
    ("old", Function::Old, "level"),
    ("sum", Function::Fold(Operator::Add), "i in 0..8, ring[i]"),
    ("all", Function::Fold(Operator::Both), "i in 0..8, ring[i] < 9"),
    ("any", Function::Fold(Operator::Either), "i in 0..8, ring[i] < 9"),
];

/// Reads one formula.
struct FormulaParser<'p, 'a> {
    parser: &'p mut Parser<'a>,
    context: Context,
    /// How many brackets and prefixes are open.
    depth: usize,
}

pub(super) fn expression(parser: &mut Parser<'_>, context: Context) -> Option<Expression> {
    FormulaParser { parser, context, depth: 0 }.formula()
}

/// A formula that is to be true or false, after which a `=` can only be a slip.
pub(super) fn condition(parser: &mut Parser<'_>, context: Context) -> Option<Expression> {
    let whole = expression(parser, context)?;
    if parser.is_sign(0, '=') {
        return parser.expected("a comparison", "write `==` to compare, since `=` only stores");
    }
    Some(whole)
}

pub(super) fn range(parser: &mut Parser<'_>, help: &str) -> Option<Range> {
    FormulaParser { parser, context: Context::Code, depth: 0 }.range(help)
}

/// Whether a call of one of the functions comes next.
pub(super) fn at_call(parser: &Parser<'_>) -> bool {
    parser.is_sign(1, '(') && FUNCTIONS.iter().any(|(name, ..)| parser.is_word(0, name))
}

impl FormulaParser<'_, '_> {
    fn formula(&mut self) -> Option<Expression> {
        let start = self.parser.here();
        let left = self.above(Precedence::Lowest)?;
        let sign = self.parser.here();
        if !self.parser.eat_operator("=>") {
            return Some(left);
        }
        let sign = self.since(sign);
        let right = self.nested(Self::formula)?;
        self.of_formulas(ExpressionKind::Implies([left, right].into(), sign), start)
    }

    /// Takes in the operators that bind tighter than `floor`.
    fn above(&mut self, floor: Precedence) -> Option<Expression> {
        let start = self.parser.here();
        let is_round_cell = self.context == Context::Expect && self.parser.at_round_cell(floor);
        let mut left = if is_round_cell { self.cell() } else { self.unary() }?;
        let mut has_compared = false;
        while let Some(operator) = self.parser.operator_at(0)
            && operator.precedence() > floor
        {
            let first_sign = self.parser.here();
            self.parser.eat_operator(operator.spelling());
            let sign = self.since(first_sign);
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

    /// An expression that only the grammar of formulas has.
    fn of_formulas(&mut self, kind: ExpressionKind, start: Span) -> Option<Expression> {
        self.parser.syntax.grammar = Grammar::Formulas;
        Some(Expression { kind, span: self.since(start) })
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

    /// A whole formula inside brackets, and the sign that ends it.
    fn inner(&mut self, end: &str, help: &str) -> Option<Expression> {
        let inner = self.nested(Self::formula)?;
        if self.parser.is_sign(0, '=') {
            return self.parser.expected(&format!("`{end}`"), "write `==` to compare");
        }
        self.parser.require(end, help)?;
        Some(inner)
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
        let mut operand = self.nested(Self::unary)?;
        // Two negations cancel, but the first may overflow all the same.
        for _ in 0..2 - minuses % 2 {
            operand = Expression::number(0, sign).then(
                Operator::Subtract,
                sign,
                operand,
                self.since(sign),
            );
        }
        Some(operand)
    }

    fn primary(&mut self) -> Option<Expression> {
        let start = self.parser.here();
        let is_name = matches!(self.parser.peek(0), TokenKind::Name(_) | TokenKind::NameOrRust(..));
        if self.parser.eat("(") {
            let inner = self.inner(")", "close the bracket")?;
            Some(Expression { span: self.since(start), ..inner })
        } else if self.parser.is_sign(0, '[') {
            self.cell()
        } else if at_call(self.parser) {
            self.call()
        } else if self.parser.at_old()
            && (self.context == Context::Expect || !self.parser.at_stored_name())
        {
            self.old_cell()
        } else if is_name && self.parser.is_sign(1, '[') && !self.parser.at_statement() {
            let name = self.parser.name("a name", "")?;
            self.parser.at += 1;
            let index = self.inner("]", "an element is written `ring[i]`")?;
            self.of_formulas(ExpressionKind::Element(name, index.into()), start)
        } else if let Some(error) = self.unknown_function() {
            self.parser.report.fail(error)
        } else {
            let term = self.parser.term()?;
            Some(Expression { span: term.span, kind: ExpressionKind::Term(term) })
        }
    }

    fn cell(&mut self) -> Option<Expression> {
        let cell = self.parser.operand()?;
        Some(Expression { span: cell.span, kind: ExpressionKind::Cell(cell.into()) })
    }

    fn old_cell(&mut self) -> Option<Expression> {
        let is_ambiguous = self.parser.at_stored_name();
        let start = self.parser.advance();
        let kind = ExpressionKind::Old(self.cell()?.into());
        let span = self.since(start);
        if is_ambiguous {
            let message =
                "this means a cell's value before the run, but `old` is also the name of a cell";
            let help = "for the earlier value, write `old([i])`; for an element of the buffer, write `[old + 2]`, or rename it";
            self.parser.syntax.ambiguities.push(Diagnostic::error(span, message).with_help(help));
        }
        Some(Expression { kind, span })
    }

    fn unknown_function(&self) -> Option<Diagnostic> {
        let parser = &self.parser;
        let TokenKind::Name(name) = parser.peek(0) else { return None };
        if !parser.is_sign(1, '(') || parser.at_length() || parser.at_statement() {
            return None;
        }
        let error = Diagnostic::error(parser.here(), format!("unknown function `{name}`"));
        Some(error.with_help(
            "the functions are `min`, `max`, `clamp`, `abs`, `wrap` and `len`, and in claims `old`, `sum`, `all` and `any`",
        ))
    }

    fn call(&mut self) -> Option<Expression> {
        let &(name, function, arguments) =
            FUNCTIONS.iter().find(|(name, ..)| self.parser.is_word(0, name))?;
        let help = &format!("write `{name}({arguments})`");
        let sign = self.parser.here();
        self.parser.at += 2;
        let kind = match function {
            Function::Binary(operator) => {
                let first = self.inner(",", help)?;
                let second = self.inner(")", help)?;
                return Some(first.then(operator, sign, second, self.since(sign)));
            }
            Function::Abs => {
                let inner = self.inner(")", help)?;
                return Some(inner.then(
                    Operator::Distance,
                    sign,
                    Expression::number(0, sign),
                    self.since(sign),
                ));
            }
            Function::Clamp => {
                let value = self.inner(",", help)?;
                let low = self.inner(",", help)?;
                let high = self.inner(")", help)?;
                let span = self.since(sign);
                value
                    .then(Operator::Min, sign, high, span)
                    .then(Operator::Max, sign, low, span)
                    .kind
            }
            Function::Wrap => ExpressionKind::Wrap(self.inner(")", help)?.into()),
            Function::Old => ExpressionKind::Old(self.inner(")", help)?.into()),
            Function::Fold(Operator::Add) if self.parser.is_sign(1, ')') => {
                let name = self.parser.name("a buffer", help)?;
                self.parser.at += 1;
                ExpressionKind::Total(name)
            }
            Function::Fold(operator) => {
                let range = self.range(help)?;
                self.parser.require(",", help)?;
                ExpressionKind::Fold(operator, range.into(), self.inner(")", help)?.into())
            }
        };
        self.of_formulas(kind, sign)
    }

    fn range(&mut self, help: &str) -> Option<Range> {
        let variable = self.parser.name("a name", help)?;
        if !self.parser.is_word(0, "in") {
            return self.parser.expected("`in`", help);
        }
        self.parser.at += 1;
        let from = self.nested(Self::formula)?;
        let is_inclusive = self.parser.eat_operator("..=");
        if !is_inclusive && !self.parser.eat_operator("..") {
            return self.parser.expected("`..` or `..=`", help);
        }
        let to = self.nested(Self::formula)?;
        Some(Range { variable, from, to, is_inclusive })
    }
}
