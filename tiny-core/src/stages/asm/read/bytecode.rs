//! Reads stored bytecode: hex text, and little-endian words.

use alloc::format;
use alloc::vec::Vec;

use super::encoding::{decode, looks_binary};
use super::hex::{fields, hex_word};
use super::literal::Mistake;
use crate::machine::WordSize;
use crate::program::diagnostic::Diagnostic;
use crate::program::integer::Integer;
use crate::program::limits;
use crate::program::report::{Audience, Report};
use crate::program::source::Span;
use crate::program::wording::{brief, counted};

fn over_limit(name: &str, bytes: &[u8], words: usize) -> Option<Diagnostic> {
    let (mebibytes, most) = (limits::SOURCE_BYTES >> 20, limits::CODE_WORDS);
    (bytes.len() > limits::SOURCE_BYTES || words > most).then(|| {
        Diagnostic::unplaced(format!(
            "`{name}` is over the limit of {mebibytes} MiB or {most} words"
        ))
    })
}

fn choose(size: WordSize, audience: Audience) -> alloc::string::String {
    match audience {
        Audience::Command => format!("pass `--word {size}`"),
        _ => format!("set the assembler's word size to `{size}`"),
    }
}

pub(crate) fn read_hex(
    name: &str,
    bytes: &[u8],
    size: WordSize,
    report: &mut Report,
) -> Option<Vec<Integer>> {
    if let Some(error) = over_limit(name, bytes, 0) {
        return report.fail(error);
    }
    let text = decode(bytes).text;
    let origin = report.sources.add(name, text.as_str().into());
    let mut words = Vec::new();
    let mut widest = size;
    for field in text.lines().flat_map(fields) {
        let start = field.as_ptr().addr() - text.as_ptr().addr();
        let span = Span::new(origin, start..start + field.len());
        match hex_word(field) {
            Ok(word) if word.word_size() > widest => {
                widest = word.word_size();
                let error = Diagnostic::error(
                    span,
                    format!("`{}` does not fit a `{size}` word", brief(field)),
                );
                let note = "words have spaces or commas between them";
                report.add(error.with_note(note).with_help(choose(widest, report.audience)));
            }
            Ok(word) => words.push(word),
            Err(_) if !report.has_errors() && looks_binary(bytes, &text) => {
                let error = Diagnostic::unplaced(format!(
                    "`{name}` looks like binary bytecode, not hex text"
                ));
                return report
                    .fail(error.with_help("read it as `bin`: `--from bin` in the command"));
            }
            Err(Mistake { message, help }) => {
                report.add(Diagnostic::error(span, message).with_help(help))
            }
        }
        if let Some(error) = over_limit(name, bytes, words.len()) {
            return report.fail(error);
        } else if report.is_full() {
            return None;
        }
    }
    Some(words)
}

pub(crate) fn read_bin(
    name: &str,
    bytes: &[u8],
    size: WordSize,
    report: &mut Report,
) -> Option<Vec<Integer>> {
    let Some(width) = size.bytes() else {
        return report.fail(
            Diagnostic::unplaced("unbounded words have no binary form").with_help("use hex"),
        );
    };
    if let Some(error) = over_limit(name, bytes, bytes.len() / width) {
        return report.fail(error);
    }
    if !bytes.len().is_multiple_of(width) {
        let length = counted(bytes.len(), "byte");
        let message = format!("`{name}` has {length}, which is no whole number of `{size}` words");
        return report.fail(
            Diagnostic::unplaced(message)
                .with_help("check the word size, and that the file is whole"),
        );
    }
    let word =
        |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)).into();
    Some(bytes.chunks(width).map(word).collect())
}
