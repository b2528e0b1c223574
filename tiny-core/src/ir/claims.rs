//! What a proof must show.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::condition::{Condition, Node};
use crate::diagnostics::source::Span;
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;

/// What a proof must show, and of which inputs.
#[derive(Debug, Default)]
pub(crate) struct Claims {
    pub(crate) inputs: Vec<InputCell>,
    pub(crate) expectations: Vec<(Expectation, Span)>,
    pub(crate) budget: Option<u64>,
    /// The index of each claim that a state keeps its range.
    pub(crate) states: Vec<usize>,
    /// Whether the proof must note where the jumps land.
    pub(crate) needs_landings: bool,
    /// Is told how the proof goes.
    #[cfg(feature = "asm")]
    pub(crate) watcher: Option<fn(ProofProgress)>,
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

#[derive(Debug)]
pub(crate) struct InputCell {
    pub(crate) address: Integer,
    pub(crate) range: Interval,
    pub(crate) span: Span,
    /// Whether it is written as a name alone, which may have been meant for a whole buffer.
    pub(crate) is_lone_name: bool,
}

#[derive(Debug)]
pub(crate) enum Expectation {
    Halts,
    StepsAtMost(u64),
    Output(Rc<str>),
    /// No arithmetic wraps, unless it stores into one of these ranges of addresses.
    NoWrap(Vec<Interval>),
    /// A [`Condition`](super::condition::Condition) holds at `HALT`.
    Holds(Vec<Node>),
}

impl Claims {
    /// Each claim about the cells, with its index.
    pub(crate) fn conditions(&self) -> impl Iterator<Item = (usize, Condition<'_>)> {
        self.expectations.iter().enumerate().filter_map(|(claim, (expectation, _))| {
            match expectation {
                Expectation::Holds(nodes) => Some((claim, Condition(nodes))),
                _ => None,
            }
        })
    }

    /// The index of each `no_wrap` claim, with the addresses that it excuses.
    pub(crate) fn no_wraps(&self) -> impl Iterator<Item = (usize, &[Interval])> {
        self.expectations.iter().enumerate().filter_map(|(claim, (expectation, _))| {
            match expectation {
                Expectation::NoWrap(excused) => Some((claim, &excused[..])),
                _ => None,
            }
        })
    }

    /// Whether some claim says that no instruction at all wraps.
    pub(crate) fn forbid_all_wrapping(&self) -> bool {
        self.no_wraps().any(|(_, excused)| excused.is_empty())
    }

    /// The lowest limit on the steps, and the index of its claim.
    pub(crate) fn most_steps(&self) -> Option<(u64, usize)> {
        let limits =
            self.expectations.iter().enumerate().filter_map(|(claim, (expectation, _))| {
                match expectation {
                    Expectation::StepsAtMost(most) => Some((*most, claim)),
                    _ => None,
                }
            });
        limits.min()
    }
}
