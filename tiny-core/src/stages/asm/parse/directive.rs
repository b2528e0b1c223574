//! Directives: the statements that start with a dot.

use alloc::format;

use super::expression::{Context, expression};
use super::list::{self, List};
use super::parser::{Opened, Opener, Parser};
use super::{enums, structured};
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::{choices, listed, nearest};
use crate::ir::clause::ClauseRole;
use crate::machine::WordSize;
use crate::stages::asm::read::token::{Token, TokenKind};
use crate::stages::asm::syntax::{
    Body, BodyId, ClauseKind, DeclarationForm, DeclarationKind, Jumps, Name, PortKind, Scope,
    ScopeId, StatementKind,
};

#[rustfmt::skip]
pub(super) const NAMES: [&str; 29] = [
    "allow", "budget", "cell", "const", "data", "else", "end", "ensures", "enum", "expect", "for", "if", "image",
    "include", "input", "invariant", "jumps", "let", "name", "native", "output", "requires", "set", "state", "sub", "table",
    "unchecked", "while", "word",
];

impl Parser<'_> {
    pub(super) fn directive(&mut self, word: &str, span: Span) -> Option<()> {
        match word.to_ascii_lowercase().as_str() {
            "allow" => return self.allow(),
            "budget" => {
                return self.sum().map(|budget| self.clause(span, ClauseKind::Budget(budget)));
            }
            "cell" => return self.cell(span),
            "const" => return self.constant(span),
            "data" => {
                let words = list::values(self, List::Data)?;
                return self.push(span, StatementKind::Data(words));
            }
            "table" => return self.table(span),
            "expect" => return self.expect(span),
            "requires" => return self.contract_clause(ClauseRole::Requires, span),
            "invariant" => return self.contract_clause(ClauseRole::Invariant, span),
            "ensures" => return self.contract_clause(ClauseRole::Ensures, span),
            "name" => return self.contract_name(span),
            "image" => return self.image(span),
            "input" => return self.port(PortKind::Input, span),
            "output" => return self.port(PortKind::Output, span),
            "state" => return self.port(PortKind::State, span),
            "jumps" => return self.jumps(span),
            "sub" => return self.subroutine(span),
            "word" => return self.word_size(span),
            "end" => structured::end(self, span),
            "enum" => return enums::declare(self, span),
            "set" => return structured::set(self, span),
            "let" => return structured::declare_and_set(self, span),
            "if" => return structured::conditional(self, Opener::If, span),
            "while" => return structured::conditional(self, Opener::While, span),
            "else" => return structured::otherwise(self, span),
            "for" => return structured::counted_loop(self, span),
            // The reader has replaced every well-formed one.
            "include" => {
                self.syntax.has_gap = true;
                return self.expected("a path in quotes", "write `.include \"math.tiny\"`");
            }
            "native" => self.syntax.native = Some(span),
            "unchecked" => {
                self.syntax.unchecked = self.syntax.unchecked.into_iter().chain([span]).min()
            }
            _ => return self.unknown_directive(word, span),
        }
        Some(())
    }

    fn unknown_directive(&mut self, word: &str, span: Span) -> Option<()> {
        let error = Diagnostic::error(span, format!("unknown directive `.{word}`"));
        let foreign = match word.to_ascii_lowercase().as_str() {
            "endif" | "endwhile" | "endfor" | "fi" | "done" => Some("end"),
            "elif" | "elseif" | "elsif" => Some("else if"),
            _ => None,
        };
        let Some(meant) = foreign.or_else(|| nearest(word, NAMES)) else {
            return self.report.fail(error.with_help(format!(
                "the directives are {}",
                listed(NAMES.map(|name| format!(".{name}")))
            )));
        };
        self.report.add(error.with_help(format!("did you mean `.{meant}`?")));
        // Go on as if it were spelled right where much else depends on it.
        self.syntax.has_gap |= meant == "include";
        self.syntax.word_size_in_doubt |= meant == "word";
        if matches!(
            meant,
            "sub" | "end" | "if" | "else" | "while" | "for" | "input" | "state" | "output"
        ) {
            self.directive(meant, span)
        } else {
            None
        }
    }

    /// A name for something new.
    fn new_name(&mut self, help: &str) -> Option<Name> {
        if self.at_instruction_in_place_of_name() {
            return self.report.fail(
                Diagnostic::error(self.previous(), "expected a name after this").with_help(help),
            );
        }
        self.name("a name", help)
    }

    fn constant(&mut self, start: Span) -> Option<()> {
        const HELP: &str = "write `.const LIMIT = 10`";
        let name = self.new_name(HELP)?;
        self.require("=", HELP)?;
        let value = expression(self, Context::Code)?;
        self.declare(start, name, DeclarationKind::Constant(value), DeclarationForm::Plain);
        Some(())
    }

    fn cell(&mut self, start: Span) -> Option<()> {
        let name = self.new_name("write `.cell count`, `.cell led = 7` or `.cell buffer[16]`")?;
        let has_length = self.is_sign(0, '[') || self.is_sign(0, '(');
        let length = if has_length { Some(self.operand()?.sum) } else { None };
        let address = if self.eat("=") { Some(self.sum()?) } else { None };
        self.declare(
            start,
            name,
            DeclarationKind::Cell { length, address },
            DeclarationForm::Plain,
        );
        Some(())
    }

    fn table(&mut self, start: Span) -> Option<()> {
        const HELP: &str = "write `.table curve = 0, 6, 35`";
        let name = self.new_name(HELP)?;
        let values = if !self.eat("=") {
            self.expected("`=`", HELP)
        } else if self.is_sign(0, '[') {
            self.expected("a value, with no bracket", HELP)
        } else {
            list::values(self, List::Table)
        }?;
        self.declare(start, name, DeclarationKind::Table(values), DeclarationForm::Plain);
        Some(())
    }

    fn subroutine(&mut self, span: Span) -> Option<()> {
        let name = self.new_name("write `.sub name`, its instructions, and `.end`");
        let span = span.to(self.previous());
        if let Some(&Opened { by, span: outer, .. }) = self.open.last() {
            let inside = if by == Opener::Subroutine { "another" } else { "a block" };
            let error =
                Diagnostic::error(span, format!("a subroutine cannot start inside {inside}"));
            self.syntax.is_broken |= by != Opener::Subroutine;
            self.report.add(
                error
                    .with_related(outer, "this one is still open")
                    .with_help("close the other with `.end` first"),
            );
            // If the `.end`s do add up, it was nested on purpose and both will be closed.
            if self.ends_to_spare() < 2 {
                self.open.pop();
            }
        }
        let parsed = name.as_ref().map(drop);
        let body = BodyId(self.syntax.bodies.len());
        let scope = ScopeId(self.syntax.scopes.len());
        self.open.push(Opened { by: Opener::Subroutine, scope, span });
        self.syntax.scopes.push(Scope { parent: Some(ScopeId::GLOBAL), body, is_dead: false });
        self.syntax.bodies.push(Body { name, scope, ..Body::default() });
        parsed
    }

    /// How many more `.end`s are still to come than things for them to close.
    fn ends_to_spare(&self) -> isize {
        let weight = |pair: &[Token]| match (&pair[0].kind, &pair[1].kind) {
            (TokenKind::Sign('.'), TokenKind::Name(word)) if word.eq_ignore_ascii_case("end") => 1,
            (TokenKind::Sign('.'), TokenKind::Name(word))
                if ["sub", "if", "while", "for"]
                    .iter()
                    .any(|opener| word.eq_ignore_ascii_case(opener)) =>
            {
                -1
            }
            _ => 0,
        };
        self.tokens[self.at..].windows(2).map(weight).sum()
    }

    /// One of a few fixed words, by its index.
    pub(super) fn choice(&mut self, kind: &str, known: &[&str]) -> Option<usize> {
        let kinds = format!("{kind}s");
        let all = format!("the {kinds} are {}", listed(known));
        if self.at_statement() {
            return self.expected(&format!("a {kind}"), &all);
        }
        let name = self.name(&format!("a {kind}"), &all)?;
        known.iter().position(|known| known.eq_ignore_ascii_case(&name.text)).or_else(|| {
            let error = Diagnostic::error(name.span, format!("unknown {kind} `{}`", name.text));
            // Names as short as `i8` are all near one another, so a guess would only mislead.
            let help = match name.text.len() {
                ..=3 => all,
                _ => choices(&name.text, &kinds, known.iter().copied()),
            };
            self.report.fail(error.with_help(help))
        })
    }

    fn allow(&mut self) -> Option<()> {
        loop {
            let lint = Lint::ALL[self.choice("warning", Lint::NAMES)?];
            // An included file cannot excuse what it does to its includer.
            let is_own_excuse = lint == Lint::IncludedSetting && !self.inclusions.is_empty();
            if !self.report.allowed.contains(&lint) && !is_own_excuse {
                self.report.allowed.push(lint);
            }
            if !self.eat(",") {
                return Some(());
            }
        }
    }

    fn word_size(&mut self, start: Span) -> Option<()> {
        let choice = self.choice("word size", &WordSize::ALL.map(WordSize::name));
        let earlier = self.syntax.word_size;
        let settled = choice.and_then(|choice| self.settle(earlier, WordSize::ALL[choice], start));
        self.syntax.word_size_in_doubt |= settled.is_none();
        self.syntax.word_size = Some(settled?);
        Some(())
    }

    fn jumps(&mut self, start: Span) -> Option<()> {
        let jumps =
            [Jumps::Offset, Jumps::Index][self.choice("jump mode", &["offset", "index"])?];
        self.syntax.jumps = Some(self.settle(self.syntax.jumps, jumps, start)?);
        Some(())
    }

    /// A setting holds for the whole program, so it may be repeated but not changed.
    fn settle<T: PartialEq>(
        &mut self,
        earlier: Option<(T, Span)>,
        setting: T,
        start: Span,
    ) -> Option<(T, Span)> {
        let span = start.to(self.previous());
        match earlier {
            Some((other, first)) if other != setting => {
                let error = Diagnostic::error(span, "this contradicts an earlier directive")
                    .with_related(first, "set here first");
                self.report.fail(error.with_help(
                    "this directive applies to the whole program, so write it only once",
                ))
            }
            _ => Some((setting, earlier.map_or(span, |(_, first)| first.min(span)))),
        }
    }
}
