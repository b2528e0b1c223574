//! What a proof must show.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::clause::ClauseRole;
use super::condition::{Condition, Node};
use crate::diagnostics::source::Span;
use crate::machine::isa::Version;
use crate::numbers::integer::Integer;
use crate::numbers::interval::{Interval, IntervalSet};

/// What a proof must show, and of which inputs.
#[derive(Debug, Default)]
pub(crate) struct Claims {
    pub(crate) inputs: Vec<InputCell>,
    /// The proof covers only the inputs that meet all of these.
    pub(crate) assumed: Vec<Assumption>,
    /// If there are none, nothing is proved.
    pub(crate) all: Vec<Claim>,
    pub(crate) budget: Option<u64>,
    pub(crate) stated: Option<StatedImage>,
    /// Whether the proof must note where the jumps land.
    pub(crate) needs_landings: bool,
    /// Is told how the proof goes.
    #[cfg(feature = "asm")]
    pub(crate) watcher: Option<fn(ProofProgress)>,
}

/// One of the [`Claims`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClaimId(usize);

#[derive(Debug)]
pub(crate) struct Claim {
    pub(crate) expectation: Expectation,
    pub(crate) span: Span,
}

/// A `.requires`, or an `.invariant` at the start of a call.
#[derive(Clone, Debug)]
pub(crate) struct Assumption {
    pub(crate) role: ClauseRole,
    /// Those of a [`Condition`] on the cells before the run.
    pub(crate) nodes: Vec<Node>,
    pub(crate) span: Span,
}

/// What `.image` says: the header of the image that a listing was made from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StatedImage {
    pub(crate) version: Version,
    pub(crate) cells: u64,
    /// Zero if the image was made without its proof.
    pub(crate) steps: u64,
    pub(crate) span: Span,
}

/// What a proof is doing.
#[cfg(feature = "asm")]
#[derive(Clone, Copy, Debug)]
pub enum ProofProgress {
    /// Enumeration.
    Trying {
        /// The combinations of the inputs so far.
        done: u64,
        /// All of them.
        of: f64,
    },
    /// The symbolic method.
    Solving,
}

#[derive(Clone, Debug)]
pub(crate) struct InputCell {
    pub(crate) address: Integer,
    pub(crate) range: Interval,
    pub(crate) span: Span,
    /// Whether it is written as a name alone, which may have been meant for a whole buffer.
    pub(crate) is_lone_name: bool,
}

/// The nodes in these are those of a [`Condition`] that must hold at `HALT`.
#[derive(Debug)]
pub(crate) enum Expectation {
    Halts,
    StepsAtMost(u64),
    Output(Rc<str>),
    /// No arithmetic wraps, unless it stores at one of these addresses.
    NoWrap(IntervalSet),
    Holds(Vec<Node>),
    StateInRange(Vec<Node>),
    OutputInRange(Vec<Node>),
}

impl Expectation {
    pub(crate) fn condition(&self) -> Option<Condition<'_>> {
        match self {
            Self::Holds(nodes) | Self::StateInRange(nodes) | Self::OutputInRange(nodes) => {
                Some(Condition(nodes))
            }
            Self::Halts | Self::StepsAtMost(_) | Self::Output(_) | Self::NoWrap(_) => None,
        }
    }
}

impl Claims {
    pub(crate) fn expectations(&self) -> impl Iterator<Item = (ClaimId, &Expectation)> {
        self.all.iter().enumerate().map(|(index, claim)| (ClaimId(index), &claim.expectation))
    }

    /// The place of the first claim, which stands for the claim that the program halts.
    pub(crate) fn first_span(&self) -> Span {
        self.all[0].span
    }

    /// Each claim about the cells.
    pub(crate) fn conditions(&self) -> impl Iterator<Item = (ClaimId, Condition<'_>)> {
        self.expectations().filter_map(|(id, expectation)| Some((id, expectation.condition()?)))
    }

    /// Each `no_wrap` claim, with the addresses that it excuses.
    pub(crate) fn no_wraps(&self) -> impl Iterator<Item = (ClaimId, &IntervalSet)> {
        self.expectations().filter_map(|(id, expectation)| match expectation {
            Expectation::NoWrap(excused) => Some((id, excused)),
            _ => None,
        })
    }

    /// Each text that the program is claimed to print.
    pub(crate) fn outputs(&self) -> impl Iterator<Item = (ClaimId, &str)> {
        self.expectations().filter_map(|(id, expectation)| match expectation {
            Expectation::Output(text) => Some((id, &**text)),
            _ => None,
        })
    }

    /// Leaves of a claim only that the program halts. Returns whether any other claim says more.
    pub(crate) fn withdraw(&mut self, id: ClaimId) -> bool {
        self.all[id.0].expectation = Expectation::Halts;
        self.all.iter().any(|claim| !matches!(claim.expectation, Expectation::Halts))
    }

    /// Whether some claim says that no instruction at all wraps.
    pub(crate) fn forbid_all_wrapping(&self) -> bool {
        self.no_wraps().any(|(_, excused)| excused.is_empty())
    }

    /// The lowest limit on the steps, and its claim.
    pub(crate) fn most_steps(&self) -> Option<(u64, ClaimId)> {
        let limits = self.expectations().filter_map(|(id, expectation)| match expectation {
            Expectation::StepsAtMost(most) => Some((*most, id)),
            _ => None,
        });
        limits.min()
    }
}

impl core::ops::Index<ClaimId> for Claims {
    type Output = Claim;

    fn index(&self, id: ClaimId) -> &Claim {
        &self.all[id.0]
    }
}
