//! One run of a proof, such that the command can make it again.

use alloc::string::String;
use alloc::vec::Vec;

/// What a run was given.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Case {
    /// Each input as `CELL=VALUE`, in the manner of `--set`. Those that are left out are zero.
    pub settings: Vec<String>,
    /// The value of each `RANDOM`.
    pub draws: Vec<u8>,
    /// The value of each `AREAD`.
    pub input: Vec<u8>,
    /// Enough to show how it ends, or that it does not.
    pub fuel: u64,
}
