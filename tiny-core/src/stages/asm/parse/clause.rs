//! The directives that concern a proof.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::expression::{Context, at_call, condition, expression};
use super::parser::Parser;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::report::Audience;
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::brief;
use crate::ir::clause::ClauseRole;
use crate::ir::contract::Primitive;
use crate::numbers::operator::Operator;
use crate::stages::asm::read::token::TokenKind;
use crate::stages::asm::syntax::{
    Clause, ClauseKind, DeclarationForm, DeclarationKind, Grammar, Name, Port, PortKind, Selection,
    Sum, Term, TypeName,
};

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
            _ => self.expected("a cell's name", help),
        }
    }

    /// Reads a name that no brackets follow but those of a length. It may stand before a colon.
    pub(super) fn bare_name(&mut self) -> Option<Name> {
        let text = self.peek(0).name()?.clone();
        if self.is_spelled(1, "[.") {
            return None;
        }
        self.syntax.grammar = Grammar::Formulas;
        Some(Name { text, span: self.advance(), scope: self.scope() })
    }

    /// The cells of a port, with their length if they are a bare name that has one.
    fn port_cells(&mut self, start: Span, help: &str) -> Option<(Selection, bool, Option<Sum>)> {
        if self.at_instruction_in_place_of_name()
            || (self.is_word(0, "HALT") && self.report.sources.starts_line(self.here()))
        {
            return self
                .report
                .fail(Diagnostic::error(start, "expected a name after this").with_help(help));
        }
        let Some(name) = self.bare_name() else {
            return Some((self.selection(help)?, false, None));
        };
        let length = if self.is_sign(0, '[') { Some(self.operand()?.sum) } else { None };
        let kind = DeclarationKind::Cell { length: length.clone(), address: None };
        self.declare(start, name.clone(), kind, DeclarationForm::Field);
        let span = name.span.to(self.previous());
        Some((Selection::Buffer(name, span), true, length))
    }

    pub(super) fn port(&mut self, kind: PortKind, start: Span) -> Option<()> {
        let help = match kind {
            PortKind::Input => "write `.input n`, `.input n: u8 1..=20` or `.input frame[8]`",
            PortKind::State => {
                "write `.state n 0..=100`, `.state n 0..=100 = 20` or `.state ring[8]`"
            }
            PortKind::Output => "write `.output n`, `.output n: u8 0..=100` or `.output frame[8]`",
        };
        let (cells, is_bare, length) = self.port_cells(start, help)?;
        let doc = self.report.sources.doc_before(start).into();
        let mut port =
            Port { kind, cells, is_bare, length, rust_type: None, range: None, initial: None, doc };
        // It is kept even if the rest is broken, so that its field is there for Rust to name.
        let parsed = self.port_values(&mut port, help);
        self.clause(start, ClauseKind::Port(port.into()));
        parsed
    }

    fn port_values(&mut self, port: &mut Port, help: &str) -> Option<()> {
        if self.eat(":") {
            let rust_type =
                if self.peek(0).name().is_some_and(|name| self.known.enums.contains(&**name)) {
                    TypeName::Enum(self.name("a type", help)?)
                } else {
                    TypeName::Primitive(
                        Primitive::ALL
                            [self.choice("type", &Primitive::ALL.map(|known| known.name))?],
                    )
                };
            port.rust_type = Some((rust_type, self.previous()));
        }
        self.eat(",");
        if self.at_listed_value() || at_call(self) || self.is_sign(0, '!') {
            let low = expression(self, Context::Code)?;
            let high = if self.eat_operator("..=") {
                expression(self, Context::Code)?
            } else if self.eat_operator("..") {
                let end = expression(self, Context::Code)?;
                let span = end.span;
                end.then_number(Operator::Subtract, 1, span)
            } else {
                return self.expected("`..=`", help);
            };
            port.range = Some((low, high));
        }
        if port.kind == PortKind::State && self.eat("=") {
            port.initial = Some(expression(self, Context::Code)?);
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

    pub(super) fn contract_clause(&mut self, role: ClauseRole, start: Span) -> Option<()> {
        self.syntax.grammar = Grammar::Formulas;
        let first = self.at;
        let condition = condition(self, Context::Code)?;
        self.clause(start, ClauseKind::Contract(role, condition, self.spell(first..self.at)));
        Some(())
    }

    pub(super) fn contract_name(&mut self, start: Span) -> Option<()> {
        self.syntax.grammar = Grammar::Formulas;
        let TokenKind::Text(name) = self.peek(0) else {
            return self.expected("text in quotes", "write `.name \"heater\"`");
        };
        self.at += 1;
        self.clause(start, ClauseKind::Name(name.clone()));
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
                excused.push(match self.bare_name() {
                    // It stands for the whole of a buffer, or of a single cell.
                    Some(name) => Selection::Buffer(name.clone(), name.span),
                    None => self.selection("write `.expect no_wrap except ticks, buffer`")?,
                });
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
            // In `all(i in -1..2, …)`, only the `in` comes straight after another name.
            let is_in = at > 0
                && tokens[at - 1].kind.name().is_some()
                && token.kind.name().is_some_and(|name| &**name == "in");
            let is_tight = match (&token.kind, &next.kind) {
                (Sign('[' | '(' | '.' | ':'), _) | (_, Sign(']' | ')' | ',' | '.' | ':')) => true,
                (Sign('='), _) if at > 0 && tokens[at - 1].kind == Sign('.') => true,
                (Name(name), Sign('[' | '(')) => &**name != "except" && !is_in,
                (Sign(first), Sign(second)) if !is_prefix => {
                    let mut spellings =
                        Operator::ALL.iter().map(|known| known.spelling()).chain(["=>", "::"]);
                    spellings.any(|spelling| spelling.chars().eq([*first, *second]))
                }
                _ => is_prefix,
            };
            wants_operand = matches!(token.kind, Sign(sign) if !"])".contains(sign))
                && (is_prefix || !is_tight || matches!(token.kind, Sign('[' | '(')));
            wants_operand |= is_in;
            text.extend((!is_tight).then_some(' '));
        }
        text
    }

    fn expectation(&mut self) -> Option<ClauseKind> {
        let start = self.here();
        let written = match self.peek(0) {
            TokenKind::Name(word) => &**word,
            _ => "",
        };
        // A cell, a constant or an enum may have the name of one of the fixed claims.
        let is_cell = self.at_stored_name();
        let is_constant = self.known.constants.contains(written);
        let is_own_name = is_cell || is_constant || self.at_variant();
        let is_operand =
            self.operator_at(1).is_some() || self.is_spelled(1, "=>") || self.is_sign(1, '[');
        let is_step_limit = self
            .operator_at(1)
            .is_some_and(|next| matches!(next, Operator::AtMost | Operator::Less));
        let word = written.to_ascii_lowercase();
        let kind = match (word.as_str(), self.peek(1)) {
            ("steps", _) if is_step_limit => self.step_limit()?,
            ("output", TokenKind::Text(text)) => {
                self.at += 2;
                return Some(ClauseKind::Output(text.clone()));
            }
            ("halts", _) if !is_operand => {
                self.at += 1;
                ClauseKind::Halts
            }
            ("no_wrap", _) if !is_operand => self.no_wrap()?,
            ("halts" | "no_wrap", _) if !self.known.is_defined(written) => {
                let error = Diagnostic::error(
                    start,
                    format!("`{word}` is a whole claim, and takes no operator"),
                );
                return self
                    .report
                    .fail(error.with_help("give each claim an `.expect` of its own"));
            }
            ("steps" | "output", _) if !is_own_name => {
                self.at += 1;
                return self.expected(
                    if word == "steps" { "`<=`" } else { "text in quotes" },
                    EXPECT_HELP,
                );
            }
            _ => return self.claim(),
        };
        if is_cell || is_constant {
            let other_case = if written == word { word.to_ascii_uppercase() } else { word.clone() };
            let (what, fix) = if is_cell {
                ("a cell", format!("write `[{written}]` for the cell"))
            } else {
                ("a constant", "rename the constant".into())
            };
            let message =
                format!("this is the claim `{word}`, but `{written}` is also the name of {what}");
            let help = format!("{fix}, or write `{other_case}` for the claim");
            self.syntax.ambiguities.push(Diagnostic::error(start, message).with_help(help));
        }
        Some(kind)
    }

    fn step_limit(&mut self) -> Option<ClauseKind> {
        self.at += 1;
        if self.eat_operator("<=") {
            return Some(ClauseKind::StepsAtMost(self.sum()?));
        }
        self.at += 1;
        Some(ClauseKind::StepsAtMost(less_one(self.sum()?)))
    }

    fn claim(&mut self) -> Option<ClauseKind> {
        if !self.at_formula() {
            self.expected::<()>("`halts`, `steps`, `no_wrap`, `output` or a cell", EXPECT_HELP);
            self.at += usize::from(!self.at_statement());
            return None;
        }
        // The claim's own grammar decides how its round brackets are read.
        let before = core::mem::take(&mut self.syntax.grammar);
        let claim = condition(self, Context::Expect);
        let own = self.syntax.grammar;
        self.syntax.grammar = own.max(before);
        Some(ClauseKind::Holds(claim?, own))
    }
}

fn less_one(sum: Sum) -> Sum {
    let minus_one = Term::number(-1i64, sum.span());
    sum.plus(minus_one)
}
