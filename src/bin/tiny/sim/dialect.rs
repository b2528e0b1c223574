//! The text of a CSV file, whatever its encoding and its line ends.

use std::io::{self, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// How much of a file is searched for its header.
const START_BYTES: u64 = 1 << 20;

/// The start of some text, and then the whole of it. It is UTF-8, and each line ends in one line feed.
pub fn decode(mut file: Box<dyn Read>) -> io::Result<(Vec<u8>, Box<dyn Read>)> {
    let mut first = Vec::new();
    file.by_ref().take(2).read_to_end(&mut first)?;
    // A byte-order mark is left to the decoder.
    let encoding = match first[..] {
        [1..=255, 0] => Some(UTF_16LE),
        [0, 1..=255] => Some(UTF_16BE),
        _ => None,
    };
    let decoded =
        DecodeReaderBytesBuilder::new().encoding(encoding).build(Cursor::new(first).chain(file));
    let mut text = LineFeeds { inner: decoded, last: b'\n' };
    let mut start = Vec::new();
    text.by_ref().take(START_BYTES).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(text))))
}

pub fn reader<R: Read>(text: R, delimiter: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text)
}

/// The row that was read last, counting from 1 as a spreadsheet does.
pub fn row(reader: &csv::Reader<impl Read>) -> u64 {
    reader.position().line().saturating_sub(1).max(1)
}

/// Ends every line in one line feed, so that the rows can be counted.
struct LineFeeds<R> {
    inner: R,
    last: u8,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut kept = 0;
        while kept == 0 && !buffer.is_empty() {
            let count = self.inner.read(buffer)?;
            if count == 0 {
                buffer[0] = b'\n';
                let is_line_open =
                    !matches!(std::mem::replace(&mut self.last, b'\n'), b'\r' | b'\n');
                return Ok(is_line_open.into());
            }
            for place in 0..count {
                let byte = buffer[place];
                if [self.last, byte] != *b"\r\n" {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
                self.last = byte;
            }
        }
        Ok(kept)
    }
}
