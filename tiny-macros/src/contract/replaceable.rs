//! What `Updatable` and `Translated` share: the contract as an image has it, and a call that trusts no proof.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use tiny_core::__private::asm::{ClauseRole, Description};

use super::calls::results;
use super::clauses;
use super::fields::{RustField, Side, of};
use crate::assembly::Assembly;
use crate::values::{number, word_range};

/// The errors of a `new` whose built-in script does not fit.
pub(super) const TOO_FEW_CELLS: &str =
    "the built-in script needs more cells: see `CELL_COUNT`, or run `tiny check`";
pub(super) const TOO_MANY_STEPS: &str =
    "the built-in script takes more steps than an `isize` counts";

pub(super) fn shared_items(assembly: &Assembly, fields: &[RustField]) -> TokenStream {
    let linked = &assembly.linked;
    let (records, order) = linked.signature();
    let records = Literal::byte_string(&records);
    let records = if linked.needs_digest() { quote!(None) } else { quote!(Some(#records)) };
    let digest = Literal::byte_string(&Description::of(linked).digest());
    let count = order.len();
    let shapes = order.iter().map(|&place| {
        let state = of(fields, Side::State).find(|state| state.place == place);
        let [least, most] =
            state.map_or([0; 2], |state| [*state.range.start(), *state.range.end()]).map(number);
        let cells = number(linked.contract[place].count());
        quote!(FieldShape { cells: #cells, initial_range: [#least, #most] })
    });
    let addresses = order.iter().map(|&place| {
        // After an error, an address may not fit the word.
        let address = linked.contract[place].address.to::<u32>();
        number(address.filter(|_| !assembly.messages.has_errors()).unwrap_or(0))
    });
    let call = checked_call(assembly, fields, &order);
    quote! {
        const FIELD_COUNT: usize = #count;
        const SIGNATURE: Signature = Signature { records: #records, digest: #digest };
        const SHAPES: &[FieldShape<Word>; FIELD_COUNT] = &[#(#shapes),*];
        const ADDRESSES: &[Word; FIELD_COUNT] = &[#(#addresses),*];

        #call
    }
}

/// `order` has the place in the contract of each field of the signature.
fn checked_call(assembly: &Assembly, fields: &[RustField], order: &[usize]) -> TokenStream {
    let linked = &assembly.linked;
    let record =
        |field: &RustField| order.iter().position(|&place| place == field.place).unwrap_or(0);
    let words = |field: &RustField| {
        let record = record(field);
        let length = field.length.unwrap_or(1);
        quote!(runner.load::<#length>(#record))
    };
    let stores = fields.iter().filter(|field| field.side != Side::Outputs).map(|field| {
        let record = record(field);
        let values =
            field.to_words(&if field.side == Side::State { quote!(kept) } else { quote!(inputs) });
        quote!(runner.store(#record, &#values);)
    });
    let state_error = quote!(CallError::State);
    let output_error = quote!(CallError::Output);
    let ranges =
        [(Side::State, &state_error), (Side::Outputs, &output_error)].map(|(side, error)| {
            let own = fields.iter().zip(0u16..).filter(|(field, _)| field.side == side);
            let narrow = own.filter(|(field, _)| field.range != word_range(linked));
            let checks = narrow.map(|(field, entry)| {
                let words = words(field);
                let value = if field.length.is_some() { quote!(words) } else { quote!(words[0]) };
                let check = field.check(&value, &quote!(), entry, error);
                quote!({ let words = #words; #check })
            });
            checks.collect::<TokenStream>()
        });
    let results = results(fields, words);
    let invariants =
        clauses::checks(linked, fields, ClauseRole::Invariant, &quote!(&state), &state_error);
    let arguments = quote!(&inputs, kept, &state, &outputs);
    let ensures = clauses::checks(linked, fields, ClauseRole::Ensures, &arguments, &output_error);
    quote! {
        #[inline(always)]
        fn checked_call<H: Host + ?Sized>(
            mut runner: impl contract::Runner<Word>,
            kept: &mut State,
            inputs: Inputs,
            host: &mut H,
        ) -> Result<Outputs, Error> {
            if let Err(error) = inputs.check() {
                return Err(CallError::Input(error));
            }
            #(#stores)*
            contract::finish(runner.run(host))?;
            #(#ranges)*
            #results
            #invariants
            #ensures
            *kept = state;
            Ok(outputs)
        }
    }
}

/// The methods that are the same for both. `self.loaded` is the script, and `self.state` the state.
pub(super) fn shared_methods() -> TokenStream {
    quote! {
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
    }
}
