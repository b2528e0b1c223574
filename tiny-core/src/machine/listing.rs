//! The disassembler.

use core::fmt::{self, Display};

use super::instruction::Instruction;
use super::verify::verify;
use super::word::Word;
use super::word_size::WordSize;

/// Source text that assembles to `code`, whatever its words. It needs no heap.
///
/// `.data` holds what is no instruction, and `.unchecked` heads code that the flow checks might
/// refuse.
///
/// ```
/// let listing = tiny_core::disassemble::<u8>(&[0x08, 0, 5, 0xff]);
/// assert_eq!(listing.to_string(), "0: MOV [0] 5\n3: HALT\n");
/// ```
pub fn disassemble<W: Word>(code: &[W]) -> impl Display {
    Listing(code)
}

struct Listing<'code, W>(&'code [W]);

impl<W: Word> Listing<'_, W> {
    fn lines(&self) -> impl Iterator<Item = (usize, Result<Instruction<'_, W>, &W>)> {
        let mut next = 0;
        core::iter::from_fn(move || {
            let (offset, word) = (next, self.0.get(next)?);
            let line = Instruction::decode(self.0, offset).map_err(|_| word);
            next += line.as_ref().map_or(1, Instruction::size);
            Some((offset, line))
        })
    }

    fn passes_flow_checks(&self) -> bool {
        let indirect =
            |line: Instruction<'_, W>| line.mnemonic.jumps() && line.direct_target().is_none();
        verify(self.0).is_ok() && !self.lines().any(|(_, line)| line.map_or(true, indirect))
    }
}

impl<W: Word> Display for Listing<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if W::SIZE != WordSize::U8 {
            writeln!(f, ".word {}", W::SIZE)?;
        }
        if !self.passes_flow_checks() {
            writeln!(f, ".unchecked")?;
        }
        self.lines().try_for_each(|(offset, line)| match line {
            Ok(instruction) => writeln!(f, "{offset}: {instruction}"),
            Err(word) => writeln!(f, "{offset}: .data {word}"),
        })
    }
}
