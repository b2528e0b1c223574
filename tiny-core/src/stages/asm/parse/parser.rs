//! The parser's place in the tokens, and the start of each statement.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::keyword::Keyword;
use super::known_names::KnownNames;
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::Report;
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::brief;
use crate::stages::asm::read::token::{FileId, Token, TokenKind};
use crate::stages::asm::syntax::{
    BodyId, Declaration, DeclarationForm, DeclarationKind, Name, ScopeId, Statement, StatementKind,
    Syntax,
};

/// An included file, and how much the program held before it.
pub(super) struct Inclusion {
    file: FileId,
    /// The position of the token after its last.
    end: usize,
    scope: ScopeId,
    statements: usize,
    definitions: usize,
}

/// A subroutine or a block that awaits its `.end`.
pub(super) struct Opened {
    pub(super) by: Opener,
    pub(super) scope: ScopeId,
    pub(super) span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Opener {
    Subroutine,
    /// `.if` or `.else if`.
    If,
    Else,
    While,
    For,
}

/// Its methods return `None` for a mistake that they have reported.
pub(super) struct Parser<'a> {
    pub(super) tokens: &'a [Token],
    pub(super) at: usize,
    pub(super) known: &'a KnownNames<'a>,
    /// Outermost first.
    pub(super) open: Vec<Opened>,
    /// A mistake after which nothing more can be read with any confidence.
    pub(super) fatal: Option<Diagnostic>,
    /// The included files being read, outermost first.
    pub(super) inclusions: Vec<Inclusion>,
    /// The files that defined names and put no code where they were included, and that scope.
    pub(super) libraries: BTreeSet<(FileId, ScopeId)>,
    /// How often one of those was included again, and passed over.
    pub(super) skipped: usize,
    /// Whether it is reading the target of a conditional jump, after which a `(` may start a cell.
    pub(super) is_in_target: bool,
    pub(super) syntax: Syntax,
    pub(super) report: &'a mut Report,
}

impl<'a> Parser<'a> {
    pub(super) fn new(
        tokens: &'a [Token],
        known: &'a KnownNames<'a>,
        report: &'a mut Report,
    ) -> Self {
        Self {
            tokens,
            at: 0,
            known,
            open: Vec::new(),
            fatal: None,
            inclusions: Vec::new(),
            libraries: BTreeSet::new(),
            skipped: 0,
            is_in_target: false,
            syntax: Syntax::new(),
            report,
        }
    }
    pub(super) fn peek(&self, ahead: usize) -> &'a TokenKind {
        self.tokens.get(self.at + ahead).map_or(&TokenKind::Boundary, |token| &token.kind)
    }

    pub(super) fn is_sign(&self, ahead: usize, sign: char) -> bool {
        matches!(self.peek(ahead), TokenKind::Sign(found) if *found == sign)
    }

    /// Whether the token so far ahead is this word, in any letter case.
    pub(super) fn is_word(&self, ahead: usize, word: &str) -> bool {
        matches!(self.peek(ahead), TokenKind::Name(found) if found.eq_ignore_ascii_case(word))
    }

    /// Whether the signs of `spelling` start so far ahead.
    #[inline]
    pub(super) fn is_spelled(&self, ahead: usize, spelling: &str) -> bool {
        spelling.bytes().enumerate().all(|(step, sign)| self.is_sign(ahead + step, sign.into()))
    }

    /// Takes the signs of `spelling` if they all come next.
    #[inline]
    pub(super) fn eat(&mut self, spelling: &str) -> bool {
        let found = self.is_spelled(0, spelling);
        if found {
            self.at += spelling.len();
        }
        found
    }

    /// Like `eat`, for signs that must come next.
    pub(super) fn require(&mut self, spelling: &str, help: &str) -> Option<()> {
        if self.eat(spelling) { Some(()) } else { self.expected(&format!("`{spelling}`"), help) }
    }

    /// Like `eat`, for an operator. It warns if there is space inside it.
    pub(super) fn eat_operator(&mut self, spelling: &str) -> bool {
        let start = self.at;
        if !self.eat(spelling) {
            return false;
        }
        let signs = &self.tokens[start..self.at];
        if !signs.windows(2).all(|pair| self.report.sources.are_joined(pair[0].span, pair[1].span))
        {
            let span = signs[0].span.to(self.previous());
            let message = format!("these signs are read as the one operator `{spelling}`");
            let warning = Diagnostic::warning(Lint::SplitOperator, span, message);
            self.syntax.warnings.push(warning.with_help("write it without the space"));
        }
        true
    }

    /// The span of the next token, or at the end of the last one.
    pub(super) fn here(&self) -> Span {
        self.tokens[self.at.min(self.tokens.len() - 1)].span
    }

    pub(super) fn previous(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    pub(super) fn advance(&mut self) -> Span {
        self.at += 1;
        self.previous()
    }

    pub(super) fn body(&self) -> BodyId {
        self.syntax.scopes[self.scope().0].body
    }

    pub(super) fn scope(&self) -> ScopeId {
        self.open.last().map_or(ScopeId::GLOBAL, |open| open.scope)
    }

    /// Stops parsing, with this as the only error.
    pub(super) fn abandon(&mut self, error: Diagnostic) {
        self.fatal.get_or_insert(error);
    }

    /// `start` is the directive, before which a doc comment may stand.
    pub(super) fn declare(
        &mut self,
        start: Span,
        name: Name,
        kind: DeclarationKind,
        form: DeclarationForm,
    ) {
        // A field's own doc comment belongs to its port.
        let doc =
            if form == DeclarationForm::Field { "" } else { self.report.sources.doc_before(start) };
        let is_used = matches!(form, DeclarationForm::Counter | DeclarationForm::Variant);
        self.syntax.declarations.push(Declaration { name, kind, form, is_used, doc: doc.into() });
    }

    fn statement_count(&self) -> usize {
        self.syntax.bodies[self.body().0].statements.len()
    }

    pub(super) fn push(&mut self, start: Span, kind: StatementKind) -> Option<()> {
        let span = start.to(self.previous());
        let body = self.body();
        let scope = self.scope();
        self.syntax.bodies[body.0].statements.push(Statement { kind, span, scope });
        Some(())
    }

    pub(super) fn statement(&mut self) -> Option<()> {
        let start = self.here();
        match (self.peek(0), self.peek(1)) {
            _ if self.at_rust_path() => self.rust_path(),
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
            (&TokenKind::Included { file, tokens }, _) => {
                self.enter_file(file, tokens);
                Some(())
            }
            (TokenKind::Boundary | TokenKind::Gap, _) => {
                self.leave_file();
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
                let help = if matches!(self.peek(0), TokenKind::Rust(_)) && !self.open.is_empty() {
                    "a block has no braces, and ends at `.end`"
                } else {
                    "remove it, or put an instruction before it"
                };
                self.report.fail(Diagnostic::error(start, message).with_help(help))
            }
        }
    }

    fn definitions(&self) -> usize {
        self.syntax.declarations.len() + self.syntax.bodies.len() + self.skipped
    }

    /// A library counts once in a scope, since a second copy could only repeat its names.
    fn enter_file(&mut self, file: FileId, tokens: usize) {
        self.at += 1;
        let scope = self.scope();
        let end = self.at + tokens;
        if self.libraries.contains(&(file, scope)) {
            self.at = end;
            self.skipped += 1;
        } else {
            self.inclusions.push(Inclusion {
                file,
                end,
                scope,
                statements: self.statement_count(),
                definitions: self.definitions(),
            });
        }
    }

    fn leave_file(&mut self) {
        if let Some(ended) = self.inclusions.pop_if(|inclusion| inclusion.end <= self.at)
            && ended.scope == self.scope()
            && ended.statements == self.statement_count()
            && ended.definitions < self.definitions()
        {
            self.libraries.insert((ended.file, ended.scope));
        }
    }

    /// Whether what comes next can only be a new statement.
    pub(super) fn at_statement(&self) -> bool {
        match (self.peek(0), self.peek(1)) {
            (TokenKind::Name(_) | TokenKind::Number(_), TokenKind::Sign(':')) => {
                !self.at_rust_path()
            }
            (TokenKind::Sign('.'), TokenKind::Name(_))
            | (TokenKind::Boundary | TokenKind::Included { .. } | TokenKind::Gap, _) => true,
            (TokenKind::Name(word), _) => {
                Keyword::named(word).is_some() && !self.known.is_defined(word)
            }
            _ => false,
        }
    }

    pub(super) fn found(&self) -> String {
        match self.peek(0) {
            TokenKind::Name(name) | TokenKind::NameOrRust(name, _) => format!("`{name}`"),
            TokenKind::Number(number) => format!("`{}`", brief(number)),
            TokenKind::Sign(sign) => format!("`{sign}`"),
            TokenKind::Text(_) => "text".into(),
            TokenKind::Rust(_) => "a Rust value".into(),
            TokenKind::Invalid
            | TokenKind::Boundary
            | TokenKind::Included { .. }
            | TokenKind::Gap => "the end".into(),
        }
    }

    /// Reports that `wanted` does not come next. A new statement is innocent, so then the blame
    /// goes to the token before.
    pub(super) fn expected<T>(&mut self, wanted: &str, help: &str) -> Option<T> {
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

    pub(super) fn name(&mut self, wanted: &str, help: &str) -> Option<Name> {
        match self.peek(0) {
            TokenKind::Name(text) | TokenKind::NameOrRust(text, _) if !self.is_sign(1, ':') => {
                Some(Name { text: text.clone(), span: self.advance(), scope: self.scope() })
            }
            _ => self.expected(wanted, help),
        }
    }
}
