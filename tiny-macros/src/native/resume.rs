//! Gives small inner loops a second copy, for resumed runs to enter.
//!
//! A loop that can be entered from outside may start with any values. Its copy takes that burden,
//! so in the original LLVM sees how counters and pointers start, and unrolls and drops checks.

use std::collections::BTreeMap;

use tiny_core::__private::asm::Nest;

use super::blocks::{Block, BlockId};

const MOST_COPIED_INSTRUCTIONS: usize = 16;

/// Appends the copies, and returns the blocks that they stand in for.
pub(super) fn copy_inner_loops(blocks: &mut Vec<Block>, nest: &Nest) -> Vec<BlockId> {
    let outer = nest.outer_headers();
    let mut loops = BTreeMap::<BlockId, Vec<BlockId>>::new();
    for &id in &nest.order {
        if let [.., _, header] = nest.around[id][..]
            && !outer.contains(&header)
        {
            loops.entry(header).or_default().push(id);
        }
    }
    loops.retain(|_, members| {
        members.iter().map(|&id| blocks[id].instructions.len()).sum::<usize>()
            <= MOST_COPIED_INSTRUCTIONS
    });

    for members in loops.values() {
        let first_copy = blocks.len();
        let copy_of = |id: BlockId| {
            members.iter().position(|&member| member == id).map_or(id, |place| first_copy + place)
        };
        for &id in members {
            let mut copy = blocks[id].clone();
            copy.redirect(copy_of);
            blocks.push(copy);
        }
    }
    loops.into_values().flatten().collect()
}
