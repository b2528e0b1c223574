//! The directives that concern a proof.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::expression::{Context, expression};
use super::parser::Parser;
use crate::diagnostics::report::Audience;
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::brief;
use crate::ir::contract::FieldType;
use crate::numbers::operator::Operator;
use crate::stages::asm::read::token::TokenKind;
use crate::stages::asm::syntax::{Clause, ClauseKind, Port, PortKind, Selection, Sum, Term};

const EXPECT_HELP: &str = "write `.expect halts`, `.expect no_wrap`, `.expect steps <= 500`, \
                            `.expect [sum] < 200` \
                           or `.expect output \"text\"`";

impl Parser<'_> {
    pub(super) fn clause(&mut self, start: Span, kind: ClauseKind) {
        self.syntax.clauses.push(Clause {
            kind,
            scope: self.scope(),
            span: start.to(self.previous()),
        });
    }

    fn selection(&mut self, help: &str) -> Option<Selection> {
        match self.peek(0) {
            TokenKind::Sign('[' | '(') => self.operand().map(Selection::One),
            TokenKind::Name(_) | TokenKind::NameOrRust(..)
                if self.is_sign(1, '[') && self.is_sign(2, '.') =>
            {
                let name = self.name("a buffer", help)?;
                let span = name.span;
                if !self.eat("[..]") {
                    return self.expected("`[..]`", "a buffer is taken whole: `buffer[..]`");
                }
                Some(Selection::Buffer(name, span.to(self.previous())))
            }
            _ => self.expected("a cell in brackets", help),
        }
    }

    pub(super) fn port(&mut self, kind: PortKind, start: Span) -> Option<()> {
        let help = match kind {
            PortKind::Input => "write `.input [n]`, `.input [n] 1..=20` or `.input buffer[..]`",
            PortKind::State => {
                "write `.state [n] 0..=100`, `.state [n] 0..=100 = 20` or `.state buffer[..]`"
            }
            PortKind::Output => {
                "write `.output [n]`, `.output [n] 0..=100` or `.output buffer[..]`"
            }
        };
        let cells = self.selection(help)?;
        let doc = self.report.sources.doc_before(start).into();
        let mut port = Port { kind, cells, rust_type: None, range: None, initial: None, doc };
        // It is kept even if the rest is broken, so that its field is there for Rust to name.
        let parsed = self.port_values(&mut port, help);
        self.clause(start, ClauseKind::Port(port.into()));
        parsed
    }

    fn port_values(&mut self, port: &mut Port, help: &str) -> Option<()> {
        if self.eat(":") {
            let choice = self.choice("type", &FieldType::ALL.map(|known| known.name))?;
            port.rust_type = Some((FieldType::ALL[choice], self.previous()));
        }
        self.eat(",");
        if self.at_listed_value() || self.function().is_some() || self.is_sign(0, '!') {
            let low = expression(self, Context::Constant)?;
            let high = if self.eat_operator("..=") {
                expression(self, Context::Constant)?
            } else if self.eat_operator("..") {
                let end = expression(self, Context::Constant)?;
                let span = end.span;
                end.then_number(Operator::Subtract, 1, span)
            } else {
                return self.expected("`..=`", help);
            };
            port.range = Some((low, high));
        }
        if port.kind == PortKind::State && self.eat("=") {
            port.initial = Some(expression(self, Context::Constant)?);
        }
        Some(())
    }

    pub(super) fn expect(&mut self, start: Span) -> Option<()> {
        let first = self.at;
        let kind = self.expectation()?;
        self.clause(start, kind);
        if self.report.audience == Audience::Module {
            self.syntax.expectations.push(self.spell(first..self.at));
        }
        Some(())
    }

    /// Reads `.image version 2, cells 20, steps 114`.
    pub(super) fn image(&mut self, start: Span) -> Option<()> {
        const HELP: &str = "`tiny disasm` writes it: `.image version 2, cells 20, steps 114`";
        let mut figure = |word: &str| {
            self.eat(",");
            if !self.is_word(0, word) {
                return self.expected(&format!("`{word}`"), HELP);
            }
            self.at += 1;
            self.sum()
        };
        let figures = [figure("version")?, figure("cells")?, figure("steps")?];
        self.clause(start, ClauseKind::Image(figures.into()));
        Some(())
    }

    fn no_wrap(&mut self) -> Option<ClauseKind> {
        self.at += 1;
        let mut excused = Vec::new();
        if self.is_word(0, "except") && !self.is_sign(1, ':') {
            self.at += 1;
            while excused.is_empty() || self.eat(",") {
                excused.push(self.selection("write `.expect no_wrap except [ticks], buffer[..]`")?);
            }
        }
        Some(ClauseKind::NoWrap(excused))
    }

    /// Some tokens as text, spaced as a person would.
    fn spell(&self, positions: Range<usize>) -> String {
        use TokenKind::{Name, NameOrRust, Number, Sign, Text};
        let tokens = &self.tokens[positions];
        let mut text = String::new();
        let mut wants_operand = true;
        for (at, token) in tokens.iter().enumerate() {
            let is_prefix = wants_operand && matches!(token.kind, Sign('-' | '!' | '&'));
            match &token.kind {
                Name(name) | NameOrRust(name, _) => text.push_str(name),
                Number(number) => text.push_str(&brief(number)),
                Text(string) => text.push_str(&format!("{string:?}")),
                Sign(sign) => text.push(*sign),
                _ => text.push('…'),
            }
            let Some(next) = tokens.get(at + 1) else { break };
            let is_tight = match (&token.kind, &next.kind) {
                (Sign('[' | '(' | '.'), _) | (_, Sign(']' | ')' | ',' | '.')) => true,
                (Name(name), Sign('[' | '(')) => &**name != "except",
                (Sign(first), Sign(second)) if !is_prefix => {
                    Operator::ALL.iter().any(|known| known.spelling().chars().eq([*first, *second]))
                }
                _ => is_prefix,
            };
            wants_operand = matches!(token.kind, Sign(sign) if !"])".contains(sign))
                && (is_prefix || !is_tight || matches!(token.kind, Sign('[' | '(')));
            text.extend((!is_tight).then_some(' '));
        }
        text
    }

    fn expectation(&mut self) -> Option<ClauseKind> {
        let word = match self.peek(0) {
            TokenKind::Name(word) => word.to_ascii_lowercase(),
            _ => "".into(),
        };
        self.at += usize::from(matches!(word.as_str(), "halts" | "steps" | "output"));
        match (word.as_str(), self.peek(0)) {
            ("halts", _) => Some(ClauseKind::Halts),
            ("steps", _) if self.eat_operator("<=") => Some(ClauseKind::StepsAtMost(self.sum()?)),
            ("steps", _) if self.eat("<") => Some(ClauseKind::StepsAtMost(less_one(self.sum()?))),
            ("steps", _) => self.expected("`<=`", EXPECT_HELP),
            ("output", TokenKind::Text(text)) => {
                self.at += 1;
                Some(ClauseKind::Output(text.clone()))
            }
            ("output", _) => self.expected("text in quotes", EXPECT_HELP),
            ("no_wrap", _) if !self.at_condition() => self.no_wrap(),
            _ if self.at_condition() => expression(self, Context::Claim).map(ClauseKind::Holds),
            _ => {
                self.expected::<()>("`halts`, `steps`, `no_wrap`, `output` or a cell", EXPECT_HELP);
                self.at += usize::from(!self.at_statement());
                None
            }
        }
    }
}

fn less_one(sum: Sum) -> Sum {
    let minus_one = Term::number(-1i64, sum.span());
    sum.plus(minus_one)
}
