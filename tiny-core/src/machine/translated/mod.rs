//! Scripts that are translated as they are loaded, and then take half the interpreter's time or less.
//!
//! Each instruction gets a slot, which holds a handler and references to its cells. So a call checks no
//! address, and decodes nothing. `check` says whether code can be translated, `translate` fills the
//! slots, and `script` runs them.

mod check;
mod handlers;
mod room;
mod script;
mod shape;
mod slot;
mod translate;

#[cfg(feature = "_stages")]
pub(crate) use check::count_slots;
pub use room::Room;
pub use script::{BuiltIn, TranslatedScript};
