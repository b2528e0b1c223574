//! Where the fields live during a native `call`, whose cells are local variables and arrays.
//!
//! `snapshots/native_contract.rs` shows the Rust that this writes.

use std::ops::RangeInclusive;

use proc_macro2::TokenStream;
use quote::quote;

use super::fields::{RustField, Side, of};
use crate::native::{Locals, array_name, register};

pub(super) struct Frame<'a> {
    pub(super) fields: &'a [RustField],
    pub(super) locals: &'a Locals,
    /// Whether the run may fail, in which case the state is changed only after it.
    pub(super) can_fail: bool,
}

impl Frame<'_> {
    /// Statements that set up the locals, `run`, and then keep the state and make the `outputs`.
    pub(super) fn around(&self, run: &TokenStream) -> TokenStream {
        let value_type = &self.locals.value_type;
        let variables = self.locals.variables.iter().map(|&cell| {
            let name = register(cell);
            let value = self.cell_at_start(cell);
            quote!(let mut #name = #value as Value;)
        });
        let arrays = self.locals.arrays.iter().map(|array| self.declare_array(array));
        let at_end = |field: &RustField| (field.ident.clone(), self.field_at_end(field));
        let (outputs, output_values): (Vec<_>, Vec<_>) =
            of(self.fields, Side::Outputs).map(at_end).unzip();
        let copied = of(self.fields, Side::State).filter(|field| !self.is_changed_in_place(field));
        let (states, state_values): (Vec<_>, Vec<_>) = copied.map(at_end).unzip();
        quote! {
            type Value = #value_type;
            #(#variables)* #(#arrays)* #run
            let outputs = Outputs { #(#outputs: #output_values),* };
            (#(self.state.#states,)*) = (#(#state_values,)*);
        }
    }

    /// The inputs and the state, each with the struct that holds it.
    fn given(&self) -> impl Iterator<Item = (&RustField, TokenStream)> {
        self.fields.iter().filter_map(|field| Some((field, field.owner()?)))
    }

    /// The local array that is exactly this field.
    fn array_of(&self, field: &RustField) -> Option<&RangeInclusive<u32>> {
        field.length?;
        self.locals.arrays.iter().find(|array| **array == field.cells())
    }

    /// Whether the run works on the state's own array. A copy in and out would cost more than most
    /// scripts' own work on a buffer.
    fn is_changed_in_place(&self, field: &RustField) -> bool {
        field.side == Side::State
            && !self.can_fail
            && field.rust_type.is_none()
            && self.array_of(field).is_some()
    }

    fn cell_at_start(&self, address: u32) -> TokenStream {
        let Some((field, owner)) = self.given().find(|(field, _)| field.cells().contains(&address))
        else {
            return quote!((0 as Word));
        };
        let ident = &field.ident;
        let index = (address - field.address) as usize;
        let element = if field.length.is_some() {
            quote!(#owner.#ident[#index])
        } else {
            quote!(#owner.#ident)
        };
        field.to_word(&element)
    }

    fn declare_array(&self, array: &RangeInclusive<u32>) -> TokenStream {
        let name = array_name(array);
        let length = array.clone().count();
        let overlaps = |cells: RangeInclusive<u32>| {
            cells.start() <= array.end() && array.start() <= cells.end()
        };
        let value = match self.given().find(|(field, _)| overlaps(field.cells())) {
            None => quote!([0; #length]),
            Some((field, owner)) if self.array_of(field) == Some(array) => {
                if self.is_changed_in_place(field) {
                    let ident = &field.ident;
                    return quote!(let #name = &mut #owner.#ident;);
                }
                field.to_words(&owner)
            }
            Some(_) => {
                let elements = array.clone().map(|cell| self.cell_at_start(cell));
                quote!([#(#elements),*])
            }
        };
        quote!(let #name: &mut [Word; #length] = &mut { #value };)
    }

    fn field_at_end(&self, field: &RustField) -> TokenStream {
        if let Some(name) = self.array_of(field).map(array_name) {
            return field.of_words(&quote!((*#name)));
        }
        let values = field.cells().map(|cell| {
            // A cell that the code never names keeps the value that it started with.
            let place = self.locals.place(cell).unwrap_or_else(|| self.cell_at_start(cell));
            field.to_element(&quote!((#place as Word)))
        });
        if field.length.is_some() { quote!([#(#values),*]) } else { quote!(#(#values)*) }
    }
}
