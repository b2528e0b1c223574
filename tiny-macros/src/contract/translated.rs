//! `Translated`: a script that is translated as it is loaded, and the `Room` that it borrows.

use proc_macro2::TokenStream;
use quote::quote;

use super::replaceable::{TOO_FEW_CELLS, TOO_MANY_STEPS, shared_methods};
use crate::assembly::Assembly;

pub(super) fn translated(assembly: &Assembly) -> TokenStream {
    let krate = &assembly.krate;
    let shared = shared_methods();
    // Only firmware that makes a `Translated` is stopped by a script that cannot be one.
    let (slot_count, refusal) = match assembly.linked.slot_count() {
        Ok(count) => (count, None),
        Err(kind) => {
            let message =
                format!("the built-in script cannot be translated ({kind}), so use an `Updatable`");
            (0, Some(quote!(const { ::core::assert!(SLOTS == usize::MAX, #message) };)))
        }
    };
    let too_few_words = format!(
        "the built-in script needs a `Room` of at least {} words",
        assembly.linked.words.len()
    );
    let too_few_slots =
        format!("the built-in script needs a `Room` of at least {slot_count} slots");
    quote! {
        const BUILT_IN: &BuiltIn<Word, FIELD_COUNT> =
            &BuiltIn { code: &CODE, addresses: ADDRESSES, shapes: SHAPES, max_steps: MAX_STEPS as usize };

        /// Room for a [`Translated`] script of up to `WORDS` words of code, `CELLS` cells and `SLOTS` slots.
        pub type Room<'r, const WORDS: usize, const CELLS: usize, const SLOTS: usize> =
            #krate::Room<'r, Word, WORDS, CELLS, SLOTS>;

        /// Like an [`Updatable`], but it translates each script as it loads it, and then runs it faster.
        ///
        /// It takes the same images, and makes the same checks. It borrows a [`Room`], and needs no heap.
        #[derive(Debug)]
        pub struct Translated<'r> {
            state: State,
            loaded: TranslatedScript<'r, Word, FIELD_COUNT>,
        }

        impl<'r> Translated<'r> {
            /// How many slots the built-in script takes, or 0 if it cannot be translated.
            pub const SLOT_COUNT: usize = #slot_count;

            /// One that runs the built-in script, whose state has its initial values.
            #[must_use]
            pub fn new<const WORDS: usize, const CELLS: usize, const SLOTS: usize>(
                room: &'r mut Room<'r, WORDS, CELLS, SLOTS>,
            ) -> Self {
                #refusal
                const { ::core::assert!(WORDS >= CODE.len(), #too_few_words) };
                const { ::core::assert!(CELLS >= CELL_COUNT, #TOO_FEW_CELLS) };
                const { ::core::assert!(SLOTS >= Self::SLOT_COUNT, #too_few_slots) };
                const {
                    let most = TranslatedScript::<Word, FIELD_COUNT>::MOST_STEPS;
                    ::core::assert!(MAX_STEPS <= most, #TOO_MANY_STEPS);
                };
                let mut script = Self { state: State::DEFAULT, loaded: TranslatedScript::new(room) };
                script.revert();
                script
            }

            /// As [`Updatable::load`].
            ///
            /// # Errors
            ///
            /// As for an `Updatable`, and if the image needs more slots or cannot be translated. Nothing
            /// changes then.
            pub fn load(&mut self, image: &[u8], most_steps: u64) -> Result<(), LoadError> {
                self.loaded.load(image, SIGNATURE, SHAPES, most_steps)
            }

            /// Goes back to the built-in script, which it translates again. The state carries over.
            pub fn revert(&mut self) {
                self.loaded.revert(BUILT_IN);
            }

            #shared

            /// Like [`call`](Self::call), with a host to print to, read from and draw from.
            ///
            /// # Errors
            ///
            /// As for `call`, and if the host fails or has no byte to read.
            pub fn call_with<H: Host + ?Sized>(&mut self, inputs: Inputs, host: &mut H) -> Result<Outputs, Error> {
                checked_call(self.loaded.start(), &mut self.state, inputs, host)
            }
        }
    }
}
