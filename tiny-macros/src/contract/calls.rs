//! `Script`, and the bodies of its calls.

use std::ops::RangeInclusive;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::fields::{Part, RustField, of};
use crate::assembly::Assembly;
use crate::native::{self, Function, Locals};
use crate::values::number;

pub(super) fn script(assembly: &Assembly, fields: &[RustField]) -> TokenStream {
    let (needs_host, body) = if assembly.messages.has_errors() {
        // Naming the broken constant keeps rustc quiet about a call in a `const`.
        (false, quote!(let _ = CODE.len(); ::core::unreachable!()))
    } else if let Some(function) = assembly.native.and_then(|_| native::function(assembly)) {
        native_body(function, fields)
    } else {
        (true, interpreted_body(fields))
    };
    let body = quote! {
        if let Err(error) = inputs.check() {
            return Err(CallError::Input(error));
        }
        #body
    };
    let claims = assembly.linked.expectations.iter().map(|claim| format!("\n- `` {claim} ``"));
    let proved = format!(
        "The build has proved that every call halts within [`MAX_STEPS`](super::MAX_STEPS) steps, and keeps each field in its range.{}{}",
        if assembly.linked.expectations.is_empty() { "" } else { " It has also proved:\n" },
        claims.collect::<String>()
    );
    let (constness, call, call_with) = match needs_host {
        true => (None, quote!(self.call_with(inputs, &mut ())), body),
        false => (Some(quote!(const)), body, quote!(let _ = host; self.call(inputs))),
    };
    quote! {
        /// The script as a function. It holds the state, and nothing else.
        ///
        #[doc = #proved]
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        pub struct Script {
            state: State,
        }

        impl Script {
            /// A script whose state has its first values.
            #[must_use]
            pub const fn new() -> Self {
                Self { state: State::DEFAULT }
            }

            /// The state, as the last call left it.
            #[must_use]
            pub const fn state(&self) -> State {
                self.state
            }

            /// Takes up a state that was kept, such as over a reset.
            ///
            /// # Errors
            ///
            /// If a field is outside its range. Nothing changes then.
            pub const fn restore(&mut self, state: State) -> Result<(), RangeError<Self>> {
                self.state.replace(state)
            }

            /// Runs the script once. Every claim that the build proved holds of the result.
            ///
            /// # Errors
            ///
            /// If an input is outside its range, or the script prints, reads or draws, which needs
            /// [`call_with`](Self::call_with). The state then stays as it was.
            #[inline]
            pub #constness fn call(&mut self, inputs: Inputs) -> Result<Outputs, Error> {
                #call
            }

            /// Like [`call`](Self::call), with a host to print to, read from and draw from.
            ///
            /// # Errors
            ///
            /// If an input is outside its range, or the host fails or has no byte to read. The
            /// state then stays as it was.
            pub fn call_with<H: Host + ?Sized>(&mut self, inputs: Inputs, host: &mut H) -> Result<Outputs, Error> {
                #call_with
            }
        }
    }
}

/// Where a call finds a field's value at its start.
fn source(field: &RustField) -> Option<TokenStream> {
    match field.part {
        Part::Inputs => Some(quote!(inputs)),
        Part::State => Some(quote!(self.state)),
        Part::Outputs => None,
    }
}

/// An expression for a field's words, which lie in the array `cells` from an `address` on.
pub(super) fn words_in(address: &TokenStream, field: &RustField) -> TokenStream {
    let length = field.length.unwrap_or(1);
    quote!(contract::load(&cells, #address, [0 as Word; #length]))
}

/// Statements that fill an array of so many `cells`, `run`, and then keep the state and make the
/// `outputs`.
pub(super) fn on_array(
    fields: &[RustField],
    cells: &TokenStream,
    address: impl Fn(&RustField) -> TokenStream,
    run: &TokenStream,
) -> TokenStream {
    let stores = fields.iter().filter_map(|field| {
        let (address, values) = (address(field), field.to_words(&source(field)?));
        Some(quote!(contract::store(&mut cells, #address, &#values);))
    });
    let [state, outputs] = [Part::State, Part::Outputs].map(|part| {
        let value = |field: &RustField| field.of_words(&words_in(&address(field), field));
        let (idents, values): (Vec<_>, Vec<_>) =
            of(fields, part).map(|field| (&field.ident, value(field))).unzip();
        quote!({ #(#idents: #values),* })
    });
    quote! {
        let mut cells = [0 as Word; #cells];
        #(#stores)* #run
        self.state = State #state;
        let outputs = Outputs #outputs;
    }
}

fn on_own_array(fields: &[RustField], run: &TokenStream) -> TokenStream {
    on_array(fields, &quote!(CELL_COUNT), |field| number(field.address).into_token_stream(), run)
}

/// Statements that give each of the `locals` its first value, `run`, and then keep the state and make
/// the `outputs`. If the run `can_fail`, the state is changed only after it.
fn on_locals(
    fields: &[RustField],
    locals: &Locals,
    run: &TokenStream,
    can_fail: bool,
) -> TokenStream {
    // A cell that the code never names keeps its first value.
    let at_start = |address: u32| {
        let element = fields.iter().find_map(|field| {
            let index = address.checked_sub(field.address)? as usize;
            let (owner, ident) = (source(field)?, &field.ident);
            let element = if field.length.is_some() {
                quote!(#owner.#ident[#index])
            } else {
                quote!(#owner.#ident)
            };
            (index < field.length.unwrap_or(1)).then(|| field.to_word(&element))
        });
        element.unwrap_or(quote!((0 as Word)))
    };
    let array_of = |field: &RustField| {
        let is_whole = |array: &&RangeInclusive<u32>| {
            field.address == *array.start() && field.length == Some((*array).clone().count())
        };
        locals.arrays.iter().find(is_whole)
    };
    // A copy in and out would cost more than most scripts' own work on a buffer.
    let is_changed_in_place = |field: &RustField| {
        field.part == Part::State
            && !can_fail
            && field.rust_type.is_none()
            && array_of(field).is_some()
    };

    let value_type = &locals.value_type;
    let variables = locals.variables.iter().map(|&cell| {
        let (name, value) = (native::register(cell), at_start(cell));
        quote!(let mut #name = #value as Value;)
    });
    let arrays = locals.arrays.iter().map(|array| {
        let (name, length) = (native::array_name(array), array.clone().count());
        let given = || fields.iter().filter_map(|field| Some((field, source(field)?)));
        let overlaps = |field: &RustField| {
            field.address <= *array.end()
                && field.address as usize + field.length.unwrap_or(1) > *array.start() as usize
        };
        let value = match given().find(|(field, _)| overlaps(field)) {
            None => quote!([0; #length]),
            Some((field, owner)) if array_of(field) == Some(array) => field.to_words(&owner),
            Some(_) => {
                let elements = array.clone().map(at_start);
                quote!([#(#elements),*])
            }
        };
        match given()
            .find(|(field, _)| is_changed_in_place(field) && array_of(field) == Some(array))
        {
            Some((RustField { ident, .. }, owner)) => quote!(let #name = &mut #owner.#ident;),
            None => quote!(let #name: &mut [Word; #length] = &mut { #value };),
        }
    });
    let at_end = |field: &RustField| {
        if let Some(name) = array_of(field).map(native::array_name) {
            return field.of_words(&quote!((*#name)));
        }
        let values = (field.address..).take(field.length.unwrap_or(1)).map(|cell| {
            let place = locals.place(cell).unwrap_or_else(|| at_start(cell));
            field.to_element(&quote!((#place as Word)))
        });
        if field.length.is_some() { quote!([#(#values),*]) } else { quote!(#(#values)*) }
    };
    let (outputs, output_values): (Vec<_>, Vec<_>) =
        of(fields, Part::Outputs).map(|field| (&field.ident, at_end(field))).unzip();
    let copied = of(fields, Part::State).filter(|field| !is_changed_in_place(field));
    let (states, state_values): (Vec<_>, Vec<_>) =
        copied.map(|field| (&field.ident, at_end(field))).unzip();
    quote! {
        type Value = #value_type;
        #(#variables)* #(#arrays)* #run
        let outputs = Outputs { #(#outputs: #output_values),* };
        (#(self.state.#states,)*) = (#(#state_values,)*);
    }
}

fn interpreted_body(fields: &[RustField]) -> TokenStream {
    let body = on_own_array(
        fields,
        &quote!(contract::finish(contract::run(&CODE, &mut cells, MAX_STEPS, host))?;),
    );
    quote!(#body Ok(outputs))
}

/// Whether it needs a host, and the body.
fn native_body(
    Function { locals, needs_host, mut body }: Function,
    fields: &[RustField],
) -> (bool, TokenStream) {
    if needs_host {
        body = quote!(let mut processor = Processor::<Word>::new(); #body);
    }
    let body = match locals {
        // By the proof, only a host can make a call fail.
        Some(locals) => on_locals(fields, &locals, &body, needs_host),
        None => on_own_array(fields, &body),
    };
    (needs_host, quote!(#body Ok(outputs)))
}
