//! An assembled program as the stages pass it on: its words, names, contract and claims.

pub(crate) mod cell_names;
pub(crate) mod claims;
pub(crate) mod clause;
pub(crate) mod condition;
pub(crate) mod contract;
pub(crate) mod description;
pub(crate) mod landings;
pub(crate) mod linked;
pub(crate) mod proof;
pub(crate) mod rust_values;
pub(crate) mod site;
pub(crate) mod value;
