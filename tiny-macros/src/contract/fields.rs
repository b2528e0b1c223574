//! The cells of a contract as the fields of Rust's structs.

use std::ops::RangeInclusive;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use tiny_core::__private::asm::{Given, Linked, Place};

use crate::assembly::Assembly;

/// Which struct a field is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Inputs,
    State,
    Outputs,
}

/// A cell or buffer in one struct. An output may also be in one of the others.
pub(crate) struct RustField {
    pub(super) part: Part,
    pub(super) name: String,
    pub(super) ident: Ident,
    /// Its place among the fields of the contract.
    pub(super) place: usize,
    pub(super) address: u32,
    /// `None` for a single cell.
    pub(super) length: Option<usize>,
    pub(super) range: RangeInclusive<u32>,
    /// What its struct's `default` gives it.
    pub(super) first: u32,
}

/// After an error, a number that is missing stands in as zero.
pub(crate) fn fields(assembly: &mut Assembly) -> Vec<RustField> {
    let Assembly { linked, messages, .. } = assembly;
    let largest =
        linked.word_size.largest().and_then(|largest| largest.try_into().ok()).unwrap_or(u32::MAX);
    let mut fields = Vec::<RustField>::new();
    for (place, field) in linked.contract.iter().enumerate() {
        let ident = match field.name.as_str() {
            name @ ("self" | "Self" | "super" | "crate" | "_") => format_ident!("{name}_"),
            name => Ident::new_raw(name, Span::call_site()),
        };
        let spelling = |ident: &Ident| ident.to_string().replace("r#", "");
        if let Some(other) = fields.iter().find(|other| spelling(&other.ident) == spelling(&ident))
        {
            let (name, other) = (&field.name, &other.name);
            let text = format!(
                "`{other}` and `{name}` would both be `{}` in Rust\nhelp: rename `{name}`",
                spelling(&ident)
            );
            messages.error(field.span.and_then(Place::in_macro), &text);
            continue;
        }
        let given = field.given.as_ref().map(|(given, range)| match given {
            Given::Input => (Part::Inputs, range.in_primitive(), None),
            Given::State(first) => (Part::State, range.in_primitive(), first.to()),
        });
        let output = field.output.as_ref().map(|range| {
            (Part::Outputs, range.as_ref().map_or(0..=largest, |range| range.in_primitive()), None)
        });
        fields.extend(given.into_iter().chain(output).map(|(part, range, first)| RustField {
            part,
            name: field.name.clone(),
            ident: ident.clone(),
            place,
            address: field.address.to().unwrap_or(0),
            length: field.length.and_then(|length| length.try_into().ok()),
            first: first.unwrap_or(*range.start()),
            range,
        }));
    }
    let most = *Linked::MODULE_CELLS.end();
    if let Some(first) = linked.contract.first().filter(|_| linked.cells_used > most) {
        let text = format!(
            "a call keeps its cells on the stack, and this script reaches {} of them\nhelp: keep it to the first {most}",
            linked.cells_used
        );
        messages.error(first.span.and_then(Place::in_macro), &text);
    }
    fields
}

pub(super) fn of(fields: &[RustField], part: Part) -> impl Iterator<Item = &RustField> {
    fields.iter().filter(move |field| field.part == part)
}

impl RustField {
    /// `one`, or for a buffer an array of it.
    pub(super) fn repeated(&self, one: &TokenStream) -> TokenStream {
        self.length.map_or_else(|| one.clone(), |length| quote!([#one; #length]))
    }

    /// Its value in the struct `owner`, as an array.
    pub(super) fn as_array(&self, owner: &TokenStream) -> TokenStream {
        let ident = &self.ident;
        if self.length.is_some() { quote!(#owner.#ident) } else { quote!([#owner.#ident]) }
    }
}
