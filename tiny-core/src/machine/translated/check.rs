//! Whether some code can be translated. It is read in order, so that it can stay packed in its image.

use super::shape::Shape;
use crate::machine::isa::{END_OF_CODE, FENCE, OperandKind};
use crate::machine::outcome::FaultKind;
use crate::machine::word::Word;

/// How many slots some code takes, or why it cannot be translated.
///
/// It must be whole instructions, up to its descriptors. Each direct jump must land on one of them, and
/// each cell and buffer must lie among the first `cell_count`. `is_start` has a flag for each word.
#[inline]
pub(crate) fn count_slots<W: Word>(
    code: impl Iterator<Item = W> + Clone,
    cell_count: usize,
    is_start: &mut [bool],
) -> Result<usize, FaultKind> {
    is_start.fill(false);
    // The first pass finds the instructions, so that the second can check the jumps.
    let mut checks_jumps = false;
    loop {
        let mut words = code.clone();
        let mut offset = 0usize;
        // One slot is for running past the last instruction.
        let mut slots = 1usize;
        while let Some(opcode) = words.next().map(|word| word.index()) {
            *is_start.get_mut(offset).ok_or(FaultKind::CutOff)? = true;
            if opcode == END_OF_CODE.into() {
                break;
            }
            offset = offset.wrapping_add(1);
            slots = slots.wrapping_add(1);
            if opcode == FENCE.into() {
                continue;
            }
            let shape = Shape::of(opcode).ok_or(FaultKind::UnknownOpcode)?;
            let mut is_target = checks_jumps && shape.effect.jumps();
            for kind in shape.kinds() {
                let operand = words.next().ok_or(FaultKind::CutOff)?.index();
                match kind {
                    OperandKind::Cell if operand >= cell_count => {
                        return Err(FaultKind::AddressOutOfRange);
                    }
                    OperandKind::Literal if is_target => check_target(is_start, operand)?,
                    OperandKind::Buffer => check_buffer(code.clone(), operand, cell_count)?,
                    OperandKind::Cell | OperandKind::Literal | OperandKind::Table => {}
                }
                is_target = false;
                offset = offset.wrapping_add(1);
            }
        }
        if checks_jumps {
            return Ok(slots);
        }
        checks_jumps = true;
    }
}

#[inline]
fn check_target(is_start: &[bool], target: usize) -> Result<(), FaultKind> {
    match is_start.get(target) {
        Some(true) => Ok(()),
        Some(false) => Err(FaultKind::JumpIntoInstruction),
        None => Err(FaultKind::JumpOutOfRange),
    }
}

#[inline]
fn check_buffer<W: Word>(
    mut code: impl Iterator<Item = W>,
    descriptor: usize,
    cell_count: usize,
) -> Result<(), FaultKind> {
    let last_index = code.nth(descriptor).ok_or(FaultKind::CutOff)?;
    let first = code.next().ok_or(FaultKind::CutOff)?;
    let last = first.index().saturating_add(last_index.index());
    // The interpreter would wrap an address that passes the largest word.
    let is_whole = last < cell_count && last == first.plus(last_index).index();
    if is_whole { Ok(()) } else { Err(FaultKind::AddressOutOfRange) }
}
