//! What passes between a script and its caller.

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;

use crate::collect::Gather;
use crate::diagnostics::source::Span;
use crate::machine::WordSize;
use crate::machine::image::frame::{Digest, INPUT, OUTPUT, STATE};
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;

/// Where a field's value comes from at the start of a call.
#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// From the caller.
    Input,
    /// From the last call.
    State {
        /// Its value before the first call.
        initial: Integer,
    },
}

/// What an `.input` or a `.state` says of its field.
#[derive(Clone, Debug)]
pub struct Given {
    /// Which of the two it is.
    pub source: Source,
    /// The values that a call may start with.
    pub range: Interval,
    /// Its type in Rust, unless that is the word.
    pub rust_type: Option<FieldType>,
    /// The doc comment of its cell, and then that of the directive.
    pub doc: String,
}

/// What an `.output` says of its field.
#[derive(Clone, Debug)]
pub struct Output {
    /// The values that a call may end with, unless that is any word.
    pub range: Option<Interval>,
    /// Its type in Rust, unless that is the word.
    pub rust_type: Option<FieldType>,
    /// The doc comment of its cell, and then that of the directive.
    pub doc: String,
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
    /// If it is an input or a state.
    pub given: Option<Given>,
    /// If it is an output, which it may be as well.
    pub output: Option<Output>,
}

/// The Rust type of a field. To the machine it is only a range.
#[derive(Clone, Debug, PartialEq)]
pub enum FieldType {
    /// `bool` or an integer.
    Primitive(Primitive),
    /// One of the script's own enums.
    Enum {
        /// As the source has it.
        name: String,
        /// How many variants it has.
        count: usize,
    },
}

impl FieldType {
    /// As Rust spells it.
    pub fn name(&self) -> &str {
        match self {
            Self::Primitive(primitive) => primitive.name,
            Self::Enum { name, .. } => name,
        }
    }

    /// All its values.
    pub fn range(&self) -> Interval {
        match self {
            Self::Primitive(Primitive { limits, .. }) => {
                Interval { low: limits.0.into(), high: limits.1.into() }
            }
            Self::Enum { count, .. } => Interval { low: Integer::ZERO, high: (count - 1).into() },
        }
    }
}

/// An `.enum`.
#[derive(Clone, Debug, PartialEq)]
pub struct Enum {
    /// As the source has it.
    pub name: String,
    /// Where its name stands.
    pub span: Span,
    /// Its doc comment.
    pub doc: String,
    /// At least one. Each has its place here as its number.
    pub variants: Vec<Variant>,
}

/// A variant of an `.enum`.
#[derive(Clone, Debug, PartialEq)]
pub struct Variant {
    /// Without the name of its enum.
    pub name: String,
    /// Where it is declared.
    pub span: Span,
    /// Its doc comment.
    pub doc: String,
}

/// A type that Rust has built in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Primitive {
    /// As Rust spells it.
    pub name: &'static str,
    /// Its smallest value, and its largest.
    limits: (i64, i64),
}

impl Primitive {
    /// In a script it is 0 or 1.
    pub const BOOL: Self = Self { name: "bool", limits: (0, 1) };

    pub(crate) const ALL: [Self; 8] = [
        Self::BOOL,
        Self { name: "u8", limits: (0, u8::MAX as i64) },
        Self { name: "u16", limits: (0, u16::MAX as i64) },
        Self { name: "u32", limits: (0, u32::MAX as i64) },
        Self { name: "i8", limits: (i8::MIN as i64, i8::MAX as i64) },
        Self { name: "i16", limits: (i16::MIN as i64, i16::MAX as i64) },
        Self { name: "i32", limits: (i32::MIN as i64, i32::MAX as i64) },
        Self { name: "i64", limits: (i64::MIN, i64::MAX) },
    ];

    /// Whether it is an integer with no sign.
    pub(crate) fn is_unsigned(self) -> bool {
        self.limits.0 == 0 && self != Self::BOOL
    }

    pub(crate) const fn largest(self) -> i64 {
        self.limits.1
    }
}

/// All that a compact image says of its contract.
#[derive(Clone, Debug)]
pub struct OpaqueContract {
    pub(crate) digest: Digest,
    /// Of each field, in the order of their names.
    pub addresses: Vec<Integer>,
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
        let given_kind = match given {
            None => 0,
            Some(Given { source: Source::Input, .. }) => INPUT,
            Some(Given { source: Source::State { .. }, .. }) => STATE,
        };
        bytes.push(if output.is_some() { given_kind | OUTPUT } else { given_kind });
        put(&mut bytes, &name.len().into(), 2);
        put(&mut bytes, &length.unwrap_or(0).into(), 4);
        for range in [
            given.as_ref().map(|given| &given.range),
            output.as_ref().map(|output| output.range.as_ref().unwrap_or(&any)),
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
    /// If it is state: its value before the first call.
    pub fn initial(&self) -> Option<&Integer> {
        match &self.given.as_ref()?.source {
            Source::State { initial } => Some(initial),
            Source::Input => None,
        }
    }

    /// Whether it is an input, and not an output as well.
    pub(crate) fn is_only_input(&self) -> bool {
        self.output.is_none() && self.initial().is_none()
    }

    /// Its types as an input or a state, and as an output.
    pub fn types(&self) -> impl Iterator<Item = &FieldType> {
        let given = self.given.iter().map(|given| &given.rust_type);
        given.chain(self.output.iter().map(|output| &output.rust_type)).flatten()
    }

    /// `[name]`, or for a buffer `name[..]`.
    pub fn selection(&self) -> String {
        let name = &self.name;
        if self.length.is_some() {
            alloc::format!("{name}[..]")
        } else {
            alloc::format!("[{name}]")
        }
    }

    /// Its name, with its length if it is a buffer.
    pub fn declaration(&self) -> String {
        self.length.map_or(self.name.clone(), |length| alloc::format!("{}[{length}]", self.name))
    }

    /// Its addresses.
    pub(crate) fn cells(&self) -> Option<Interval> {
        Interval::of_cells(self.address.clone(), self.count())
    }

    /// Whether one of its cells has this address.
    pub(crate) fn contains(&self, address: &Integer) -> bool {
        self.cells().is_some_and(|cells| cells.contains(address))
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
