//! One run of a proof, such that the command can make it again.

use alloc::string::String;
use alloc::vec::Vec;

use crate::numbers::integer::Integer;

/// What a run was given.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Case {
    /// Each input cell, as source writes it between brackets, and its value. Any other is zero.
    pub cells: Vec<(String, Integer)>,
    /// The value of each `RANDOM`.
    pub draws: Vec<u8>,
    /// The value of each `AREAD`.
    pub input: Vec<u8>,
    /// Enough to show how it ends, or that it does not.
    pub fuel: u64,
}
