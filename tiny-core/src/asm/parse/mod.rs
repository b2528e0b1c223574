//! From tokens to statements.
//!
//! Line breaks mean nothing and mnemonics are good names, so the parser first gathers the names
//! that the program defines. With those it can tell `JMP halt` from a `JMP` that lacks its target.

mod directive;
mod instruction;
mod operand;

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;

use super::diagnostic::Diagnostic;
use super::read::token::{Token, TokenKind};
use super::report::Report;
use super::source::Span;
use super::syntax::{Body, BodyId, Name, Statement, StatementKind, Syntax};
use super::wording::brief;
use instruction::Keyword;

pub(crate) fn parse(tokens: &[Token], report: &mut Report) -> Syntax {
    let syntax = Syntax { bodies: alloc::vec![Body::default()], ..Syntax::default() };
    let mut parser = Parser {
        tokens,
        at: 0,
        defined: defined_names(tokens),
        open: alloc::vec![],
        syntax,
        report,
    };
    while parser.at < tokens.len() && !parser.report.is_full() {
        let start = parser.at;
        if parser.statement().is_none() {
            parser.recover(start);
        }
    }
    parser.close_subroutines();
    parser.syntax.has_gap |= parser.at < tokens.len();
    parser.syntax.is_broken |= parser.syntax.has_gap;
    parser.syntax
}

fn defined_names(tokens: &[Token]) -> BTreeSet<&str> {
    let declares =
        |word: &str| ["const", "cell", "sub"].iter().any(|known| known.eq_ignore_ascii_case(word));
    let names = (0..tokens.len()).filter_map(|at| {
        let kind = |ahead: usize| tokens.get(at + ahead).map(|token| &token.kind);
        match (&tokens[at].kind, kind(1)?) {
            (TokenKind::Name(name), TokenKind::Sign(':')) => Some(&**name),
            (TokenKind::Sign('.'), TokenKind::Name(word)) if declares(word) => match kind(2)? {
                TokenKind::Name(name) => Some(&**name),
                _ => None,
            },
            _ => None,
        }
    });
    names.collect()
}

/// Its methods return `None` for a mistake that they have reported.
struct Parser<'a> {
    tokens: &'a [Token],
    at: usize,
    defined: BTreeSet<&'a str>,
    /// The subroutines that await their `.end`. More than one is a reported mistake.
    open: alloc::vec::Vec<(BodyId, Span)>,
    syntax: Syntax,
    report: &'a mut Report,
}

impl<'a> Parser<'a> {
    fn peek(&self, ahead: usize) -> &'a TokenKind {
        self.tokens.get(self.at + ahead).map_or(&TokenKind::Boundary, |token| &token.kind)
    }

    fn is_sign(&self, ahead: usize, sign: char) -> bool {
        matches!(self.peek(ahead), TokenKind::Sign(found) if *found == sign)
    }

    /// Takes the signs of `spelling` if they all come next.
    #[inline]
    fn eat(&mut self, spelling: &str) -> bool {
        let found =
            spelling.bytes().enumerate().all(|(ahead, sign)| self.is_sign(ahead, sign.into()));
        self.at += if found { spelling.len() } else { 0 };
        found
    }

    /// The span of the next token, or at the end of the last one.
    fn here(&self) -> Span {
        self.tokens[self.at.min(self.tokens.len() - 1)].span
    }

    fn previous(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    fn advance(&mut self) -> Span {
        self.at += 1;
        self.previous()
    }

    fn scope(&self) -> BodyId {
        self.open.last().map_or(BodyId::MAIN, |&(body, _)| body)
    }

    fn push(&mut self, start: Span, kind: StatementKind) -> Option<()> {
        let (scope, span) = (self.scope(), start.to(self.previous()));
        self.syntax.bodies[scope.0].statements.push(Statement { kind, span });
        Some(())
    }

    fn statement(&mut self) -> Option<()> {
        let start = self.here();
        match (self.peek(0), self.peek(1)) {
            (TokenKind::Name(name), TokenKind::Sign(':')) => {
                self.at += 1;
                self.push(start, StatementKind::Label(name.clone()));
                self.at += 1;
                Some(())
            }
            (TokenKind::Number(offset), TokenKind::Sign(':')) => {
                self.at += 2;
                self.push(start, StatementKind::Prefix(offset.clone()))
            }
            (TokenKind::Sign('.'), TokenKind::Name(word)) => {
                self.at += 2;
                self.directive(word, start.to(self.previous()))
            }
            (TokenKind::Name(word), _) => self.instruction(word),
            (TokenKind::Boundary | TokenKind::Gap, _) => {
                self.syntax.has_gap |= *self.peek(0) == TokenKind::Gap;
                self.at += 1;
                Some(())
            }
            (TokenKind::Invalid, _) => None,
            _ => {
                let message = format!(
                    "expected an instruction, a label or a directive, found {}",
                    self.found()
                );
                self.report.fail(
                    Diagnostic::error(start, message)
                        .with_help("remove it, or put an instruction before it"),
                )
            }
        }
    }

    /// Whether what comes next can only be a new statement.
    fn at_statement(&self) -> bool {
        match (self.peek(0), self.peek(1)) {
            (TokenKind::Name(_) | TokenKind::Number(_), TokenKind::Sign(':'))
            | (TokenKind::Sign('.'), TokenKind::Name(_))
            | (TokenKind::Boundary | TokenKind::Gap, _) => true,
            (TokenKind::Name(word), _) => {
                Keyword::named(word).is_some() && !self.defined.contains(&**word)
            }
            _ => false,
        }
    }

    /// Whether a word that is, or nearly is, a mnemonic comes next, with an operand of its own.
    fn at_likely_instruction(&self) -> bool {
        let TokenKind::Name(word) = self.peek(0) else { return false };
        let has_operand = match self.peek(1) {
            TokenKind::Sign('[' | '(') | TokenKind::Text(_) => true,
            TokenKind::Number(_) => !self.is_sign(2, ':'),
            _ => false,
        };
        has_operand && (Keyword::named(word).is_some() || self.at_misspelled_keyword())
    }

    fn at_misspelled_keyword(&self) -> bool {
        let TokenKind::Name(word) = self.peek(0) else { return false };
        !self.defined.contains(&**word) && Keyword::nearest(word).is_some()
    }

    /// Skips the rest of the broken statement that began at token `start`.
    fn recover(&mut self, start: usize) {
        self.syntax.is_broken = true;
        self.at = self.at.max(start + 1);
        loop {
            let in_operand = matches!(
                self.tokens[self.at - 1].kind,
                TokenKind::Sign('[' | '(' | '&' | '+' | '-')
            );
            let resumes =
                self.at_statement() || self.at_likely_instruction() || self.at_misspelled_keyword();
            if self.at >= self.tokens.len()
                || (resumes && !(in_operand && matches!(self.peek(0), TokenKind::Name(_))))
            {
                break;
            }
            self.at += 1;
        }
        for token in &self.tokens[start..self.at] {
            if let TokenKind::Name(name) = &token.kind {
                self.syntax.excused.insert(name.clone(), token.span);
            }
        }
    }

    fn found(&self) -> String {
        match self.peek(0) {
            TokenKind::Name(name) | TokenKind::NameOrRust(name, _) => format!("`{name}`"),
            TokenKind::Number(number) => format!("`{}`", brief(number)),
            TokenKind::Sign(sign) => format!("`{sign}`"),
            TokenKind::Text(_) => "text".into(),
            TokenKind::Rust(_) => "a Rust value".into(),
            TokenKind::Invalid | TokenKind::Boundary | TokenKind::Gap => "the end".into(),
        }
    }

    /// Reports that `wanted` does not come next. A new statement is innocent, so then the blame
    /// goes to the token before.
    fn expected<T>(&mut self, wanted: &str, help: &str) -> Option<T> {
        let error = match self.peek(0) {
            TokenKind::Invalid | TokenKind::Gap => return None,
            _ if self.at_statement() => {
                Diagnostic::error(self.previous(), format!("expected {wanted} after this"))
            }
            _ => {
                Diagnostic::error(self.here(), format!("expected {wanted}, found {}", self.found()))
            }
        };
        self.report.fail(error.with_help(help))
    }

    fn name(&mut self, wanted: &str, help: &str) -> Option<Name> {
        match self.peek(0) {
            TokenKind::Name(text) | TokenKind::NameOrRust(text, _) if !self.is_sign(1, ':') => {
                Some(Name { text: text.clone(), span: self.advance() })
            }
            _ => self.expected(wanted, help),
        }
    }

    fn close_subroutines(&mut self) {
        if let Some(&(_, span)) = self.open.last().filter(|_| !self.syntax.has_gap) {
            self.report.add(
                Diagnostic::error(span, "this subroutine never ends")
                    .with_help("close it with `.end`"),
            );
        }
    }
}
