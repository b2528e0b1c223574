//! Proof by running the program once, on words whose bits are formulas of the inputs.
//!
//! Paths are merged where they join, a loop is unrolled while some input can go round again, and a
//! SAT solver is asked about faults, claims and steps. It is best at wide inputs and short loops.
//! The flow graph only decides the order of the work, so no verdict rests on it.

mod agenda;
mod algebra;
mod arithmetic;
mod bits;
mod circuit;
mod claims;
mod execute;
mod indices;
mod induction;
mod lemma;
mod memory;
mod number;
mod oracle;
mod path;
mod prover;
mod related;
mod sat;
mod schedule;
mod search;
mod start;
mod strategy;
mod sums;
mod sweep;
mod totals;
mod whole_words;
mod word;
mod worst;

pub(super) use prover::Task;
pub(super) use strategy::prove;
