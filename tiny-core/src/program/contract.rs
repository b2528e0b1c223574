//! What passes between a script and its caller.

use alloc::string::String;

use super::integer::Integer;
use super::interval::Interval;
use super::source::Span;

/// Where a field's value comes from at the start of a call.
#[derive(Clone, Debug, PartialEq)]
pub enum Given {
    /// From the caller.
    Input,
    /// From the last call, and at first this value.
    State(Integer),
}

/// A named cell or buffer of a contract. No two share a cell.
#[derive(Clone, Debug)]
pub struct Field {
    /// As the source has it.
    pub name: String,
    /// Where it is first named. Stored code has no source.
    pub span: Option<Span>,
    /// Of its first cell.
    pub address: Integer,
    /// `None` for a single cell.
    pub length: Option<u64>,
    /// For an input or a state: which, and its range.
    pub given: Option<(Given, Interval)>,
    /// For an output: its range, unless that is any word.
    pub output: Option<Option<Interval>>,
}

impl Field {
    /// How many cells it has.
    pub fn count(&self) -> u64 {
        self.length.unwrap_or(1)
    }

    pub(crate) fn addresses(&self) -> impl Iterator<Item = Integer> {
        (0..self.count()).filter_map(|index| self.address.add_multiple(1, &index.into()))
    }
}
