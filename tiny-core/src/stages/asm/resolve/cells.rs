//! The cells that a program names, and those that wait for an address.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use super::names::DefinitionId;
use crate::diagnostics::source::Span;
use crate::ir::value::{RequestId, Unknown, Value};
use crate::numbers::integer::Integer;
use crate::stages::asm::syntax::{BodyId, HiddenCell};

/// Addresses further out than this are far from any that are placed.
const FARTHEST: i128 = 1 << 100;

#[derive(Default)]
pub(crate) struct Cells {
    /// The addresses that the source names itself.
    pub(crate) named: Vec<Range<i128>>,
    /// The cells that it names by Rust values, with their lengths.
    pub(crate) named_by_rust: Vec<(Value, u64)>,
    /// One past the highest address that is named or placed.
    pub(crate) end: u64,
    requests: Vec<Request>,
    /// The request for each cell that has no declaration.
    undeclared: BTreeMap<Owner, RequestId>,
    /// The length of each `.cell`.
    pub(crate) lengths: BTreeMap<DefinitionId, u64>,
    /// The sum of the lengths of all buffers.
    pub(crate) declared: u64,
}

/// Whose a cell is. They are placed in this order, whatever order they are needed in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Owner {
    Declaration(DefinitionId),
    /// It holds the subroutine's return address.
    Subroutine(BodyId),
    Hidden(HiddenCell),
}

/// Some cells that the assembler is to find addresses for.
pub(crate) struct Request {
    pub(crate) owner: Owner,
    pub(crate) length: u64,
    pub(crate) span: Span,
    pub(crate) is_emitted: bool,
    pub(crate) address: Option<u64>,
    /// The declarations whose addresses are known once this one's is.
    pub(crate) followers: Vec<Follower>,
}

/// A `.cell` whose address is worked out from those of placed cells.
pub(crate) struct Follower {
    pub(crate) address: Value,
    pub(crate) length: u64,
    pub(crate) span: Span,
}

impl Follower {
    /// Its cells counted from its leader, if that is all that its address depends on.
    pub(crate) fn piece(&self) -> Option<Range<i128>> {
        self.address.base_cell().and_then(|_| stretch(&self.address.known, self.length))
    }
}

/// The addresses of so many cells, unless they are too far out to matter.
pub(crate) fn stretch(start: &Integer, length: u64) -> Option<Range<i128>> {
    let start = start.to().filter(|start| (-FARTHEST..FARTHEST).contains(start))?;
    Some(start..start + i128::from(length))
}

/// Why a value has no final form.
pub(crate) enum Unsettled {
    /// A cell in it was never placed, for a reason that is reported.
    Unplaced,
    TooLarge,
}

impl Cells {
    /// The value with its cells' addresses filled in.
    pub(crate) fn settle(&self, value: &Value) -> Result<Value, Unsettled> {
        let mut settled = Value { known: value.known.clone(), unknowns: Vec::new(), ..*value };
        for &(unknown, factor) in &value.unknowns {
            match unknown {
                Unknown::Cell(request) => {
                    let address = self[request].address.ok_or(Unsettled::Unplaced)?;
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

    /// Keeps cells that the program names by address away from those that are placed for it.
    pub(crate) fn reserve(&mut self, address: &Value, length: u64) {
        if let Some(cells) = address.exact().and_then(|start| stretch(start, length)) {
            self.end = self.end.max(cells.end.try_into().unwrap_or(0));
            self.named.push(cells);
        } else if address.exact().is_none() && !address.awaits_cells() {
            // It comes up once for each use, and most uses are close together.
            let mut recent = self.named_by_rust.iter().rev().take(64);
            if !recent.any(|known| (&known.0, known.1) == (address, length)) {
                self.named_by_rust.push((address.clone(), length));
            }
        }
    }

    /// Asks for some cells, and returns what stands for their address until they are placed.
    pub(crate) fn request(
        &mut self,
        owner: Owner,
        length: u64,
        span: Span,
        is_emitted: bool,
    ) -> Value {
        let id = RequestId(self.requests.len());
        let followers = Vec::new();
        self.requests.push(Request { owner, length, span, is_emitted, address: None, followers });
        if !matches!(owner, Owner::Declaration(_)) {
            self.undeclared.insert(owner, id);
        }
        Value::unknown(Unknown::Cell(id))
    }

    /// The address of one cell that has no declaration. It is asked for when it is first needed.
    pub(crate) fn undeclared(&mut self, owner: Owner, span: Span, is_emitted: bool) -> Value {
        let Some(&id) = self.undeclared.get(&owner) else {
            return self.request(owner, 1, span, is_emitted);
        };
        self[id].is_emitted |= is_emitted;
        Value::unknown(Unknown::Cell(id))
    }

    /// Where such a cell was placed.
    pub(crate) fn address_of(&self, owner: Owner) -> Option<u64> {
        self[*self.undeclared.get(&owner)?].address
    }

    /// Where the hidden cells were placed, lowest first.
    pub(crate) fn hidden_addresses(&self) -> Vec<u64> {
        let hidden =
            self.requests.iter().filter(|request| matches!(request.owner, Owner::Hidden(_)));
        let mut addresses: Vec<_> = hidden.filter_map(|request| request.address).collect();
        addresses.sort_unstable();
        addresses
    }

    /// The requests of emitted code, in the order in which they are placed.
    pub(crate) fn to_place(&self) -> Vec<RequestId> {
        let all = (0..self.requests.len()).map(RequestId);
        let mut order: Vec<_> = all.filter(|&id| self[id].is_emitted).collect();
        order.sort_unstable_by_key(|&id| self[id].owner);
        order
    }

    /// Hands a follower to the last to be placed of the cells that it depends on.
    pub(crate) fn follow(&mut self, follower: Follower) {
        let leaders = follower.address.unknowns.iter().filter_map(|&(unknown, _)| match unknown {
            Unknown::Cell(request) => Some(request),
            Unknown::Rust(_) => None,
        });
        if let Some(last) = leaders.max_by_key(|&request| self[request].owner) {
            self[last].followers.push(follower);
        }
    }
}

impl core::ops::Index<RequestId> for Cells {
    type Output = Request;

    fn index(&self, id: RequestId) -> &Request {
        &self.requests[id.0]
    }
}

impl core::ops::IndexMut<RequestId> for Cells {
    fn index_mut(&mut self, id: RequestId) -> &mut Request {
        &mut self.requests[id.0]
    }
}
