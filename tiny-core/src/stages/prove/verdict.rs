//! What a method of proof comes back with.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::diagnostics::diagnostic::Diagnostic;
use crate::ir::landings::Landings;

/// Every claim holds.
pub(crate) struct Proof {
    pub(crate) max_steps: u64,
    /// Whether some run takes `max_steps`. If not, that is only a bound.
    pub(crate) is_exact: bool,
    /// One past the highest cell that a run reaches, or less where that is no news.
    pub(crate) cells_used: u64,
    /// As [`Linked::rust_addresses`](crate::ir::linked::Linked::rust_addresses).
    pub(crate) rust_addresses: Vec<(usize, u64)>,
    /// Empty unless the claims ask for them.
    pub(crate) landings: Landings,
}

/// How one run, of given inputs and draws, went on the interpreter.
#[cfg_attr(not(feature = "_symbolic"), allow(dead_code))]
pub(crate) enum Replay {
    Halts { steps: u64 },
    Refuted(Box<Diagnostic>),
    Unfinished,
}

/// Why there is no proof.
pub(crate) enum NoProof<Reason> {
    /// The claims are false, or the method found itself to be wrong.
    Refuted(Box<Diagnostic>),
    Undecided(Reason),
}

/// What was too much for the symbolic method.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "_symbolic"), allow(dead_code))]
pub(super) enum Obstacle {
    /// The loop that the jump at this offset closes was still going after so many trips.
    Loop { offset: usize, trips: u64 },
    /// There are too many inputs or paths, with no one loop to blame.
    Size,
    /// The claim with this index.
    Claim(usize),
    /// The claims about cells hold, but the limit on the steps is not settled.
    WorstCase,
    /// The method does not apply, for this reason.
    Unsupported(&'static str),
}
