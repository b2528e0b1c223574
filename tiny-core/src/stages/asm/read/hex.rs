//! The words of hex text.

use alloc::boxed::Box;
use alloc::format;

use super::encoding::is_blank;
use super::literal::{digits_in, mistake};
use crate::diagnostics::diagnostic::{Diagnostic, Remedy};
use crate::diagnostics::wording::brief;
use crate::numbers::integer::Integer;

/// The error for a file that `holds` something other than it was read as, and is in this `format`.
pub(super) fn mistaken(name: &str, holds: &str, format: &'static str) -> Diagnostic {
    Diagnostic::unplaced(format!("`{name}` looks like {holds}")).with_remedy(Remedy::ReadAs(format))
}

/// `ADD` is a hex word too, but no program starts with a bare number.
pub(crate) fn looks_like_hex(text: &str) -> bool {
    let mut words = text.lines().flat_map(fields).peekable();
    words.peek().is_some_and(|first| first.starts_with(|digit: char| digit.is_ascii_digit()))
        && words.all(|word| hex_word(word).is_ok())
}

pub(super) fn fields(line: &str) -> impl Iterator<Item = &str> {
    let code = line.split(';').next().and_then(|code| code.split("//").next()).unwrap_or_default();
    code.split(|character| character == ',' || is_blank(character))
        .filter(|field| !field.is_empty())
}

pub(super) fn hex_word(field: &str) -> Result<Integer, Box<Diagnostic>> {
    let (factor, magnitude) =
        field.strip_prefix('-').map_or((1, field), |magnitude| (-1, magnitude));
    let digits = magnitude.strip_prefix("0x").or(magnitude.strip_prefix("0X")).unwrap_or(magnitude);
    let no_word = || {
        mistake(
            format!("`{}` is not a hex word", brief(field)),
            "write words such as `0x08` or `08`",
        )
    };
    let magnitude = digits_in(16, digits).ok_or_else(no_word)??;
    Integer::default().add_multiple(factor, &magnitude).ok_or_else(no_word)
}
