//! What both front ends hand to the parser.

use alloc::rc::Rc;

use crate::diagnostics::source::Span;
use crate::ir::value::RustId;
use crate::numbers::integer::Integer;

/// The same for every inclusion of one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FileId(pub(crate) usize);

/// A token and its place.
#[derive(Clone, Debug)]
pub(crate) struct Token {
    /// What it is.
    pub(crate) kind: TokenKind,
    /// Where it is.
    pub(crate) span: Span,
}

/// What a token is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// A mnemonic, a directive's word, or a name of the user's.
    Name(Rc<str>),
    /// A number or a character.
    Number(Integer),
    /// A string, with its escapes resolved.
    Text(Rc<str>),
    /// A bracket or any other sign.
    Sign(char),
    /// A Rust value.
    Rust(RustId),
    /// A lone name passed as `$e:expr`: the program's own if it has one, and else Rust's.
    NameOrRust(Rc<str>, RustId),
    /// Something already reported. It passes for any operand, so that no second error follows.
    Invalid,
    /// The edge of an included file, which no statement crosses.
    Boundary,
    /// Comes before the tokens of an included file, and counts them.
    Included { file: FileId, tokens: usize },
    /// Source that could not be read, and may have defined names.
    Gap,
}

impl TokenKind {
    /// Its text, if it is a name or may be one.
    pub(crate) fn name(&self) -> Option<&Rc<str>> {
        if let Self::Name(name) | Self::NameOrRust(name, _) = self { Some(name) } else { None }
    }
}

/// The FNV-1a hash of a name, for a quick first comparison.
pub(crate) fn fingerprint(name: &str) -> u32 {
    name.bytes().fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
