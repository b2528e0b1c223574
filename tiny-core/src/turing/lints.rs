//! Warns of a table that is well formed, yet probably not what was meant. Declaring a name settles it.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::field::{Field, warning};
use crate::diagnostics::report::Report;
use crate::diagnostics::wording::nearest;

/// A transition's state, symbol, next state and written symbol.
pub(super) type Columns<'a> = [Field<'a>; 4];

/// What the directives say outright.
#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub(super) states: bool,
    pub(super) symbols: bool,
    pub(super) halting: bool,
}

fn sounds_final(state: &str) -> bool {
    const WITHIN: [&str; 14] = [
        "halt", "acc", "rej", "done", "stop", "end", "fin", "exit", "err", "fail", "succ", "true",
        "false", "yes",
    ];
    let state = state.to_ascii_lowercase();
    WITHIN.iter().any(|word| state.contains(word))
        || ["h", "z", "qa", "qr", "qf", "qh", "no", "ok"].contains(&&*state)
}

pub(super) fn warn(rows: &[Columns<'_>], declared: Declared, report: &mut Report) {
    let column = |place: usize| rows.iter().map(|row| row[place].text).collect::<BTreeSet<_>>();
    let working = column(0);
    let read = column(1);
    let is_state = |name| working.contains(name) || sounds_final(name);
    let goes_nowhere = !rows.iter().any(|row| is_state(row[2].text));
    let is_symbol = |name| name == "0" || read.contains(name);
    let swapped = rows.iter().find(|[.., next, write]| {
        is_state(write.text)
            && !is_symbol(write.text)
            && !is_state(next.text)
            && (goes_nowhere || is_symbol(next.text))
    });
    if let Some([.., next, write]) = swapped
        && !declared.symbols
    {
        let message = format!(
            "this goes to a state `{}` and writes `{}`: the two columns may be swapped",
            next.text, write.text
        );
        return report.add(warning(next.span.to(write.span), message).with_help("a transition is `state symbol next-state write L|R`; if it is right, declare the `.symbols`"));
    }
    if !declared.symbols {
        warn_of_symbols(rows, report);
    }
    if !declared.states && !declared.halting {
        warn_of_dead_ends(rows, &working, report);
    }
}

fn warn_of_symbols(rows: &[Columns<'_>], report: &mut Report) {
    let symbols = || rows.iter().flat_map(|&[_, read, _, write]| [read, write]);
    let is_only_letter = |name| {
        symbols().all(|other| other.text == name || !other.text.contains(char::is_alphabetic))
    };
    let blanks = ["_", "□", "␣", "⊔", "blank", "B"]
        .into_iter()
        .filter(|&name| name != "B" || is_only_letter(name));
    if let Some(blank) =
        blanks.filter_map(|name| symbols().find(|symbol| symbol.text == name)).next()
    {
        let others: BTreeSet<_> =
            symbols().map(|symbol| symbol.text).filter(|&name| name != blank.text).collect();
        let shown: Vec<_> =
            others.iter().copied().take(20).chain(others.iter().nth(20).map(|_| "…")).collect();
        let help = format!(
            "to make it the blank, add `.symbols {} {}`; the blank comes first",
            blank.text,
            shown.join(" ")
        );
        report.add(
            warning(
                blank.span,
                format!("`{}` is an ordinary symbol here, and the blank is `0`", blank.text),
            )
            .with_help(help),
        );
    }
    if let Some(star) = symbols().find(|symbol| symbol.text == "*") {
        let help = "write a transition for each symbol, with the symbol to write; or, if `*` is one, list it in `.symbols`";
        report.add(
            warning(
                star.span,
                "`*` is an ordinary symbol here: it means neither \"any\" nor \"keep\"",
            )
            .with_help(help),
        );
    }
}

/// A state with no transitions halts, so a mistyped one ends the run early.
fn warn_of_dead_ends(rows: &[Columns<'_>], working: &BTreeSet<&str>, report: &mut Report) {
    let mut seen = BTreeSet::new();
    let ends: Vec<_> = rows
        .iter()
        .map(|row| row[2])
        .filter(|next| !working.contains(next.text) && seen.insert(next.text))
        .collect();
    if ends.iter().any(|end| end.text.eq_ignore_ascii_case("halt")) {
        return;
    }
    let letters = |name: &str| name.chars().filter(|c| !c.is_ascii_digit()).collect::<String>();
    for end in ends.iter().filter(|end| !sounds_final(end.text)).take(crate::limits::DIAGNOSTICS) {
        // `q3` after `q2` is not a slip.
        let meant = nearest(end.text, working.iter().copied())
            .filter(|&near| letters(near) != letters(end.text));
        let help = match meant {
            Some(meant) => {
                format!("did you mean `{meant}`? If it should halt, list it under `.halt`")
            }
            None if end.text == "*" => "name the state: `*` does not mean the same one".into(),
            None if ends.len() > 1 => {
                "list the halting states under `.halt`, and a mistyped one becomes an error".into()
            }
            None => continue,
        };
        report.add(
            warning(
                end.span,
                format!("`{}` has no transitions, so the machine halts in it", end.text),
            )
            .with_help(help),
        );
    }
}
