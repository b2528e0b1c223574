//! The shapes that bytecode takes as text, besides plain hex words and dumps.

use alloc::format;

use super::dump::Dump;
use super::encoding::is_blank;
use super::hex::{fields, hex_word, looks_like_hex};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::range_in;

fn is_bare(field: &str) -> bool {
    field.bytes().all(|digit| digit.is_ascii_hexdigit())
}

/// The one error for a format of flash tools, which Tiny does not read.
pub(crate) fn foreign_format(name: &str, text: &str) -> Option<Diagnostic> {
    let first = text.lines().flat_map(fields).next()?;
    let (format, option) =
        match first.split_at_checked(1).filter(|(_, rest)| rest.len() >= 9 && is_bare(rest))? {
            (":", _) => ("Intel HEX", "ihex"),
            ("S", _) => ("Motorola S-records", "srec"),
            _ => return None,
        };
    let help = format!(
        "convert it with `objcopy -I {option} -O binary IN OUT.bin`; Tiny's hex is plain words, such as `0x23 0x07 0xff`"
    );
    Some(
        Diagnostic::unplaced(format!("`{name}` is in {format}, which Tiny does not read"))
            .with_help(help),
    )
}

/// What is between the brackets of an array of C or Rust, and what follows that declaration.
pub(super) fn array(text: &str) -> Option<(&str, &str)> {
    let is_comment = |line: &&str| fields(line).next().is_none();
    // A line such as `.table t = [1, 2]` is source.
    let first = text
        .lines()
        .find(|line| !is_comment(line))
        .filter(|line| !line.trim_start().starts_with('.'))?;
    let code = &text[range_in(text, first).start..];
    let opened = |text: &'_ str| {
        text.trim_start_matches(|c| is_blank(c) || c == '&').strip_prefix(['{', '[']).map(str::len)
    };
    let declares = first.split([';', '/']).next().is_some_and(|head| head.contains(['[', '=']));
    let inside = match opened(code) {
        None if declares => opened(&code[first.find('=')? + 1..])?,
        inside => inside?,
    };
    let inside = &code[code.len() - inside..];

    let is_closed = |line: &&str| {
        line.split("//")
            .next()
            .and_then(|code| code.split(';').next())
            .is_some_and(|code| code.contains(['}', ']']))
    };
    let last = inside.lines().find(is_closed)?;
    let end = range_in(inside, last).start + last.find(['}', ']'])?;
    let after = inside[end + 1..].trim_start_matches(|c| is_blank(c) || c == ';');
    // `xxd -i` declares the length too.
    let length = after.strip_prefix("unsigned int ").and_then(|rest| rest.split_once(';'));
    Some((&inside[..end], length.map_or(after, |(_, rest)| rest)))
}

/// Whether the text is bytes with nothing between them, as from `xxd -p`. One word to a line is not.
pub(super) fn is_packed(text: &str, word_bytes: usize) -> bool {
    let runs = || text.lines().flat_map(fields);
    let (Some(first), count) = (runs().next(), runs().count()) else { return false };
    let longest_word = if count == 1 { 2 * word_bytes } else { 8 };
    first.len() > longest_word
        && runs().all(|run| is_bare(run) && run.len() % 2 == 0 && run.len() <= first.len())
        && runs().take(count - 1).all(|run| run.len() == first.len())
}

/// Whether some text is bytecode, in any shape that the hex reader knows.
pub(crate) fn is_hex_text(text: &str) -> bool {
    let holds_words = |inside: &str| {
        inside.lines().flat_map(fields).filter(|field| hex_word(field).is_ok()).nth(1).is_some()
    };
    looks_like_hex(text)
        || array(text).is_some_and(|(inside, _)| holds_words(inside))
        || Dump::recognise(text, 1)
            .is_some_and(|dump| dump.bytes().is_ok_and(|bytes| bytes.len() > 1))
}
