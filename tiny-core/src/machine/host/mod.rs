//! What a program reaches outside its cells: output, input and randomness.

#[cfg(feature = "embedded-io-async")]
mod asynchronous;
#[cfg(feature = "embedded-io")]
mod embedded;
mod io;
mod parts;
#[cfg(feature = "std")]
mod standard;
mod traits;

#[cfg(feature = "embedded-io-async")]
pub(super) use asynchronous::yield_now;
#[cfg(feature = "embedded-io-async")]
pub use asynchronous::{AsyncHost, AsyncIo};
#[cfg(feature = "embedded-io")]
pub use embedded::EmbeddedIo;
pub use io::Io;
#[cfg(feature = "std")]
pub use standard::StdIo;
pub use traits::{Host, Input, InputError, OutputError};
