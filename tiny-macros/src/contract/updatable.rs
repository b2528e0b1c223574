//! `Updatable`: a `Script` with room for another, whose proof it does not trust.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use tiny_core::__private::asm::{ClauseRole, Description};

use super::calls::{on_array, words_in};
use super::clauses;
use super::fields::{Part, RustField, of};
use crate::assembly::Assembly;
use crate::values::{number, word_range};

pub(super) fn updatable(assembly: &Assembly, fields: &[RustField]) -> TokenStream {
    let linked = &assembly.linked;
    let (records, order) = linked.signature();
    let records = Literal::byte_string(&records);
    let records = if linked.needs_digest() { quote!(None) } else { quote!(Some(#records)) };
    let digest = Literal::byte_string(&Description::of(linked).digest());
    let signature = quote!(Signature { records: #records, digest: #digest });
    let count = order.len();
    let records = order.iter().map(|&place| &assembly.linked.contract[place]);
    let shapes = order.iter().map(|&place| {
        let state = of(fields, Part::State).find(|state| state.place == place);
        let [least, most] =
            state.map_or([0; 2], |state| [*state.range.start(), *state.range.end()]).map(number);
        let cells = number(assembly.linked.contract[place].count());
        quote!(FieldShape { cells: #cells, initial_range: [#least, #most] })
    });
    let addresses = records.map(|field| {
        // After an error, an address may not fit the word.
        number(if assembly.messages.has_errors() {
            0
        } else {
            field.address.to::<u32>().unwrap_or(0)
        })
    });
    let address = |field: &RustField| {
        let record = order.iter().position(|&place| place == field.place).unwrap_or(0);
        quote!(addresses[#record] as usize)
    };
    let checks =
        [(Part::State, quote!(CallError::State)), (Part::Outputs, quote!(CallError::Output))].map(
            |(part, wrap)| {
                let own = fields.iter().zip(0u16..).filter(|(field, _)| field.part == part);
                let narrow = own.filter(|(field, _)| field.range != word_range(&assembly.linked));
                let checks = narrow.map(|(field, entry)| {
                    let words = words_in(&address(field), field);
                    let value =
                        if field.length.is_some() { quote!(words) } else { quote!(words[0]) };
                    let check = field.check(&value, &quote!(), entry, &wrap);
                    quote!({ let words = #words; #check })
                });
                checks.collect::<TokenStream>()
            },
        );
    let run = quote! {
        contract::finish(contract::run_briefly(code, &mut cells, fuel, host))?;
        #(#checks)*
    };
    let body = on_array(fields, &quote!(CELLS), address, &run);
    let invariants = clauses::checks(
        linked,
        fields,
        ClauseRole::Invariant,
        &quote!(&state),
        &quote!(CallError::State),
    );
    let arguments = quote!(&inputs, &self.state, &state, &outputs);
    let ensures = clauses::checks(
        linked,
        fields,
        ClauseRole::Ensures,
        &arguments,
        &quote!(CallError::Output),
    );
    quote! {
        const ADDRESSES: &[Word; #count] = &[#(#addresses),*];

        /// A [`Script`] that can be replaced at run time by another with the same contract.
        ///
        /// It has room for `WORDS` words of code, and a call has `CELLS` cells on the stack. It
        /// needs no heap. Every script runs on the interpreter, the built-in one too.
        #[derive(Clone, Debug)]
        pub struct Updatable<const WORDS: usize, const CELLS: usize> {
            state: State,
            loaded: LoadedScript<Word, WORDS, #count>,
        }

        impl<const WORDS: usize, const CELLS: usize> Updatable<WORDS, CELLS> {
            /// One that runs the built-in script, whose state has its initial values.
            #[must_use]
            pub const fn new() -> Self {
                const { ::core::assert!(CELLS >= CELL_COUNT, "the built-in script needs more cells: see `CELL_COUNT`") };
                const { ::core::assert!(MAX_STEPS <= isize::MAX as u64, "the built-in script takes more steps than an `isize` counts") };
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
                self.loaded.load::<CELLS>(image, #signature, &[#(#shapes),*], most_steps)
            }

            /// Goes back to the built-in script. The state carries over.
            pub const fn revert(&mut self) {
                self.loaded.clear();
            }

            /// Whether it runs a script that was loaded, and not the built-in one.
            #[must_use]
            pub fn is_updated(&self) -> bool {
                self.loaded.is_loaded()
            }

            /// As [`Script::state`].
            #[must_use]
            pub const fn state(&self) -> State {
                self.state
            }

            /// As [`Script::restore`].
            ///
            /// # Errors
            ///
            /// If a field is outside its range, or an `.invariant` does not hold. Nothing changes then.
            pub const fn restore(&mut self, state: State) -> Result<(), RangeError<Script>> {
                self.state.replace(state)
            }

            /// As [`Script::call`]. Of a loaded script, only the steps and the contract are certain:
            /// its ranges, each `.invariant` and each `.ensures`.
            ///
            /// # Errors
            ///
            /// As for a `Script`, and if a loaded script faults, takes more steps than it said, or
            /// breaks the contract. The state then stays as it was.
            #[inline]
            pub fn call(&mut self, inputs: Inputs) -> Result<Outputs, Error> {
                self.call_with(inputs, &mut ())
            }

            /// Like [`call`](Self::call), with a host to print to, read from and draw from.
            ///
            /// # Errors
            ///
            /// As for `call`, and if the host fails or has no byte to read.
            pub fn call_with<H: Host + ?Sized>(&mut self, inputs: Inputs, host: &mut H) -> Result<Outputs, Error> {
                if let Err(error) = inputs.check() {
                    return Err(CallError::Input(error));
                }
                let (code, addresses, fuel) = self.loaded.script_or((&CODE, ADDRESSES, MAX_STEPS as usize));
                #body
                #invariants
                #ensures
                self.state = state;
                Ok(outputs)
            }
        }

        impl<const WORDS: usize, const CELLS: usize> Default for Updatable<WORDS, CELLS> {
            fn default() -> Self {
                Self::new()
            }
        }
    }
}
