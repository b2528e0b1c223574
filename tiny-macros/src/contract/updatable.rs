//! `Updatable`: a `Script` with room for another, which it interprets.

use proc_macro2::TokenStream;
use quote::quote;

use super::replaceable::{TOO_FEW_CELLS, TOO_MANY_STEPS, shared_methods};

pub(super) fn updatable() -> TokenStream {
    let shared = shared_methods();
    quote! {
        /// A [`Script`] that can be replaced at run time by another with the same contract.
        ///
        /// It has room for `WORDS` words of code, and a call has `CELLS` cells on the stack. It
        /// needs no heap. Every script runs on the interpreter, the built-in one too. A [`Translated`]
        /// is faster, and takes more RAM.
        #[derive(Clone, Debug)]
        pub struct Updatable<const WORDS: usize, const CELLS: usize> {
            state: State,
            loaded: LoadedScript<Word, WORDS, FIELD_COUNT>,
        }

        impl<const WORDS: usize, const CELLS: usize> Updatable<WORDS, CELLS> {
            /// One that runs the built-in script, whose state has its initial values.
            #[must_use]
            pub const fn new() -> Self {
                const { ::core::assert!(CELLS >= CELL_COUNT, #TOO_FEW_CELLS) };
                const { ::core::assert!(MAX_STEPS <= isize::MAX as u64, #TOO_MANY_STEPS) };
                Self { state: State::DEFAULT, loaded: LoadedScript::EMPTY }
            }

            /// Runs the script of an image from now on, if it takes at most `most_steps` steps.
            /// The state carries over, whatever initial values the image has. Bytes after the image are ignored.
            ///
            /// # Errors
            ///
            /// If the image is damaged, has another contract, is too slow or does not fit. Nothing
            /// changes then.
            pub fn load(&mut self, image: &[u8], most_steps: u64) -> Result<(), LoadError> {
                self.loaded.load::<CELLS>(image, SIGNATURE, SHAPES, most_steps)
            }

            /// Goes back to the built-in script. The state carries over.
            pub const fn revert(&mut self) {
                self.loaded.clear();
            }

            #shared

            /// Like [`call`](Self::call), with a host to print to, read from and draw from.
            ///
            /// # Errors
            ///
            /// As for `call`, and if the host fails or has no byte to read.
            pub fn call_with<H: Host + ?Sized>(&mut self, inputs: Inputs, host: &mut H) -> Result<Outputs, Error> {
                let mut cells = [0 as Word; CELLS];
                let runner = self.loaded.start((&CODE, ADDRESSES, MAX_STEPS as usize), &mut cells);
                checked_call(runner, &mut self.state, inputs, host)
            }
        }

        impl<const WORDS: usize, const CELLS: usize> Default for Updatable<WORDS, CELLS> {
            fn default() -> Self {
                Self::new()
            }
        }
    }
}
