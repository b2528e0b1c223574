//! Source files, and places in them.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display};
use core::ops::Range;

/// Where some tokens came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    /// A macro's input. Positions count its tokens.
    Macro,
    /// The file with this index. Positions count bytes.
    File(u16),
}

/// A stretch of source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    /// What the positions count in.
    pub(crate) origin: Origin,
    /// The first position.
    pub(crate) start: u32,
    /// One past the last.
    pub(crate) end: u32,
}

impl Span {
    /// The limits keep every position far below `u32::MAX`.
    pub(crate) fn new(origin: Origin, range: Range<usize>) -> Self {
        let position = |position| u32::try_from(position).unwrap_or(u32::MAX);
        Self { origin, start: position(range.start), end: position(range.end) }
    }

    /// The positions of its tokens, if they are a macro's own.
    pub fn in_macro(self) -> Option<Range<usize>> {
        (self.origin == Origin::Macro).then_some(self.start as usize..self.end as usize)
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        if self.origin == last.origin { Self { end: self.end.max(last.end), ..self } } else { self }
    }
}

/// The bytes of `text` that `part`, which is a slice of it, covers.
#[cfg(feature = "asm")]
pub(crate) fn range_in(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    text: String,
    line_starts: Vec<usize>,
}

/// Every file read so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    files: Vec<File>,
    /// The positions of the names in a macro's input that start a line, in order.
    pub(crate) macro_lines: Vec<u32>,
    /// The positions of the signs in a macro's input that the next sign touches, in order.
    pub(crate) macro_joints: Vec<u32>,
    /// Each doc comment, by the position of the token after it.
    pub(crate) docs: BTreeMap<(Origin, u32), String>,
}

/// Characters of a long line that are kept on each side of the place.
const CONTEXT: usize = 120;

impl Sources {
    pub(crate) fn add(&mut self, name: &str, text: String) -> Origin {
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let line_starts = core::iter::once(0).chain(breaks).collect();
        self.files.push(File { name: name.into(), text, line_starts });
        Origin::File(u16::try_from(self.files.len() - 1).unwrap_or(u16::MAX))
    }

    /// Whether nothing but space comes before it on its line.
    pub(crate) fn starts_line(&self, span: Span) -> bool {
        let Origin::File(index) = span.origin else {
            return self.macro_lines.binary_search(&span.start).is_ok();
        };
        let before = self
            .files
            .get(usize::from(index))
            .and_then(|file| file.text.get(..span.start as usize));
        before
            .and_then(|text| text.chars().rfind(|&c| c == '\n' || !c.is_whitespace()))
            .is_none_or(|c| c == '\n')
    }

    /// The doc comment before a token. Each of its lines ends in a line break.
    pub(crate) fn doc_before(&self, token: Span) -> &str {
        self.docs.get(&(token.origin, token.start)).map_or("", String::as_str)
    }

    /// Whether nothing stands between a sign and the next one.
    pub(crate) fn are_joined(&self, sign: Span, next: Span) -> bool {
        match sign.origin {
            Origin::Macro => self.macro_joints.binary_search(&sign.start).is_ok(),
            Origin::File(_) => sign.end == next.start,
        }
    }

    /// Unlike `locate`, this is quick however long the line is.
    #[cfg(feature = "asm")]
    pub(crate) fn quote(&self, span: Span) -> Option<Quote<'_>> {
        let Origin::File(index) = span.origin else { return None };
        let File { name, text, line_starts } = self.files.get(usize::from(index))?;
        let line = line_starts.partition_point(|&start| start <= span.start as usize);
        let whole_line =
            text.get(line_starts[line - 1]..line_starts.get(line).copied().unwrap_or(text.len()))?;
        Some(Quote {
            file: name,
            line,
            whole_line,
            text: text.get(span.start as usize..span.end as usize)?,
        })
    }

    pub(crate) fn locate(&self, span: Span) -> Option<Location> {
        let Origin::File(index) = span.origin else { return None };
        let file = self.files.get(usize::from(index))?;
        let start = span.start as usize;
        let line = file.line_starts.partition_point(|&line_start| line_start <= start);
        let before = file.text.get(file.line_starts[line - 1]..start)?;
        let rest = file.text[start..].split('\n').next().unwrap_or_default();
        let marked_bytes = rest.len().min(span.end.saturating_sub(span.start) as usize);
        let (marked, after) = rest.split_at_checked(marked_bytes)?;

        let column = before.chars().count() + 1;
        let mut excerpt = String::from(if column > CONTEXT + 1 { "…" } else { "" });
        excerpt.extend(before.chars().skip((column - 1).saturating_sub(CONTEXT)).map(printable));
        let from = excerpt.len();
        excerpt.extend(marked.chars().take(CONTEXT).map(printable));
        let marked = from..excerpt.len();
        if rest[..marked_bytes].chars().nth(CONTEXT).is_some() {
            excerpt.push('…');
        } else {
            excerpt.extend(after.chars().take(CONTEXT).map(printable));
            excerpt.extend(after.chars().nth(CONTEXT).map(|_| '…'));
        }
        Some(Location { file: file.name.clone(), line, column, excerpt, marked })
    }
}

/// Keeps a file's control characters off the user's terminal.
fn printable(character: char) -> char {
    if character.is_control() && character != '\t' {
        char::REPLACEMENT_CHARACTER
    } else {
        character
    }
}

/// A piece of source, as it was written.
#[cfg(feature = "asm")]
#[derive(Debug)]
pub struct Quote<'a> {
    /// The file's name.
    pub file: &'a str,
    /// The line where it starts, from 1.
    pub line: usize,
    /// That line.
    pub whole_line: &'a str,
    /// The piece.
    pub text: &'a str,
}

/// A place in a file. It displays as `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file's name.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The character in the line, from 1.
    pub column: usize,
    /// The line's text. A very long line is cut down to the part around the place.
    pub excerpt: String,
    /// The bytes of `excerpt` that are meant.
    pub marked: Range<usize>,
}

impl Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}
