//! The directives that concern a proof.

use super::parser::Parser;
use crate::program::source::Span;
use crate::stages::asm::read::token::TokenKind;
use crate::stages::asm::syntax::{Atom, Clause, ClauseKind, Selection, Sum, Term};

const EXPECT_HELP: &str = "write `.expect halts`, `.expect steps <= 500`, `.expect [sum] < 200` \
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

    pub(super) fn input(&mut self) -> Option<ClauseKind> {
        const HELP: &str = "write `.input [n]`, `.input [n] 1..=20` or `.input buffer[..]`";
        let cell = self.selection(HELP)?;
        self.eat(",");
        if !self.at_optional_operand() {
            return Some(ClauseKind::Input(cell, None));
        }
        let first = self.sum()?;
        let last = match (self.eat(".."), self.eat("=")) {
            (true, true) => self.sum()?,
            (true, false) => less_one(self.sum()?),
            _ => return self.expected("`..=`", HELP),
        };
        Some(ClauseKind::Input(cell, Some((first, last))))
    }

    pub(super) fn expectation(&mut self) -> Option<ClauseKind> {
        let word = match self.peek(0) {
            TokenKind::Name(word) => word.to_ascii_lowercase(),
            _ => "".into(),
        };
        self.at += usize::from(matches!(word.as_str(), "halts" | "steps" | "output"));
        match (word.as_str(), self.peek(0)) {
            ("halts", _) => Some(ClauseKind::Halts),
            ("steps", _) if self.eat("<=") => Some(ClauseKind::StepsAtMost(self.sum()?)),
            ("steps", _) if self.eat("<") => Some(ClauseKind::StepsAtMost(less_one(self.sum()?))),
            ("steps", _) => self.expected("`<=`", EXPECT_HELP),
            ("output", TokenKind::Text(text)) => {
                self.at += 1;
                Some(ClauseKind::Output(text.clone()))
            }
            ("output", _) => self.expected("text in quotes", EXPECT_HELP),
            _ if self.at_condition() => self.condition().map(ClauseKind::Holds),
            _ => {
                self.expected::<()>("`halts`, `steps`, `output` or a cell", EXPECT_HELP);
                self.at += usize::from(!self.at_statement());
                None
            }
        }
    }
}

fn less_one(sum: Sum) -> Sum {
    let one = Term { factor: -1, atom: Atom::Number(1u64.into()), span: sum.span() };
    Sum { first: sum.first, rest: sum.rest.into_iter().chain([one]).collect() }
}
