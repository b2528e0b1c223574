//! From tokens to statements.
//!
//! Line breaks mean nothing and mnemonics are good names, so the parser first gathers the names
//! that the program defines. With those it can tell `JMP halt` from a `JMP` that lacks its target.

mod claim;
mod clause;
mod dialect;
mod directive;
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
use crate::program::collect::Gather;
use crate::program::report::Report;
use parser::Parser;

pub(crate) fn parse(tokens: &[Token], report: &mut Report) -> Syntax {
    let empty = || Syntax { bodies: alloc::vec![Body::default()], ..Syntax::default() };
    let mut parser = Parser {
        tokens,
        at: 0,
        defined: defined_names(tokens),
        open: alloc::vec![],
        inclusions: Vec::new(),
        libraries: BTreeSet::new(),
        skipped: 0,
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

fn defined_names(tokens: &[Token]) -> BTreeSet<&str> {
    let declares =
        |word: &str| ["const", "cell", "sub"].iter().any(|known| known.eq_ignore_ascii_case(word));
    let names = (0..tokens.len()).filter_map(|at| {
        let kind = |ahead: usize| tokens.get(at + ahead).map(|token| &token.kind);
        match (&tokens[at].kind, kind(1)?) {
            (TokenKind::Name(name), TokenKind::Sign(':')) => Some(&**name),
            (TokenKind::Sign('.'), TokenKind::Name(word)) if declares(word) => match kind(2)? {
                TokenKind::Name(name) => Some(&**name),
                _ => None,
            },
            _ => None,
        }
    });
    names.gather()
}
