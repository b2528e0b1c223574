//! Splits code into basic blocks, with a copy of each subroutine for each call where that is cheap.

use std::collections::{BTreeMap, BTreeSet};

use tiny_core::__private::Mnemonic;
use tiny_core::__private::asm::Role;

use super::code::{Code, Instruction, Operand, Word};

/// An index among the blocks. The program starts at block 0.
pub(super) type BlockId = usize;

/// The calls under way, outermost first: each one's return cell, and the offset in it.
pub(super) type Calls = Vec<(u32, u32)>;

/// Instructions that run one after another. Only the last may jump.
#[derive(Clone)]
pub(super) struct Block {
    pub(super) start: usize,
    pub(super) calls: Calls,
    pub(super) instructions: Vec<Instruction>,
    /// The offsets that the last instruction is expected to jump to. These are guesses: an
    /// indirect jump to any other offset is left to the interpreter.
    pub(super) targets: Vec<(u32, BlockId)>,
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

/// The most offsets that one computed jump tests for.
const MOST_GUESSES: usize = 64;

pub(super) fn split(code: &Code<'_>) -> Vec<Block> {
    let jump_cells = code
        .instructions
        .iter()
        .filter_map(|instruction| instruction.jump_target()?.known_cell())
        .collect();
    let mut splitter =
        Splitter { code, jump_cells, landings: landings(code), leaders: BTreeSet::new() };
    let targets = code
        .instructions
        .iter()
        .filter_map(Instruction::jump_target)
        .flat_map(|target| splitter.guesses(target));
    splitter.leaders = targets.map(|target| target as usize).collect();

    let inlined = splitter.blocks(Some(3 * code.instructions.len() + 64));
    inlined.or_else(|| splitter.blocks(None)).unwrap_or_default()
}

/// Where a computed jump may be meant to land: on a label, or after a jump, as in a table.
fn landings(code: &Code<'_>) -> Vec<u32> {
    let labels = (0..code.linked.words.len())
        .filter(|&offset| code.linked.roles[offset] == Role::LabelOperand);
    let labels = labels.filter_map(|offset| Operand::Literal(code.word(offset)?).known_literal());
    let jumps =
        code.instructions.iter().filter(|instruction| instruction.mnemonic == Mnemonic::Jmp);
    let after_jumps = jumps.filter_map(|jump| u32::try_from(jump.next()).ok());
    let mut seen = BTreeSet::new();
    after_jumps
        .chain(labels)
        .filter(|&offset| code.is_start(offset as usize) && seen.insert(offset))
        .take(MOST_GUESSES)
        .collect()
}

struct Splitter<'a> {
    code: &'a Code<'a>,
    jump_cells: BTreeSet<u32>,
    landings: Vec<u32>,
    leaders: BTreeSet<usize>,
}

impl Splitter<'_> {
    fn guesses(&self, target: Operand) -> BTreeSet<u32> {
        if let Operand::Literal(Word::Known(offset)) = target {
            return [offset].into();
        }
        let stores = target.known_cell().and_then(|cell| self.code.stores.get(&cell));
        let literals = stores
            .iter()
            .flat_map(|stores| &stores.literals)
            .filter(|&&offset| self.code.is_start(offset as usize));
        let is_computed = stores.is_none_or(|stores| stores.any_computed);
        literals.chain(self.landings.iter().filter(|_| is_computed)).copied().collect()
    }

    /// Copies subroutines if given a number of instructions to stay within.
    fn blocks(&self, mut allowance: Option<usize>) -> Option<Vec<Block>> {
        let mut queue = vec![(0, Calls::new())];
        let mut ids = BTreeMap::from([(queue[0].clone(), 0)]);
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
        let mut block = Block {
            start,
            calls,
            instructions: Vec::new(),
            targets: Vec::new(),
            onward: Onward::Nothing,
        };
        let mut offset = start;
        loop {
            let Some(instruction) = self.code.decode(offset) else {
                return Block { onward: Onward::Interpreter(offset), ..block };
            };
            let (target, always_jumps) =
                (instruction.jump_target(), instruction.mnemonic == Mnemonic::Jmp);
            offset = instruction.next();
            if let Some(target) = target {
                let call = block.instructions.last().and_then(Instruction::assignment);
                let call = call
                    .filter(|(cell, _)| inlines && always_jumps && self.jump_cells.contains(cell));
                let (offsets, calls) = self.follow(target, call, &block.calls);
                block.targets = offsets
                    .into_iter()
                    .map(|offset| (offset, id(offset as usize, calls.clone())))
                    .collect();
            }
            block.instructions.push(instruction);
            if always_jumps {
                return block;
            } else if target.is_some() || self.leaders.contains(&offset) {
                return Block { onward: Onward::Block(id(offset, block.calls.clone())), ..block };
            }
        }
    }

    /// Where a jump leads, and the calls under way there. `call` is a return address just stored.
    fn follow(
        &self,
        target: Operand,
        call: Option<(u32, u32)>,
        calls: &Calls,
    ) -> (BTreeSet<u32>, Calls) {
        let outside = |cell| calls.iter().copied().take_while(move |&(other, _)| other != cell);
        let mut calls = match call.filter(|&(_, back)| self.code.is_start(back as usize)) {
            Some(call) => outside(call.0).chain([call]).collect(),
            None => calls.clone(),
        };
        match calls.iter().position(|&(cell, _)| Some(cell) == target.known_cell()) {
            Some(depth) => {
                let back = calls[depth].1;
                calls.truncate(depth);
                ([back].into(), calls)
            }
            None => (self.guesses(target), calls),
        }
    }
}
