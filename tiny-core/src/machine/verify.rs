//! Structural checks for bytecode that arrives at run time.

use super::instruction::Instruction;
use super::isa::{END_OF_CODE, FENCE, Mnemonic, OperandKind};
use super::outcome::{Fault, FaultKind};
use super::word::Word;

/// Offsets whose instruction starts are noted at once, one bit each. Every `u8` target fits, and a
/// host can spare the stack for more.
const WINDOW: usize = if usize::BITS < 64 { 1 << 8 } else { 1 << 17 };

/// Checks, without a heap, that `code` is a whole program:
///
/// - it is instructions from start to end, none unknown or cut off, but for the word that the
///   assembler may put between a main program and its subroutines;
/// - each `LOAD` and `STORE` points at a whole descriptor, after the word that ends the instructions;
/// - each direct jump that can be taken lands on the start of one;
/// - the last one halts or always jumps.
///
/// Unlike the assembler, it holds unreachable code to these rules too, and it does not follow
/// indirect jumps. It cannot tell a changed operand from a meant one: send a checksum too. The
/// time is linear for `u8`; on a microcontroller, wider code takes one pass for every 256 words
/// that jumps land in.
///
/// # Errors
///
/// The first fault that it finds, with its offset.
///
/// # Examples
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

    let (end, falls_through) = walk(code, |offset, _| {
        if offset / WINDOW == window {
            let (byte, mask) = bit(offset);
            starts[byte] |= mask;
        }
        Ok(())
    })?;

    let mut next = None::<usize>;
    walk(code, |_, instruction| {
        if !has_whole_descriptor(instruction, code, end) {
            return Err(FaultKind::CutOff);
        }
        if instruction.always_jumps() == Some(false) {
            return Ok(());
        }
        let Some(target) = instruction.direct_target() else {
            return Ok(());
        };
        let (byte, mask) = bit(target);
        let lands_in = target / WINDOW;
        if target >= end {
            return Err(FaultKind::JumpOutOfRange);
        } else if lands_in > window {
            next = Some(next.map_or(lands_in, |next| next.min(lands_in)));
        } else if lands_in == window && starts[byte] & mask == 0 {
            return Err(FaultKind::JumpIntoInstruction);
        }
        Ok(())
    })?;

    if falls_through { Err(Fault::new(end, FaultKind::RanOffEnd)) } else { Ok(next) }
}

/// True of an instruction that needs none. The instructions stop at the offset `end`.
fn has_whole_descriptor<W: Word>(instruction: &Instruction<'_, W>, code: &[W], end: usize) -> bool {
    let Some(position) = instruction.descriptor_position() else { return true };
    let offset = instruction.operands.get(position).map_or(0, W::index);
    let is_table = instruction.kinds.get(position) == Some(&OperandKind::Table);
    match code.get(offset..) {
        Some([last, rest @ ..]) if offset > end => {
            rest.len() > if is_table { last.index() } else { 0 }
        }
        _ => false,
    }
}

/// Visits each instruction. Returns where they end, and whether control can pass the last.
fn walk<W: Word>(
    code: &[W],
    mut visit: impl FnMut(usize, &Instruction<'_, W>) -> Result<(), FaultKind>,
) -> Result<(usize, bool), Fault> {
    let mut offset = 0;
    let mut falls_through = true;
    // There is one fence at most, and it comes after the `JMP` of some `CALL`.
    let mut has_jumped = false;
    let mut is_fenced = false;
    let mut has_descriptors = false;
    while let Some(opcode) = code.get(offset) {
        if opcode.index() == END_OF_CODE.into() && has_descriptors {
            break;
        }
        if opcode.index() == FENCE.into() && has_jumped && !is_fenced {
            offset = offset.wrapping_add(1);
            falls_through = true;
            is_fenced = true;
            continue;
        }
        let instruction = Instruction::decode(code, offset)?;
        visit(offset, &instruction).map_err(|kind| Fault::new(offset, kind))?;
        falls_through =
            instruction.mnemonic != Mnemonic::Halt && instruction.always_jumps() != Some(true);
        has_descriptors |= instruction.descriptor_position().is_some();
        has_jumped |= instruction.mnemonic == Mnemonic::Jmp;
        offset = offset.wrapping_add(instruction.size());
    }
    Ok((offset, falls_through))
}
