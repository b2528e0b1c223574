//! The text front end: splits a file into tokens.

use alloc::boxed::Box;
use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use unicode_ident::{is_xid_continue, is_xid_start};

use super::encoding::{DecodedText, is_blank};
use super::literal::{self, mistake};
use super::token::{Token, TokenKind, fingerprint};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::report::Report;
use crate::diagnostics::source::{Origin, Span};
use crate::limits;

/// The length of the next piece of text, and its token unless it is a comment or blank.
type Lexeme = (usize, Result<Option<TokenKind>, Box<Diagnostic>>);

/// Stops one token past the limit, which the caller then reports.
pub(crate) fn tokenize(file: &DecodedText, origin: Origin, report: &mut Report) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut recent = RecentNames::default();
    let mut rest = file.text.trim_ascii_start();
    let mut doc = String::new();
    while let Some(first) = rest.chars().next() {
        let start = file.text.len() - rest.len();
        let (length, kind) = lexeme(first, rest, file.lossy, &mut recent);
        let span = Span::new(origin, start..start + length);
        let kind = kind.unwrap_or_else(|error| {
            report.add(error.at(span));
            let swallowed_code = rest.starts_with("/*") || rest.starts_with('r');
            Some(if swallowed_code { TokenKind::Gap } else { TokenKind::Invalid })
        });
        if kind.is_some() && !doc.is_empty() {
            report.sources.docs.insert((origin, span.start), core::mem::take(&mut doc));
        } else if first == '/'
            && let Some(line) =
                rest[..length].strip_prefix("///").filter(|line| !line.starts_with('/'))
        {
            doc.extend([line, "\n"]);
        }
        tokens.extend(kind.map(|kind| Token { kind, span }));
        if report.is_full() || tokens.len() > limits::TOKENS {
            break;
        }
        rest = rest[length..].trim_ascii_start();
    }
    tokens
}

/// Lets the many tokens of one name share its text.
#[derive(Default)]
struct RecentNames([Option<Rc<str>>; 32]);

impl RecentNames {
    fn token(&mut self, spelling: &str) -> Result<TokenKind, Box<Diagnostic>> {
        let slot = &mut self.0[fingerprint(spelling) as usize % self.0.len()];
        if let Some(name) = slot.as_ref().filter(|name| ***name == *spelling) {
            return Ok(TokenKind::Name(name.clone()));
        }
        literal::name(spelling).inspect(|token| {
            if let TokenKind::Name(name) = token {
                *slot = Some(name.clone())
            }
        })
    }
}

/// The length of the name or number that `text` starts with.
fn word_length(text: &str) -> usize {
    let ascii =
        text.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    match text.as_bytes().get(ascii) {
        Some(0x80..) => ascii + run(&text[ascii..], is_xid_continue),
        _ => ascii,
    }
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|character| !belongs(character)).unwrap_or(text.len())
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

fn lexeme(first: char, rest: &str, lossy: bool, recent: &mut RecentNames) -> Lexeme {
    let after = &rest[first.len_utf8()..];
    let mut name = |length: usize| (length, recent.token(&rest[..length]).map(Some));
    match first {
        ';' => (line_length(rest), Ok(None)),
        '/' if after.starts_with('/') => (line_length(rest), Ok(None)),
        '/' if after.starts_with('*') => block_comment(rest),
        '0'..='9' => {
            let length = number_length(rest);
            (length, literal::literal(&rest[..length]).map(Some))
        }
        '"' | '\'' => quoted(rest, quoted_length(rest), lossy),
        'b' if after.starts_with(['"', '\'']) => {
            quoted(rest, quoted_length(after).map(|length| length + 1), lossy)
        }
        'r' if after.trim_start_matches('#').starts_with('"') => {
            quoted(rest, raw_length(rest), lossy)
        }
        'r' if after.strip_prefix('#').is_some_and(|name| name.starts_with(is_xid_start)) => {
            name(2 + word_length(&rest[2..]))
        }
        _ if first == '_' || is_xid_start(first) => name(word_length(rest)),
        '{' => {
            let inside = run(rest, |character| !matches!(character, '}' | '\n'));
            let length = inside + usize::from(rest[inside..].starts_with('}'));
            (
                length,
                Err(mistake(
                    "Rust values in braces work only in the macros",
                    "use `.const` in a file. A block has no braces, and ends at `.end`",
                )),
            )
        }
        '#' if after.starts_with("include") || after.starts_with("import") => {
            (line_length(rest), Ok(Some(TokenKind::Sign('#'))))
        }
        '#' => (line_length(rest), Err(mistake("`#` does not start a comment", "use `;` or `//`"))),
        _ if first.is_ascii_punctuation() => (1, Ok(Some(TokenKind::Sign(first)))),
        _ if is_blank(first) => (run(rest, is_blank), Ok(None)),
        _ => stray(first, rest, lossy),
    }
}

/// Takes in a fraction, so that `1.5` is one mistake, but not the dot of `1..=5` or `1.word`.
fn number_length(text: &str) -> usize {
    let whole = word_length(text);
    match text[whole..].strip_prefix('.') {
        Some(fraction) if fraction.starts_with(|digit: char| digit.is_ascii_digit()) => {
            whole + 1 + word_length(fraction)
        }
        _ => whole,
    }
}

/// Block comments nest, as they do in Rust.
fn block_comment(text: &str) -> Lexeme {
    let mut depth = 0;
    let mut at = 0;
    while let Some(pair) = text.as_bytes().get(at..at + 2) {
        match pair {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" if depth == 1 => return (at + 2, Ok(None)),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    (text.len(), Err(mistake("this comment never ends", "close it with `*/`")))
}

/// Up to and with the closing quote. Only strings may span lines.
fn quoted_length(text: &str) -> Option<usize> {
    let quote = text.as_bytes()[0];
    let bytes = text.as_bytes();
    let mut at = 1;
    loop {
        match *bytes.get(at)? {
            b'\\' => at += 2,
            b'\n' if quote == b'\'' => return None,
            byte if byte == quote => return Some(at + 1),
            _ => at += 1,
        }
    }
}

fn raw_length(text: &str) -> Option<usize> {
    let hashes = &text[1..=run(&text[1..], |character| character == '#')];
    let opening = hashes.len() + 2;
    Some(opening + text[opening..].find(&format!("\"{hashes}"))? + hashes.len() + 1)
}

fn quoted(text: &str, length: Option<usize>, lossy: bool) -> Lexeme {
    let Some(length) = length else {
        return (
            line_length(text),
            Err(mistake("this quote is never closed", "add the closing quote")),
        );
    };
    let spelling = &text[..length];
    if lossy && spelling.contains([char::REPLACEMENT_CHARACTER, '\u{a0}']) {
        return (length, Err(not_unicode()));
    }
    (length, literal::literal(spelling).map(Some))
}

/// Which character a byte of a legacy code page means is a guess, and guesses change programs.
pub(crate) fn not_unicode() -> Box<Diagnostic> {
    mistake(
        "this text is in an unknown encoding",
        "save the file as UTF-8; only comments may be in a legacy code page",
    )
}

fn stray(first: char, text: &str, lossy: bool) -> Lexeme {
    let message = format!("unexpected character `{}`", first.escape_debug());
    let length = first.len_utf8();
    let up_to =
        |ends: fn(char) -> bool| length + run(&text[length..], |character| !ends(character));
    match first {
        char::REPLACEMENT_CHARACTER if lossy => (up_to(is_blank), Err(not_unicode())),
        '\x1b' if text[length..].starts_with('[') => {
            let parameters = 2 + run(&text[2..], |character| matches!(character, '0'..='9' | ';'));
            let whole = parameters + usize::from(text[parameters..].starts_with('m'));
            (whole, Err(mistake("this is a terminal's colour code", "save the file as plain text")))
        }
        '“' | '‘' | '„' => {
            let inside = up_to(|character| matches!(character, '”' | '’' | '\n'));
            let closing = text[inside..]
                .chars()
                .next()
                .filter(|&quote| quote != '\n')
                .map_or(0, char::len_utf8);
            (inside + closing, Err(mistake(message, "use the plain quotes `\"` and `'`")))
        }
        _ => (
            up_to(|character| character.is_ascii_graphic() || is_blank(character)),
            Err(mistake(message, "remove it, or put it in a comment")),
        ),
    }
}
