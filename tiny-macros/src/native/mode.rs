//! The two things that native code can be, and how each of them ends.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use tiny_core::FaultKind;

use crate::values::index;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// A fast path beside the interpreter. It counts fuel, can be resumed, and leaves to the
    /// interpreter whatever it did not expect.
    Engine,
    /// The body of a contract's `call`, on its own. It succeeds only at `HALT`. The proof says that
    /// nothing but the host can make it fail, and any other way out is an error all the same.
    Function,
}

/// A place where native code may stop.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    /// The instruction that has not run.
    pub(super) offset: usize,
    /// The steps of its block that have run, and are still to be charged.
    pub(super) done: usize,
}

impl Mode {
    /// Stops at a `HALT`.
    pub(super) fn halt(self, stop: Stop) -> TokenStream {
        match self {
            Self::Engine => stop.hand_over(),
            Self::Function => quote!({
                break 'leave;
            }),
        }
    }

    /// Stops at an instruction that cannot run. The engine has the interpreter find out why.
    pub(super) fn fault(self, stop: Stop, kind: FaultKind) -> TokenStream {
        let hand_over = stop.hand_over();
        let kind = format_ident!("{kind:?}");
        match self {
            Self::Engine => quote!({ rarely(); #hand_over }),
            Self::Function => quote!({ return Err(CallError::Fault(FaultKind::#kind)); }),
        }
    }

    /// Stops because the host gave the result in the variable `exit`.
    pub(super) fn interrupt(self, stop: Stop) -> TokenStream {
        let hand_over = stop.hand_over();
        match self {
            Self::Engine => quote!({ outcome = Err(exit); rarely(); #hand_over }),
            Self::Function => quote!({
                return Err(contract::failure(exit));
            }),
        }
    }

    pub(super) fn charge(self, steps: usize) -> Option<TokenStream> {
        (steps > 0 && self == Self::Engine).then(|| quote!(fuel = fuel.wrapping_sub(#steps);))
    }
}

impl Stop {
    /// Leaves the engine, for the interpreter to go on from here.
    pub(super) fn hand_over(self) -> TokenStream {
        let offset = index(self.offset);
        let charge = Mode::Engine.charge(self.done);
        quote!({ #charge break 'leave #offset; })
    }
}
