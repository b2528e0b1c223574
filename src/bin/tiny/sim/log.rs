//! The file of `--inputs`: a row for each tick, with inputs and expected values.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use super::header::{Header, Match, Names, shown, text};
use super::signal::{Role, Signal};
use super::{dialect, number};
use crate::exit::Exit;
use crate::load::{self, unreadable};
use crate::render;

pub struct Log {
    name: String,
    reader: csv::Reader<Box<dyn Read>>,
    header: Header,
    columns: Vec<Column>,
    /// Whether every tick's row has something in it. If not, an empty row may be a tick too.
    has_full_rows: bool,
    /// The column `tick`, until it has had its one warning.
    tick_column: Option<usize>,
    last_tick: Option<i64>,
    /// The cells in the first row of values. Some loggers end each such row with a separator.
    first_width: Option<usize>,
    record: csv::ByteRecord,
    row: u64,
}

/// A column that is in use.
struct Column {
    place: usize,
    signal: usize,
    is_input: bool,
    /// What the present row expects.
    expected: Option<i64>,
}

impl Log {
    pub fn open(path: &Path, signals: &[Signal]) -> Result<Self, Exit> {
        let (name, file) = load::open(path)?;
        let (start, whole) = dialect::decode(file).map_err(|error| unreadable(&name, &error))?;
        if start.starts_with(b"PK\x03\x04") {
            return Err(Exit::BadFile.because(
                &format!("`{name}` is a workbook or an archive"),
                Some("save the sheet as CSV"),
            ));
        }
        let names = Names::of(signals);
        let header =
            Header::find(&start, &names).ok_or_else(|| unreadable(&name, &"it is empty"))?;
        let tick_column = header.titles.iter().position(|title| title.eq_ignore_ascii_case("tick"));
        let mut log = Self {
            name,
            reader: dialect::reader(whole, header.delimiter),
            has_full_rows: tick_column.is_some(),
            tick_column,
            last_tick: None,
            first_width: None,
            header,
            columns: Vec::new(),
            record: csv::ByteRecord::new(),
            row: 0,
        };
        log.skip_titles(&names)?;
        log.assign_columns(signals, &names)?;
        Ok(log)
    }

    /// Reads up to the header. It refuses to pass over what may be an earlier table.
    fn skip_titles(&mut self, names: &Names<'_>) -> Result<(), Exit> {
        let mut earlier_header = None;
        while self.read_record()? && self.row < self.header.row {
            let mut cells = self.record.iter().map(text);
            let is_field = |cell: Cow<'_, str>| !matches!(names.find(&cell), Match::None);
            if cells.clone().any(is_field) {
                earlier_header = Some(self.row);
            } else if let Some(row) = earlier_header
                && cells.any(|cell| number::parse(&cell).is_ok())
            {
                let message = format!(
                    "{}: this names fields, and so does row {row}, which has values under it",
                    self.header_place()
                );
                return Err(Exit::BadFile.because(&message, Some("keep one table in the file")));
            }
        }
        Ok(())
    }

    fn assign_columns(&mut self, signals: &[Signal], names: &Names<'_>) -> Result<(), Exit> {
        let mut column_of = vec![None; signals.len()];
        let mut unknown = Vec::new();
        for (place, title) in self.header.titles.iter().enumerate() {
            let refuse = |cause: String, help| {
                Exit::BadFile.because(
                    &format!("{}, {}: {cause}", self.header_place(), self.header.column(place)),
                    Some(help),
                )
            };
            let signal = match names.find(title) {
                Match::Signal(signal) => signal,
                Match::Ambiguous(first, second) => {
                    let cause = format!(
                        "it could be `{}` or `{}`",
                        signals[first].name, signals[second].name
                    );
                    return Err(refuse(cause, "spell it in the field's own case"));
                }
                Match::None => {
                    unknown.push(place);
                    continue;
                }
            };
            if let Some(earlier) = column_of[signal].replace(place) {
                return Err(refuse(
                    format!("{} is `{}` too", self.header.column(earlier), signals[signal].name),
                    "remove one",
                ));
            }
        }
        for (signal, Signal { name, role, .. }) in signals.iter().enumerate() {
            // With one column for a field that is both an input and an output, that is the input.
            if matches!(role, Role::Input | Role::Held)
                && column_of[signal].is_none()
                && name.starts_with("old(")
                && let Match::Signal(output) =
                    names.find(&name["old(".len()..].replacen(')', "", 1))
            {
                column_of[signal] = column_of[output].take();
            }
        }
        for (signal, place) in column_of.iter().enumerate() {
            match (*place, signals[signal].role) {
                (None, _) => {}
                (Some(place), Role::Held) => {
                    render::note(&format!("`--set` overrides {}", self.header.column(place)))
                }
                (Some(place), role) => self.columns.push(Column {
                    place,
                    signal,
                    is_input: role == Role::Input,
                    expected: None,
                }),
            }
        }
        self.columns.sort_by_key(|column| column.place);
        self.has_full_rows |= self.columns.iter().any(|column| column.is_input);
        for place in unknown
            .into_iter()
            .filter(|&place| !self.header.titles[place].eq_ignore_ascii_case("tick"))
        {
            if let Some(signal) = names.nearest(&self.header.titles[place]) {
                let column = self.header.column(place);
                let name = &signals[signal].name;
                render::warning(&format!(
                    "{}, {column} is ignored; if it is meant for `{name}`, give it that name",
                    self.header_place()
                ));
            }
        }
        if column_of.iter().all(Option::is_none)
            && signals.iter().all(|signal| signal.role != Role::Input)
        {
            let help = "head a column with the name of an input, a state or an output";
            return Err(Exit::BadFile.because(
                &format!("no column of `{}` has the name of a field", self.name),
                Some(help),
            ));
        }
        Ok(())
    }

    pub fn has_column(&self, signal: usize) -> bool {
        self.columns.iter().any(|column| column.signal == signal)
    }

    pub fn has_expectations(&self) -> bool {
        self.columns.iter().any(|column| !column.is_input)
    }

    pub fn header_place(&self) -> String {
        format!("`{}`, row {}", self.name, self.header.row)
    }

    pub fn row_place(&self) -> String {
        format!("`{}`, row {}", self.name, self.row)
    }

    fn read_record(&mut self) -> Result<bool, Exit> {
        let has_read = self
            .reader
            .read_byte_record(&mut self.record)
            .map_err(|error| unreadable(&self.name, &error))?;
        self.row = dialect::row(&self.reader);
        Ok(has_read)
    }

    /// Sets the `values` of the inputs from the next row, and returns whether there is one.
    pub fn read_row(&mut self, signals: &[Signal], values: &mut [i64]) -> Result<bool, Exit> {
        let previous = self.row;
        loop {
            if !self.read_record()? {
                return Ok(false);
            }
            // The reader skips blank lines. So in a file of one column, this is a missing value, as in `""`.
            let is_only_cell = self.header.titles.len() == 1
                && self.record.len() == 1
                && self.record[0].is_empty();
            if is_only_cell || self.record.iter().any(|cell| !text(cell).is_empty()) {
                break;
            }
        }
        self.first_width.get_or_insert(self.record.len());
        self.check_shape(previous)?;
        self.watch_ticks();
        for index in 0..self.columns.len() {
            let Column { place, signal, is_input, .. } = self.columns[index];
            let cell = text(self.record.get(place).unwrap_or_default());
            let refuse = |cause: &str| {
                Exit::BadFile.because(
                    &format!("{}, {}: {cause}", self.row_place(), self.header.column(place)),
                    None,
                )
            };
            let value = match &*cell {
                "" if is_input => return Err(refuse("it is empty, and an input needs a value")),
                "" => None,
                text => Some(
                    signals[signal]
                        .parse(text)
                        .map_err(|cause| refuse(&format!("`{}` {cause}", shown(text))))?,
                ),
            };
            match value {
                Some(value) if is_input => values[signal] = value,
                expected => self.columns[index].expected = expected,
            }
        }
        Ok(true)
    }

    /// Warns of the first row that is not the tick after the last.
    fn watch_ticks(&mut self) {
        let Some(place) = self.tick_column else { return };
        let tick = text(self.record.get(place).unwrap_or_default()).parse::<i64>().ok();
        if let Some((last, tick)) = self.last_tick.zip(tick)
            && last.checked_add(1) != Some(tick)
        {
            render::warning(&format!(
                "{}: `tick` goes from {last} to {tick}, but each row is run as one tick",
                self.row_place()
            ));
            self.tick_column = None;
        }
        self.last_tick = tick;
    }

    /// Refuses a row whose cells may not be where they seem to be.
    fn check_shape(&self, previous_row: u64) -> Result<(), Exit> {
        let width = self.header.titles.len();
        // A row may stop after the last column that is in use.
        let least_width =
            self.columns.last().map_or(width, |column| width.min(column.place.max(1) + 1));
        let mut cells = self.record.iter();
        let too_wide = || format!("it has {} cells, and the header has {width}", self.record.len());
        let (cause, help) = if self.row > previous_row + 1 && !self.has_full_rows {
            (
                "the empty row above it could be a tick that expects nothing, or no tick".into(),
                "remove it, or add a column `tick`",
            )
        } else if self.columns.last().is_some_and(|column| column.place >= self.record.len()) {
            (
                format!("it has {} of the header's {width} cells", self.record.len()),
                "if the log was cut off, remove this row",
            )
        } else if cells.clone().skip(width).any(|cell| !text(cell).is_empty()) {
            (too_wide(), "quote each cell that holds the separator")
        } else if self.record.len() > width.max(self.first_width.unwrap_or(0)) {
            (too_wide(), "remove the separator at its end, or quote each cell that holds one")
        } else if self.row > previous_row + 1
            && cells.any(|cell| swallows_rows(cell, self.header.delimiter, least_width))
        {
            (
                format!(
                    "a quote that opens in row {} takes in the rows after it",
                    previous_row + 1
                ),
                "close the quote, or remove it",
            )
        } else {
            return Ok(());
        };
        Err(Exit::BadFile.because(&format!("{}: {cause}", self.row_place()), Some(help)))
    }

    /// Reports the first value that is not what the present row expects.
    pub fn compare(&self, tick: u64, signals: &[Signal], values: &[i64]) -> Result<(), Exit> {
        for column in &self.columns {
            let found = values[column.signal];
            if let Some(expected) = column.expected.filter(|&expected| expected != found) {
                let signal = &signals[column.signal];
                let place = format!("{}, {}", self.row_place(), self.header.column(column.place));
                let [expected, found] = [expected, found].map(|value| signal.spell(value));
                return Err(Exit::BadFile.because(
                    &format!("{place}: expected {expected}, but tick {tick} gives {found}"),
                    None,
                ));
            }
        }
        Ok(())
    }

    /// At the end of the file, after so many rows.
    pub fn check_length(&self, rows: u64, wanted: Option<u64>) -> Result<(), Exit> {
        let cause = match wanted {
            _ if rows == 0 => "has no rows under its header".into(),
            Some(ticks) => format!("ends after {rows} of the {ticks} ticks"),
            None => return Ok(()),
        };
        Err(Exit::BadFile.because(&format!("`{}` {cause}", self.name), None))
    }
}

/// Whether a cell of several lines has a whole row among its later ones.
fn swallows_rows(cell: &[u8], delimiter: u8, width: usize) -> bool {
    let mut later_lines = cell.split(|&byte| byte == b'\n').skip(1);
    later_lines.any(|line| line.split(|&byte| byte == delimiter).count() >= width)
}
