//! What names stand for, and the values that are made of them.

pub(crate) mod cells;
pub(crate) mod evaluator;
mod fit;
pub(crate) mod mistakes;
pub(crate) mod names;

pub(crate) use fit::negative_address;
