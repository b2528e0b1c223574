//! From tokens to statements.
//!
//! Line breaks mean nothing and mnemonics are good names, so the parser first gathers the names
//! that the program defines. With those it can tell `JMP halt` from a `JMP` that lacks its target.

mod clause;
mod dialect;
mod directive;
mod expression;
mod instruction;
mod keyword;
mod operand;
mod parser;
mod recipes;
mod recovery;

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::read::token::{Token, TokenKind};
use super::syntax::{Body, Syntax};
use crate::collect::Gather;
use crate::diagnostics::report::Report;
use parser::Parser;

pub(crate) fn parse(tokens: &[Token], report: &mut Report) -> Syntax {
    let empty = || Syntax { bodies: alloc::vec![Body::default()], ..Syntax::default() };
    let values: BTreeSet<_> = labels(tokens).chain(declared(tokens, &["const"])).gather();
    let mut parser = Parser {
        tokens,
        at: 0,
        defined: labels(tokens)
            .chain(declared(tokens, &["const", "cell", "sub", "table"]))
            .gather(),
        cells: declared(tokens, &["cell"]).filter(|name| !values.contains(name)).gather(),
        open: alloc::vec![],
        inclusions: Vec::new(),
        libraries: BTreeSet::new(),
        skipped: 0,
        is_in_target: false,
        syntax: empty(),
        report,
    };
    while parser.at < tokens.len() && !parser.report.is_full() {
        let start = parser.at;
        if parser.statement().is_none() {
            parser.recover(start);
        }
    }
    parser.close_subroutines();
    core::mem::take(&mut parser.syntax.warnings)
        .into_iter()
        .for_each(|warning| parser.report.add(warning));
    parser.syntax.has_gap |= parser.at < tokens.len();
    parser.syntax.is_broken |= parser.syntax.has_gap;
    if let Some(error) = parser.foreign_dialect() {
        parser.report.replace_all(error);
        return Syntax { has_gap: true, is_broken: true, ..empty() };
    }
    parser.syntax
}

fn labels(tokens: &[Token]) -> impl Iterator<Item = &str> {
    tokens.windows(2).filter_map(|pair| match (&pair[0].kind, &pair[1].kind) {
        (TokenKind::Name(name), TokenKind::Sign(':')) => Some(&**name),
        _ => None,
    })
}

/// The names that follow one of these directives.
fn declared<'a>(tokens: &'a [Token], directives: &[&str]) -> impl Iterator<Item = &'a str> {
    tokens.windows(3).filter_map(|three| match (&three[0].kind, &three[1].kind, &three[2].kind) {
        (TokenKind::Sign('.'), TokenKind::Name(word), TokenKind::Name(name))
            if directives.iter().any(|known| known.eq_ignore_ascii_case(word)) =>
        {
            Some(&**name)
        }
        _ => None,
    })
}
