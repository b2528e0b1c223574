//! A first look at the tokens, for the names that they define.

use alloc::collections::BTreeSet;

use crate::collect::Gather;
use crate::stages::asm::read::token::{Token, TokenKind};

/// The names that a program defines in any scope, gathered before it is parsed. With them the parser
/// can tell `JMP halt` from a `JMP` that lacks its target.
pub(super) struct KnownNames<'a> {
    all: BTreeSet<&'a str>,
    /// The names of cells, buffers and tables.
    pub(super) stored: BTreeSet<&'a str>,
    /// The names that are cells, and in no scope a constant or a label.
    pub(super) cells: BTreeSet<&'a str>,
    pub(super) constants: BTreeSet<&'a str>,
    pub(super) enums: BTreeSet<&'a str>,
}

impl<'a> KnownNames<'a> {
    pub(super) fn gather(tokens: &'a [Token]) -> Self {
        let constants: BTreeSet<_> = declared(tokens, &["const"]).gather();
        let values: BTreeSet<_> = labels(tokens).chain(constants.iter().copied()).gather();
        let of_formulas =
            || declared_outside_ranges(tokens, &["input", "state", "output", "let", "for"]);
        let cells = declared(tokens, &["cell"])
            .chain(of_formulas())
            .filter(|name| !values.contains(name))
            .gather();
        let stored: BTreeSet<_> =
            declared(tokens, &["cell", "table"]).chain(of_formulas()).gather();
        let enums = declared_outside_ranges(tokens, &["enum"]).gather();
        let mut all = values;
        all.extend(declared(tokens, &["sub"]).chain(stored.iter().copied()));
        Self { all, stored, cells, constants, enums }
    }

    pub(super) fn is_defined(&self, name: &str) -> bool {
        self.all.contains(name)
    }
}

fn labels(tokens: &[Token]) -> impl Iterator<Item = &str> {
    tokens.windows(2).filter_map(|pair| match (&pair[0].kind, &pair[1].kind) {
        (TokenKind::Name(name), TokenKind::Sign(':')) => Some(&**name),
        _ => None,
    })
}

/// The name that one of these directives declares, if the tokens start with one.
fn declared_by<'a>(tokens: &'a [Token], directives: &[&str]) -> Option<&'a str> {
    match tokens {
        [
            Token { kind: TokenKind::Sign('.'), .. },
            Token { kind: TokenKind::Name(word), .. },
            name,
            ..,
        ] if directives.iter().any(|known| known.eq_ignore_ascii_case(word)) => {
            if let TokenKind::Name(name) = &name.kind {
                Some(name)
            } else {
                None
            }
        }
        _ => None,
    }
}

/// The names that follow one of these directives.
fn declared<'a>(tokens: &'a [Token], directives: &[&str]) -> impl Iterator<Item = &'a str> {
    tokens.windows(3).filter_map(|three| declared_by(three, directives))
}

/// The same, but `0..state HALT` does not declare `HALT`.
fn declared_outside_ranges<'a>(
    tokens: &'a [Token],
    directives: &[&str],
) -> impl Iterator<Item = &'a str> {
    let follows_dot = |at: usize| at > 0 && tokens[at - 1].kind == TokenKind::Sign('.');
    (0..tokens.len()).filter_map(move |at| {
        let name = declared_by(&tokens[at..], directives)?;
        (!follows_dot(at)).then_some(name)
    })
}
