//! Recognises the dialect of TINY.ASM, which would otherwise draw an error on every line.

use alloc::format;

use super::keyword::Keyword;
use super::parser::Parser;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::stages::asm::read::token::TokenKind::{Name, Sign};

const OUR_SPELLINGS: [&str; 5] = [
    "for `$x = 5` write `.const x = 5`, for `$x = [_]` write `.cell x`, and for `$x` write `x` or `[x]`",
    "for `JMP :top` write `JMP top`",
    "for `#include x` and `#import x` write `.include \"x\"`",
    "for `@start(f, 1)` and `@end()` write `.sub f` and `.end`",
    "for `@call(f, a)` write `MOV [n] a  CALL f`: arguments and results are cells",
];

impl Parser<'_> {
    /// The one error for a program in that dialect, once it has been parsed as ours.
    pub(super) fn foreign_dialect(&mut self) -> Option<Diagnostic> {
        let (what, span) = (0..self.tokens.len()).find_map(|at| {
            self.at = at;
            let (what, last) = self.foreign_spelling()?;
            Some((what, self.here().to(self.tokens[at + last].span)))
        })?;
        let error = Diagnostic::error(span, format!("{what} belongs to the dialect of TINY.ASM"));
        let error = OUR_SPELLINGS.into_iter().fold(error, Diagnostic::with_note);
        Some(error.with_help("respell the program; its instructions are the same"))
    }

    /// What comes next if it is foreign, and how far ahead that ends.
    fn foreign_spelling(&self) -> Option<(&'static str, usize)> {
        match (self.peek(0), self.peek(1), self.peek(2)) {
            (Sign('$'), Name(_), _) => Some(("`$` before a name", 1)),
            (Sign('@'), Name(_), Sign('(')) => Some(("a subroutine with `@`", 1)),
            (Sign('#'), ..) => Some(("a directive with `#`", 0)),
            // `JMP :halt` is good Tiny too, by accident: a label called `JMP`, and a `HALT`.
            (Name(word), Sign(':'), Name(target))
                if !self.is_sign(3, ':') && Keyword::named(word)?.jumps() =>
            {
                let [jump, colon, name] = [0, 1, 2].map(|ahead| self.tokens[self.at + ahead].span);
                let leans_on_target = jump.end < colon.start && colon.end == name.start;
                let is_label = self.known.is_defined(target);
                let is_meant = if self.report.has_errors() {
                    leans_on_target || is_label
                } else {
                    is_label && (leans_on_target || Keyword::is_upper_case(word))
                };
                is_meant.then_some(("a colon before a jump's target", 2))
            }
            _ => None,
        }
    }
}
