//! Where control can go.

mod components;
mod subject;

pub use components::components;
pub(crate) use subject::Subject;
