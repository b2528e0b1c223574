//! The values of a `.data` or a `.table`.
//!
//! Commas between them are optional, so a sign or a comma can be read otherwise than it was meant.
//! Spaces never change the values. They only decide whether to report the list.

use alloc::vec::Vec;
use core::ops::Range;

use super::parser::Parser;
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::source::{Gap, Span};
use crate::stages::asm::read::token::TokenKind;
use crate::stages::asm::syntax::Sum;

/// Which directive a list belongs to. A misleading `-` is an error only in a table.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum List {
    Data,
    Table,
}

pub(super) fn values(parser: &mut Parser<'_>, list: List) -> Option<Vec<Sum>> {
    let start = parser.at;
    let mut values = Vec::new();
    // The positions of the signs that add or subtract within a value.
    let mut signs = Vec::new();
    let mut has_bare_boundary = false;
    loop {
        let first = parser.at;
        values.push(parser.listed_sum()?);
        signs.extend((first + 1..parser.at).filter(|&at| is_binary_sign(parser, at)));
        if parser.is_sign(0, '-') && !is_spaced_as_sign_in_file(parser, parser.at) {
            let message = "this `-` starts another word of data, and does not subtract";
            let help = "put a comma before it, or name the difference with `.const`";
            report(parser, list, parser.here(), message, help);
        }
        let has_comma = parser.eat(",");
        if !((has_comma && parser.at_operand()) || parser.at_listed_value()) {
            break;
        }
        has_bare_boundary |= !has_comma;
    }
    for at in signs {
        check_sign(parser, list, at, has_bare_boundary);
    }
    check_thousands(parser, start..parser.at, has_bare_boundary);
    Some(values)
}

fn is_binary_sign(parser: &Parser<'_>, at: usize) -> bool {
    let is_sign = |at: usize| matches!(parser.tokens[at].kind, TokenKind::Sign('+' | '-'));
    is_sign(at) && !is_sign(at - 1)
}

/// What stands before and after the token at a position, where that can be seen.
fn gaps(parser: &Parser<'_>, at: usize) -> Option<[Gap; 2]> {
    let [before, sign, after] = parser.tokens.get(at - 1..)?.first_chunk()?;
    parser.report.sources.gaps_around(before.span, sign.span, after.span)
}

fn is_spaced_as_sign(gaps: [Gap; 2]) -> bool {
    gaps[0] != Gap::None && gaps[1] == Gap::None
}

/// Some tools do not show a macro its spaces, so there no error may depend on them.
fn is_spaced_as_sign_in_file(parser: &Parser<'_>, at: usize) -> bool {
    parser.tokens[at].span.in_macro().is_none() && gaps(parser, at).is_some_and(is_spaced_as_sign)
}

/// Reports a `+` or a `-` that joins two terms, and looks as if it started a value: `5 -K`.
fn check_sign(parser: &mut Parser<'_>, list: List, at: usize, has_bare_boundary: bool) {
    // Where the spaces cannot be seen, a sign is suspect in a list that goes without commas.
    if !gaps(parser, at).map_or(has_bare_boundary, is_spaced_as_sign) {
        return;
    }
    let sign = parser.tokens[at].span;
    let help = "put a comma before it, or a space after it";
    if parser.tokens[at].kind == TokenKind::Sign('+') {
        let message = "this `+` adds, and does not start another word of data";
        report(
            parser,
            List::Data,
            sign,
            message,
            "write a comma in its place, or a space after it",
        );
    } else {
        let message = "this `-` subtracts, and does not start another word of data";
        let list = if sign.in_macro().is_some() { List::Data } else { list };
        report(parser, list, sign, message, help);
    }
}

/// Warns of `1,000`, which is two values.
fn check_thousands(parser: &mut Parser<'_>, positions: Range<usize>, has_bare_boundary: bool) {
    let mut groups = Vec::new();
    let mut has_spaced_comma = false;
    let mut has_other_tight_comma = false;
    for at in positions.filter(|&at| parser.tokens[at].kind == TokenKind::Sign(',')) {
        match gaps(parser, at) {
            Some([Gap::None, Gap::None]) if is_between_groups(parser, at) => groups.push(at),
            Some([Gap::None, Gap::None]) => has_other_tight_comma = true,
            Some([_, Gap::Space]) => has_spaced_comma = true,
            _ => {}
        }
    }
    // In `100,200,300`, all the commas are alike, and so they all separate values.
    let commas_differ = (has_spaced_comma || has_bare_boundary) && !has_other_tight_comma;
    let is_padded = |at: usize| {
        let is_small = |number: u64| number < 100;
        matches!(&parser.tokens[at].kind, TokenKind::Number(number) if number.to().is_some_and(is_small))
            && parser.report.sources.digits(parser.tokens[at].span) == Some(3)
    };
    let is_suspect = |&at: &usize| !is_padded(at - 1) && (commas_differ || is_padded(at + 1));
    if let Some(at) = groups.into_iter().find(is_suspect) {
        let span = parser.tokens[at - 1].span.to(parser.tokens[at + 1].span);
        let message = "this is two words of data, and not one number";
        let help = "group digits with `_`, as in `1_000`, or put a space after the comma";
        report(parser, List::Data, span, message, help);
    }
}

/// Whether a comma has up to three digits before it, and exactly three after it.
fn is_between_groups(parser: &Parser<'_>, at: usize) -> bool {
    let digits = |at: usize| parser.report.sources.digits(parser.tokens[at].span);
    matches!((digits(at - 1), digits(at + 1)), (Some(1..=3), Some(3)))
}

fn report(parser: &mut Parser<'_>, list: List, span: Span, message: &str, help: &str) {
    let found = Diagnostic::error(span, message).with_help(help);
    match list {
        List::Table => parser.report.add(found),
        List::Data => parser.syntax.warnings.push(found.into_warning(Lint::SplitData)),
    }
}
