//! Unknown instructions, and where the next statement starts after a mistake.
//!
//! Line breaks count here as a hint. They never change what a correct program means.

use alloc::format;

use super::keyword::Keyword;
use super::parser::Parser;
use super::recipes::Recipe;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::listed;
use crate::ir::contract::Primitive;
use crate::stages::asm::read::token::TokenKind;

fn is_upper_case(word: &str) -> bool {
    !word.chars().any(char::is_lowercase)
}

impl Parser<'_> {
    pub(super) fn unknown_instruction(&mut self, word: &str, span: Span) -> Option<()> {
        if let Some(error) = self.foreign_statement(word, span) {
            return self.report.fail(error);
        }
        let recipe = Recipe::named(word);
        let nearest = Keyword::nearest(word);
        let is_alone = self.at_statement() && !is_upper_case(word);
        let help = match (&recipe, nearest) {
            _ if Primitive::ALL.iter().any(|known| known.name == word) => {
                format!(
                    "a type follows the cell of an `.input`, `.state` or `.output`: `.input [n]: {word}`"
                )
            }
            (Some(recipe), _) if !is_alone || recipe.operands == 0 => recipe.help(),
            (None, Some(keyword)) if !is_alone || keyword.arity() == 0 => {
                keyword.suggestion_for(word)
            }
            _ if super::directive::NAMES.iter().any(|name| name.eq_ignore_ascii_case(word)) => {
                format!("a directive starts with a dot: `.{word}`")
            }
            _ if is_alone => format!("a label ends with a colon: `{word}:`"),
            _ => format!("the instructions are {}", listed(Keyword::all().map(Keyword::name))),
        };
        let mut error =
            Diagnostic::error(span, format!("unknown instruction `{word}`")).with_help(help);
        if let Some(statement) = recipe.as_ref().and_then(Recipe::as_statement)
            && !is_alone
        {
            error = error.with_note(format!("as a statement, that is `{statement}`"));
        }
        self.report.add(error);

        // Its operands may be names that resemble mnemonics, and are not a second mistake.
        let operands = recipe.map(|recipe| recipe.operands).or(nearest.map(Keyword::arity));
        for place in 0..operands.unwrap_or(1) {
            self.eat(",");
            let may_start_next = self.starts_line()
                || (place > 0 || operands.is_none()) && self.at_likely_instruction();
            if !self.at_operand() || may_start_next {
                break;
            }
            let is_cell = self.is_sign(0, '[') || self.is_sign(0, '(');
            self.at +=
                if is_cell && (self.is_sign(2, ']') || self.is_sign(2, ')')) { 3 } else { 1 };
        }
        None
    }

    /// The error for `x = 1`, `let x = 1` or `if x < 3 {`, whose first word has been read.
    fn foreign_statement(&mut self, word: &str, span: Span) -> Option<Diagnostic> {
        let follows_end = self.at >= 2
            && matches!(&self.tokens[self.at - 2].kind, TokenKind::Name(before) if before.eq_ignore_ascii_case("end"));
        if follows_end
            && matches!(word, "if" | "while" | "for" | "sub")
            && !self.report.sources.starts_line(span)
        {
            let error = Diagnostic::error(span, "`.end` does not name what it closes");
            return Some(error.with_help(format!("remove `{word}`")));
        }
        let block = match word {
            "if" | "else" => Some("`.if x < 3` … `.else` … `.end`"),
            "while" | "loop" if !self.at_statement() => Some("`.while x < 3` … `.end`"),
            "for" => Some("`.for i in 0..8` … `.end`"),
            _ => None,
        };
        if let Some(block) = block {
            let error =
                Diagnostic::error(span, format!("`{word}` needs a dot, and a block has no braces"));
            let error = error.with_help(format!("write {block}"));
            // Its braces would be further errors, and in a macro they hide what they hold.
            self.abandon(error.clone());
            return Some(error);
        }
        if matches!(word, "break" | "continue") {
            let place = if word == "break" {
                "after the loop's `.end`"
            } else {
                "just before the loop's `.end`"
            };
            let error = Diagnostic::error(span, format!("Tiny has no `{word}`"));
            return Some(error.with_help(format!("put a label {place}, and `JMP` to it")));
        }
        // `x =`, `x += ` or `ring[…] =`.
        let is_indexed = self.is_sign(0, '[') && self.known.stored.contains(word);
        let operator_length = self.operator_at(0).map_or(0, |operator| operator.spelling().len());
        let is_store = is_indexed || self.is_sign(operator_length, '=');
        let help = if word == "let" {
            "write `.let x = 1`".into()
        } else if is_store {
            format!(
                "write `.set {word} = …` to store into a cell, or `.let {word} = …` to declare it too"
            )
        } else {
            return None;
        };
        Some(Diagnostic::error(span, "a store starts with `.set` or `.let`").with_help(help))
    }

    fn starts_line(&self) -> bool {
        self.report.sources.starts_line(self.here())
    }

    /// Whether an operand surely follows the next token.
    fn precedes_operand(&self) -> bool {
        match self.peek(1) {
            TokenKind::Sign('[' | '(') | TokenKind::Text(_) => true,
            TokenKind::Number(_) => !self.is_sign(2, ':'),
            _ => false,
        }
    }

    /// Whether a word that is, or passes for, a mnemonic comes next, with an operand of its own.
    pub(super) fn at_likely_instruction(&self) -> bool {
        let TokenKind::Name(word) = self.peek(0) else { return false };
        self.precedes_operand()
            && !self.at_length()
            && (Keyword::named(word).is_some() || self.at_familiar_word())
    }

    /// Whether the next word is near a mnemonic, or is one of another assembler.
    fn at_familiar_word(&self) -> bool {
        let TokenKind::Name(word) = self.peek(0) else { return false };
        !self.known.is_defined(word)
            && (Keyword::nearest(word).is_some() || Recipe::named(word).is_some())
    }

    /// Whether a word that names nothing comes next, and is likelier an instruction than an operand.
    fn at_unknown_instruction(&self, in_directive: bool) -> bool {
        let TokenKind::Name(word) = self.peek(0) else { return false };
        let is_placed_like_one = if in_directive {
            self.starts_line() && is_upper_case(word)
        } else {
            self.starts_line() || is_upper_case(word)
        };
        !self.is_sign(1, ':')
            && (self.at_familiar_word() && (self.starts_line() || !in_directive)
                || is_placed_like_one && !self.known.is_defined(word))
    }

    /// Skips the rest of the broken statement that began at token `start`.
    pub(super) fn recover(&mut self, start: usize) {
        self.syntax.is_broken = true;
        self.at = self.at.max(start + 1);
        let in_directive = self.tokens[start].kind == TokenKind::Sign('.');
        while self.at < self.tokens.len() {
            let in_operand = matches!(self.peek(0), TokenKind::Name(_))
                && matches!(self.tokens[self.at - 1].kind, TokenKind::Sign(sign) if "[(&+-*/%|^<>=:$@".contains(sign));
            let resumes = self.at_statement()
                || self.at_likely_instruction()
                || self.at_unknown_instruction(in_directive);
            if resumes && !in_operand {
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
}
