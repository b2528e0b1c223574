//! Structural checks for bytecode that arrives at run time.

use super::instruction::Instruction;
use super::isa::{FENCE, Mnemonic};
use super::outcome::{Fault, FaultKind};
use super::word::Word;

/// Offsets whose instruction starts are noted at once, one bit each. Every `u8` target fits, and a
/// host can spare the stack for more.
const WINDOW: usize = if usize::BITS < 64 { 1 << 8 } else { 1 << 17 };

/// Checks, without a heap, that `code` is a whole program:
///
/// - it is instructions from start to end, none unknown or cut off, but for the word that the
///   assembler may put between a main program and its subroutines;
/// - each direct jump that can be taken lands on the start of one;
/// - the last one halts or always jumps.
///
/// Unlike the assembler, it holds unreachable code to these rules too, and it does not follow
/// indirect jumps. It cannot tell a changed operand from a meant one: send a checksum too. The
/// time is linear for `u8`; on a microcontroller, wider code takes one pass for every 256 words
/// that jumps land in.
///
/// ```
/// use tiny_core::{FaultKind, verify};
///
/// assert!(verify::<u8>(&[0x0f, 2, 0xff]).is_ok()); // JMP 2  HALT
/// let fault = verify::<u8>(&[0x0f, 1, 0xff]).unwrap_err();
/// assert_eq!((fault.offset(), fault.kind()), (0, FaultKind::JumpIntoInstruction));
/// ```
pub fn verify<W: Word>(code: &[W]) -> Result<(), Fault> {
    let mut window = 0;
    while let Some(next) = verify_window(code, window)? {
        window = next;
    }
    Ok(())
}

/// Checks the jumps that land in one window, and returns the next window that any land in.
fn verify_window<W: Word>(code: &[W], window: usize) -> Result<Option<usize>, Fault> {
    let mut starts = [0u8; WINDOW / 8];
    let bit = |offset: usize| (offset % WINDOW / 8, 1 << (offset % 8));

    let falls_through = walk(code, |offset, _| {
        if offset / WINDOW == window {
            let (byte, mask) = bit(offset);
            starts[byte] |= mask;
        }
        Ok(())
    })?;

    let mut next = None::<usize>;
    walk(code, |_, instruction| {
        let taken = instruction.always_jumps() != Some(false);
        let Some(target) = instruction.direct_target().filter(|_| taken) else {
            return Ok(());
        };
        let (byte, mask) = bit(target);
        let lands_in = target / WINDOW;
        if target >= code.len() {
            return Err(FaultKind::JumpOutOfRange);
        } else if lands_in > window {
            next = Some(next.map_or(lands_in, |next| next.min(lands_in)));
        } else if lands_in == window && starts[byte] & mask == 0 {
            return Err(FaultKind::JumpIntoInstruction);
        }
        Ok(())
    })?;

    if falls_through { Err(Fault::new(code.len(), FaultKind::RanOffEnd)) } else { Ok(next) }
}

/// Visits each instruction, and returns whether control can pass the last.
fn walk<W: Word>(
    code: &[W],
    mut visit: impl FnMut(usize, &Instruction<'_, W>) -> Result<(), FaultKind>,
) -> Result<bool, Fault> {
    let (mut offset, mut falls_through) = (0, true);
    // There is one fence at most, and it comes after the `JMP` of some `CALL`.
    let (mut has_jumped, mut is_fenced) = (false, false);
    while let Some(opcode) = code.get(offset) {
        if opcode.index() == FENCE.into() && has_jumped && !is_fenced {
            (offset, falls_through, is_fenced) = (offset.wrapping_add(1), true, true);
            continue;
        }
        let instruction = Instruction::decode(code, offset)?;
        visit(offset, &instruction).map_err(|kind| Fault::new(offset, kind))?;
        falls_through =
            instruction.mnemonic != Mnemonic::Halt && instruction.always_jumps() != Some(true);
        has_jumped |= instruction.mnemonic == Mnemonic::Jmp;
        offset = offset.wrapping_add(instruction.size());
    }
    Ok(falls_through)
}
