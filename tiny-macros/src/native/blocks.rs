//! The blocks of the flow graph, with a copy of each subroutine for each call where that is cheap.

use std::collections::BTreeMap;

use tiny_core::__private::Mnemonic;
use tiny_core::__private::asm::{Graph, Jump, Linked, Nest, Op};

use super::form::Form;

/// An index among the blocks. The program starts at block 0.
pub(super) type BlockId = usize;

/// The calls under way, outermost first: each one's return cell, and the offset in it.
pub(super) type Calls = Vec<(usize, usize)>;

/// Instructions that run one after another. Only the last may jump.
#[derive(Clone)]
pub(super) struct Block {
    pub(super) start: usize,
    pub(super) calls: Calls,
    pub(super) instructions: Vec<Op>,
    /// The offsets that the last instruction is expected to jump to. A jump to any other is left
    /// to the interpreter.
    pub(super) targets: Vec<(usize, BlockId)>,
    pub(super) onward: Onward,
}

/// What follows a block that does not jump.
#[derive(Clone, Copy)]
pub(super) enum Onward {
    Block(BlockId),
    /// The interpreter, at this offset.
    Interpreter(usize),
    /// It always jumps.
    Nothing,
}

impl Block {
    pub(super) fn successors(&self) -> impl Iterator<Item = BlockId> {
        let onward = if let Onward::Block(next) = self.onward { Some(next) } else { None };
        self.targets.iter().map(|&(_, block)| block).chain(onward)
    }
}

pub(super) fn nest(blocks: &[Block]) -> Nest {
    Nest::find(&Vec::from_iter(blocks.iter().map(|block| block.successors().collect())))
}

/// The blocks that the start leads to.
pub(super) fn unfold(form: Form, linked: &Linked, graph: &Graph) -> Vec<Block> {
    let unfolder = Unfolder { form, linked, graph };
    let inlined = unfolder.blocks(Some(linked.words.len() * 8 / 7 + 64));
    inlined.or_else(|| unfolder.blocks(None)).unwrap_or_default()
}

struct Unfolder<'a> {
    form: Form,
    linked: &'a Linked,
    graph: &'a Graph,
}

impl Unfolder<'_> {
    /// Copies subroutines if given a number of instructions to stay within.
    fn blocks(&self, mut allowance: Option<usize>) -> Option<Vec<Block>> {
        let mut queue = vec![(0, Calls::new())];
        let mut ids = BTreeMap::new();
        ids.insert(queue[0].clone(), 0);
        let mut blocks = Vec::new();
        while let Some((start, calls)) = queue.get(blocks.len()).cloned() {
            let block = self.block(start, calls, allowance.is_some(), |offset, calls| {
                *ids.entry((offset, calls)).or_insert_with_key(|key| {
                    queue.push(key.clone());
                    queue.len() - 1
                })
            });
            if let Some(left) = &mut allowance {
                *left = left.checked_sub(block.instructions.len().max(1))?;
            }
            blocks.push(block);
        }
        Some(blocks)
    }

    fn block(
        &self,
        start: usize,
        calls: Calls,
        inlines: bool,
        mut id: impl FnMut(usize, Calls) -> BlockId,
    ) -> Block {
        let onward = Onward::Interpreter(start);
        let mut block =
            Block { start, calls, instructions: Vec::new(), targets: Vec::new(), onward };
        let Some(found) = self.graph.block_at(start).map(|index| &self.graph.blocks[index]) else {
            return block;
        };
        let mut offset = start;
        while offset < found.code.end {
            match Op::decode(self.linked, offset) {
                Some(instruction) if instruction.mnemonic != Mnemonic::Halt => {
                    offset = instruction.next();
                    block.instructions.push(instruction);
                }
                _ => return Block { onward: Onward::Interpreter(offset), ..block },
            }
        }
        if let (Some(jump), Some(last)) = (&found.jump, block.instructions.last()) {
            let cell = last.jump_target().and_then(|target| target.known_cell());
            // A function cannot recover from a return that goes elsewhere than expected.
            let inlines = inlines
                && (self.form == Form::Engine
                    || matches!(jump, Jump::Call { is_summarised: true, .. }));
            let (mut offsets, calls) = follow(jump, cell, inlines, &block.calls);
            // No word of `u8` code can name an offset past 255.
            let largest = self.linked.word_size.largest().unwrap_or(u64::MAX);
            offsets.retain(|&offset| offset < self.linked.words.len() && offset as u64 <= largest);
            block.targets =
                offsets.into_iter().map(|offset| (offset, id(offset, calls.clone()))).collect();
        }
        block.onward = match block.instructions.last() {
            _ if found.runs_on => Onward::Block(id(offset, block.calls.clone())),
            Some(last) if last.mnemonic == Mnemonic::Jmp => Onward::Nothing,
            _ => Onward::Interpreter(offset),
        };
        block
    }
}

/// Where a jump leads, perhaps through a `cell`, and the calls under way there.
fn follow(jump: &Jump, cell: Option<u32>, inlines: bool, calls: &Calls) -> (Vec<usize>, Calls) {
    let depth_of = |cell| calls.iter().position(|&(link, _)| link == cell);
    match (jump, cell.and_then(|cell| depth_of(cell.try_into().ok()?))) {
        (&Jump::Call { link, entry, back, .. }, _) if inlines => {
            let outside = &calls[..depth_of(link).unwrap_or(calls.len())];
            (vec![entry], [outside, &[(link, back)]].concat())
        }
        (_, Some(depth)) => (vec![calls[depth].1], calls[..depth].to_vec()),
        _ => (jump.targets().to_vec(), calls.clone()),
    }
}
