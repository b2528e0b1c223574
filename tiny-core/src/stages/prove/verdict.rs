//! What a method of proof comes back with, short of a proof.

use alloc::boxed::Box;

use crate::diagnostics::diagnostic::Diagnostic;
use crate::ir::claims::ClaimId;

/// Why the claims are not proved, with the error that says so.
pub(crate) enum Unproved {
    Refuted(Box<Diagnostic>),
    Undecided(Box<Diagnostic>),
    /// The prover has caught itself in a mistake, so nothing is known of the claims.
    Internal(Box<Diagnostic>),
}

impl Unproved {
    pub(crate) fn internal(what: &str) -> Self {
        Self::Internal(Diagnostic::internal(what).into())
    }
    pub(crate) fn into_error(self) -> Diagnostic {
        let (Self::Refuted(error) | Self::Undecided(error) | Self::Internal(error)) = self;
        *error
    }
}

/// Why one attempt has no proof.
pub(super) enum NoProof<Reason> {
    Refuted(Box<Diagnostic>),
    Undecided(Reason),
    /// Something that cannot happen has happened. This says what.
    #[cfg_attr(not(feature = "_symbolic"), allow(dead_code))]
    Internal(&'static str),
}

/// The interpreter, as the symbolic method uses it to confirm what it finds.
#[cfg_attr(not(feature = "_symbolic"), allow(dead_code))]
pub(super) trait Replayer {
    /// Runs the proof's variables at these values. Draws past those that are given are all tried.
    fn replay(&mut self, values: &[i128], draws: &[u8], budget: u64) -> Replay;
}

/// How one run went on the interpreter.
#[cfg_attr(not(feature = "_symbolic"), allow(dead_code))]
pub(super) enum Replay {
    Halts { steps: u64 },
    Refuted(Box<Diagnostic>),
    Unfinished,
}

/// What the symbolic method reasons with.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reasoning {
    Circuits,
    CircuitsAndAlgebra,
}

/// What was too much for the symbolic method.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "_symbolic"), allow(dead_code))]
pub(super) enum Obstacle {
    /// The loop that the jump at this offset closes was still going after so many trips.
    Loop {
        offset: usize,
        trips: u64,
    },
    /// There are too many inputs or paths, with no one loop to blame.
    Size,
    Claim(ClaimId),
    /// The claims about cells hold, but the limit on the steps is not settled.
    WorstCase,
    /// The method does not apply, for this reason.
    Unsupported(&'static str),
}
