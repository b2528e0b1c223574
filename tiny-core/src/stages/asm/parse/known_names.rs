//! A first look at the tokens, for the names that they define.

use alloc::collections::BTreeSet;

use crate::collect::Gather;
use crate::stages::asm::read::token::{Token, TokenKind};

/// The names that a program defines in any scope, gathered before it is parsed. With them the parser
/// can tell `JMP halt` from a `JMP` that lacks its target.
pub(super) struct KnownNames<'a> {
    all: BTreeSet<&'a str>,
    /// The names that are cells, and in no scope a constant or a label.
    pub(super) cells: BTreeSet<&'a str>,
}

impl<'a> KnownNames<'a> {
    pub(super) fn gather(tokens: &'a [Token]) -> Self {
        let values: BTreeSet<_> = labels(tokens).chain(declared(tokens, &["const"])).gather();
        let cells = declared(tokens, &["cell"]).filter(|name| !values.contains(name)).gather();
        let mut all = values;
        all.extend(declared(tokens, &["cell", "sub", "table"]));
        Self { all, cells }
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
