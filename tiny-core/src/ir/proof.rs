//! What a proof finds out about a program, beyond the fact that its claims hold.

use alloc::vec::Vec;

use super::landings::Landings;

/// The result of a proof. For stored code, it is what the image says of one.
#[derive(Clone, Debug, Default)]
pub struct Proof {
    /// No run takes more steps.
    pub max_steps: u64,
    /// How far `max_steps` can be relied on.
    pub certainty: Certainty,
    /// One past the highest cell that a run reaches. It may be lower if `Linked::cells_named`
    /// already covers that cell.
    pub(crate) cells_reached: u64,
    /// The Rust values that some run uses as addresses. One is left out if `Linked::cells_used`
    /// covers every value that it could have.
    pub rust_addresses: Vec<RustAddress>,
    /// Where the jumps lead. It is empty unless the claims ask for it.
    pub landings: Landings,
    /// Whether it shows that no arithmetic wraps. This is worked out only for a native `call`.
    pub(crate) never_wraps: bool,
}

/// What is known of a worst case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Certainty {
    /// It is proved, and some run takes that many steps.
    Exact,
    /// It is proved, but perhaps no run takes that many.
    Bound,
    /// An image says so, and it has not been proved again.
    #[default]
    Stated,
}

/// A word of code that is a Rust value, and that is used as an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RustAddress {
    /// The offset of the word.
    pub offset: usize,
    /// How many cells may be reached from that address.
    pub cells: u64,
}
