//! The order in which places are run: paths that will join wait for each other, and all paths end
//! one trip of a loop before any starts the next. Any order would be sound.

use alloc::vec;
use alloc::vec::Vec;

use crate::flow::{Block, Graph, Jump, Nest};

/// A place within one call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    /// Where its block comes in the nest of loops. After a jump back, where the loop's last does.
    rank: usize,
    /// Zero, except after a jump back. Inner loops have the lower numbers.
    lap: usize,
    offset: usize,
}

/// A place, behind those of the calls that are under way.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position(Vec<Place>);

impl Position {
    fn last(&self) -> Place {
        self.0[self.0.len() - 1]
    }

    pub(super) fn offset(&self) -> usize {
        self.last().offset
    }

    pub(super) fn is_after_jump_back(&self) -> bool {
        self.last().lap > 0
    }
}

pub(super) struct Schedule<'a> {
    graph: &'a Graph,
    nest: Nest,
    /// By the block that heads a loop: the rank of its last.
    ends: Vec<usize>,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        // Within one call, a call is a way to where it returns.
        let onward = |block: &Block| match &block.jump {
            Some(Jump::Call { back, .. }) => graph.block_at(*back).into_iter().collect(),
            Some(Jump::Return(_)) if block.falls_through => {
                Vec::from_iter(graph.block_at(block.code.end))
            }
            Some(Jump::Return(_)) => Vec::new(),
            _ => block.successors().filter_map(|offset| graph.block_at(offset)).collect(),
        };
        let nest = Nest::find(&Vec::from_iter(graph.blocks.iter().map(onward)));
        let mut ends = vec![0; graph.blocks.len()];
        for &block in &nest.order {
            nest.around[block].iter().for_each(|&header| ends[header] = nest.places[block]);
        }
        Self { graph, nest, ends }
    }

    pub(super) fn block_of(&self, offset: usize) -> usize {
        self.graph.blocks.partition_point(|block| block.code.start <= offset).saturating_sub(1)
    }

    pub(super) fn starts_block(&self, offset: usize) -> bool {
        self.graph.block_at(offset).is_some()
    }

    fn place(&self, offset: usize) -> Place {
        Place { rank: self.nest.places[self.block_of(offset)], lap: 0, offset }
    }

    pub(super) fn start(&self) -> Position {
        Position(vec![self.place(0)])
    }

    /// The same place, as if it were not reached by a jump back.
    pub(super) fn settled(&self, position: &Position) -> Position {
        let calls = &position.0[..position.0.len() - 1];
        Position([calls, &[self.place(position.offset())]].concat())
    }

    pub(super) fn is_head(&self, position: &Position) -> bool {
        self.graph.block_at(position.offset()).is_some_and(|block| self.nest.is_head[block])
    }

    /// Whether no other block can follow that of a position.
    pub(super) fn is_last_block(&self, position: &Position) -> bool {
        self.graph.blocks[self.block_of(position.offset())].successors().next().is_none()
    }

    /// How many loops a position is in, with those around its calls.
    pub(super) fn depth(&self, position: &Position) -> usize {
        position.0.iter().map(|place| self.nest.around[self.block_of(place.offset)].len()).sum()
    }

    /// Whether a position lies in the loop that `head` is a jump back to, or in one of its calls.
    pub(super) fn is_within(&self, head: &Position, position: &Position) -> bool {
        self.settled(head) <= *position && position <= head
    }

    /// Where a path is that leaves the instruction at `from` for `to`, in the calls of `position`.
    pub(super) fn next(&self, position: &Position, from: usize, to: usize) -> Position {
        let mut calls = position.0[..position.0.len() - 1].to_vec();
        let call_at = |offset| match self.graph.blocks[self.block_of(offset)].jump {
            Some(Jump::Call { link, entry, back, .. }) => Some((link, entry, back)),
            _ => None,
        };
        let is_direct =
            matches!(self.graph.blocks[self.block_of(from)].jump, None | Some(Jump::Direct(_)));
        let mut source = self.place(from);
        if let Some((link, ..)) = call_at(from).filter(|&(_, entry, _)| entry == to) {
            let outer = calls
                .iter()
                .position(|call| call_at(call.offset).is_some_and(|(other, ..)| other == link));
            calls.truncate(outer.unwrap_or(calls.len()));
            calls.extend([source, self.place(to)]);
            return Position(calls);
        } else if let Some(depth) = calls.iter().rposition(|call| {
            !is_direct && call_at(call.offset).is_some_and(|(.., back)| back == to)
        }) {
            source = calls[depth];
            calls.truncate(depth);
        }
        let mut place = self.place(to);
        let block = self.block_of(to);
        if place <= source {
            let around = &self.nest.around[self.block_of(source.offset)];
            if around.contains(&block) {
                place.rank = self.ends[block];
                place.lap = usize::MAX - self.nest.around[block].len();
            } else {
                place.rank = source.rank;
                place.lap = 1;
            }
        }
        calls.push(place);
        Position(calls)
    }
}
