//! What each piece of work costs a proof, and how much work each try is worth.
//!
//! The unit is one step of the interpreter. A budget counts these units and never time, so a verdict
//! is the same on every machine. The costs are set so that a budget bounds both time and memory,
//! whatever it is spent on. Changing one can change a verdict from proved to undecided.

/// It covers a multiplication of any two bytes by repeated addition, and an unoptimised macro spends
/// it within seconds.
pub(super) const DEFAULT_BUDGET: u64 = 200_000_000;
/// For a first try at enumeration, and likewise for sampling it. Most small proofs end there.
pub(super) const TRIAL: u64 = 1_000_000;
/// Enumeration goes first if it looks cheaper than this.
pub(super) const CHEAP_ENUMERATION: f64 = 30_000_000.0;

/// The costs of enumeration.
pub(super) mod enumeration {
    /// Starting a run, or going on after a draw.
    pub(crate) const RUN: u64 = 40;
    /// Setting one input.
    pub(crate) const INPUT: u64 = 4;
    /// Coming to a draw.
    pub(crate) const DRAW: u64 = 150;
    /// Remembering the state at a draw, beyond its bytes.
    pub(crate) const NEW_STATE: u64 = 300;
    /// A step while looking for an endless loop.
    pub(crate) const WATCHED_STEP: u64 = 6;
    /// A step while looking for arithmetic that wraps.
    pub(crate) const NO_WRAP_STEP: u64 = 4;
    pub(crate) const OUTPUT_BYTE: u64 = 8;
    /// Reaching a cell that is not in the state's array.
    pub(crate) const SPARSE_CELL: u64 = 24;
    /// Checking a claim that is one comparison.
    pub(crate) const COMPARISON: u64 = 6;
    /// Each further operator of a claim.
    pub(crate) const OPERATION: u64 = 14;
}

/// The costs of the symbolic method.
#[cfg(feature = "_symbolic")]
pub(super) mod symbolic {
    /// An instruction, beyond its gates.
    pub(crate) const STEP: u64 = 150;
    /// Each bit of an operand that is not a constant.
    pub(crate) const OPERAND_BIT: u64 = 12;
    /// Each bit of a cell that a load, a store or a merge looks at.
    pub(crate) const CELL_BIT: u64 = 8;
    /// Keeping one more copy of a cell.
    pub(crate) const CELL_COPY: u64 = 25;
    /// Seeing whether a cell's term is related to another.
    pub(crate) const RELATED_CELL: u64 = 10;
    /// Looking at one store whose address could be any of many.
    pub(crate) const WIDE_STORE: u64 = 100;
    /// A new unknown word, with its samples.
    pub(crate) const UNKNOWN: u64 = 2_000;
    /// Going back over one branch to join two guards.
    pub(crate) const GUARD_BRANCH: u64 = 10;
    /// One join of paths, when the exact worst case is worked out.
    pub(crate) const JOIN: u64 = 1_000;
    /// A number in a claim or an instruction, beyond its gates.
    pub(crate) const NUMBER: u64 = 300;
    /// A term of the algebra.
    pub(crate) const TERM: u64 = 500;
    pub(crate) const GATE: u64 = 45;
    /// Each gate, when a solution becomes a sample.
    pub(crate) const RESAMPLED_GATE: u64 = 3;

    /// Each gate, for each 128 values that are tried on it.
    pub(crate) const SWEPT_GATE: u64 = 1;
    /// Setting 128 values of one input.
    pub(crate) const SWEPT_INPUT: u64 = 1_500;

    // In the SAT solver.
    pub(crate) const ENCODED_GATE: u64 = 350;
    pub(crate) const PROPAGATION: u64 = 50;
    pub(crate) const LEARNT_LITERAL: u64 = 40;
    pub(crate) const QUESTION: u64 = 2_000;

    // Between the circuit and the algebra, which counts its work in units of its own.
    pub(crate) const ALGEBRA_UNIT: u64 = 2;
    /// Looking at one gate for its meaning.
    pub(crate) const INSPECTED_GATE: u64 = 40;
    /// Noting what one comparison means.
    pub(crate) const MEANING: u64 = 400;
}

/// The most work that the symbolic method puts into one try, after which it goes on without the answer.
#[cfg(feature = "_symbolic")]
pub(super) mod effort {
    /// Showing that no run takes a branch, or that a result never wraps.
    pub(crate) const NEVER: u64 = 300_000;
    /// The same with the algebra, whose terms gain more from the answer.
    pub(crate) const NEVER_WITH_ALGEBRA: u64 = 1_200_000;
    /// Finding a run that a trip round a loop leaves as it was.
    pub(crate) const STANDSTILL: u64 = 500_000;
    /// A claim behind a loop, before the search starts again with lemmas.
    pub(crate) const CLAIM_WITHOUT_LEMMAS: u64 = 25_000_000;
    /// The algebra or the SAT solver on a question, before values are tried.
    pub(crate) const QUICK_TRY: u64 = 3_000_000;
    /// Trying values, where the other methods may well have the answer.
    pub(crate) const CHEAP_SWEEP: u64 = 12_000_000;
    /// Going on with merged paths once a nested loop has an unknown index, before they are kept apart.
    pub(crate) const UNKNOWN_INDEX: u64 = 8_000_000;
    pub(crate) const LEMMA: u64 = 12_000_000;
    pub(crate) const INDUCTION: u64 = 60_000_000;
    /// One case for the algebra.
    pub(crate) const ALGEBRA_CASE: u64 = 20_000_000;
    /// All the cases of one question.
    pub(crate) const ALGEBRA_QUESTION: u64 = 100_000_000;
}
