//! Recovers the loops of the flow graph.
//!
//! Each strongly connected component is a loop, headed by the block that is met first. Without the
//! edges to that header, it falls apart into blocks and inner loops in an order where all jumps go
//! forward. An irreducible loop is simply one that is also entered from the side.

use std::collections::{BTreeMap, BTreeSet};

use tiny_core::__private::asm::components;

use super::blocks::{Block, BlockId};

pub(super) enum Item {
    Block(BlockId),
    /// The first item is the header block.
    Loop(BlockId, Vec<Item>),
}

pub(super) struct Nest {
    pub(super) items: Vec<Item>,
    /// By block: the headers of the loops around it, outermost first.
    pub(super) around: Vec<Vec<BlockId>>,
    /// Every block, as it comes in `items`.
    pub(super) order: Vec<BlockId>,
}

impl Nest {
    /// `None` if loops nest more than `deepest` deep.
    pub(super) fn find(blocks: &[Block], deepest: usize) -> Option<Self> {
        let mut nest =
            Self { items: Vec::new(), around: vec![Vec::new(); blocks.len()], order: Vec::new() };
        let all: Vec<_> = (0..blocks.len()).collect();
        nest.items = nest.arrange(blocks, &all, None, deepest)?;
        Some(nest)
    }

    pub(super) fn is_header(&self, block: BlockId) -> bool {
        self.around[block].last() == Some(&block)
    }

    /// The headers of the loops that hold others.
    pub(super) fn outer_headers(&self) -> BTreeSet<BlockId> {
        self.around.iter().filter_map(|around| around.iter().nth_back(1).copied()).collect()
    }

    fn arrange(
        &mut self,
        blocks: &[Block],
        members: &[BlockId],
        header: Option<BlockId>,
        depth_left: usize,
    ) -> Option<Vec<Item>> {
        let places: BTreeMap<_, _> =
            members.iter().zip(0..).filter(|&(&block, _)| Some(block) != header).collect();
        let edges = |&block: &BlockId| {
            blocks[block].successors().filter_map(|next| places.get(&next).copied()).collect()
        };
        let edges: Vec<Vec<usize>> = members.iter().map(edges).collect();

        let mut items = Vec::new();
        for component in components(&edges) {
            let first = members[component[0]];
            if component.len() == 1 && !edges[component[0]].contains(&component[0]) {
                self.order.push(first);
                items.push(Item::Block(first));
            } else {
                let inner: Vec<_> = component.iter().map(|&place| members[place]).collect();
                inner.iter().for_each(|&block| self.around[block].push(first));
                items.push(Item::Loop(
                    first,
                    self.arrange(blocks, &inner, Some(first), depth_left.checked_sub(1)?)?,
                ));
            }
        }
        Some(items)
    }
}
