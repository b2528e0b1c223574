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
    /// Its type in Rust as an input or a state, and as an output, unless that is the word.
    pub given_type: Option<FieldType>,
    /// See `given_type`.
    pub output_type: Option<FieldType>,
    /// The doc comment of its cell, and then that of its `.input` or `.state`.
    pub given_doc: String,
    /// The same for its `.output`.
    pub output_doc: String,
}

/// The Rust type of a field. To the machine it is only a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FieldType {
    /// As Rust spells it.
    pub name: &'static str,
    /// Its smallest value, and its largest.
    pub limits: (i64, i64),
}

impl FieldType {
    pub(crate) const ALL: [Self; 7] = [
        Self { name: "bool", limits: (0, 1) },
        Self { name: "u8", limits: (0, u8::MAX as i64) },
        Self { name: "u16", limits: (0, u16::MAX as i64) },
        Self { name: "u32", limits: (0, u32::MAX as i64) },
        Self { name: "i8", limits: (i8::MIN as i64, i8::MAX as i64) },
        Self { name: "i16", limits: (i16::MIN as i64, i16::MAX as i64) },
        Self { name: "i32", limits: (i32::MIN as i64, i32::MAX as i64) },
    ];

    pub(crate) fn range(self) -> Interval {
        Interval { low: self.limits.0.into(), high: self.limits.1.into() }
    }
}

/// The records of a contract as an image has them, and the place in `fields` of each.
pub(crate) fn signature(fields: &[Field], word_size: WordSize) -> (Vec<u8>, Vec<usize>) {
    let by_name: BTreeSet<_> = fields.iter().map(|field| field.name.as_str()).gather();
    let order: Vec<_> = by_name
        .into_iter()
        .filter_map(|name| fields.iter().position(|field| field.name == name))
        .collect();
    let any = Interval::of_word(word_size).unwrap_or(Interval::exactly(Integer::ZERO));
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

/// Appends a number, little-endian and in two's complement.
/// The limits and the word size keep it within so many bytes.
pub(crate) fn put(bytes: &mut Vec<u8>, number: &Integer, count: usize) {
    bytes.extend(&number.to::<i128>().unwrap_or(0).to_le_bytes()[..count]);
}

impl Field {
    /// One that is neither an input, a state nor an output yet.
    pub(crate) fn new(name: &str, length: Option<u64>) -> Self {
        Self {
            name: name.into(),
            span: None,
            address: Integer::ZERO,
            length,
            given: None,
            output: None,
            given_type: None,
            output_type: None,
            given_doc: String::new(),
            output_doc: String::new(),
        }
    }

    /// How many cells it has.
    pub fn count(&self) -> u64 {
        self.length.unwrap_or(1)
    }

    /// The address of each of its cells.
    pub fn addresses(&self) -> impl Iterator<Item = Integer> {
        (0..self.count()).filter_map(|index| self.address.add_multiple(1, &index.into()))
    }
}
