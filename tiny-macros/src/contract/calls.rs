//! `Script`, and the bodies of its calls.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::fields::{Part, RustField, of};
use crate::assembly::Assembly;
use crate::native::{self, Function};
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
    let (constness, call, call_with) = match needs_host {
        true => (None, quote!(self.call_with(inputs, &mut ())), body),
        false => (Some(quote!(const)), body, quote!(let _ = host; self.call(inputs))),
    };
    quote! {
        /// The script as a function. It holds the state, and nothing else.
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

/// Statements that make `state` and `outputs` of each field's value.
fn results(fields: &[RustField], value: impl Fn(&RustField) -> TokenStream) -> TokenStream {
    let [state, outputs] = [Part::State, Part::Outputs].map(|part| {
        let (idents, values): (Vec<_>, Vec<_>) =
            of(fields, part).map(|field| (&field.ident, value(field))).unzip();
        quote!({ #(#idents: #values),* })
    });
    quote!(let (state, outputs) = (State #state, Outputs #outputs);)
}

/// Statements that fill an array of so many `cells`, `run`, and then take the `results`.
pub(super) fn on_array(
    fields: &[RustField],
    cells: &TokenStream,
    address: impl Fn(&RustField) -> TokenStream,
    run: &TokenStream,
) -> TokenStream {
    let stores = fields.iter().filter_map(|field| {
        let (address, values) = (address(field), field.as_array(&source(field)?));
        Some(quote!(contract::store(&mut cells, #address, &#values);))
    });
    let results = results(fields, |field| {
        let (address, length) = (address(field), field.length.unwrap_or(1));
        let only = field.length.is_none().then(|| quote!([0]));
        quote!(contract::load(&cells, #address, [0; #length]) #only)
    });
    quote!(let mut cells = [0 as Word; #cells]; #(#stores)* #run #results)
}

fn on_own_array(fields: &[RustField], run: &TokenStream) -> TokenStream {
    on_array(fields, &quote!(CELL_COUNT), |field| number(field.address).into_token_stream(), run)
}

fn on_registers(fields: &[RustField], registers: &BTreeSet<u32>, run: &TokenStream) -> TokenStream {
    let at_start = |address: u32| {
        let element = fields.iter().find_map(|field| {
            let index = address.checked_sub(field.address)? as usize;
            let values = field.as_array(&source(field)?);
            (index < field.length.unwrap_or(1)).then(|| quote!(#values[#index]))
        });
        element.unwrap_or(quote!(0))
    };
    let at_end = |address: u32| match registers.contains(&address) {
        true => native::register(address).into_token_stream(),
        false => at_start(address),
    };
    let results = results(fields, |field| {
        let values = (field.address..).take(field.length.unwrap_or(1)).map(at_end);
        if field.length.is_some() { quote!([#(#values),*]) } else { quote!(#(#values)*) }
    });
    let (names, values): (Vec<_>, Vec<_>) =
        registers.iter().map(|&cell| (native::register(cell), at_start(cell))).unzip();
    quote!(#(let mut #names: Word = #values;)* #run #results)
}

fn interpreted_body(fields: &[RustField]) -> TokenStream {
    let body = on_own_array(
        fields,
        &quote!(contract::finish(contract::run(&CODE, &mut cells, MAX_STEPS, host))?;),
    );
    quote!(#body self.state = state; Ok(outputs))
}

/// Whether it needs a host, and the body.
fn native_body(
    Function { registers, needs_host, mut body }: Function,
    fields: &[RustField],
) -> (bool, TokenStream) {
    if needs_host {
        body = quote!(let mut processor = Processor::<Word>::new(); #body);
    }
    let body = match registers {
        Some(registers) => on_registers(fields, &registers, &body),
        None => on_own_array(fields, &body),
    };
    (needs_host, quote!(#body self.state = state; Ok(outputs)))
}
