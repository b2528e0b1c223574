//! What an instruction that was generated from a statement stands for.

use crate::diagnostics::source::Span;

/// The part of a statement that one of its instructions carries out.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// The operator, the element or the comparison. For anything else, it is the whole statement.
    pub(crate) span: Span,
    /// What the instruction does there.
    pub kind: SiteKind,
}

/// What a generated instruction does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SiteKind {
    /// It applies an operator, whose exact result a proof must show to fit the word.
    Exact(Written),
    /// It applies an operator whose result may wrap.
    Wrapping,
    /// It jumps on a comparison.
    Test {
        /// Whether the jump is taken when the comparison, as it is written, is true.
        jumps_if: bool,
    },
    /// It copies, indexes, or jumps for some other reason.
    Other,
}

/// How an operator is written, given the operands `a` and `b` of its instruction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Written {
    /// `a + b`.
    InOrder,
    /// `b + a`.
    Swapped,
    /// `abs(a)`.
    Abs,
}
