//! Recognises the machines of other simulators, which would otherwise draw an error on every line.

use alloc::format;
use alloc::vec::Vec;

use super::field::Field;
use super::machine::Direction;
use super::notation;
use crate::diagnostics::diagnostic::Diagnostic;

const OUR_COLUMNS: &str = "write each transition on a line, as `state symbol next-state write L|R`";

/// The one error for a file that is not ours, if that is why it failed.
pub(super) fn foreign_format(lines: &[Vec<Field<'_>>]) -> Option<Diagnostic> {
    let with = |is_sign: &dyn Fn(&[Field<'_>]) -> bool| {
        lines.iter().find(|line| is_sign(line)).map(|line| line[0])
    };
    let starts =
        |signs: &[&str]| with(&|line| signs.iter().any(|sign| line[0].text.starts_with(sign)));
    let most = |is_sign: &dyn Fn(&[Field<'_>]) -> bool| {
        let count = lines.iter().filter(|line| is_sign(line)).count();
        if 2 * count > lines.len() { with(is_sign) } else { None }
    };
    let is_direction = |field: &Field<'_>| Direction::named(field.text).is_some();
    let is_ours = |line: &[Field<'_>]| {
        line[0].text.starts_with('.') || (line.len() == 5 && is_direction(&line[4]))
    };
    let is_morphetts = |line: &[Field<'_>]| {
        matches!(line, [_, _, _, way, _] | [_, _, _, way, _, _] if is_direction(way) || way.text == "*")
            && !is_ours(line)
    };
    let (place, format, note) = if let Some(place) = starts(&["<?xml", "<structure"]) {
        (place, "for JFLAP", "its `from`, `read`, `to`, `write` and `move` are our five columns")
    } else if let Some(place) = starts(&["table:"]) {
        (
            place,
            "for turingmachine.io",
            "its `blank` goes first in `.symbols`, and its `start state` in `.start`",
        )
    } else if let Some(place) = starts(&["init:", "accept:"]) {
        (
            place,
            "for turingmachinesimulator.com",
            "its `init` is our `.start`, `accept` is `.halt`, and `<` and `>` are `L` and `R`",
        )
    } else if let Some(place) = most(&is_morphetts) {
        (
            place,
            "for Morphett's simulator, with the columns `state symbol write direction next-state`",
            "its blank needs `.symbols _ …`; spell out each `*`, and each move that stays put",
        )
    } else if let Some(place) = most(&|line| notation::is_machine(line[0].text))
        && lines.len() > 1
    {
        let error = Diagnostic::error(place.span, "this file holds several machines");
        return Some(error.with_help("keep one, on one line, such as `1RB1LB_1LA1RZ`"));
    } else if lines.len() > 2 && !lines.iter().any(|line| is_ours(line) || line.len() == 5) {
        (
            lines[0][0],
            "in a format that Tiny does not read",
            "no line of it is a transition or a directive",
        )
    } else {
        return None;
    };
    Some(
        Diagnostic::error(place.span, format!("this is a machine {format}"))
            .with_note(note)
            .with_help(OUR_COLUMNS),
    )
}
