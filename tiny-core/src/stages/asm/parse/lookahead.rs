//! Where the next token does not settle what comes next.
//!
//! Line breaks do not end a statement, any word is a good name, and `(3)` is a cell in the classic
//! language. These rules decide between the readings. Released source depends on each of them, and
//! on three that are part of reading an operand or a claim: `split_negative`, `listed_sum` and `no_wrap`.

use super::keyword::Keyword;
use super::parser::Parser;
use crate::diagnostics::report::Report;
use crate::machine::isa::{Form, Mnemonic};
use crate::numbers::operator::{Operator, Precedence};
use crate::stages::asm::read::token::TokenKind;
use crate::stages::asm::syntax::BodyId;

impl Parser<'_> {
    /// Whether `(3)` or the like comes next as a whole side of a comparison, where it is a cell.
    /// `before` is the precedence of the operator to its left.
    ///
    /// So `(3) == 1` and `1 == (n + 2)` compare cells. `(3) * 2 == 6` and `(3 * 2) == 6` do not.
    pub(super) fn at_round_cell(&self, before: Precedence) -> bool {
        if !self.is_sign(0, '(') {
            return false;
        }
        let is_term = |ahead: usize| {
            use TokenKind::{Invalid, Name, NameOrRust, Number, Rust};
            matches!(self.peek(ahead), Name(_) | Number(_) | Rust(_) | NameOrRust(..) | Invalid)
        };
        let is_in_sum = |&ahead: &usize| match self.peek(ahead) {
            TokenKind::Sign('+' | '-') => true,
            TokenKind::Sign('&') => !is_term(ahead - 1),
            _ => is_term(ahead),
        };
        let close = 1 + (1..).take_while(is_in_sum).count();
        let after = self.operator_at(close + 1).map_or(Precedence::Lowest, Operator::precedence);
        self.is_sign(close, ')') && before.max(after) == Precedence::Comparison
    }

    /// The operator that starts so far ahead.
    pub(super) fn operator_at(&self, ahead: usize) -> Option<Operator> {
        // In `[x] & &cell`, the second `&` takes an address.
        if let TokenKind::Name(name) | TokenKind::NameOrRust(name, _) = self.peek(ahead + 2)
            && self.is_sign(ahead, '&')
            && self.is_sign(ahead + 1, '&')
            && self.known.cells.contains(&**name)
            && !self.is_sign(ahead + 3, '[')
            && !self.is_joined_to_next(ahead)
        {
            return Some(Operator::And);
        }
        Operator::ALL.iter().copied().find(|operator| self.is_spelled(ahead, operator.spelling()))
    }

    fn is_joined_to_next(&self, ahead: usize) -> bool {
        let at = self.at + ahead;
        self.report.sources.are_joined(self.tokens[at].span, self.tokens[at + 1].span)
    }

    /// Whether a formula comes next, as against a mistyped word.
    pub(super) fn at_formula(&self) -> bool {
        match (self.peek(0), self.peek(1)) {
            (TokenKind::Name(name), _) if self.known.stored.contains(&**name) => true,
            (TokenKind::Name(_), TokenKind::Sign(sign)) if "+-*/%&|^<>=!([".contains(*sign) => {
                !self.at_statement()
            }
            (TokenKind::Name(name), _) => {
                self.at_variant()
                    || matches!(&**name, "true" | "false")
                    || (self.known.is_defined(name) && !self.at_statement())
            }
            _ => self.at_operand() || self.is_sign(0, '!'),
        }
    }

    /// Whether the next word is the name of a cell, a buffer or a table.
    pub(super) fn at_stored_name(&self) -> bool {
        matches!(self.peek(0), TokenKind::Name(name) if self.known.stored.contains(&**name))
    }

    /// Whether `Lamp::Red` or the like comes next.
    pub(super) fn at_variant(&self) -> bool {
        matches!(self.peek(0), TokenKind::Name(name) | TokenKind::NameOrRust(name, _) if self.is_spelled(1, "::") && self.known.enums.contains(&**name))
    }

    pub(super) fn at_old(&self) -> bool {
        self.is_word(0, "old") && self.is_sign(1, '[')
    }

    /// Whether `len(name)` comes next. In `JZ len (n)`, a label called `len` is followed by a cell.
    pub(super) fn at_length(&self) -> bool {
        let TokenKind::Name(word) = self.peek(0) else { return false };
        self.is_word(0, "len")
            && self.is_sign(1, '(')
            && !(self.is_in_target && self.known.is_defined(word))
    }

    /// `min`, `max` or `abs`, if its call comes next.
    pub(super) fn function(&self) -> Option<Operator> {
        if !self.is_sign(1, '(') {
            return None;
        }
        let mut functions = Operator::ALL.iter().copied().filter(|known| known.is_function());
        functions.find(|function| self.is_word(0, function.spelling()))
    }

    /// Whether the next word of a list, or the start of a range, comes next. A name that is also a
    /// mnemonic is a value there, unless it starts a whole instruction.
    pub(super) fn at_listed_value(&self) -> bool {
        // `x = 1` is a store that lacks its `.set`, and gets its own error.
        let is_store = self.peek(0).name().is_some() && self.is_sign(1, '=');
        (self.at_optional_operand() && !is_store)
            || (self.at_operand() && self.keyword().is_some() && !self.at_whole_instruction())
    }

    /// Whether the name that a directive needs is missing, and an instruction comes next instead.
    /// `.cell ADD[4]` declares a buffer, but in `.cell ADD [4] 1` the name is missing.
    pub(super) fn at_instruction_in_place_of_name(&self) -> bool {
        let (TokenKind::Name(word), Some(keyword)) = (self.peek(0), self.keyword()) else {
            return false;
        };
        // `NOT[2]` is both a buffer and an instruction. It is a buffer on the directive's own line.
        // This is the one rule by which a line break can make a program wrong.
        let may_be_buffer = keyword.arity() == 1 && !self.report.sources.starts_line(self.here());
        Keyword::is_upper_case(word)
            && keyword.is_in_every_release()
            && !may_be_buffer
            && self.at_likely_instruction()
            && self.at_whole_instruction()
    }

    /// Whether an instruction comes next, in one of its forms and with no operand to spare.
    pub(super) fn at_whole_instruction(&self) -> bool {
        let Some(keyword) = self.keyword() else { return false };
        // A second parser reads ahead, so this one keeps its place and hears of no mistakes.
        let mut unheard = Report::default();
        let mut scout = Parser::new(self.tokens, self.known, &mut unheard);
        scout.at = self.at;

        let span = scout.advance();
        let is_whole = match keyword {
            Keyword::Machine(Mnemonic::Aprint) if matches!(scout.peek(0), TokenKind::Text(_)) => {
                scout.at += 1;
                true
            }
            Keyword::Machine(mnemonic) => scout.operands(keyword, span).is_some_and(|operands| {
                let fits = |form: &Form| {
                    let mut pairs = form.operands.iter().zip(&operands).enumerate();
                    pairs.all(|(at, (kind, operand))| {
                        *kind == operand.kind || keyword.array_position() == Some(at)
                    })
                };
                mnemonic.forms().iter().any(fits)
            }),
            Keyword::Call => !scout.at_statement() && scout.name("", "").is_some(),
            Keyword::Return => self.body() != BodyId::MAIN,
        };
        scout.eat(",");
        let goes_on =
            scout.at_optional_operand() || scout.is_sign(0, '+') || scout.is_spelled(0, "..");
        is_whole && !goes_on
    }
}
