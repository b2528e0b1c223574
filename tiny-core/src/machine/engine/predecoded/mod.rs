//! The predecoded engine, which decodes the code ahead into one slot for each offset.
//!
//! It gains from the branch predictor and the many registers of a large processor. On a
//! microcontroller it would be slower than the interpreter and far larger, so it is left out there.
//! It is also left out on 32-bit hosts, such as x86 and WebAssembly, where its handlers' five arguments and their
//! calls of each other may each take the stack.

#[cfg(not(all(target_pointer_width = "64", not(target_os = "none"))))]
mod absent;
#[cfg(all(target_pointer_width = "64", not(target_os = "none")))]
mod threaded;

#[cfg(not(all(target_pointer_width = "64", not(target_os = "none"))))]
pub use absent::{Predecoded, Slot};
#[cfg(all(target_pointer_width = "64", not(target_os = "none")))]
pub use threaded::{Predecoded, Slot};
