//! The parts of a program that depend on Rust values, which only rustc can work out.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::string::String;
use alloc::vec::Vec;

use super::value::Value;

/// All that the expansion of a macro has to work out or check. It is empty for a file.
#[derive(Clone, Debug, Default)]
pub struct RustValues {
    /// The words of code that depend on Rust values, by offset.
    pub words: BTreeMap<usize, Value>,
    /// The index of each Rust value that the program uses as one. A lone name from `macro_rules!`
    /// may turn out to be the program's own, or a type.
    pub used: BTreeSet<usize>,
    /// The cells that the program names by Rust values, with their lengths.
    pub cells: Vec<(Value, u64)>,
    /// Bounds checks on Rust values, which the expansion makes.
    pub bounds: Vec<RustBound>,
    /// With signed words: the offset of each Rust value that is an address. rustc refuses a negative
    /// one, so a proof need not try any.
    pub address_words: Vec<usize>,
}

/// A value with Rust values in it, which deserves a warning unless it is in `0..end`.
#[derive(Clone, Debug)]
pub struct RustBound {
    /// The value.
    pub value: Value,
    /// One past the largest that is right.
    pub end: u64,
    /// The warning.
    pub message: String,
}
