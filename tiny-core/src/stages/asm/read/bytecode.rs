//! Reads stored bytecode: hex text, and little-endian words.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::dump::Dump;
use super::encoding::{decode, looks_binary};
use super::hex::{fields, hex_word, mistaken};
use super::shapes::{array, foreign_format, is_hex_text, is_packed};
use crate::diagnostics::diagnostic::{Diagnostic, Remedy, Severity};
use crate::diagnostics::report::Report;
use crate::diagnostics::source::{Origin, Span, holds_private_key, range_in};
use crate::diagnostics::wording::{brief, counted};
use crate::limits;
use crate::machine::WordSize;
use crate::machine::image::frame::MAGIC;
use crate::machine::isa::Mnemonic;
use crate::machine::verify;
use crate::numbers::integer::Integer;

fn over_limit(name: &str, bytes: &[u8], words: usize) -> Option<Diagnostic> {
    let mebibytes = limits::SOURCE_BYTES >> 20;
    let most = limits::CODE_WORDS;
    (bytes.len() > limits::SOURCE_BYTES || words > most).then(|| {
        Diagnostic::unplaced(format!(
            "`{name}` is over the limit of {mebibytes} MiB or {most} words"
        ))
    })
}

/// The one error for source that failed because it is bytecode.
pub(crate) fn in_place_of_source(name: &str, bytes: &[u8]) -> Option<Diagnostic> {
    let text = decode(bytes.get(..limits::SOURCE_BYTES).unwrap_or(bytes)).text;
    foreign_format(name, &text)
        .or_else(|| is_hex_text(&text).then(|| mistaken(name, "bytecode, not source", "hex")))
}

pub(crate) fn read_hex(
    name: &str,
    bytes: &[u8],
    size: WordSize,
    report: &mut Report,
) -> Option<Vec<Integer>> {
    if let Some(error) = over_limit(name, bytes, 0) {
        return report.fail(error);
    } else if bytes.starts_with(&MAGIC) {
        return report.fail(mistaken(name, "an image", "image"));
    }
    let text = decode(bytes).text;
    let origin = report.sources.add(name, text.as_str().into());
    let mut reader = HexReader { name, text: &text, origin, size, report };
    let word_bytes = size.bytes().unwrap_or(4);
    let word = |field| as_word(hex_word(field).ok()?, size).ok();
    let plain_words: Option<Vec<_>> = text.lines().flat_map(fields).map(word).collect();
    if plain_words.is_none() && starts_like_source(&text) {
        reader.report.fail(mistaken(name, "source, not hex words", "source"))
    } else if let Some(dump) = Dump::recognise(&text, word_bytes) {
        match dump.bytes() {
            Ok(bytes) => words_of(name, &bytes, size, reader.report),
            Err((place, message)) => reader.refuse(place, message, DUMP_HELP),
        }
    } else if let Some(words) = plain_words {
        reader.accept(&text, words)
    } else if let Some(error) = foreign_format(name, &text) {
        reader.report.fail(error)
    } else if looks_binary(bytes, &text) {
        reader.report.fail(mistaken(name, "binary bytecode, not hex text", "bin"))
    } else if let Some((inside, after)) = array(&text) {
        reader.array(inside, after)
    } else if is_packed(&text, word_bytes) {
        let pairs = text
            .lines()
            .flat_map(fields)
            .flat_map(|run| (0..run.len()).step_by(2).map(move |at| &run[at..at + 2]));
        let bytes: Vec<_> = pairs.filter_map(|pair| u8::from_str_radix(pair, 16).ok()).collect();
        words_of(name, &bytes, size, reader.report)
    } else {
        reader.words(&text)
    }
}

/// A number as a word, or else the size that it needs. A negative word may be given by its bits.
fn as_word(number: Integer, size: WordSize) -> Result<Integer, WordSize> {
    let bits = number.to::<u64>().zip(size.bytes());
    match bits.filter(|&(bits, bytes)| u128::from(bits) >> (8 * bytes) == 0) {
        Some((bits, _)) => Ok(size.wrap(bits.cast_signed()).into()),
        None if number.fits(size) => Ok(number),
        None => Err(number.word_size(size)),
    }
}

/// Whether one of the first lines starts with a directive or a mnemonic.
fn starts_like_source(text: &str) -> bool {
    let is_source = |field: &str| {
        field.starts_with('.') || Mnemonic::named(&field.to_ascii_uppercase()).is_some()
    };
    let firsts = text.lines().filter_map(|line| fields(line).find(|field| !field.ends_with(':')));
    firsts.take(3).any(|first| is_source(first) && hex_word(first).is_err())
}

const DUMP_HELP: &str = "dump the file with `od -v -tx1`, or read the binary file itself";

struct HexReader<'a> {
    name: &'a str,
    text: &'a str,
    origin: Origin,
    size: WordSize,
    report: &'a mut Report,
}

const IN_HEX: &str = "write each word in hex, with `0x`; or make it source, with `.data` before it";

impl HexReader<'_> {
    fn span(&self, piece: &str) -> Span {
        Span::new(self.origin, range_in(self.text, piece))
    }

    /// An error at a `piece` of the text.
    fn error(&self, piece: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.span(piece), message)
    }

    fn refuse<T>(&mut self, piece: &str, message: impl Into<String>, help: &str) -> Option<T> {
        self.report.fail(self.error(piece, message).with_help(help))
    }

    fn array(&mut self, inside: &str, after: &str) -> Option<Vec<Integer>> {
        let words = || inside.lines().flat_map(fields);
        // Only `{:x?}` writes an array in hex without `0x`, and then a letter shows it.
        let is_bare_hex =
            !words().any(|word| word.contains(['x', 'X'])) && !words().all(is_decimal);
        if let Some(more) = after.lines().flat_map(fields).next() {
            self.refuse(more, "there is more after the array", "keep one array, and nothing else")
        } else if let Some(decimal) =
            words().find(|word| !is_bare_hex && word.len() > 1 && is_decimal(word))
        {
            self.refuse(decimal, "this array is in decimal, not hex", IN_HEX)
        } else if self.size.bytes().is_some_and(|width| width > 1) && self.declares_bytes(inside) {
            let size = core::mem::replace(&mut self.size, WordSize::U8);
            let bytes: Vec<u8> = self.words(inside)?.iter().filter_map(Integer::to).collect();
            words_of(self.name, &bytes, size, self.report)
        } else {
            self.words(inside)
        }
    }

    /// Whether the array's type says that it holds the bytes of a file, as that of `xxd -i` does.
    fn declares_bytes(&self, inside: &str) -> bool {
        let before = &self.text[..range_in(self.text, inside).start];
        let declaration =
            before.lines().find(|line| fields(line).next().is_some()).unwrap_or_default();
        ["char ", "uint8_t ", "[u8"].iter().any(|byte| declaration.contains(byte))
    }

    fn words(&mut self, text: &str) -> Option<Vec<Integer>> {
        let mut words = Vec::new();
        let mut widest = self.size;
        let size = self.size;
        for field in text.lines().flat_map(fields) {
            match hex_word(field).map(|number| as_word(number, size)) {
                Ok(Err(needed)) if widest != size && needed <= widest => {}
                Ok(Err(needed)) => {
                    widest = needed;
                    let note = match field.len() {
                        4 | 8 if !field.contains(['x', 'X']) => {
                            "if these are groups of bytes from a dump, their order is unclear: use `od -v -tx1`"
                        }
                        _ => "words have spaces or commas between them",
                    };
                    let error = self
                        .error(field, format!("`{}` does not fit a `{size}` word", brief(field)));
                    self.report
                        .add(error.with_note(note).with_remedy(Remedy::WidenBytecode(widest)));
                }
                Ok(Ok(word)) => words.push(word),
                Err(_) if field == "*" => {
                    let help = "dump the file with `od -v -tx1`, which leaves none out";
                    return self.refuse(
                        field,
                        "this stands for repeated lines, and no address says how many",
                        help,
                    );
                }
                Err(error) => self.report.add(error.at(self.span(field))),
            }
            if self.report.is_full() {
                return None;
            }
        }
        self.accept(text, words)
    }

    /// The last checks on the words that were read from some text.
    fn accept(&mut self, text: &str, words: Vec<Integer>) -> Option<Vec<Integer>> {
        if let Some(error) = over_limit(self.name, &[], words.len()) {
            return self.report.fail(error);
        }
        self.suspect_decimal(text);
        Some(words)
    }

    /// Warns if the numbers were probably meant as decimal. Digits alone are valid hex too, so that
    /// takes words which are a whole program in decimal and not in hex.
    fn suspect_decimal(&mut self, text: &str) {
        let read = |radix| {
            let word = |field| {
                if is_decimal(field) { u32::from_str_radix(field, radix).ok() } else { None }
            };
            text.lines().flat_map(fields).map(word).collect::<Option<Vec<_>>>()
        };
        let Some(decimal) = read(10) else { return };
        let is_code = |words: &[u32]| verify(words).is_ok();
        let has_errors = self.report.has_errors();
        let are_bytes = has_errors && decimal.iter().all(|&word| word <= 255);
        if (are_bytes || is_code(&decimal)) && !read(16).is_some_and(|hex| is_code(&hex)) {
            let error = Diagnostic::unplaced(format!(
                "`{}` looks like decimal numbers, not hex",
                self.name
            ))
            .with_help(IN_HEX);
            self.report.replace_all(if has_errors {
                error
            } else {
                Diagnostic { severity: Severity::Warning, ..error }
            });
        }
    }
}

fn is_decimal(field: &str) -> bool {
    field.bytes().all(|digit| digit.is_ascii_digit())
}

pub(crate) fn read_bin(
    name: &str,
    bytes: &[u8],
    size: WordSize,
    report: &mut Report,
) -> Option<Vec<Integer>> {
    // Code with two digits in a row would fault, since no digit is an opcode.
    let text = decode(bytes.get(..limits::SOURCE_BYTES).unwrap_or(bytes)).text;
    let is_text = bytes.len() >= 5
        && !bytes[..2].contains(&0)
        && text.as_bytes().windows(2).any(|pair| pair.iter().all(u8::is_ascii_hexdigit));
    if let Some(error) = foreign_format(name, &text) {
        report.fail(error)
    } else if holds_private_key(&text) {
        report.fail(Diagnostic::private_key(name))
    } else if is_text && is_hex_text(&text) {
        report.fail(mistaken(name, "hex text, not binary bytecode", "hex"))
    } else {
        words_of(name, bytes, size, report)
    }
}

/// The little-endian words of a binary file.
fn words_of(name: &str, bytes: &[u8], size: WordSize, report: &mut Report) -> Option<Vec<Integer>> {
    if bytes.starts_with(&MAGIC) {
        return report.fail(mistaken(name, "an image", "image"));
    }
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
        let message =
            format!("`{name}` has {length}, which is not a whole number of `{size}` words");
        return report.fail(
            Diagnostic::unplaced(message)
                .with_help("check the word size, and that the file is whole"),
        );
    }
    let word = |bytes: &[u8]| {
        size.wrap(bytes.iter().rev().fold(0, |word, &byte| word << 8 | i64::from(byte))).into()
    };
    Some(bytes.chunks(width).map(word).collect())
}
