//! Formulas, statements and enums.

mod claims;
mod code;
mod generated;
mod in_rust;
mod mistakes;
mod model;
mod shown;
