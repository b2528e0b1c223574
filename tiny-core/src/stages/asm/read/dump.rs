//! Reads what `od`, `xxd` and `hexdump` print: whole, or not at all.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::encoding::is_blank;
use super::hex::fields;
use crate::diagnostics::source::range_in;
use crate::diagnostics::wording::brief;
use crate::limits;
use crate::machine::verify;

/// Its `Err` is a piece of the dump's text, and what is wrong there.
type Read<'a, T> = Result<T, (&'a str, String)>;

fn flaw<T>(place: &str, message: impl Into<String>) -> Read<'_, T> {
    Err((place, message.into()))
}

/// The order of the bytes within a group of digits.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    AsWritten,
    Reversed,
}

struct Row<'a> {
    address: &'a str,
    groups: Vec<&'a str>,
    has_text: bool,
    /// The orders that its column of text agrees with, if it has one.
    shown_in: Vec<Order>,
    /// The `*` before it, which stands for copies of the row before that.
    star: Option<&'a str>,
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|digit| digit.is_ascii_hexdigit())
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines()
        .filter(|line| fields(line).next().is_some())
        .map(|line| line.trim_matches(is_blank))
}

/// The address that a line starts with, whether a colon follows it, and the rest.
fn split_address(line: &str) -> Option<(&str, bool, &str)> {
    let (address, rest) =
        line.split_at(line.find(|c| c == ':' || is_blank(c)).unwrap_or(line.len()));
    let after_colon = rest.strip_prefix(':');
    let digits = after_colon.and(address.strip_prefix("0x")).unwrap_or(address);
    is_digits(digits).then_some((digits, after_colon.is_some(), after_colon.unwrap_or(rest)))
}

fn append(bytes: &mut Vec<u8>, group: &str, order: Order) {
    let start = bytes.len();
    bytes.extend(
        (0..group.len() / 2).filter_map(|at| u8::from_str_radix(&group[2 * at..][..2], 16).ok()),
    );
    if order == Order::Reversed {
        bytes[start..].reverse();
    }
}

/// Whether `column` shows these bytes as text. Editors strip and squeeze its spaces.
fn shows(column: &str, bytes: &[u8]) -> bool {
    let shown = || {
        bytes
            .iter()
            .filter(|&&byte| byte != b' ')
            .map(|&byte| if byte.is_ascii_graphic() { byte.into() } else { '.' })
    };
    let bare = [('|', '|'), ('>', '<')]
        .map(|(open, close)| column.strip_prefix(open)?.strip_suffix(close));
    bare.into_iter()
        .flatten()
        .chain([column])
        .any(|text| text.chars().filter(|&c| !is_blank(c)).eq(shown()))
}

impl<'a> Row<'a> {
    fn read(line: &'a str, star: Option<&'a str>) -> Read<'a, Self> {
        let Some((address, _, mut rest)) = split_address(line) else {
            return flaw(line, "this line of the dump has no address");
        };
        let mut row =
            Self { address, groups: Vec::new(), has_text: false, shown_in: Vec::new(), star };
        let mut readings = [(Order::AsWritten, Vec::new()), (Order::Reversed, Vec::new())];
        let mut all = fields(rest);
        while rest.contains(|c| !is_blank(c)) {
            // Text that starts as a comment does has no field.
            let field = all.next().unwrap_or_default();
            let column = rest.trim_start_matches(is_blank);
            let is_apart = rest.chars().take_while(|&c| is_blank(c)).count() > 1;
            let is_group = is_digits(field) && matches!(field.len(), 2 | 4 | 8 | 16);
            let is_short = is_digits(field)
                && field.len().is_multiple_of(2)
                && row.groups.first().is_some_and(|first| field.len() < first.len());
            if (is_apart || !is_group) && column.len() <= readings[0].1.len() * 2 + 2 {
                row.shown_in.extend(
                    readings
                        .iter()
                        .filter(|(_, bytes)| shows(column, bytes))
                        .map(|&(order, _)| order),
                );
            }
            let is_text = !row.shown_in.is_empty();
            if !is_text && (is_group || is_short) {
                readings.iter_mut().for_each(|(order, bytes)| append(bytes, field, *order));
                row.groups.push(field);
                rest = &rest[range_in(rest, field).start + field.len()..];
            } else if is_text
                || (is_apart && !row.groups.is_empty() && column.starts_with(['|', '>', '.']))
            {
                // The text may be stale, since people edit the digits alone.
                row.has_text = true;
                break;
            } else if field.is_empty() {
                break;
            } else {
                return flaw(
                    field,
                    format!("`{}` is not a byte in hex, nor this line's text", brief(field)),
                );
            }
        }
        Ok(row)
    }

    fn size(&self) -> usize {
        self.groups.iter().map(|group| group.len() / 2).sum()
    }
}

/// Some text that has an address at the start of each line.
pub(super) struct Dump<'a> {
    text: &'a str,
    /// Whether a colon follows each address, as in `xxd`. The other tools end with a line that has
    /// only the length.
    has_colons: bool,
    word_bytes: usize,
}

impl<'a> Dump<'a> {
    /// `None` if the text is more likely plain hex words, each of so many bytes.
    pub(super) fn recognise(text: &'a str, word_bytes: usize) -> Option<Self> {
        let (address, has_colons, rest) = split_address(lines(text).next()?)?;
        let dump = Self { text, has_colons, word_bytes };
        let width = address.len();
        let has_column_of_addresses = || {
            lines(text).all(|line| {
                line == "*" || split_address(line).is_some_and(|(other, ..)| other.len() == width)
            })
        };
        let has_text = rest.ends_with(['|', '<']) && !rest.contains(';') && !rest.contains("//")
            || rest.contains("  |");
        // A dump starts at zero, and its addresses are wider or narrower than its groups of digits.
        let looks_like_address = address.starts_with('0')
            && fields(rest).all(|field| field.len() != width)
            && !rest.is_empty();
        // The tools print addresses of at least six digits, unless they are told otherwise.
        let has_usual_width = width >= 6;
        let could_be_word = width == 2 * word_bytes;

        let is_dump = if has_colons {
            true
        } else if width < 4 {
            false
        } else if has_usual_width && has_text && fields(rest).any(|field| !is_digits(field)) {
            true
        } else if has_usual_width && !could_be_word {
            looks_like_address && has_column_of_addresses()
        } else {
            // The first field may be a word of code, so the addresses must also add up.
            looks_like_address
                && has_column_of_addresses()
                && lines(text).nth(1).is_some()
                && (dump.bytes().is_ok() || lines(text).any(|line| line == "*"))
        };
        is_dump.then_some(dump)
    }

    /// The bytes of the file that was dumped.
    pub(super) fn bytes(&self) -> Read<'a, Vec<u8>> {
        let mut rows = Vec::new();
        let mut star = None;
        for line in lines(self.text) {
            match line {
                "*" => star = Some(line),
                _ => rows.push(Row::read(line, star.take())?),
            }
        }
        let (Some(first), Some(last)) = (rows.first(), rows.last()) else { return Ok(Vec::new()) };
        let has_lost_text = first.has_text
            && !last.has_text
            && last.groups.iter().any(|group| !group.trim_start_matches("20").is_empty());
        let is_closed = last.groups.is_empty()
            || (self.has_colons && !has_lost_text)
            || first.address.len() < 6
            || (!last.shown_in.is_empty() && last.size() < first.size().max(16));
        if star.is_some() || !is_closed {
            return flaw(
                star.unwrap_or(last.address),
                "the dump is cut off: its end is missing after this",
            );
        }
        let order = self.order(&rows)?;

        // `od` counts in octal unless it is told otherwise, and only the addresses can show which.
        let radices: &[u32] = if first.address.len() == 7 { &[8, 16, 10] } else { &[16, 10, 8] };
        let mut readings = radices.iter().map(|&radix| join(&rows, radix, order));
        let likeliest = readings.next().unwrap_or(Ok(Vec::new()));
        let mut others = readings.flatten();
        match (likeliest, rows.iter().find_map(|row| row.star)) {
            (Ok(bytes), Some(star))
                if first.address.len() == 7 && others.any(|other| other != bytes) =>
            {
                flaw(
                    star,
                    "the addresses may be octal or not, so it is unclear how many lines this stands for",
                )
            }
            (Ok(bytes), _) => Ok(bytes),
            (Err(error), _) => match (others.next(), others.next()) {
                (Some(bytes), other) if other.as_ref().is_none_or(|other| *other == bytes) => {
                    Ok(bytes)
                }
                _ => Err(error),
            },
        }
    }

    fn order(&self, rows: &[Row<'a>]) -> Read<'a, Order> {
        let groups = || rows.iter().flat_map(|row| row.groups.iter().copied());
        let Some(wide) = groups().find(|group| group.len() > 2) else {
            return Ok(Order::AsWritten);
        };
        let read = |order| {
            groups().fold(Vec::new(), |mut bytes, group| {
                append(&mut bytes, group, order);
                bytes
            })
        };
        let is_proved = |order| rows.iter().any(|row| row.shown_in == [order]);
        let is_code = |order| self.word_bytes == 1 && verify(&read(order)).is_ok();
        match (is_proved(Order::AsWritten), is_proved(Order::Reversed)) {
            _ if read(Order::AsWritten) == read(Order::Reversed) => Ok(Order::AsWritten),
            (true, false) => Ok(Order::AsWritten),
            (false, true) => Ok(Order::Reversed),
            // Each group of `od` and `hexdump` is a number, and here those are the words.
            (false, false) if !self.has_colons && wide.len() == 2 * self.word_bytes => {
                Ok(Order::Reversed)
            }
            // That is how `xxd` prints by default, and no other order makes a program.
            (false, false)
                if self.has_colons && is_code(Order::AsWritten) && !is_code(Order::Reversed) =>
            {
                Ok(Order::AsWritten)
            }
            _ => flaw(
                wide,
                format!("`{wide}` is a group of {} bytes, whose order is unclear", wide.len() / 2),
            ),
        }
    }
}

/// Each address must be the count of the bytes before it.
fn join<'a>(rows: &[Row<'a>], radix: u32, order: Order) -> Read<'a, Vec<u8>> {
    let mut bytes = Vec::new();
    let mut previous = 0..0;
    for row in rows {
        let address = usize::from_str_radix(row.address, radix).unwrap_or(usize::MAX);
        if row.star.is_some() && address > limits::SOURCE_BYTES {
            return flaw(
                row.address,
                format!("this address is over the limit of {} MiB", limits::SOURCE_BYTES >> 20),
            );
        }
        while row.star.is_some() && !previous.is_empty() && bytes.len() + previous.len() <= address
        {
            bytes.extend_from_within(previous.clone());
        }
        if address != bytes.len() {
            return flaw(
                row.address,
                format!(
                    "this address does not follow from the {} bytes before it: a part of the dump is missing, or is not in hex",
                    bytes.len()
                ),
            );
        }
        row.groups.iter().for_each(|group| append(&mut bytes, group, order));
        previous = address..bytes.len();
    }
    Ok(bytes)
}
