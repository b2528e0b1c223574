//! The blocks that native code is made of, and how each passes control on.

use std::collections::BTreeMap;

use tiny_core::__private::asm::{Nest, Op};
use tiny_core::FaultKind;

/// An index among the blocks. The program starts at block 0.
pub(super) type BlockId = usize;

/// A call that is under way: its return cell was given the offset `back`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Call {
    pub(super) link: u32,
    pub(super) back: usize,
}

/// The calls under way, outermost first. A subroutine has a copy of its blocks for each such list.
pub(super) type Calls = Vec<Call>;

/// Instructions that run one after another. Only the last may jump.
#[derive(Clone)]
pub(super) struct Block {
    pub(super) start: usize,
    pub(super) calls: Calls,
    pub(super) instructions: Vec<Op>,
    /// Where the last instruction leads if it jumps.
    pub(super) taken: Taken,
    /// What follows if it does not.
    pub(super) onward: Onward,
}

#[derive(Clone)]
pub(super) enum Taken {
    /// The block does not end in a jump, or ends in one that is never taken.
    Never,
    /// The target is known for certain, so the code need not read it.
    Certain(BlockId),
    /// The code reads the target, and looks for it among these offsets. It leaves if it is none.
    Tested(Vec<(usize, BlockId)>),
}

#[derive(Clone, Copy)]
pub(super) enum Onward {
    Block(BlockId),
    /// The `HALT` at this offset.
    Halt(usize),
    /// The code leaves at this offset, where it has no instruction to run.
    Fault(usize, FaultKind),
    /// The block always jumps.
    Nothing,
}

impl Block {
    pub(super) fn successors(&self) -> impl Iterator<Item = BlockId> {
        let (certain, tested) = match &self.taken {
            Taken::Never => (None, &[][..]),
            Taken::Certain(block) => (Some(*block), &[][..]),
            Taken::Tested(targets) => (None, &targets[..]),
        };
        let onward = if let Onward::Block(next) = self.onward { Some(next) } else { None };
        tested.iter().map(|&(_, block)| block).chain(certain).chain(onward)
    }

    /// Replaces each block that it leads to.
    pub(super) fn redirect(&mut self, replacement: impl Fn(BlockId) -> BlockId) {
        match &mut self.taken {
            Taken::Never => {}
            Taken::Certain(block) => *block = replacement(*block),
            Taken::Tested(targets) => {
                targets.iter_mut().for_each(|(_, block)| *block = replacement(*block));
            }
        }
        if let Onward::Block(next) = &mut self.onward {
            *next = replacement(*next);
        }
    }
}

pub(super) fn nest(blocks: &[Block]) -> Nest {
    Nest::find(&Vec::from_iter(blocks.iter().map(|block| block.successors().collect())))
}

/// Numbers the blocks in the order in which they are first asked for.
#[derive(Default)]
pub(super) struct Numbering {
    ids: BTreeMap<(usize, Calls), BlockId>,
    starts: Vec<(usize, Calls)>,
}

impl Numbering {
    /// The block that starts at an offset within some calls.
    pub(super) fn id(&mut self, offset: usize, calls: &[Call]) -> BlockId {
        *self.ids.entry((offset, calls.to_vec())).or_insert_with_key(|start| {
            self.starts.push(start.clone());
            self.starts.len() - 1
        })
    }

    pub(super) fn start_of(&self, id: BlockId) -> Option<(usize, Calls)> {
        self.starts.get(id).cloned()
    }
}
