//! `Inputs`, `State` and `Outputs`, and the checks of their ranges.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::fields::{Part, RustField, of};
use crate::assembly::Assembly;
use crate::values::{number, word_type};

pub(super) fn structs(assembly: &Assembly, fields: &[RustField]) -> TokenStream {
    let parts = [
        (
            Part::Inputs,
            "Inputs",
            "What a call takes. The default has each field at the low end of its range.",
        ),
        (
            Part::State,
            "State",
            "What lasts from call to call. The default is what a new script starts with.",
        ),
        (
            Part::Outputs,
            "Outputs",
            "What a call gives. The default has each field at the low end of its range.",
        ),
    ];
    let structs = parts.map(|(part, name, doc)| {
        let (name, word) = (format_ident!("{name}"), word_type(&assembly.linked));
        let declarations = of(fields, part).map(|field| {
            let (doc, ident, type_) =
                (field_doc(field, fields), &field.ident, field.repeated(&word));
            quote!(#[doc = #doc] pub #ident: #type_)
        });
        let defaults = of(fields, part).map(|field| {
            let (ident, first) = (&field.ident, number(field.first));
            let first = field.repeated(&quote!(#first));
            quote!(#ident: #first)
        });
        let largest = assembly.linked.word_size.largest();
        let checks = fields.iter().zip(0u16..).filter(|(field, _)| field.part == part);
        let checks = checks.filter_map(|(field, entry)| check(field, entry, largest));
        quote! {
            #[doc = #doc]
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub struct #name { #(#declarations),* }

            impl #name {
                const DEFAULT: Self = Self { #(#defaults),* };

                #[inline(always)]
                const fn check(&self) -> Result<(), RangeError<Script>> {
                    #(#checks)*
                    Ok(())
                }
            }

            impl Default for #name {
                fn default() -> Self {
                    Self::DEFAULT
                }
            }
        }
    });
    let ranges = fields.iter().map(|RustField { name, range, .. }| {
        let (low, high) = (range.start(), range.end());
        quote!((#name, #low, #high))
    });
    quote! {
        #(#structs)*

        impl State {
            const fn replace(&mut self, state: Self) -> Result<(), RangeError<Script>> {
                let checked = state.check();
                if checked.is_ok() {
                    *self = state;
                }
                checked
            }
        }

        impl contract::Contract for Script {
            const RANGES: &'static [(&'static str, u32, u32)] = &[#(#ranges),*];
        }
    }
}

fn field_doc(field: &RustField, all: &[RustField]) -> String {
    // An output that is also the state keeps the state's range.
    let state = of(all, Part::State).find(|state| state.place == field.place).unwrap_or(field);
    let low = field.range.start().max(state.range.start());
    let high = field.range.end().min(state.range.end());
    let what = if field.length.is_some() { "The buffer" } else { "The cell" };
    let each = if field.length.is_some() { "each " } else { "" };
    let start = if field.part == Part::State {
        format!(" It starts at {}.", field.first)
    } else {
        String::new()
    };
    format!("{what} `{}`, {each}in `{low}..={high}`.{start}", field.name)
}

/// A statement that returns the error for `entry` if the field of `self` is out of its range.
fn check(field: &RustField, entry: u16, largest: Option<u64>) -> Option<TokenStream> {
    let (low, high) = (*field.range.start(), *field.range.end());
    let (ident, is_any) = (&field.ident, low == 0 && Some(high.into()) == largest);
    let (low, high) = (number(low), number(high));
    let test = |value| quote!(match #value { #low..=#high => {} _ => return Err(contract::out_of_range(#entry)) });
    (!is_any).then(|| match field.length {
        None => test(quote!(self.#ident)),
        Some(_) => {
            let test = test(quote!(*first));
            quote! {
                let mut rest = self.#ident.as_slice();
                while let [first, others @ ..] = rest { #test rest = others; }
            }
        }
    })
}
