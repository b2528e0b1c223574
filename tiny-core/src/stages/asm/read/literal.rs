//! Numbers, characters and strings. Files and macros both spell them as Rust does.
//!
//! The escapes are read here, and not by rustc's own crate for them, because that one refuses some
//! spellings that released source may hold, and every firmware's build would compile it.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;

use super::token::TokenKind;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::wording::brief;
use crate::limits;
use crate::numbers::integer::Integer;

/// The error for a token, which its caller places.
pub(crate) fn mistake(message: impl Into<String>, help: impl Into<String>) -> Box<Diagnostic> {
    Box::new(Diagnostic::unplaced(message).with_help(help))
}

const SUFFIXES: [&str; 12] =
    ["u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize"];

/// Reads the whole of `spelling` as one literal.
pub(crate) fn literal(spelling: &str) -> Result<TokenKind, Box<Diagnostic>> {
    let between = |open: &str, close: char| spelling.strip_prefix(open)?.strip_suffix(close);
    if spelling.starts_with(|first: char| first.is_ascii_digit()) {
        number(spelling).map(TokenKind::Number)
    } else if let Some(inside) = between("\"", '"') {
        Ok(TokenKind::Text(unescape(inside, 0x7f)?.into()))
    } else if let Some(inside) = between("'", '\'') {
        character(&unescape(inside, 0x7f)?)
    } else if let Some(inside) = between("b'", '\'').filter(|inside| inside.is_ascii()) {
        character(&unescape(inside, 0xff)?)
    } else if let Some(inside) = raw_string(spelling) {
        Ok(TokenKind::Text(inside.into()))
    } else {
        let help = "a literal is a number, a 'c' or a \"string\", with nothing joined to it";
        Err(mistake(format!("`{}` is not a Tiny literal", brief(spelling)), help))
    }
}

fn raw_string(spelling: &str) -> Option<&str> {
    spelling.strip_prefix('r')?.trim_matches('#').strip_prefix('"')?.strip_suffix('"')
}

fn number(spelling: &str) -> Result<Integer, Box<Diagnostic>> {
    if let Some(plain) = digits_in(10, spelling) {
        return plain;
    }
    // A suffix is allowed because `macro_rules!` callers pass literals such as `5u8`.
    let bare = SUFFIXES.iter().find_map(|suffix| spelling.strip_suffix(suffix)).unwrap_or(spelling);
    let (radix, digits) = match bare.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, bare),
    };
    digits_in(radix, &digits.replace('_', "")).unwrap_or_else(|| {
        let help = "write a whole number, such as `42`, `0x2a` or `0b101`";
        Err(mistake(format!("`{}` is not a number", brief(spelling)), help))
    })
}

/// The value of `digits`, or `None` if they are not digits.
pub(crate) fn digits_in(radix: u32, digits: &str) -> Option<Result<Integer, Box<Diagnostic>>> {
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return None;
    }
    if digits.len() > limits::DIGITS {
        let message = format!("this number has more than {} digits", limits::DIGITS);
        return Some(Err(mistake(message, "let the program compute it")));
    }
    Some(Integer::parse(digits, radix).ok_or_else(|| {
        let help =
            "it needs `.word unbounded`, in the run-time assembler with the feature `unbounded`";
        mistake("this number is too large for any fixed word", help)
    }))
}

fn character(text: &str) -> Result<TokenKind, Box<Diagnostic>> {
    let mut characters = text.chars();
    match (characters.next(), characters.next()) {
        (Some(only), None) => Ok(TokenKind::Number(u64::from(only).into())),
        _ => Err(mistake("single quotes hold exactly one character", "put text in double quotes")),
    }
}

fn unescape(inside: &str, largest_hex: u32) -> Result<String, Box<Diagnostic>> {
    let mut text = String::new();
    let mut rest = inside;
    while let Some((plain, escaped)) = rest.split_once('\\') {
        text.push_str(plain);
        if escaped.starts_with('\n') {
            rest = escaped.trim_start_matches([' ', '\t', '\n']);
            continue;
        }
        let Some((character, after)) = escape(escaped, largest_hex) else {
            let first = escaped.chars().next().unwrap_or(' ').escape_debug();
            let help = r#"the escapes are \n \r \t \0 \\ \' \", \x00 to \x7f, and \u{e9}"#;
            return Err(mistake(format!("the escape `\\{first}` is unknown or incomplete"), help));
        };
        text.push(character);
        rest = after;
    }
    Ok(text + rest)
}

/// The character for what follows a backslash, and the text after it.
fn escape(escaped: &str, largest_hex: u32) -> Option<(char, &str)> {
    let hex = |digits: &str| {
        if digits.starts_with('+') { None } else { u32::from_str_radix(digits, 16).ok() }
    };
    let (letter, rest) = escaped.split_at_checked(1)?;
    let (scalar, rest) = match letter {
        "n" => (0x0a, rest),
        "r" => (0x0d, rest),
        "t" => (0x09, rest),
        "0" => (0, rest),
        "\\" | "'" | "\"" => (letter.as_bytes()[0].into(), rest),
        "x" => (hex(rest.get(..2)?).filter(|&value| value <= largest_hex)?, &rest[2..]),
        "u" => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            (hex(&digits.replace('_', ""))?, rest)
        }
        _ => return None,
    };
    Some((char::from_u32(scalar)?, rest))
}

/// A name token, unless the name is too long.
pub(crate) fn name(spelling: &str) -> Result<TokenKind, Box<Diagnostic>> {
    let name = spelling.strip_prefix("r#").unwrap_or(spelling);
    if name.len() > limits::NAME_LENGTH && name.chars().count() > limits::NAME_LENGTH {
        let message = format!("this name has more than {} characters", limits::NAME_LENGTH);
        return Err(mistake(message, "shorten it"));
    }
    Ok(TokenKind::Name(name.into()))
}
