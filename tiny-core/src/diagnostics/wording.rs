//! Pieces that messages share.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;

use crate::machine::isa::Mnemonic;

/// Keeps a hundred errors in a generated program quick.
const MOST_CANDIDATES: usize = 10_000;

/// The candidate that `name` most likely misspells.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let letters = |text: &str| text.chars().map(|c| c.to_ascii_lowercase()).collect::<Vec<_>>();
    let name = letters(name);
    let allowed = (name.len() / 3).clamp(1, 3);
    candidates
        .into_iter()
        .take(MOST_CANDIDATES)
        .filter(|candidate| candidate.chars().count().abs_diff(name.len()) <= allowed)
        .filter_map(|candidate| {
            let letters = letters(candidate);
            let edits = (0..=allowed).find(|&edits| within(edits, &name, &letters))?;
            (edits < name.len().max(letters.len())).then_some((edits, candidate))
        })
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, candidate)| candidate)
}

/// Whether so many insertions, deletions, changes and swaps turn `a` into `b`. The crates that
/// measure this need `std`.
fn within(edits: usize, a: &[char], b: &[char]) -> bool {
    let shared = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    match (&a[shared..], &b[shared..]) {
        (rest, []) | ([], rest) => rest.len() <= edits,
        _ if edits == 0 => false,
        ([a0, a1, a @ ..], [b0, b1, b @ ..]) if (a0, a1) == (b1, b0) && within(edits - 1, a, b) => {
            true
        }
        (a, b) => [(&a[1..], b), (a, &b[1..]), (&a[1..], &b[1..])]
            .iter()
            .any(|(a, b)| within(edits - 1, a, b)),
    }
}

/// `` `a`, `b` and `c` ``.
pub(crate) fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    joined(items.into_iter().map(|item| format!("`{item}`")))
}

/// `a, b and c`.
pub(crate) fn joined(items: impl Iterator<Item = String>) -> String {
    let items: Vec<_> = items.collect();
    match &items[..] {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}

/// Suggests the nearest of `known`, or else lists them, as far as a line goes.
pub(crate) fn choices<'a>(
    name: &str,
    kind: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> String {
    const MOST_LISTED: usize = 20;
    match nearest(name, known.clone()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None if known.clone().nth(MOST_LISTED).is_some() => {
            format!("the {kind} include {}", listed(known.take(MOST_LISTED)))
        }
        None => format!("the {kind} are {}", listed(known)),
    }
}

/// `1 step`, `2 steps`.
pub(crate) fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// The text with its control characters escaped, so that a terminal does not obey them.
pub fn escaped(text: impl Display) -> String {
    let mut shown = String::new();
    for character in text.to_string().chars() {
        let turns_text = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || turns_text {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// The text escaped, and the middle left out if it would swamp a message.
pub(crate) fn brief(text: impl Display) -> String {
    const ENDS: usize = 24;
    let characters: Vec<_> = escaped(text).chars().collect();
    match characters.len().checked_sub(ENDS) {
        Some(tail) if tail > ENDS => {
            characters[..ENDS].iter().chain(&['…']).chain(&characters[tail..]).collect()
        }
        _ => characters.into_iter().collect(),
    }
}

/// Lists the forms of a mnemonic.
pub(crate) fn forms_of(mnemonic: Mnemonic) -> String {
    let opening = if mnemonic.forms().len() == 1 { "its only form is" } else { "its forms are" };
    format!("{opening} {}", listed(mnemonic.forms()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_only_what_is_near() {
        let known = ["loop", "done", "x", "multiply"];
        assert_eq!(nearest("lopo", known), Some("loop"));
        assert_eq!(nearest("DONE", known), Some("done"));
        assert_eq!(nearest("mutliplyy", known), Some("multiply"));
        assert_eq!(nearest("y", known), None);
        assert_eq!(nearest("start", known), None);
    }
}
