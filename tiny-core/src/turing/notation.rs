//! The standard notation for busy beavers, such as `1RB1LB_1LA1RZ`.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::field::{Field, bad_direction, warning};
use super::machine::{Direction, Machine, State, TapeSymbol, Transition};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::report::Report;
use crate::diagnostics::source::Span;

const MOST_STATES: usize = 26;
const MOST_SYMBOLS: usize = 10;
const HELP: &str =
    "the notation is `1RB1LB_1LA1RZ`: for each state and symbol, a digit, `L` or `R`, and a letter";

/// Whether a field that is too long for a name may be a whole machine.
pub(super) fn resembles(text: &str) -> bool {
    text.len() <= MOST_STATES * (3 * MOST_SYMBOLS + 1) && text.contains('_')
}

/// Whether the text is made of entries such as `1RB`, between any underscores.
pub(super) fn is_machine(text: &str) -> bool {
    let is_entry = |entry: &[u8]| matches!(entry, b"---" | [b'0'..=b'9', b'L' | b'R', b'A'..=b'Z']);
    let row = text.split(',').next().unwrap_or_default();
    !row.is_empty() && row.split('_').all(|state| state.as_bytes().chunks(3).all(is_entry))
}

/// Reads a line that starts with a machine. A published table has its results after it.
pub(super) fn parse_row(line: &[Field<'_>], report: &mut Report) -> Option<Machine> {
    if let Some(second) =
        line.get(1).filter(|second| is_machine(second.text) && second.text != "---")
    {
        let error =
            Diagnostic::error(line[0].span.to(second.span), "the standard notation has no spaces");
        return report.fail(error.with_help(HELP));
    }
    let machine =
        line[0].text.split(',').next().filter(|text| is_machine(text)).unwrap_or(line[0].text);
    parse(Field { text: machine, ..line[0] }, report)
}

fn parse(line: Field<'_>, report: &mut Report) -> Option<Machine> {
    let part = |start: usize, length: usize| {
        let from = line.span.start as usize + start;
        Field {
            text: &line.text[start..start + length],
            span: Span::new(line.span.origin, from..from + length),
        }
    };
    let rows: Vec<_> = line.text.split('_').collect();
    let states = rows.len();
    let symbols = rows[0].len() / 3;
    if !line.text.is_ascii() || !(1..=MOST_SYMBOLS).contains(&symbols) || states > MOST_STATES {
        return report.fail(
            Diagnostic::error(line.span, "this is neither a transition nor the standard notation")
                .with_help(HELP),
        );
    }

    let halt = State(states);
    let mut machine = Machine {
        states: ('A'..='Z').take(states).map(String::from).chain(["halt".into()]).collect(),
        symbols: ('0'..='9').take(symbols).map(String::from).collect(),
        halting: alloc::vec![halt],
        ..Machine::default()
    };
    let mut start = 0;
    for (state, row) in rows.iter().enumerate() {
        if row.len() != 3 * symbols {
            let message = format!(
                "this state has {} characters, where {symbols} symbols need {}",
                row.len(),
                3 * symbols
            );
            return report
                .fail(Diagnostic::error(part(start, row.len()).span, message).with_help(HELP));
        }
        for read in 0..symbols {
            let at = start + 3 * read;
            let stay = Transition {
                state: State(state),
                read: TapeSymbol(read),
                next: halt,
                write: TapeSymbol(read),
                direction: Direction::Right,
                span: part(at, 3).span,
            };
            let entry = if part(at, 3).text == "---" {
                Some(stay)
            } else {
                entry([0, 1, 2].map(|place| part(at + place, 1)), stay, symbols, report)
            };
            // Each pair comes once, so none is refused.
            entry.and_then(|entry| machine.add(entry).ok());
        }
        start += row.len() + 1;
    }
    Some(machine)
}

/// `halting` is the entry's transition if it did nothing but halt.
fn entry(
    [write, direction, next]: [Field<'_>; 3],
    halting: Transition,
    symbols: usize,
    report: &mut Report,
) -> Option<Transition> {
    let write =
        write.text.parse().ok().filter(|&symbol| symbol < symbols).map(TapeSymbol).or_else(|| {
            let error =
                Diagnostic::error(write.span, format!("undeclared symbol `{}`", write.text));
            report.fail(error.with_help(format!("the symbols are the digits 0 to {}", symbols - 1)))
        });
    let letter = next;
    let direction =
        Direction::named(direction.text).or_else(|| report.fail(bad_direction(direction)));
    let next = ('A'..='Z')
        .position(|letter| next.text.to_ascii_uppercase().starts_with(letter))
        .map(State)
        .or_else(|| {
            report.fail(
                Diagnostic::error(next.span, format!("`{}` is not a state", next.text))
                    .with_help("states are letters, from `A`"),
            )
        });
    if next? >= halting.next && !["Z", "H"].contains(&&*letter.text.to_ascii_uppercase()) {
        let states = crate::diagnostics::wording::counted(halting.next.0, "state");
        let message = format!("`{}` is past the machine's {states}, so it halts", letter.text);
        report.add(warning(letter.span, message).with_help(
            "put `_` between the states, and check that none is missing; to halt, write `Z`",
        ));
    }
    Some(Transition {
        write: write?,
        direction: direction?,
        next: next?.min(halting.next),
        ..halting
    })
}
