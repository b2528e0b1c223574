//! From tokens to statements.
//!
//! Line breaks do not end a statement, and mnemonics are good names. `lookahead.rs` has the rules
//! that make this work.

mod bare_fields;
mod clause;
mod dialect;
mod directive;
mod enums;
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
mod structured;

use super::read::token::Token;
use super::syntax::Syntax;
use crate::diagnostics::report::Report;
use known_names::KnownNames;
use parser::Parser;

/// The assembler's lists of words, each under its name, for a test of the editors' grammar.
#[cfg(feature = "asm")]
pub fn vocabulary() -> [(&'static str, alloc::vec::Vec<&'static str>); 4] {
    let words = crate::machine::WordSize::ALL.map(crate::machine::WordSize::name);
    let fields = crate::ir::contract::Primitive::ALL.map(|type_| type_.name);
    [
        ("instructions", keyword::Keyword::all().map(keyword::Keyword::name).collect()),
        ("directives", directive::NAMES.into()),
        // `len` is a constant, so the table of functions lacks it.
        (
            "functions",
            expression::FUNCTIONS.iter().map(|(name, ..)| *name).chain(["len"]).collect(),
        ),
        ("types", words.into_iter().chain(fields).collect()),
    ]
}

pub(crate) fn parse(tokens: &[Token], report: &mut Report) -> Syntax {
    let known = KnownNames::gather(tokens);
    let mut parser = Parser::new(tokens, &known, report);
    while parser.at < tokens.len() && !parser.report.is_full() && parser.fatal.is_none() {
        let start = parser.at;
        if parser.statement().is_none() {
            parser.recover(start);
        }
    }
    structured::report_unclosed(&mut parser);
    bare_fields::settle(&mut parser.syntax);
    for warning in core::mem::take(&mut parser.syntax.warnings) {
        parser.report.add(warning);
    }
    parser.syntax.has_gap |= parser.at < tokens.len();
    parser.syntax.is_broken |= parser.syntax.has_gap;
    if let Some(error) = parser.fatal.take().or_else(|| parser.foreign_dialect()) {
        parser.report.replace_all(error);
        return Syntax { has_gap: true, is_broken: true, ..Syntax::new() };
    }
    parser.syntax
}
