//! Which cells lead to an index, so that paths can be kept apart by their known values.
//!
//! An inner loop that ends after any number of trips leaves its index unknown, once its ways out are
//! merged. Every later `LOAD` is then a choice among all the cells. If paths are merged only where their
//! indices agree, each `LOAD` reads one cell. This decides only which paths meet, so no verdict rests on it.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::path::Path;
use crate::flow::{Block, Graph, Op, Operand};
use crate::ir::linked::Linked;
use crate::machine::effect::{BinaryOp, Effect};

/// Each further cell may multiply the number of paths.
const MOST_CELLS: usize = 8;
/// Passes over the program. Each carries what it finds round one more loop.
const MOST_PASSES: usize = 8;

/// The value of each such cell on a path, where it is known. Paths with lower keys are run first, so
/// the value of a cell that counts down is negated.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key(Vec<Option<i128>>);

impl Key {
    /// Whether it has a known value, and none that is further from zero than this.
    pub(super) fn is_known_within(&self, limit: u64) -> bool {
        let largest = self.0.iter().flatten().map(|value| value.unsigned_abs()).max();
        largest.is_some_and(|largest| largest <= limit.into())
    }
}

pub(super) struct Indices {
    /// By block: the cells whose values at its start may go into an index.
    live: Vec<BTreeSet<u32>>,
    /// Those that the program subtracts from, and never adds to.
    falling: BTreeSet<u32>,
}

impl Indices {
    pub(super) fn find(linked: &Linked, graph: &Graph) -> Self {
        let ops: Vec<_> = graph.blocks.iter().map(|block| ops_of(linked, block)).collect();
        let mut live = vec![BTreeSet::new(); ops.len()];
        for _ in 0..MOST_PASSES {
            for (place, block) in graph.blocks.iter().enumerate().rev() {
                let successors = block.successors().filter_map(|offset| graph.block_at(offset));
                let mut cells = BTreeSet::new();
                cells.extend(successors.flat_map(|next| live[next].iter().copied()));
                ops[place].iter().rev().for_each(|op| step_back(op, &mut cells));
                while cells.len() > MOST_CELLS {
                    cells.pop_last();
                }
                live[place] = cells;
            }
        }
        let written_by = |operation| {
            let all = ops.iter().flatten();
            all.filter(move |op| op.mnemonic.effect() == Effect::Binary(operation))
                .filter_map(Op::written)
        };
        let mut falling = BTreeSet::new();
        falling.extend(written_by(BinaryOp::Sub));
        written_by(BinaryOp::Add).for_each(|cell| _ = falling.remove(&cell));
        Self { live, falling }
    }

    pub(super) fn key(&self, block: usize, path: &Path) -> Key {
        let value = |cell: &u32| {
            let value = path.cells.get(&(*cell).into()).map_or(Some(0), |word| word.known())?;
            Some(if self.falling.contains(cell) { -value } else { value })
        };
        Key(self.live[block].iter().map(value).collect())
    }
}

fn ops_of(linked: &Linked, block: &Block) -> Vec<Op> {
    let first = Op::decode(linked, block.code.start);
    let ops = core::iter::successors(first, |op| Op::decode(linked, op.next()));
    ops.take_while(|op| op.offset < block.code.end).collect()
}

/// Turns the cells that lead to an index after an instruction into those that do before it.
fn step_back(op: &Op, cells: &mut BTreeSet<u32>) {
    let was_live = op.written().is_some_and(|cell| cells.remove(&cell));
    let sources: &[Operand] = match op.mnemonic.effect() {
        Effect::Binary(_) | Effect::Not if was_live => &op.operands,
        Effect::Move if was_live => &op.operands[1..],
        Effect::MoveIndirect => &op.operands,
        Effect::Load => &op.operands[2..],
        Effect::Store => &op.operands[1..2],
        Effect::Binary(_) | Effect::Not | Effect::Move | Effect::Receive(_) => &[],
        Effect::Jump | Effect::JumpIf(_) | Effect::Print(_) | Effect::Halt => &[],
    };
    cells.extend(sources.iter().filter_map(|operand| operand.known_cell()));
}
