//! Operands and the sums inside them.

use alloc::format;
use alloc::vec::Vec;

use super::keyword::Keyword;
use super::parser::Parser;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::wording::nearest;
use crate::machine::isa::OperandKind;
use crate::stages::asm::read::token::TokenKind;
use crate::stages::asm::syntax::{Atom, Grammar, Operand, Sum, Term};

const VALUE_HELP: &str =
    "a value is a number, a 'c', a label, a constant, `&cell`, or a sum of those";

const NAME_IT_HELP: &str =
    "name the value with `.const`, which takes every operator, or work it out with `.set`";

impl Parser<'_> {
    /// Whether the next token can begin an operand.
    pub(super) fn at_operand(&self) -> bool {
        !self.at_statement()
            && !matches!(self.peek(0), TokenKind::Sign(sign) if !"[(&-".contains(*sign))
    }

    /// Like `at_operand`, where none need come: so a name must be one that the program defines.
    pub(super) fn at_optional_operand(&self) -> bool {
        self.at_operand()
            && match self.peek(0) {
                TokenKind::Name(name) => {
                    self.at_length()
                        || matches!(&**name, "true" | "false")
                        || (self.known.is_defined(name) && Keyword::named(name).is_none())
                }
                _ => true,
            }
    }

    /// The operand of a `LOAD` or a `STORE` that names what it indexes. A listing has no names, and
    /// gives the offset of the descriptor, as in `table@40`.
    pub(super) fn array(&mut self, help: &str) -> Option<Operand> {
        let start = self.here();
        if let TokenKind::Name(word) = self.peek(0)
            && let Some(kind) = [("table", OperandKind::Table), ("buffer", OperandKind::Buffer)]
                .into_iter()
                .find_map(|(spelling, kind)| (spelling == &**word).then_some(kind))
            && self.is_sign(1, '@')
        {
            self.at += 2;
            let sum = self.sum()?;
            return Some(Operand { kind, sum, span: start.to(self.previous()), is_round: false });
        }
        let name = self.name("the name of a table or a buffer", help)?;
        // The linker finds out which of the two it is.
        Some(Operand::literal(Term::of_name(name).into()))
    }

    pub(super) fn operand(&mut self) -> Option<Operand> {
        let start = self.here();
        let closing = match self.peek(0) {
            TokenKind::Sign('[') => "]",
            TokenKind::Sign('(') => ")",
            _ => return self.sum().map(Operand::literal),
        };
        self.at += 1;
        if self.is_sign(0, '[') || self.is_sign(0, '(') {
            let help = "`LOAD [a] buffer [i]` indexes a buffer, and `MMOV [a] [b]` reaches the cells whose addresses `[a]` and `[b]` hold";
            return self
                .report
                .fail(Diagnostic::error(self.here(), "brackets do not nest").with_help(help));
        }
        let sum = self.sum()?;
        self.require(closing, "a cell is written `[3]`, `[name]` or `[name + 2]`")?;
        let span = start.to(self.previous());
        Some(Operand { kind: OperandKind::Cell, sum, span, is_round: closing == ")" })
    }

    pub(super) fn sum(&mut self) -> Option<Sum> {
        self.sum_until(|_| false)
    }

    /// In a list, `1 -2` is two values. Subtracting one plain number from another has no use.
    pub(super) fn listed_sum(&mut self) -> Option<Sum> {
        self.sum_until(|parser| {
            let is_number = |kind: &TokenKind| matches!(kind, TokenKind::Number(_));
            is_number(&parser.tokens[parser.at - 1].kind)
                && parser.is_sign(0, '-')
                && is_number(parser.peek(1))
        })
    }

    fn sum_until(&mut self, ends: fn(&Self) -> bool) -> Option<Sum> {
        let first = self.term()?;
        let mut rest = Vec::new();
        while !ends(self) && (self.eat("+") || self.is_sign(0, '-')) {
            rest.push(self.term()?);
        }
        let is_shift =
            ['<', '>'].iter().any(|&sign| self.is_sign(0, sign) && self.is_sign(1, sign));
        if is_shift || matches!(self.peek(0), TokenKind::Sign('*' | '/' | '%' | '|' | '^')) {
            let error =
                Diagnostic::error(self.here(), "values can only be added and subtracted here");
            return self.report.fail(error.with_help(NAME_IT_HELP));
        }
        Some(Sum { first, rest: rest.into() })
    }

    pub(super) fn at_rust_path(&self) -> bool {
        matches!(self.peek(0), TokenKind::Name(_)) && self.is_sign(1, ':') && self.is_sign(2, ':')
    }

    /// Reports and skips a path such as `u8::MAX`.
    pub(super) fn rust_path<T>(&mut self) -> Option<T> {
        let first = self.peek(0).name()?;
        let start = self.advance();
        while self.eat("::") && matches!(self.peek(0), TokenKind::Name(_)) {
            self.at += 1;
        }
        if let Some(meant) =
            nearest(first, self.known.enums.iter().copied()).filter(|meant| *meant != &**first)
        {
            let error = Diagnostic::error(start, format!("unknown enum `{first}`"));
            return self.report.fail(error.with_help(format!("did you mean `{meant}`?")));
        }
        let (message, help) = if self.report.audience.is_macro() && start.in_macro().is_some() {
            (
                "a Rust path needs braces",
                "write it as a Rust value, such as `{ u8::MAX }`, or declare its `.enum`",
            )
        } else {
            (
                "a file cannot hold a Rust path",
                "name its value with `.const`, or declare its `.enum`",
            )
        };
        self.report.fail(Diagnostic::error(start.to(self.previous()), message).with_help(help))
    }

    pub(super) fn term(&mut self) -> Option<Term> {
        let start = self.here();
        let mut factor = 1;
        while self.eat("-") {
            factor = -factor;
        }
        let atom = self.atom()?;
        Some(Term { factor, atom, span: start.to(self.previous()), scope: self.scope() })
    }

    fn atom(&mut self) -> Option<Atom> {
        if self.eat("&") {
            let help = "`&name` is the address of a cell that `.cell` declares";
            return Some(Atom::AddressOf(self.name("a cell's name", help)?.text));
        }
        if self.at_length() {
            const HELP: &str = "write `len(name)`, for a table or a buffer";
            self.at += 2;
            let name = self.name("a name", HELP)?;
            self.require(")", HELP)?;
            return Some(Atom::Length(name.text));
        }
        if self.at_variant() {
            let name = self.peek(0).name()?;
            self.at += 3;
            self.syntax.grammar = Grammar::Formulas;
            let variant = self.name("the name of a variant", "write it as in `Lamp::Red`")?;
            return Some(Atom::Name(format!("{name}::{}", variant.text).into()));
        }
        let closes = self.is_sign(1, ']') || self.is_sign(1, ')');
        let atom = match self.peek(0) {
            _ if self.at_rust_path() => return self.rust_path(),
            TokenKind::Name(name) if self.function().is_some() && !self.is_in_target => {
                let error =
                    Diagnostic::error(self.here(), format!("`{name}` cannot be called here"));
                return self.report.fail(error.with_help(NAME_IT_HELP));
            }
            _ if self.at_statement() && !closes => return self.expected("a value", VALUE_HELP),
            TokenKind::Number(number) => Atom::Number(number.clone()),
            TokenKind::Name(name) | TokenKind::NameOrRust(name, _)
                if matches!(&**name, "true" | "false") && !self.known.is_defined(name) =>
            {
                self.syntax.grammar = Grammar::Formulas;
                Atom::Truth(&**name == "true")
            }
            TokenKind::Name(name) => Atom::Name(name.clone()),
            TokenKind::Rust(id) => Atom::Rust(*id),
            TokenKind::NameOrRust(name, id) => Atom::NameOrRust(name.clone(), *id),
            TokenKind::Invalid => Atom::Invalid,
            TokenKind::Text(_) => {
                return self
                    .expected("a value", "only `APRINT` takes text; one character is written 'c'");
            }
            _ => return self.expected("a value", VALUE_HELP),
        };
        self.at += 1;
        Some(atom)
    }
}
