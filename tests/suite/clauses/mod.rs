//! `.requires`, `.invariant`, `.ensures` and `.name`, and the images that carry them.

mod at_run_time;
mod generated;
mod images;
mod proofs;
