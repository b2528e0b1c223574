//! What a method of proof comes back with, short of a proof.

use alloc::boxed::Box;

use crate::diagnostics::diagnostic::Diagnostic;
use crate::ir::claims::ClaimId;

/// A run that breaks the claims.
pub(crate) struct Refutation {
    pub(crate) error: Diagnostic,
    /// The one that it breaks. A fault, an overflow or an endless loop breaks them all.
    pub(crate) claim: Option<ClaimId>,
}

/// Why the claims are not proved, with the error that says so.
pub(crate) enum Unproved {
    Refuted(Box<Refutation>),
    Undecided(Box<Diagnostic>),
    /// The prover has caught itself in a mistake, so nothing is known of the claims.
    Internal(Box<Diagnostic>),
}

impl Unproved {
    pub(crate) fn internal(what: &str) -> Self {
        Self::Internal(Diagnostic::internal(what).into())
    }
    /// A refutation of all the claims at once.
    pub(crate) fn refuted(error: Diagnostic) -> Self {
        Self::Refuted(Refutation { error, claim: None }.into())
    }

    pub(crate) fn into_error(self) -> Diagnostic {
        match self {
            Self::Refuted(refutation) => refutation.error,
            Self::Undecided(error) | Self::Internal(error) => *error,
        }
    }
}

/// Why one attempt has no proof.
pub(super) enum NoProof<Reason> {
    Refuted(Box<Refutation>),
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
    Refuted(Box<Refutation>),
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
    /// Whether the instruction at this offset can fault or overflow.
    Instruction(usize),
    Claim(ClaimId),
    /// The claims about cells hold, but the limit on the steps is not settled.
    WorstCase,
    /// The method does not apply, for this reason.
    Unsupported(&'static str),
}

/// The methods that a proof may use. Only tests choose.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Methods {
    /// Whichever decides.
    #[default]
    Both,
    /// Enumeration alone.
    Enumeration,
    /// The symbolic method alone.
    Symbolic,
    /// The same with lemmas from the start, where it would use them only on a hard claim.
    Induction,
    /// The same with paths kept apart by their indices, where it would do that only in nested loops.
    PathsApart,
    /// The same, trying all values before anything else, where it would do that only on a hard question.
    Sweeps,
    /// The same with an atom for each sum of cells, where it would have one only for a long sum.
    Totals,
}
