//! Instructions, and the errors that tell whose operand is missing.

use alloc::format;
use alloc::vec::Vec;

use super::keyword::Keyword;
use super::parser::Parser;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::counted;
use crate::machine::isa::{Mnemonic, OperandKind};
use crate::stages::asm::read::token::TokenKind;
use crate::stages::asm::syntax::{Atom, BodyId, Operand, StatementKind, Sum};

impl Parser<'_> {
    pub(super) fn instruction(&mut self, word: &str) -> Option<()> {
        let start = self.advance();
        let Some(keyword) = Keyword::named(word) else {
            return self.unknown_instruction(word, start);
        };
        let kind = match (keyword, self.peek(0)) {
            (Keyword::Machine(Mnemonic::Aprint), TokenKind::Text(text)) => {
                StatementKind::Text(text.clone(), self.advance())
            }
            (Keyword::Machine(mnemonic), _) => {
                StatementKind::Instruction(mnemonic, self.operands(keyword, start)?)
            }
            (Keyword::Call, _) if self.at_statement() => return self.too_few(keyword, 0, start),
            (Keyword::Call, _) => {
                StatementKind::Call(self.name("a subroutine's name", &keyword.usage())?)
            }
            (Keyword::Return, _) if self.body() == BodyId::MAIN => {
                let help = "put it between `.sub name` and `.end`, or stop with `HALT`";
                return self
                    .report
                    .fail(Diagnostic::error(start, "`RET` outside a subroutine").with_help(help));
            }
            (Keyword::Return, _) => StatementKind::Return,
        };
        self.push(start, kind);
        self.eat(",");
        if self.at_optional_operand() && *self.peek(0) != TokenKind::Invalid {
            let name = keyword.name();
            let takes = counted(keyword.arity(), "operand");
            let error = Diagnostic::error(
                self.here(),
                format!("`{name}` takes {takes}, and this is one more"),
            );
            return self.report.fail(error.with_help(keyword.usage()));
        }
        Some(())
    }

    pub(super) fn keyword(&self) -> Option<Keyword> {
        let TokenKind::Name(word) = self.peek(0) else { return None };
        Keyword::named(word)
    }

    pub(super) fn operands(&mut self, keyword: Keyword, start: Span) -> Option<Vec<Operand>> {
        let arity = keyword.arity();
        let mut operands = Vec::with_capacity(arity);
        while operands.len() < arity {
            if !operands.is_empty() {
                self.eat(",");
            }
            // Only a jump's target can be a name that other operands follow.
            let is_target = keyword.jumps() && operands.is_empty() && arity > 1;
            if !self.at_statement() && keyword.array_position() == Some(operands.len()) {
                operands.push(self.array(&keyword.usage())?);
            } else if !self.at_statement() && (is_target || !self.at_likely_instruction()) {
                self.is_in_target = is_target;
                let operand = self.operand();
                self.is_in_target = false;
                operands.push(operand?);
            } else if matches!(keyword, Keyword::Machine(Mnemonic::Jz))
                && let Some(negative) = operands.last_mut().and_then(split_negative)
            {
                operands.push(negative);
            } else if operands
                .iter()
                .flat_map(|operand| operand.sum.terms())
                .any(|term| matches!(term.atom, Atom::Invalid))
            {
                return None;
            } else {
                return self.too_few(keyword, operands.len(), start);
            }
        }
        Some(operands)
    }

    fn too_few<T>(&mut self, keyword: Keyword, found: usize, start: Span) -> Option<T> {
        if *self.peek(0) == TokenKind::Gap {
            return None;
        }
        let name = keyword.name();
        let takes = counted(keyword.arity(), "operand");
        let has = if found == 0 { "none".into() } else { format!("only {found}") };
        let mut error = Diagnostic::error(start, format!("`{name}` takes {takes}, but has {has}"));
        if let TokenKind::Name(next) = self.peek(0)
            && found == 0
            && keyword.jumps()
            && !self.is_sign(1, ':')
            && !Keyword::is_upper_case(next)
        {
            error = error.with_note(format!(
                "there is no label `{next}`, so that word starts the next instruction"
            ));
        }
        self.report.fail(error.with_help(keyword.usage()))
    }
}

/// Reads `JZ x -1`, which parsed as one difference, as the two operands that `JZ` needs.
fn split_negative(operand: &mut Operand) -> Option<Operand> {
    let is_literal = operand.kind == OperandKind::Literal;
    let mut rest = Vec::from(core::mem::take(&mut operand.sum.rest));
    let term = rest.pop_if(|term| is_literal && term.factor < 0);
    operand.sum.rest = rest.into();
    Some(Operand::literal(Sum::from(term?)))
}
