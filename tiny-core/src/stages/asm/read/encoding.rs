//! Turns a text file, however it was saved, into a string with `\n` line ends.

use alloc::string::String;

use crate::machine::verify;

/// A file's text.
pub(crate) struct DecodedText {
    pub(crate) text: String,
    /// Whether some bytes were no Unicode. Each is now U+FFFD, which is harmless in a comment.
    pub(crate) lossy: bool,
}

type Unit<const N: usize, T> = fn([u8; N]) -> T;

pub(crate) fn decode(bytes: &[u8]) -> DecodedText {
    let mut decoded = DecodedText { text: String::with_capacity(bytes.len()), lossy: false };
    match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => decoded.utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => decoded.utf32(rest, u32::from_be_bytes),
        [0xff, 0xfe, rest @ ..] => decoded.utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => decoded.utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => decoded.utf8(rest),
        // Without a mark, UTF-16 shows in the zero half of the first character, which is ASCII.
        [1..=0x7f, 0, ..] if bytes.len().is_multiple_of(2) => {
            decoded.utf16(bytes, u16::from_le_bytes)
        }
        [0, 1..=0x7f, ..] if bytes.len().is_multiple_of(2) => {
            decoded.utf16(bytes, u16::from_be_bytes)
        }
        _ => decoded.utf8(bytes),
    }
    if decoded.text.contains('\r') {
        decoded.text = decoded.text.replace("\r\n", "\n").replace('\r', "\n");
    }
    decoded
}

impl DecodedText {
    fn utf8(&mut self, bytes: &[u8]) {
        // A no-break space in the Windows and ISO code pages, and in Mac OS Roman.
        let blank = |byte| matches!(byte, 0xa0 | 0xca);
        for chunk in bytes.utf8_chunks() {
            self.text.push_str(chunk.valid());
            for &byte in chunk.invalid() {
                self.lossy = true;
                self.text.push(if blank(byte) { '\u{a0}' } else { char::REPLACEMENT_CHARACTER });
            }
        }
    }

    fn utf16(&mut self, bytes: &[u8], unit: Unit<2, u16>) {
        let (units, odd) = bytes.as_chunks();
        let characters = char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok);
        self.extend(characters.chain(odd.first().map(|_| None)));
    }

    fn utf32(&mut self, bytes: &[u8], unit: Unit<4, u32>) {
        let (units, odd) = bytes.as_chunks();
        let characters = units.iter().copied().map(unit).map(char::from_u32);
        self.extend(characters.chain(odd.first().map(|_| None)));
    }

    fn extend(&mut self, characters: impl Iterator<Item = Option<char>>) {
        for character in characters {
            self.lossy |= character.is_none();
            self.text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
        }
    }
}

/// White space, the invisible marks that editors leave, and the end-of-file mark of DOS.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(
            character,
            '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\x1a'
        )
}

/// Whether a file that failed to read as text is more likely bytecode.
pub(crate) fn looks_binary(bytes: &[u8], text: &str) -> bool {
    // A stray control character does not make a long file binary; one in twenty does.
    let controls = text.chars().filter(|&c| c.is_control() && !is_blank(c) && c != '\x1b').count();
    controls * 20 > text.len() || verify(bytes).is_ok()
}

/// A name in Unicode's form C, as rustc has it, so that names which look alike are one.
#[cfg(feature = "asm")]
pub(crate) fn composed(name: &str) -> String {
    unicode_normalization::UnicodeNormalization::nfc(name).collect()
}
