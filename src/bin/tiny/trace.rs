//! How `--trace` and `--dump` spell steps and cells.

use tiny_vm::__private::command::{Details, Integer, escaped};
use tiny_vm::{Step, Word};

/// With `--names`, the program whose names are used.
#[derive(Clone, Copy)]
pub struct Spelling<'a>(pub Option<Details<'a>>);

impl Spelling<'_> {
    /// Among names, a cell that a statement keeps for itself is `None`: the source has no such cell.
    pub fn cell<W: Word>(self, address: &W, value: &W) -> Option<String> {
        let Some(program) = self.0 else { return Some(format!("[{address}] = {value}")) };
        let cells = &program.linked.cells;
        let address = Integer::of_word(address);
        (!cells.is_hidden(&address)).then(|| format!("{} = {value}", cells.spell(&address)))
    }

    pub fn step<W: Word>(self, Step { offset, instruction, written, .. }: &Step<'_, W>) -> String {
        let (start, what) =
            match self.0.and_then(|program| Some((program, program.quote(*offset)?))) {
                Some((program, quote)) => {
                    let label = program.label_at(*offset);
                    let place = format!("{}:{:<4}", quote.file, quote.line);
                    let label = label.map_or(String::new(), |name| format!("{name}:"));
                    (format!("{place} {label:<10}"), clipped(quote.text))
                }
                None => (format!("{offset:>5}:"), instruction.to_string()),
            };
        match written {
            Some((address, value)) => {
                let result = self.cell(address, value).unwrap_or_else(|| format!("… {value}"));
                format!("{start} {what:<24} {result}")
            }
            None => format!("{start} {what}"),
        }
    }
}

/// Source on one line, with its spaces squeezed, and cut short if it is long.
pub fn clipped(source: &str) -> String {
    const MOST: usize = 100;
    let mut text = String::new();
    let mut in_quotes = false;
    for character in source.trim().chars().take(10 * MOST) {
        in_quotes ^= character == '"';
        match character {
            _ if in_quotes || !character.is_whitespace() => text.push(character),
            _ if text.ends_with(' ') => {}
            _ => text.push(' '),
        }
    }
    escaped(text.chars().take(MOST).chain(text.chars().nth(MOST).map(|_| '…')).collect::<String>())
}
