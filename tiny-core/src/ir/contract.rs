//! What passes between a script and its caller.

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;

use crate::collect::Gather;
use crate::diagnostics::source::Span;
use crate::machine::WordSize;
use crate::machine::image::frame::{INPUT, OUTPUT, STATE};
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;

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

/// The records of a contract as an image has them, and the place in `fields` of each.
pub(crate) fn signature(fields: &[Field], word_size: WordSize) -> (Vec<u8>, Vec<usize>) {
    let by_name: BTreeSet<_> = fields.iter().map(|field| field.name.as_str()).gather();
    let order: Vec<_> = by_name
        .into_iter()
        .filter_map(|name| fields.iter().position(|field| field.name == name))
        .collect();
    let any = Interval { low: Integer::ZERO, high: word_size.largest().unwrap_or(0).into() };
    let mut bytes = Vec::new();
    for Field { name, length, given, output, .. } in order.iter().map(|&place| &fields[place]) {
        let kind = given
            .as_ref()
            .map_or(0, |(given, _)| if *given == Given::Input { INPUT } else { STATE });
        bytes.push(kind | output.as_ref().map_or(0, |_| OUTPUT));
        put(&mut bytes, &name.len().into(), 2);
        put(&mut bytes, &length.unwrap_or(0).into(), 4);
        for range in [
            given.as_ref().map(|(_, range)| range),
            output.as_ref().map(|range| range.as_ref().unwrap_or(&any)),
        ] {
            for end in range.map_or([&Integer::ZERO; 2], |range| [&range.low, &range.high]) {
                put(&mut bytes, end, word_size.bytes().unwrap_or(0));
            }
        }
        bytes.extend(name.bytes());
    }
    (bytes, order)
}

/// Appends a number, little-endian. The limits and the word size keep it within so many bytes.
pub(crate) fn put(bytes: &mut Vec<u8>, number: &Integer, count: usize) {
    bytes.extend(&number.to::<u64>().unwrap_or(0).to_le_bytes()[..count]);
}

impl Field {
    /// How many cells it has.
    pub fn count(&self) -> u64 {
        self.length.unwrap_or(1)
    }

    /// The address of each of its cells.
    pub fn addresses(&self) -> impl Iterator<Item = Integer> {
        (0..self.count()).filter_map(|index| self.address.add_multiple(1, &index.into()))
    }
}
