//! Proof by trying every combination of the inputs. It is best at few inputs and long loops.

mod cases;
mod explore;
mod watch;

pub(super) use cases::{Enumeration, enumeration};
