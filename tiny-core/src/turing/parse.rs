//! Splits `.tm` files and tapes into fields, and picks the notation.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::field::Field;
use super::foreign::foreign_format;
use super::machine::{Direction, Machine, TapeSymbol};
use super::notation;
use super::table::{self, TRANSITION_HELP};
use crate::diagnostics::diagnostic::{Diagnostic, Diagnostics};
use crate::diagnostics::report::Report;
use crate::diagnostics::source::range_in;
use crate::diagnostics::source::{Origin, Span};
use crate::diagnostics::wording::{brief, choices, escaped};
use crate::limits;
use crate::stages::asm::read::encoding::{composed, decode, is_blank};
use crate::stages::asm::read::lexer::not_unicode;

/// Bytes of a `.tm` file, and likewise of a tape.
const MOST_BYTES: usize = 1 << 20;

fn fields<'a>(line: &'a str, file: &'a str, origin: Origin) -> impl Iterator<Item = Field<'a>> {
    line.split(is_blank).filter(|text| !text.is_empty()).map(move |text| {
        let start = range_in(file, text).start;
        Field { text, span: Span::new(origin, start..start + text.len()) }
    })
}

fn within_limit(name: &str, bytes: &[u8]) -> Result<(), Diagnostics> {
    let over =
        || Diagnostic::unplaced(format!("`{name}` is over the limit of {} MiB", MOST_BYTES >> 20));
    if bytes.len() <= MOST_BYTES { Ok(()) } else { Err(over().into()) }
}

impl Machine {
    /// Reads a `.tm` file, in any of the encodings that files come in. Messages call it `name`.
    ///
    /// # Errors
    ///
    /// The mistakes in the file.
    pub fn parse(name: &str, source: impl AsRef<[u8]>) -> Result<Self, Diagnostics> {
        let name = &escaped(name);
        within_limit(name, source.as_ref())?;
        let file = decode(source.as_ref());
        let mut report = Report::default();
        let origin = report.sources.add(name, file.text.as_str().into());
        let code = file.text.lines().map(|line| line.split(';').next().unwrap_or_default());
        let lines = code.map(|line| fields(line, &file.text, origin).collect::<Vec<_>>());
        let lines: Vec<_> = lines.filter(|line| !line.is_empty()).collect();
        lines.iter().flatten().for_each(|field| check_spelling(field, file.lossy, &mut report));

        let machine = match &lines[..] {
            _ if report.has_errors() => None,
            [] => report.fail(
                Diagnostic::unplaced(format!("`{name}` holds no machine"))
                    .with_help(TRANSITION_HELP),
            ),
            [line] if is_notation(line) => notation::parse_row(line, &mut report),
            _ => Some(table::parse(&lines, &mut report)),
        };
        if let Some(error) = report.has_errors().then(|| foreign_format(&lines)).flatten() {
            report.replace_all(error);
        }
        let warnings = report.finish()?;
        Ok(Self { sources: report.sources, warnings, ..machine.unwrap_or_default() })
    }

    /// Reads symbol names with spaces between them.
    pub(super) fn parse_tape(&self, tape: &str) -> Result<Vec<TapeSymbol>, Diagnostics> {
        within_limit("<tape>", tape.as_bytes())?;
        let mut report = Report::default();
        let origin = report.sources.add("<tape>", tape.into());
        let known: BTreeMap<_, _> = self.symbols.iter().map(String::as_str).zip(0..).collect();
        // A shell and an editor may spell one letter in two ways.
        let alike: BTreeMap<_, _> =
            known.iter().map(|(name, &symbol)| (composed(name), symbol)).collect();
        let symbols = fields(tape, tape, origin).filter_map(|Field { text, span }| {
            match known.get(text).or_else(|| alike.get(&composed(text))) {
                Some(&symbol) => Some(TapeSymbol(symbol)),
                None if report.is_full() => None,
                None => {
                    let is_run_together = text
                        .chars()
                        .all(|letter| known.contains_key(&*letter.encode_utf8(&mut [0; 4])));
                    let help = if is_run_together {
                        "put spaces between the symbols".into()
                    } else {
                        choices(text, "symbols", self.symbols.iter().map(String::as_str))
                    };
                    let message = format!("unknown symbol `{}` on the tape", brief(text));
                    report.fail(Diagnostic::error(span, message).with_help(help))
                }
            }
        });
        let symbols = symbols.collect();
        report.finish().map(|_| symbols)
    }
}

fn is_notation(line: &[Field<'_>]) -> bool {
    match line {
        [only] => !only.text.starts_with('.'),
        [_, _, _, _, way] if Direction::named(way.text).is_some() => false,
        _ => notation::is_machine(line[0].text),
    }
}

fn check_spelling(field: &Field<'_>, lossy: bool, report: &mut Report) {
    if lossy && field.text.contains(char::REPLACEMENT_CHARACTER) {
        report.add(not_unicode().at(field.span));
    } else if field.text.contains(char::is_control) {
        report.add(
            Diagnostic::error(field.span, "this holds a control character")
                .with_help("a `.tm` file is plain text"),
        );
    } else if field.text.chars().count() > limits::NAME_LENGTH && !notation::resembles(field.text) {
        let message = format!("this name has more than {} characters", limits::NAME_LENGTH);
        report.add(Diagnostic::error(field.span, message).with_help("shorten it"));
    }
}
