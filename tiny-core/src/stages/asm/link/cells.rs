//! The cells that wait for an address.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use super::names::DefinitionId;
use crate::diagnostics::source::Span;
use crate::ir::value::{Unknown, Value};
use crate::numbers::integer::Integer;

/// Addresses further out than this are far from any that are placed.
const FARTHEST: i128 = 1 << 100;

#[derive(Default)]
pub(super) struct Cells {
    /// The addresses that the source names itself.
    pub(super) named: Vec<Range<i128>>,
    pub(super) queue: Vec<Request>,
    /// By body: its return cell's place in the queue.
    pub(super) returns: BTreeMap<usize, usize>,
    /// The length of each `.cell`.
    pub(super) lengths: BTreeMap<DefinitionId, u64>,
    pub(super) declared: u64,
}

/// Whose a cell is. They are placed in this order, whatever order they are needed in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Owner {
    Declaration(DefinitionId),
    Subroutine(usize),
}

pub(super) struct Request {
    pub(super) owner: Owner,
    pub(super) length: u64,
    pub(super) span: Span,
    pub(super) is_emitted: bool,
    pub(super) address: Option<u64>,
    /// The declarations whose addresses are known once this one's is.
    pub(super) followers: Vec<Follower>,
}

/// A `.cell` whose address is worked out from those of placed cells.
pub(super) struct Follower {
    pub(super) address: Value,
    pub(super) length: u64,
    pub(super) span: Span,
}

impl Follower {
    /// Its cells counted from its leader, if that is all that its address depends on.
    pub(super) fn piece(&self) -> Option<Range<i128>> {
        self.address.base_cell().and_then(|_| stretch(&self.address.known, self.length))
    }
}

pub(super) fn stretch(first: &Integer, length: u64) -> Option<Range<i128>> {
    let first = first.to().filter(|first| (-FARTHEST..FARTHEST).contains(first))?;
    Some(first..first + i128::from(length))
}

/// Why a value has no final form.
pub(super) enum Unsettled {
    /// A cell in it was never placed, for a reason that is reported.
    Unplaced,
    TooLarge,
}

impl Cells {
    /// The value with its cells' addresses filled in.
    pub(super) fn settle(&self, value: &Value) -> Result<Value, Unsettled> {
        let mut settled = Value { known: value.known.clone(), unknowns: Vec::new(), ..*value };
        for &(unknown, factor) in &value.unknowns {
            match unknown {
                Unknown::Cell(place) => {
                    let address = self.queue[place].address.ok_or(Unsettled::Unplaced)?;
                    settled.known = settled
                        .known
                        .add_multiple(factor, &address.into())
                        .ok_or(Unsettled::TooLarge)?;
                }
                Unknown::Rust(_) => settled.unknowns.push((unknown, factor)),
            }
        }
        Ok(settled)
    }

    pub(super) fn request(
        &mut self,
        owner: Owner,
        length: u64,
        span: Span,
        is_emitted: bool,
    ) -> usize {
        self.queue.push(Request {
            owner,
            length,
            span,
            is_emitted,
            address: None,
            followers: Vec::new(),
        });
        self.queue.len() - 1
    }

    /// Hands a follower to the last to be placed of the cells that it depends on.
    pub(super) fn follow(&mut self, follower: Follower) {
        let leaders = follower.address.unknowns.iter().filter_map(|&(unknown, _)| match unknown {
            Unknown::Cell(place) => Some(place),
            Unknown::Rust(_) => None,
        });
        if let Some(last) = leaders.max_by_key(|&place| self.queue[place].owner) {
            self.queue[last].followers.push(follower);
        }
    }
}
