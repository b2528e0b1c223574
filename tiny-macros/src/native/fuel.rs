//! Where fuel is checked.
//!
//! Every block is charged for, but only a few check: each asks for enough to reach the next check
//! by the longest way. Branches in between stay free of exits, so LLVM can flatten them.

use tiny_core::__private::asm::Nest;

use super::blocks::Block;

/// A longer way gets a check of its own, or short slices of fuel would never run natively.
const LONGEST_UNCHECKED: usize = 48;

/// By block: the fuel that it must find, if it checks.
pub(super) fn reserves(blocks: &[Block], nest: &Nest) -> Vec<Option<usize>> {
    let mut reserves = vec![None; blocks.len()];
    // What a block needs from whoever checked before it.
    let mut needs = vec![0; blocks.len()];
    for &id in nest.order.iter().rev() {
        let need = blocks[id].instructions.len()
            + blocks[id].successors().map(|next| needs[next]).max().unwrap_or(0);
        if id == 0 || nest.is_head[id] || need > LONGEST_UNCHECKED {
            reserves[id] = Some(need);
        } else {
            needs[id] = need;
        }
    }
    reserves
}
