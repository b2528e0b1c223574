//! From tokens to statements.
//!
//! Line breaks do not end a statement, and mnemonics are good names. `lookahead.rs` has the rules
//! that make this work.

mod clause;
mod dialect;
mod directive;
mod expression;
mod instruction;
mod keyword;
mod known_names;
mod list;
mod lookahead;
mod operand;
mod parser;
mod recipes;
mod recovery;

use super::read::token::Token;
use super::syntax::Syntax;
use crate::diagnostics::report::Report;
use known_names::KnownNames;
use parser::Parser;

pub(crate) fn parse(tokens: &[Token], report: &mut Report) -> Syntax {
    let known = KnownNames::gather(tokens);
    let mut parser = Parser::new(tokens, &known, report);
    while parser.at < tokens.len() && !parser.report.is_full() {
        let start = parser.at;
        if parser.statement().is_none() {
            parser.recover(start);
        }
    }
    parser.close_subroutines();
    for warning in core::mem::take(&mut parser.syntax.warnings) {
        parser.report.add(warning);
    }
    parser.syntax.has_gap |= parser.at < tokens.len();
    parser.syntax.is_broken |= parser.syntax.has_gap;
    if let Some(error) = parser.foreign_dialect() {
        parser.report.replace_all(error);
        return Syntax { has_gap: true, is_broken: true, ..Syntax::new() };
    }
    parser.syntax
}
