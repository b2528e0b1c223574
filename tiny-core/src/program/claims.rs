//! What a proof must show.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cmp::Ordering;

use super::integer::Integer;
use super::source::Span;

/// What a proof must show, and of which inputs.
#[derive(Debug, Default)]
pub(crate) struct Claims {
    pub(crate) inputs: Vec<InputCell>,
    pub(crate) expectations: Vec<(Expectation, Span)>,
    pub(crate) budget: Option<u64>,
}

#[derive(Debug)]
pub(crate) struct InputCell {
    pub(crate) address: Integer,
    pub(crate) first: Integer,
    pub(crate) last: Integer,
    pub(crate) span: Span,
    /// Whether it is written as a name alone, which may have been meant for a whole buffer.
    pub(crate) is_lone_name: bool,
}

#[derive(Debug)]
pub(crate) enum Expectation {
    Halts,
    StepsAtMost(u64),
    Output(Rc<str>),
    Compare { cell: Integer, relation: Relation, other: Comparand },
}

#[derive(Debug)]
pub(crate) enum Comparand {
    Cell(Integer),
    Literal(Integer),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Relation {
    /// Longer spellings come first, so that `<=` is not read as `<`.
    pub(crate) const ALL: [Self; 6] =
        [Self::Equal, Self::Unequal, Self::AtMost, Self::AtLeast, Self::Less, Self::Greater];

    pub(crate) const fn spelling(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::Unequal => "!=",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
        }
    }

    pub(crate) const fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Equal => ordering.is_eq(),
            Self::Unequal => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::AtMost => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::AtLeast => ordering.is_ge(),
        }
    }
}
