//! Reads the code into blocks, with a copy of each subroutine for each call where that is cheap.
//!
//! The meaning of a block comes from its instructions alone. The flow graph only suggests where to
//! cut blocks, which calls to copy for, and which targets to expect of a jump through a cell. The
//! emitted code tests every such target, so a wrong suggestion cannot send a run the wrong way.

use std::collections::BTreeSet;

use tiny_core::__private::Effect;
use tiny_core::__private::Mnemonic;
use tiny_core::__private::asm::{Gather, Graph, Jump, Landings, Linked, Op};
use tiny_core::FaultKind;

use super::blocks::{Block, Call, Calls, Numbering, Onward, Taken};
use crate::assembly::Assembly;

/// The blocks of the engine `Native`.
pub(super) fn for_engine(Assembly { linked, graph, .. }: &Assembly) -> Vec<Block> {
    Unfolder { linked, graph, targets: Targets::Guessed, landings: &BTreeSet::new() }.unfold()
}

/// The blocks of a contract's `call`, unless a run reaches an opcode that only rustc knows.
pub(super) fn for_function(Assembly { linked, graph, .. }: &Assembly) -> Option<Vec<Block>> {
    let landings = &linked.proof.as_ref()?.landings;
    let meets_rust_opcode = |block: &Block| matches!(block.onward, Onward::Fault(offset, _) if linked.is_opaque(offset));
    let all = landings.all().gather();
    [Targets::Proved(landings), Targets::OnlyProved(landings)]
        .into_iter()
        .map(|targets| Unfolder { linked, graph, targets, landings: &all }.unfold())
        .find(|blocks| !blocks.iter().any(meets_rust_opcode))
}

/// Where the expected targets of a jump come from.
#[derive(Clone, Copy)]
enum Targets<'a> {
    /// From the flow graph. The interpreter takes any jump that it missed.
    Guessed,
    /// From the proof, which misses none.
    Proved(&'a Landings),
    /// The same, and each way of a direct jump is left out too if the proof says that no run takes
    /// it. That makes branches which the optimiser cannot flatten, so it is a last resort.
    OnlyProved(&'a Landings),
}

#[derive(Clone, Copy, PartialEq)]
enum Subroutines {
    Copied,
    Shared,
}

struct Unfolder<'a> {
    linked: &'a Linked,
    graph: &'a Graph,
    targets: Targets<'a>,
    /// Where blocks start although the flow graph did not expect it. Otherwise each would repeat
    /// all the instructions after it.
    landings: &'a BTreeSet<usize>,
}

impl Unfolder<'_> {
    fn unfold(&self) -> Vec<Block> {
        // The copies may have a little over one instruction for each word. As an instruction takes about
        // three words, that is three or four times the code.
        let most_instructions = self.linked.words.len() * 8 / 7 + 64;
        self.blocks(Subroutines::Copied, most_instructions)
            .or_else(|| self.blocks(Subroutines::Shared, usize::MAX))
            .unwrap_or_default()
    }

    /// The blocks that the start leads to, unless they have too many instructions.
    fn blocks(&self, subroutines: Subroutines, mut allowance: usize) -> Option<Vec<Block>> {
        let mut numbering = Numbering::default();
        let mut blocks = Vec::new();
        numbering.id(0, &[]);
        while let Some((start, calls)) = numbering.start_of(blocks.len()) {
            let block = self.block(start, calls, subroutines, &mut numbering);
            allowance = allowance.checked_sub(block.instructions.len().max(1))?;
            blocks.push(block);
        }
        Some(blocks)
    }

    fn block(
        &self,
        start: usize,
        calls_at_start: Calls,
        subroutines: Subroutines,
        numbering: &mut Numbering,
    ) -> Block {
        let mut offset = start;
        let mut calls = calls_at_start.clone();
        let mut instructions = Vec::new();
        let (taken, onward) = loop {
            let instruction = match Op::decode(self.linked, offset) {
                None => break (Taken::Never, Onward::Fault(offset, self.fault_at(offset))),
                Some(halt) if halt.mnemonic == Mnemonic::Halt => {
                    break (Taken::Never, Onward::Halt(offset));
                }
                Some(instruction) => instruction,
            };
            offset = instruction.next();
            self.forget_overwritten(&mut calls, &instruction);
            let jumps = instruction.mnemonic.jumps();
            instructions.push(instruction);
            if jumps {
                let call = if subroutines == Subroutines::Copied {
                    self.call(&instructions)
                } else {
                    None
                };
                let jump = &instructions[instructions.len() - 1];
                let taken = self.taken(jump, &calls, call, numbering);
                break (taken, self.not_taken(jump, &calls, numbering));
            } else if self.graph.block_at(offset).is_some() || self.landings.contains(&offset) {
                break (Taken::Never, Onward::Block(numbering.id(offset, &calls)));
            }
        };
        Block { start, calls: calls_at_start, instructions, taken, onward }
    }

    /// The fault of a run that comes to an offset where there is no instruction.
    fn fault_at(&self, offset: usize) -> FaultKind {
        if offset < self.linked.words.len() {
            FaultKind::UnknownOpcode
        } else {
            FaultKind::RanOffEnd
        }
    }

    /// Whether each return cell in a block's `calls` holds its `back` for certain. In the engine it
    /// need not, since the host may change any cell between two slices of a run.
    fn are_calls_certain(&self) -> bool {
        !matches!(self.targets, Targets::Guessed)
    }

    /// Keeps `calls` certain: it drops each call whose return cell the instruction may write.
    fn forget_overwritten(&self, calls: &mut Calls, instruction: &Op) {
        if !self.are_calls_certain() {
            return;
        }
        match instruction.written() {
            Some(cell) => calls.retain(|call| call.link != cell),
            None if instruction.may_write() => {
                let stores = instruction.mnemonic.effect() == Effect::Store;
                let buffer = if stores { self.linked.buffer_at(instruction.offset) } else { None };
                calls.retain(|call| {
                    buffer.as_ref().is_some_and(|cells| !cells.contains(&call.link.into()))
                });
            }
            None => {}
        }
    }

    /// The call that a block makes, if it ends in `MOV [link] back` and `JMP entry`, and the flow
    /// graph thinks that `link` is jumped through.
    fn call(&self, instructions: &[Op]) -> Option<Call> {
        let [.., store, jump] = instructions else { return None };
        let is_call = store.mnemonic == Mnemonic::Mov
            && jump.mnemonic == Mnemonic::Jmp
            && matches!(self.graph_jump(jump), Some(Jump::Call { .. }));
        if !is_call {
            return None;
        }
        let back = store.operands.get(1)?.known_literal()?;
        Some(Call { link: store.written()?, back: back.try_into().ok()? })
    }

    /// What the flow graph says of a jump.
    fn graph_jump(&self, jump: &Op) -> Option<&Jump> {
        let blocks = &self.graph.blocks;
        let started = &blocks[..blocks.partition_point(|block| block.code.start <= jump.offset)];
        started.last().filter(|block| block.code.end == jump.next())?.jump.as_ref()
    }

    /// Whether the code is to leave out the way from a jump to an offset.
    fn is_left_out(&self, jump: &Op, to: usize) -> bool {
        matches!(self.targets, Targets::OnlyProved(landings) if !landings.after(jump.offset).contains(&to))
    }

    /// Where a jump leads if it is taken. `call` is the call that it starts.
    fn taken(
        &self,
        jump: &Op,
        calls: &[Call],
        call: Option<Call>,
        numbering: &mut Numbering,
    ) -> Taken {
        let operand = jump.operands[0];
        let returning = calls.iter().position(|call| Some(call.link) == operand.known_cell());
        let mut calls = calls.to_vec();
        let (expected, is_certain) = if jump.always_jumps(self.linked) == Some(false) {
            return Taken::Never;
        } else if let Some(target) = operand.known_literal() {
            if let Some(call) = call {
                calls.truncate(calls.iter().take_while(|outer| outer.link != call.link).count());
                calls.push(call);
            }
            (vec![target.try_into().unwrap_or(usize::MAX)], true)
        } else if let Some(depth) = returning {
            (vec![calls.split_off(depth)[0].back], self.are_calls_certain())
        } else {
            (self.expected_targets(jump), false)
        };
        // No word of `u8` code can name an offset past 255.
        let largest = self.linked.word_size.largest().unwrap_or(u64::MAX);
        let can_land = |&target: &usize| {
            target < self.linked.words.len()
                && target as u64 <= largest
                && !self.is_left_out(jump, target)
        };
        let blocks = expected.into_iter().filter(can_land);
        let blocks: Vec<_> = blocks.map(|target| (target, numbering.id(target, &calls))).collect();
        match blocks[..] {
            [(_, only)] if is_certain => Taken::Certain(only),
            _ => Taken::Tested(blocks),
        }
    }

    fn expected_targets(&self, jump: &Op) -> Vec<usize> {
        match self.targets {
            Targets::Guessed => self.graph_jump(jump).map_or(&[][..], Jump::targets).to_vec(),
            Targets::Proved(landings) | Targets::OnlyProved(landings) => {
                landings.after(jump.offset).to_vec()
            }
        }
    }

    fn not_taken(&self, jump: &Op, calls: &[Call], numbering: &mut Numbering) -> Onward {
        if jump.always_jumps(self.linked) == Some(true) {
            Onward::Nothing
        } else if self.is_left_out(jump, jump.next()) {
            Onward::Fault(jump.offset, FaultKind::JumpOutOfRange)
        } else {
            Onward::Block(numbering.id(jump.next(), calls))
        }
    }
}
