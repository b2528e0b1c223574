//! What a method of proof comes back with.

use alloc::boxed::Box;

use crate::diagnostics::diagnostic::Diagnostic;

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
