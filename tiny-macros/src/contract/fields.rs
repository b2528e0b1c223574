//! The cells of a contract as the fields of Rust's structs.

use std::ops::RangeInclusive;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use tiny_core::__private::asm::{FieldType, Given, Linked, Output, Primitive, Source, SourceSpan};

use crate::assembly::Assembly;
use crate::enums::type_ident;
use crate::spelling::rust_ident;
use crate::values::{number, word_range};

/// Which struct a field is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Inputs,
    State,
    Outputs,
}

/// A cell or buffer in one struct. An output may also be in one of the others.
pub(crate) struct RustField {
    pub(super) side: Side,
    pub(super) name: String,
    pub(super) ident: Ident,
    /// Its place among the fields of the contract.
    pub(super) place: usize,
    pub(super) address: u32,
    /// `None` for a single cell.
    pub(super) length: Option<usize>,
    pub(super) range: RangeInclusive<i64>,
    /// What its struct's `default` gives it.
    pub(super) default: i64,
    /// `None` for the word.
    pub(super) rust_type: Option<FieldType>,
    /// Its doc comments in the source.
    pub(super) comment: String,
}

/// After an error, a number that is missing stands in as zero.
pub(crate) fn fields(assembly: &mut Assembly) -> Vec<RustField> {
    let Assembly { linked, messages, .. } = assembly;
    let word = word_range(linked);
    let mut fields = Vec::<RustField>::new();
    for (place, field) in linked.contract.iter().enumerate() {
        let ident = rust_ident(&field.name);
        let spelling = |ident: &Ident| ident.to_string().replace("r#", "");
        if let Some(other) = fields.iter().find(|other| spelling(&other.ident) == spelling(&ident))
        {
            let name = &field.name;
            let other = &other.name;
            let text = format!(
                "`{other}` and `{name}` would both be `{}` in Rust\nhelp: rename `{name}`",
                spelling(&ident)
            );
            messages.error(field.span.and_then(SourceSpan::in_macro), &text);
            continue;
        }
        let rust_field = |side, range: RangeInclusive<i64>, rust_type, comment: &str| RustField {
            side,
            name: field.name.clone(),
            ident: ident.clone(),
            place,
            address: field.address.to().unwrap_or(0),
            length: field.length.and_then(|length| length.try_into().ok()),
            default: *range.start(),
            range,
            rust_type,
            comment: comment.into(),
        };
        if let Some(Given { source, range, rust_type, doc }) = &field.given {
            let input = rust_field(Side::Inputs, range.in_primitive(), rust_type.clone(), doc);
            fields.push(match source {
                Source::Input => input,
                Source::State { initial } => {
                    RustField { side: Side::State, default: initial.to().unwrap_or(0), ..input }
                }
            });
        }
        if let Some(Output { range, rust_type, doc }) = &field.output {
            let range = range.as_ref().map_or(word.clone(), |range| range.in_primitive());
            fields.push(rust_field(Side::Outputs, range, rust_type.clone(), doc));
        }
    }
    let most = *Linked::MODULE_CELLS.end();
    if let Some(first) = linked.contract.first()
        && linked.cells_used() > most
    {
        let text = format!(
            "a call keeps its cells on the stack, and this script reaches {} of them\nhelp: keep it to the first {most}",
            linked.cells_used()
        );
        messages.error(first.span.and_then(SourceSpan::in_macro), &text);
    }
    fields
}

pub(super) fn of(fields: &[RustField], side: Side) -> impl Iterator<Item = &RustField> {
    fields.iter().filter(move |field| field.side == side)
}

impl RustField {
    /// The struct in which a call finds its value at the start.
    pub(super) fn owner(&self) -> Option<TokenStream> {
        match self.side {
            Side::Inputs => Some(quote!(inputs)),
            Side::State => Some(quote!(self.state)),
            Side::Outputs => None,
        }
    }

    /// The addresses of its cells.
    pub(super) fn cells(&self) -> RangeInclusive<u32> {
        self.address..=self.address + (self.length.unwrap_or(1) as u32 - 1)
    }

    /// `one`, or for a buffer an array of it.
    pub(super) fn repeated(&self, one: &TokenStream) -> TokenStream {
        self.length.map_or_else(|| one.clone(), |length| quote!([#one; #length]))
    }

    /// The type of one of its elements.
    pub(super) fn element_type(&self, word: &TokenStream) -> TokenStream {
        match &self.rust_type {
            None => word.clone(),
            Some(FieldType::Primitive(Primitive { name, .. })) => {
                let name = format_ident!("{name}");
                quote!(::core::primitive::#name)
            }
            Some(FieldType::Enum { name, .. }) => {
                let name = type_ident(name);
                quote!(super::#name)
            }
        }
    }

    /// A number as a value of that type.
    pub(super) fn literal(&self, value: i64) -> TokenStream {
        let literal = number(value).into_token_stream();
        match &self.rust_type {
            Some(FieldType::Primitive(Primitive::BOOL)) => (value != 0).into_token_stream(),
            Some(FieldType::Enum { .. }) => self.to_element(&literal),
            _ => literal,
        }
    }

    /// Whether an element is a number in Rust too.
    fn is_integer(&self) -> bool {
        !matches!(
            self.rust_type,
            Some(FieldType::Primitive(Primitive::BOOL) | FieldType::Enum { .. })
        )
    }

    /// One element as a word. It must be in its range.
    pub(super) fn to_word(&self, element: &TokenStream) -> TokenStream {
        if self.rust_type.is_some() { quote!((#element as Word)) } else { element.clone() }
    }

    /// A word as one element. It must be in the range.
    pub(super) fn to_element(&self, word: &TokenStream) -> TokenStream {
        let type_ = self.element_type(&TokenStream::new());
        match self.rust_type {
            None => word.clone(),
            Some(FieldType::Primitive(Primitive::BOOL)) => quote!((#word != 0)),
            Some(FieldType::Primitive(_)) => quote!((#word as #type_)),
            Some(FieldType::Enum { .. }) => quote!(#type_::__numbered(#word as u32)),
        }
    }

    /// Its value in the struct `owner`, as an array of words.
    pub(super) fn to_words(&self, owner: &TokenStream) -> TokenStream {
        let ident = &self.ident;
        if self.length.is_none() {
            let word = self.to_word(&quote!(#owner.#ident));
            return quote!([#word]);
        }
        self.converted(&quote!(#owner.#ident), &quote!(0), &self.to_word(&quote!(*from)))
    }

    /// Its value, given an array of words.
    pub(super) fn of_words(&self, words: &TokenStream) -> TokenStream {
        if self.length.is_none() {
            return self.to_element(&quote!(#words[0]));
        }
        self.converted(words, &self.literal(0), &self.to_element(&quote!(*from)))
    }

    /// An array with each element `from` replaced by `to`. `map` is not `const`.
    fn converted(&self, array: &TokenStream, zero: &TokenStream, to: &TokenStream) -> TokenStream {
        if self.rust_type.is_none() {
            return array.clone();
        }
        let zeros = self.repeated(zero);
        quote!({
            let source = &#array;
            let mut converted = #zeros;
            let mut rest: (&[_], &mut [_]) = (source, &mut converted);
            while let ([from, sources @ ..], [to, targets @ ..]) = rest {
                *to = #to;
                rest = (sources, targets);
            }
            converted
        })
    }

    /// A statement that returns `RangeError` for `entry` unless the field of `self` is in its range.
    /// `word` is the range of the word.
    pub(super) fn check_own(&self, word: RangeInclusive<i64>, entry: u16) -> TokenStream {
        let possible = self.rust_type.as_ref().map_or(word, |own| own.range().in_primitive());
        if self.range == possible {
            return TokenStream::new();
        }
        let ident = &self.ident;
        let cast = if self.is_integer() { quote!() } else { quote!(as u32) };
        self.check(&quote!(self.#ident), &cast, entry, &TokenStream::new())
    }

    /// A statement that returns the error `wrap(…)` for `entry` unless each element of a value of the
    /// field's shape, after a `cast`, is in its range.
    pub(super) fn check(
        &self,
        value: &TokenStream,
        cast: &TokenStream,
        entry: u16,
        wrap: &TokenStream,
    ) -> TokenStream {
        let low = number(*self.range.start());
        let high = number(*self.range.end());

        let test = |element| quote!(match #element #cast { #low..=#high => {} _ => return Err(#wrap(contract::out_of_range(#entry))) });
        if self.length.is_none() {
            return test(value.clone());
        }
        let test = test(quote!(*first));
        quote! {
            let mut rest = #value.as_slice();
            while let [first, others @ ..] = rest { #test rest = others; }
        }
    }
}
