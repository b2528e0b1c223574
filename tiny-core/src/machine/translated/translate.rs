//! Fills the slots from the code.
//!
//! It cannot fail. Code that `count_slots` would refuse gets slots that are safe to run, but wrong.

use core::cell::Cell;
use core::cmp::Ordering;
use core::ptr;

use super::handlers::{self, Tested};
use super::shape::Shape;
use super::slot::{Handler, Slot, Slots};
use crate::machine::effect::{BinaryOp, Destination, Effect};
use crate::machine::isa::{END_OF_CODE, OperandKind};
use crate::machine::word::Word;

/// The parts of a room that slots refer to.
pub(super) struct Layout<'r, W> {
    pub(super) slots: Slots<'r, W>,
    /// The script's words, without the room after them.
    pub(super) code: &'r [Cell<W>],
    pub(super) cells: &'r [Cell<W>],
    pub(super) zero: &'r Cell<W>,
}

/// An instruction, with its operands as references.
struct Decoded<'r, W> {
    shape: &'static Shape,
    /// Those that it lacks are zero.
    operands: [&'r Cell<W>; 3],
    array: &'r [Cell<W>],
}

impl<W> Decoded<'_, W> {
    fn is_literal(&self, position: usize) -> bool {
        self.shape.operands.get(position) == Some(&Some(OperandKind::Literal))
    }
}

impl<'r, W: Word + Copy> Layout<'r, W> {
    /// Returns some cells that include all those that a run can change.
    #[inline]
    pub(super) fn translate(&self) -> &'r [Cell<W>] {
        self.place_slots();
        let mut changed = self.cells.len()..0;
        for slot in self.slots.0.iter().flatten() {
            let index = self.slots.index_of(slot);
            slot.next.set(self.slots.get(index.wrapping_add(1)));
            let Some(instruction) = self.decode(Some(slot)) else {
                let is_in_code = usize::from(slot.offset.get()) < self.code.len();
                slot.handler.set(if is_in_code {
                    handlers::unknown_opcode
                } else {
                    handlers::ran_off_end
                });
                continue;
            };
            self.fill(slot, index, &instruction);
            if let Some(following) = self.decode(slot.next.get()) {
                self.join(slot, index, &instruction, &following);
            }

            let (first, count) = match instruction.shape.effect.destination() {
                Destination::None => continue,
                Destination::FirstOperand => (ptr::from_ref(instruction.operands[0]), 1),
                Destination::Computed => (instruction.array.as_ptr(), instruction.array.len()),
            };
            let first = first.addr().wrapping_sub(self.cells.as_ptr().addr()) / size_of::<W>();
            changed.start = changed.start.min(first);
            changed.end = changed.end.max(first.wrapping_add(count).min(self.cells.len()));
        }
        self.cells.get(changed).unwrap_or_default()
    }

    /// Gives each slot its offset. Those that are left over come after every offset of the code.
    #[inline]
    fn place_slots(&self) {
        let mut offset = 0usize;
        for slot in self.slots.0.iter().flatten() {
            slot.offset.set(offset as u16);
            offset = match self.code.get(offset).map(|word| word.get().index()) {
                Some(opcode) if opcode != END_OF_CODE.into() => {
                    offset.wrapping_add(Shape::of(opcode).map_or(1, Shape::words))
                }
                _ => u16::MAX.into(),
            };
        }
    }

    #[inline(never)]
    fn decode(&self, slot: Option<&Slot<'r, W>>) -> Option<Decoded<'r, W>> {
        let (opcode, words) = self.code.get(slot?.offset.get().into()..)?.split_first()?;
        let shape = Shape::of(opcode.get().index())?;
        let mut decoded = Decoded { shape, operands: [self.zero; 3], array: self.cells };
        for ((kind, word), operand) in shape.kinds().zip(words).zip(&mut decoded.operands) {
            let value = word.get().index();
            match kind {
                OperandKind::Literal => *operand = word,
                OperandKind::Cell => *operand = self.cells.get(value).unwrap_or(self.zero),
                OperandKind::Table | OperandKind::Buffer => {
                    decoded.array = self.array(kind, value).unwrap_or_default();
                }
            }
        }
        Some(decoded)
    }

    /// As much of a table or a buffer as there is.
    #[inline]
    fn array(&self, kind: OperandKind, descriptor: usize) -> Option<&'r [Cell<W>]> {
        let (last_index, rest) = self.code.get(descriptor..)?.split_first()?;
        let last_index = Some(last_index.get()).filter(|last| !last.is_below_zero())?.index();
        let from_first = if kind == OperandKind::Table {
            rest
        } else {
            self.cells.get(rest.first()?.get().index()..)?
        };
        Some(from_first.get(..=last_index).unwrap_or(from_first))
    }

    /// Has a slot run its own instruction.
    #[inline]
    fn fill(&self, slot: &'r Slot<'r, W>, index: usize, instruction: &Decoded<'r, W>) {
        let [first, second, third] = instruction.operands;
        slot.to.set(first);
        slot.a.set(second);
        slot.b.set(third);
        slot.array.set(instruction.array);
        let is_direct = instruction.is_literal(0);
        // A `HALT` has a zero in the place of a target, which gives it the distance that it needs.
        self.aim(slot, index, first);
        let handler: Handler<'r, W> = match instruction.shape.effect {
            Effect::Binary(operation) => {
                slot.a.set(first);
                slot.b.set(second);
                binary_handler(operation, instruction)
            }
            Effect::Not => handlers::not,
            Effect::Move => handlers::copy,
            Effect::MoveIndirect => handlers::copy_indirect,
            Effect::Load => {
                slot.a.set(third);
                handlers::load
            }
            Effect::Store => handlers::store,
            Effect::Jump if is_direct => handlers::jump,
            // Both of its sides are zero.
            Effect::Jump => handlers::jump_through_cell_if(Ordering::Equal),
            Effect::JumpIf(ordering) if is_direct => handlers::jump_if(ordering),
            Effect::JumpIf(ordering) => handlers::jump_through_cell_if(ordering),
            Effect::Print(notation) => {
                slot.a.set(first);
                handlers::print(notation)
            }
            Effect::Receive(source) => handlers::receive(source),
            Effect::Halt => handlers::halt,
        };
        slot.handler.set(handler);
    }

    /// Has a slot jump to an offset. `from` is the index of the jump's own slot.
    #[inline(never)]
    fn aim(&self, slot: &Slot<'r, W>, from: usize, offset: &Cell<W>) {
        if let Some(index) = self.slots.find(offset.get().index()) {
            slot.target.set(self.slots.get(index));
            slot.distance.set(index.wrapping_sub(from).wrapping_sub(1) as i16);
        }
    }

    /// Has a slot run the following instruction too, if that uses its result.
    #[inline]
    fn join(
        &self,
        slot: &'r Slot<'r, W>,
        index: usize,
        own: &Decoded<'r, W>,
        following: &Decoded<'r, W>,
    ) {
        let is_result = |cell: &Cell<W>| ptr::eq(cell, own.operands[0]);
        let [first, second, third] = following.operands;
        match (own.shape.effect, following.shape.effect) {
            // `MOV t a` and `OP t b` are `t = a op b`. A fault would be counted one step early.
            (Effect::Move, Effect::Binary(operation)) if is_result(first) && !is_result(second) => {
                if can_fault(operation, following) {
                    return;
                }
                slot.b.set(second);
                slot.handler.set(binary_handler(operation, following));
            }
            (effect, Effect::JumpIf(ordering)) if following.is_literal(0) => {
                let (ordering, other) = match (is_result(second), is_result(third)) {
                    (true, _) => (ordering, third),
                    (_, true) => (ordering.reverse(), second),
                    _ => return,
                };
                let tested = match effect {
                    Effect::Binary(BinaryOp::Add) => Tested::Add,
                    Effect::Binary(BinaryOp::Sub) => Tested::Sub,
                    Effect::Move => Tested::Move,
                    Effect::Load => Tested::Load,
                    _ => return,
                };
                if let Effect::Binary(_) = effect {
                    slot.a.set(own.operands[1]);
                }
                slot.b.set(other);
                self.aim(slot, index.wrapping_add(1), first);
                slot.handler.set(handlers::tested(tested, ordering));
            }
            _ => return,
        }
        slot.next.set(self.slots.get(index.wrapping_add(2)));
    }
}

/// Whether the second operand is a literal that is less than the word's width.
#[inline]
fn has_short_count<W: Word + Copy>(instruction: &Decoded<'_, W>) -> bool {
    instruction.is_literal(1)
        && instruction.operands[1].get().index() < const { 8 * size_of::<W>() }
}

#[inline(never)]
fn binary_handler<'r, W: Word + Copy>(
    operation: BinaryOp,
    instruction: &Decoded<'r, W>,
) -> Handler<'r, W> {
    let short_shift = handlers::short_shift(operation).filter(|_| has_short_count(instruction));
    short_shift.unwrap_or(handlers::binary(operation))
}

#[inline]
fn can_fault<W: Word + Copy>(operation: BinaryOp, instruction: &Decoded<'_, W>) -> bool {
    match operation {
        BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => false,
        BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul => false,
        BinaryOp::Div | BinaryOp::Mod => {
            !instruction.is_literal(1) || instruction.operands[1].get() == W::ZERO
        }
        BinaryOp::Shl | BinaryOp::Shr => !has_short_count(instruction),
    }
}
