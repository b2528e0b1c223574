//! The integration tests, as one program so that they link once.

mod checks;
mod claims;
mod command;
mod conformance;
mod contracts;
mod diagnostics;
mod dumps;
mod encodings;
mod habits;
mod hosts;
mod images;
mod language;
mod layers;
mod limits;
mod machine;
mod macros;
mod manual;
mod methods;
mod placement;
mod programs;
mod proofs;
mod streams;
mod support;
mod turing;
mod turing_files;
mod waiting;
