//! The two things that native code can be.

use proc_macro2::TokenStream;
use quote::quote;

use crate::values::index;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// A fast path beside the interpreter. It counts fuel, can be resumed, and leaves to the
    /// interpreter whatever it did not expect.
    Engine,
    /// The body of a contract's `call`, on its own. The proof says that it halts without a fault,
    /// so it leaves only at `HALT` or if the host fails.
    Function,
}

impl Form {
    /// Leaves at `offset`, with `done` steps of the block still to be charged.
    pub(super) fn leave(self, offset: usize, done: usize) -> TokenStream {
        let (offset, charge) = ((self == Self::Engine).then(|| index(offset)), self.charge(done));
        quote!({ #charge break 'leave #offset; })
    }

    pub(super) fn charge(self, steps: usize) -> Option<TokenStream> {
        (steps > 0 && self == Self::Engine).then(|| quote!(fuel = fuel.wrapping_sub(#steps);))
    }
}
