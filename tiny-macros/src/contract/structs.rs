//! `Inputs`, `State` and `Outputs`, and the checks of their ranges.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use tiny_core::__private::asm::ClauseRole;
use tiny_core::WordSize;

use super::clauses;
use super::fields::{RustField, Side, of};
use crate::assembly::Assembly;
use crate::spelling::doc_attributes;
use crate::values::{number, word_range, word_type};

pub(super) fn structs(assembly: &Assembly, fields: &[RustField]) -> TokenStream {
    let krate = &assembly.krate;
    let sides = [
        (
            Side::Inputs,
            "Inputs",
            "What a call takes. The default has each field at the low end of its range.",
        ),
        (
            Side::State,
            "State",
            "What lasts from call to call. The default is what a new script starts with.",
        ),
        (
            Side::Outputs,
            "Outputs",
            "What a call gives. The default has each field at the low end of its range.",
        ),
    ];
    let structs = sides.map(|(side, name, doc)| {
        let name = format_ident!("{name}");
        let word = word_type(&assembly.linked);
        let declarations = of(fields, side).map(|field| {
            let doc = field_doc(field, fields);
            let ident = &field.ident;
            let type_ = field.repeated(&field.element_type(&word));
            quote!(#doc pub #ident: #type_)
        });
        let defaults = of(fields, side).map(|field| {
            let ident = &field.ident;
            let first = field.repeated(&field.literal(field.default));
            quote!(#ident: #first)
        });
        let own = fields.iter().zip(0u16..).filter(|(field, _)| field.side == side);
        let checks = own.map(|(field, entry)| field.check_own(word_range(&assembly.linked), entry));
        // Outputs are checked as words, before they get their types.
        let check = (side != Side::Outputs).then(|| {
            let role =
                if side == Side::Inputs { ClauseRole::Requires } else { ClauseRole::Invariant };
            let clauses = clauses::checks(&assembly.linked, fields, role, &quote!(self), &quote!());
            quote! {
                #[inline(always)]
                const fn check(&self) -> Result<(), RangeError<Script>> {
                    #(#checks)*
                    #clauses
                    Ok(())
                }
            }
        });
        quote! {
            #krate::__with_format! {
                #[doc = #doc]
                #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
                pub struct #name { #(#declarations),* }
            }

            impl #name {
                const DEFAULT: Self = Self { #(#defaults),* };

                #check
            }

            impl Default for #name {
                fn default() -> Self {
                    Self::DEFAULT
                }
            }
        }
    });
    let bound = match assembly.linked.word_size {
        WordSize::I64 => quote!(i64),
        size if size.is_signed() => quote!(i32),
        _ => quote!(u32),
    };
    let ranges = fields.iter().map(|RustField { name, range, .. }| {
        let low = number(*range.start());
        let high = number(*range.end());
        quote!((#name, #low, #high))
    });
    let clauses = assembly.linked.clauses.all.iter().map(|clause| &clause.text);
    let first_clause = fields.len() as u16;
    let first_clause =
        (clauses.len() > 0).then(|| quote!(const FIRST_CLAUSE: Option<u16> = Some(#first_clause);));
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
            type Bound = #bound;
            const RANGES: &'static [(&'static str, #bound, #bound)] = &[#(#ranges,)* #((#clauses, 1, 0),)*];
            #first_clause
        }
    }
}

fn field_doc(field: &RustField, all: &[RustField]) -> TokenStream {
    // An output that is also the state keeps the state's range.
    let state = of(all, Side::State).find(|state| state.place == field.place).unwrap_or(field);
    let low = field.range.start().max(state.range.start());
    let high = field.range.end().min(state.range.end());
    let what = if field.length.is_some() { "The buffer" } else { "The cell" };
    let each = if field.length.is_some() { "each " } else { "" };
    let start = if field.side == Side::State {
        format!(" It starts at {}.", field.default)
    } else {
        String::new()
    };
    doc_attributes(
        &field.comment,
        &format!("{what} `{}`, {each}in `{low}..={high}`.{start}", field.name),
    )
}
