//! `Script`, and the bodies of its calls.

use proc_macro2::TokenStream;
use quote::quote;

use tiny_core::__private::asm::Linked;

use super::fields::{RustField, Side, of};
use super::frame::Frame;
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
    let claims = assembly.linked.expectations.iter().map(|claim| format!("\n- `` {claim} ``"));
    let proved = format!(
        "The build has proved that every call halts within [`MAX_STEPS`](super::MAX_STEPS) steps, and keeps each field in its range.{}{}",
        if assembly.linked.expectations.is_empty() { "" } else { " It has also proved:\n" },
        claims.collect::<String>()
    );
    let contract = contract_doc(&assembly.linked);
    let constness = (!needs_host).then(|| quote!(const));
    let (call, call_with) = if needs_host {
        (quote!(self.call_with(inputs, &mut ())), body)
    } else {
        (body, quote!(let _ = host; self.call(inputs)))
    };
    quote! {
        /// The script as a function. It holds the state, and nothing else.
        ///
        #[doc = #proved]
        #contract
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        pub struct Script {
            state: State,
        }

        impl Script {
            /// A script whose state has its initial values.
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
            /// If a field is outside its range, or an `.invariant` does not hold. Nothing changes then.
            pub const fn restore(&mut self, state: State) -> Result<(), RangeError<Self>> {
                self.state.replace(state)
            }

            /// Runs the script once. Every claim that the build proved holds of the result.
            ///
            /// # Errors
            ///
            /// If an input is outside its range, a `.requires` does not hold, or the script prints, reads
            /// or draws, which needs [`call_with`](Self::call_with). The state then stays as it was.
            #[inline]
            pub #constness fn call(&mut self, inputs: Inputs) -> Result<Outputs, Error> {
                #call
            }

            /// Like [`call`](Self::call), with a host to print to, read from and draw from.
            ///
            /// # Errors
            ///
            /// As for `call`, and if the host fails or has no byte to read.
            pub fn call_with<H: Host + ?Sized>(&mut self, inputs: Inputs, host: &mut H) -> Result<Outputs, Error> {
                #call_with
            }
        }
    }
}

/// A paragraph with the name and the clauses, if there are any.
fn contract_doc(linked: &Linked) -> Option<TokenStream> {
    let name = linked.clauses.name.iter().map(|name| format!(".name {name:?}"));
    let clauses = linked.clauses.all.iter().map(|clause| clause.text.clone());
    let list: String = name.chain(clauses).map(|line| format!("\n- `` {line} ``")).collect();
    let text = format!("\nIts contract, which every update is held to as well:\n{list}");
    (!list.is_empty()).then(|| quote!(#[doc = #text]))
}

/// Statements that make the new `state` and the `outputs`. `words` gives a field's words after the run.
pub(super) fn results(
    fields: &[RustField],
    words: impl Fn(&RustField) -> TokenStream,
) -> TokenStream {
    let [state, outputs] = [Side::State, Side::Outputs].map(|side| {
        let (idents, values): (Vec<_>, Vec<_>) =
            of(fields, side).map(|field| (&field.ident, field.of_words(&words(field)))).unzip();
        quote!({ #(#idents: #values),* })
    });
    quote! {
        let state = State #state;
        let outputs = Outputs #outputs;
    }
}

/// Statements that fill an array of `cells`, `run`, and then keep the state and make the `outputs`.
fn on_own_array(fields: &[RustField], run: &TokenStream) -> TokenStream {
    let stores = fields.iter().filter_map(|field| {
        let address = number(field.address);
        let values = field.to_words(&field.owner()?);
        Some(quote!(contract::store(&mut cells, #address, &#values);))
    });
    let results = results(fields, |field| {
        let address = number(field.address);
        let length = field.length.unwrap_or(1);
        quote!(contract::load(&cells, #address, [0 as Word; #length]))
    });
    quote! {
        let mut cells = [0 as Word; CELL_COUNT];
        #(#stores)* #run #results
        self.state = state;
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
        Some(locals) => Frame { fields, locals: &locals, can_fail: needs_host }.around(&body),
        None => on_own_array(fields, &body),
    };
    (needs_host, quote!(#body Ok(outputs)))
}
