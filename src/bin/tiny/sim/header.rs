//! Finds the row of a CSV file that names its columns, and the signal that each names.

use std::cmp::Reverse;
use std::collections::HashMap;

use tiny_vm::__private::command::escaped;

use super::dialect;
use super::signal::Signal;

const DELIMITERS: [u8; 4] = *b",;\t|";
/// How many rows may stand above the header.
const MOST_TITLE_ROWS: usize = 200;

pub struct Header {
    pub delimiter: u8,
    pub row: u64,
    pub titles: Vec<String>,
}

/// The signals by their names, and by those in lower case.
pub struct Names<'a> {
    signals: &'a [Signal],
    by_lower_case: HashMap<String, Vec<usize>>,
}

/// What a column's title is.
pub enum Match {
    Signal(usize),
    /// Two signals differ from it only in their case.
    Ambiguous(usize, usize),
    None,
}

impl<'a> Names<'a> {
    pub fn of(signals: &'a [Signal]) -> Self {
        let mut by_lower_case = HashMap::<_, Vec<_>>::new();
        for (place, signal) in signals.iter().enumerate() {
            by_lower_case.entry(signal.name.to_lowercase()).or_default().push(place);
        }
        Self { signals, by_lower_case }
    }

    pub fn find(&self, title: &str) -> Match {
        // NumPy starts its header with a `#`.
        let name: String = title.trim_start_matches('#').split_whitespace().collect();
        let alike = self.by_lower_case.get(&name.to_lowercase()).map_or(&[][..], Vec::as_slice);
        match (alike.iter().find(|&&place| self.signals[place].name == name), alike) {
            (Some(&place), _) | (None, &[place]) => Match::Signal(place),
            (None, &[first, second, ..]) => Match::Ambiguous(first, second),
            (None, []) => Match::None,
        }
    }

    /// A signal that a title is nearly the name of, as `Speed (rpm)` or `sped` is of `speed`.
    pub fn nearest(&self, title: &str) -> Option<usize> {
        let letters =
            |text: &str| text.to_lowercase().replace(|sign: char| !sign.is_alphanumeric(), "");
        let whole = letters(title);
        let words: Vec<_> =
            title.split(|sign: char| !sign.is_alphanumeric()).map(letters).collect();
        let distance = |signal: &Signal| {
            let own = letters(&signal.name);
            let field = letters(signal.name.split('[').next().unwrap_or_default());
            let distance = strsim::damerau_levenshtein(&whole, &own);
            let is_slip =
                distance <= own.chars().count().min(9).div_ceil(4) && own.chars().count() > 2;
            let has_unit = field.len() > 2 && whole.starts_with(&field);
            (is_slip || has_unit || words.contains(&field)).then_some(distance)
        };
        let near = self
            .signals
            .iter()
            .enumerate()
            .filter_map(|(place, signal)| Some((distance(signal)?, place)));
        near.min().map(|(_, place)| place).filter(|_| !whole.is_empty())
    }
}

impl Header {
    /// The first of the rows that name the most signals. If none names any, it is the first that has text.
    pub fn find(start: &[u8], names: &Names<'_>) -> Option<Self> {
        let mut candidates = Vec::new();
        for delimiter in DELIMITERS {
            let mut reader = dialect::reader(start, delimiter);
            let mut record = csv::ByteRecord::new();
            for _ in 0..MOST_TITLE_ROWS {
                if !reader.read_byte_record(&mut record).unwrap_or(false) {
                    break;
                }
                let titles: Vec<_> = record.iter().map(|cell| text(cell).into_owned()).collect();
                if titles.iter().any(|title| !title.is_empty()) {
                    candidates.push(Self { delimiter, row: dialect::row(&reader), titles });
                }
            }
        }
        candidates.into_iter().min_by_key(|header| {
            let named =
                header.titles.iter().filter(|title| !matches!(names.find(title), Match::None));
            (Reverse(named.count()), header.row, Reverse(header.titles.len()))
        })
    }

    /// How messages name a column.
    pub fn column(&self, place: usize) -> String {
        format!("column {} (`{}`)", place + 1, shown(&self.titles[place]))
    }
}

/// A cell without the spaces around it, or the quotes that a space has hidden from the reader.
pub fn text(cell: &[u8]) -> std::borrow::Cow<'_, str> {
    let trim = |text| {
        str::trim_matches(text, |sign: char| {
            sign.is_whitespace() || matches!(sign, '"' | '\u{feff}')
        })
    };
    match str::from_utf8(cell) {
        Ok(text) => trim(text).into(),
        Err(_) => String::from_utf8_lossy(cell.trim_ascii()).into_owned().into(),
    }
}

/// Some text of a file, fit for a message.
pub fn shown(text: &str) -> String {
    escaped(crate::trace::clipped(text))
}
