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

    /// Its bytes in the text of its file, once that is UTF-8.
    pub fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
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
    /// How many characters come before each stretch of `STRIDE` bytes.
    characters_before: Vec<usize>,
}

/// A column is counted from the nearest multiple of this many bytes, however long its line is.
const STRIDE: usize = 1024;

impl File {
    /// The line that holds a byte, from 1, and the bytes of that line with its line break.
    fn line_at(&self, position: usize) -> (usize, Range<usize>) {
        let line = self.line_starts.partition_point(|&start| start <= position);
        let end = self.line_starts.get(line).copied().unwrap_or(self.text.len());
        (line, self.line_starts[line - 1]..end)
    }

    fn characters_up_to(&self, position: usize) -> usize {
        let stride = position / STRIDE;
        self.characters_before[stride]
            + characters(&self.text.as_bytes()[stride * STRIDE..position])
    }
}

/// How many characters start in some bytes of UTF-8.
fn characters(bytes: &[u8]) -> usize {
    if bytes.is_ascii() {
        return bytes.len();
    }
    bytes.iter().filter(|&&byte| byte & 0b1100_0000 != 0b1000_0000).count()
}

/// Whether some text has a private key in PEM.
pub(crate) fn holds_private_key(text: &str) -> bool {
    text.lines()
        .any(|line| line.trim_start().starts_with("-----BEGIN ") && line.contains("PRIVATE KEY"))
}

/// What stands between two tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    /// They touch.
    None,
    /// They are apart on one line.
    Space,
    /// They are on different lines.
    LineBreak,
}

/// How a macro's input is laid out, as far as that is known. Each key is the position of a token.
#[derive(Clone, Debug, Default)]
pub(crate) struct MacroLayout {
    /// The names that start a line, in order.
    pub(crate) line_starts: Vec<u32>,
    /// The signs that the next sign touches, in order.
    pub(crate) joints: Vec<u32>,
    /// What stands before and after a `+`, a `-` or a comma.
    pub(crate) gaps: BTreeMap<u32, [Gap; 2]>,
    /// The length of each number that is nothing but decimal digits, in order.
    pub(crate) digits: Vec<(u32, usize)>,
}

/// Every file read so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    files: Vec<File>,
    pub(crate) in_macro: MacroLayout,
    /// Each doc comment, by the position of the token after it.
    pub(crate) docs: BTreeMap<(Origin, u32), String>,
}

/// Characters of a long line that are kept on each side of the place.
const CONTEXT: usize = 120;

impl Sources {
    pub(crate) fn add(&mut self, name: &str, text: String) -> Origin {
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let line_starts = core::iter::once(0).chain(breaks).collect();
        let mut characters_before = alloc::vec![0];
        let mut count = 0;
        for stretch in text.as_bytes().chunks(STRIDE) {
            count += characters(stretch);
            characters_before.push(count);
        }
        self.files.push(File { name: name.into(), text, line_starts, characters_before });
        Origin::File(u16::try_from(self.files.len() - 1).unwrap_or(u16::MAX))
    }

    /// Whether nothing but space comes before it on its line.
    pub(crate) fn starts_line(&self, span: Span) -> bool {
        let Origin::File(index) = span.origin else {
            return self.in_macro.line_starts.binary_search(&span.start).is_ok();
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
            Origin::Macro => self.in_macro.joints.binary_search(&sign.start).is_ok(),
            Origin::File(_) => sign.end == next.start,
        }
    }

    /// What stands on each side of a sign, given the tokens next to it. A macro may not know.
    pub(crate) fn gaps_around(&self, before: Span, sign: Span, after: Span) -> Option<[Gap; 2]> {
        let Some(file) = self.file(sign) else {
            return self.in_macro.gaps.get(&sign.start).copied();
        };
        let gap = |left: Span, right: Span| {
            if left.origin != right.origin {
                return Some(Gap::LineBreak);
            }
            Some(match file.text.get(left.end as usize..right.start as usize)? {
                "" => Gap::None,
                between if between.contains('\n') => Gap::LineBreak,
                _ => Gap::Space,
            })
        };
        Some([gap(before, sign)?, gap(sign, after)?])
    }

    /// The length of a token that is nothing but decimal digits.
    pub(crate) fn digits(&self, token: Span) -> Option<usize> {
        let Some(file) = self.file(token) else {
            let digits = &self.in_macro.digits;
            let found =
                digits.binary_search_by_key(&token.start, |&(position, _)| position).ok()?;
            return Some(digits[found].1);
        };
        let text = file.text.get(token.start as usize..token.end as usize)?;
        text.bytes().all(|byte| byte.is_ascii_digit()).then_some(text.len())
    }

    fn file(&self, span: Span) -> Option<&File> {
        let Origin::File(index) = span.origin else { return None };
        self.files.get(usize::from(index))
    }

    /// The name of a file that holds a private key.
    pub(crate) fn private_key(&self) -> Option<&str> {
        let file = self.files.iter().find(|file| holds_private_key(&file.text))?;
        Some(&file.name)
    }

    #[cfg(feature = "asm")]
    pub(crate) fn quote(&self, span: Span) -> Option<Quote<'_>> {
        let file = self.file(span)?;
        let (line, bytes) = file.line_at(span.start as usize);
        Some(Quote {
            file: &file.name,
            line,
            whole_line: file.text.get(bytes)?,
            text: file.text.get(span.start as usize..span.end as usize)?,
        })
    }

    pub(crate) fn locate(&self, span: Span) -> Option<Location> {
        let file = self.file(span)?;
        let start = span.start as usize;
        let (line, bytes) = file.line_at(start);
        let before = file.text.get(bytes.start..start)?;
        let rest = file.text.get(start..bytes.end)?.trim_end_matches('\n');
        let marked_bytes = rest.len().min(span.end.saturating_sub(span.start) as usize);
        let (marked, after) = rest.split_at_checked(marked_bytes)?;

        let column = file.characters_up_to(start) - file.characters_up_to(bytes.start) + 1;
        let shown_from = before.char_indices().rev().nth(CONTEXT - 1).map_or(0, |(at, _)| at);
        let mut excerpt = String::from(if shown_from > 0 { "…" } else { "" });
        excerpt.extend(before[shown_from..].chars().map(printable));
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
