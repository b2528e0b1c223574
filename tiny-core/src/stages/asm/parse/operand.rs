//! Operands and the sums inside them.

use alloc::vec::Vec;

use super::keyword::Keyword;
use super::parser::Parser;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::machine::isa::OperandKind;
use crate::stages::asm::read::token::TokenKind;
use crate::stages::asm::syntax::{Atom, Operand, Sum, Term};

const VALUE_HELP: &str =
    "a value is a number, a 'c', a label, a constant, `&cell`, or a sum of those";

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
                    self.defined.contains(&**name) && Keyword::named(name).is_none()
                }
                _ => true,
            }
    }

    /// Whether the next word of `.data`, or the start of a range, comes next. A name that is also a
    /// mnemonic is a value there, unless it starts a whole instruction.
    pub(super) fn at_listed_value(&mut self) -> bool {
        self.at_optional_operand()
            || (self.at_operand() && self.keyword().is_some() && !self.at_whole_instruction())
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
            let help = "`MMOV [a] [b]` reaches the cells whose addresses `[a]` and `[b]` hold";
            return self
                .report
                .fail(Diagnostic::error(self.here(), "brackets do not nest").with_help(help));
        }
        let sum = self.sum()?;
        if !self.eat(closing) {
            return self.expected(
                &alloc::format!("`{closing}`"),
                "a cell is written `[3]`, `[name]` or `[name + 2]`",
            );
        }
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
        let (first, mut rest) = (self.term()?, Vec::new());
        while !ends(self) && (self.eat("+") || self.is_sign(0, '-')) {
            rest.push(self.term()?);
        }
        if matches!(self.peek(0), TokenKind::Sign('*' | '/' | '%' | '|' | '^')) {
            let help = match self.report.audience.is_macro() {
                true => "put a Rust expression in braces: `{ LIMIT * 2 }`",
                false => "work the value out, and name it with `.const`",
            };
            return self.report.fail(
                Diagnostic::error(self.here(), "values can only be added and subtracted")
                    .with_help(help),
            );
        }
        Some(Sum { first, rest: rest.into() })
    }

    pub(super) fn at_rust_path(&self) -> bool {
        matches!(self.peek(0), TokenKind::Name(_)) && self.is_sign(1, ':') && self.is_sign(2, ':')
    }

    /// Reports and skips a path such as `u8::MAX`.
    pub(super) fn rust_path<T>(&mut self) -> Option<T> {
        let start = self.advance();
        while self.eat("::") && matches!(self.peek(0), TokenKind::Name(_)) {
            self.at += 1;
        }
        let (message, help) = match self.report.audience.is_macro() && start.in_macro().is_some() {
            true => ("a Rust path needs braces", "write it as a Rust value, such as `{ u8::MAX }`"),
            false => {
                ("a file cannot hold a Rust path", "write its value, and name that with `.const`")
            }
        };
        self.report.fail(Diagnostic::error(start.to(self.previous()), message).with_help(help))
    }

    pub(super) fn term(&mut self) -> Option<Term> {
        let start = self.here();
        let mut factor = 1;
        while self.eat("-") {
            factor = -factor;
        }
        if self.eat("&") {
            let name = self
                .name("a cell's name", "`&name` is the address of a cell that `.cell` declares")?;
            return Some(Term {
                factor,
                atom: Atom::AddressOf(name.text),
                span: start.to(name.span),
            });
        }
        let closes = self.is_sign(1, ']') || self.is_sign(1, ')');
        let atom = match self.peek(0) {
            _ if self.at_rust_path() => return self.rust_path(),
            _ if self.at_statement() && !closes => return self.expected("a value", VALUE_HELP),
            TokenKind::Number(number) => Atom::Number(number.clone()),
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
        Some(Term { factor, atom, span: start.to(self.advance()) })
    }
}
