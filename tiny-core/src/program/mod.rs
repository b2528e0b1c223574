//! What the stages share: words with their roles and spans, names, claims and diagnostics.

#[cfg(feature = "asm")]
pub(crate) mod case;
pub(crate) mod cell_names;
pub(crate) mod claims;
pub(crate) mod collect;
pub(crate) mod condition;
pub(crate) mod contract;
pub(crate) mod diagnostic;
pub(crate) mod integer;
pub(crate) mod interval;
pub(crate) mod landings;
pub(crate) mod limits;
pub(crate) mod linked;
pub(crate) mod operator;
pub(crate) mod report;
pub(crate) mod source;
pub(crate) mod value;
#[cfg(any(not(feature = "unbounded"), test))]
mod wide;
pub(crate) mod wording;
