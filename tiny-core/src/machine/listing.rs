//! The disassembler.

use core::fmt::{self, Display};

use super::instruction::Instruction;
use super::isa::END_OF_CODE;
use super::verify::verify;
use super::word::Word;
use super::word_size::WordSize;

/// Source text that assembles to `code`, whatever its words. It needs no heap.
///
/// `.data` holds what is not an instruction, and `.unchecked` heads code that the flow checks might
/// refuse.
///
/// ```
/// let listing = tiny_core::disassemble::<u8>(&[0x08, 0, 5, 0xff]);
/// assert_eq!(listing.to_string(), "0: MOV [0] 5\n3: HALT\n");
/// ```
pub fn disassemble<W: Word>(code: &[W]) -> impl Display {
    disassemble_where(code, |_, _| true)
}

/// The same, with data in place of each instruction that cannot run, given its offset.
pub(crate) fn disassemble_where<W: Word>(
    code: &[W],
    may_run: impl Fn(usize, &Instruction<'_, W>) -> bool,
) -> impl Display {
    Listing { code, may_run }
}

struct Listing<'code, W, F> {
    code: &'code [W],
    may_run: F,
}

/// Reads code from its start. Gives each offset with its instruction, or else with its one word.
pub(crate) fn lines<W: Word>(
    code: &[W],
    may_run: impl Fn(usize, &Instruction<'_, W>) -> bool,
) -> impl Iterator<Item = (usize, Result<Instruction<'_, W>, &W>)> {
    let mut next = 0;
    let mut has_descriptors = false;
    let mut is_past_code = false;
    core::iter::from_fn(move || {
        let offset = next;
        let word = code.get(next)?;
        is_past_code |= has_descriptors && word.index() == END_OF_CODE.into();
        let line = Instruction::decode(code, offset)
            .ok()
            .filter(|found| !is_past_code && may_run(offset, found))
            .ok_or(word);
        has_descriptors |= line.as_ref().is_ok_and(|found| found.descriptor_position().is_some());
        next += line.as_ref().map_or(1, Instruction::size);
        Some((offset, line))
    })
}

impl<W: Word, F: Fn(usize, &Instruction<'_, W>) -> bool> Listing<'_, W, F> {
    fn passes_flow_checks(&self) -> bool {
        let is_plain = |line: Instruction<'_, W>| {
            let is_indirect = line.mnemonic.jumps() && line.direct_target().is_none();
            !is_indirect && line.certain_fault().is_none()
        };
        verify(self.code).is_ok()
            && lines(self.code, &self.may_run).all(|(_, line)| line.is_ok_and(is_plain))
    }
}

impl<W: Word, F: Fn(usize, &Instruction<'_, W>) -> bool> Display for Listing<'_, W, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if W::SIZE != WordSize::U8 {
            writeln!(f, ".word {}", W::SIZE)?;
        }
        if !self.passes_flow_checks() {
            writeln!(f, ".unchecked")?;
        }
        lines(self.code, &self.may_run).try_for_each(|(offset, line)| match line {
            Ok(instruction) => writeln!(f, "{offset}: {instruction}"),
            Err(word) => writeln!(f, "{offset}: .data {word}"),
        })
    }
}
