//! Gives each cell without an address the lowest ones that the program does not otherwise name.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use crate::program::source::Span;
use crate::program::value::{Unknown, Value};

#[derive(Default)]
pub(super) struct Cells {
    pub(super) named: Vec<Range<u64>>,
    pub(super) queue: Vec<Request>,
    /// By body: its return cell's place in the queue.
    pub(super) returns: BTreeMap<usize, usize>,
    pub(super) declared: u64,
}

pub(super) struct Request {
    pub(super) length: u64,
    pub(super) span: Span,
    /// Cells are placed in the order of their declarations, whatever order they are needed in.
    pub(super) rank: (usize, usize),
    pub(super) is_emitted: bool,
    pub(super) address: Option<u64>,
}

impl Cells {
    /// The value with its cells' addresses filled in, unless one has none.
    pub(super) fn settle(&self, value: &Value) -> Option<Value> {
        let mut settled = Value { known: value.known.clone(), unknowns: Vec::new(), ..*value };
        for &(unknown, factor) in &value.unknowns {
            match unknown {
                Unknown::Cell(place) => {
                    settled.known =
                        settled.known.add_multiple(factor, &self.queue[place].address?.into())?;
                }
                Unknown::Rust(_) => settled.unknowns.push((unknown, factor)),
            }
        }
        Some(settled)
    }

    pub(super) fn request(&mut self, request: Request) -> usize {
        self.queue.push(request);
        self.queue.len() - 1
    }

    /// The stretches between named cells. The last has no end.
    pub(super) fn gaps(&mut self) -> Vec<Range<u64>> {
        self.named.sort_unstable_by_key(|range| range.start);
        let (mut gaps, mut free) = (Vec::new(), 0);
        for named in &self.named {
            gaps.extend((free < named.start).then_some(free..named.start));
            free = free.max(named.end);
        }
        gaps.push(free..u64::MAX);
        gaps
    }
}
