//! Each `.enum` of a module as a Rust enum.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use tiny_core::__private::asm::{Enum, SourceSpan};

use crate::assembly::Assembly;
use crate::spelling::{doc_attributes, is_path_keyword, rust_ident};
use crate::values::number;

/// The types and modules that a module has, or may have once it gets a contract.
const OWN_NAMES: [&str; 15] = [
    "Error",
    "Inputs",
    "Native",
    "Outputs",
    "Room",
    "Script",
    "State",
    "Translated",
    "Updatable",
    "Vm",
    "cells",
    "labels",
    "native",
    "rust_values",
    "script",
];

/// The types that an enum converts from.
const INTEGERS: [&str; 10] =
    ["u8", "u16", "u32", "u64", "usize", "i8", "i16", "i32", "i64", "isize"];

/// The Rust enums, after an error for each name that Rust cannot have.
pub(crate) fn items(assembly: &mut Assembly) -> TokenStream {
    let Assembly { krate, linked, messages, .. } = assembly;
    let mut refuse = |name: &str, span: SourceSpan, why: &str| {
        messages.error(span.in_macro(), &format!("{why}\nhelp: rename `{name}`"));
    };
    for declared in &linked.enums {
        let Enum { name, span, variants, .. } = declared;
        if OWN_NAMES.contains(&name.as_str()) {
            refuse(name, *span, &format!("the module needs the name `{name}` for itself"));
        }
        let variants = variants.iter().map(|variant| (&variant.name, variant.span));
        for (name, span) in variants.chain([(name, *span)]) {
            if is_path_keyword(name) {
                refuse(name, span, &format!("`{name}` cannot be a name in Rust"));
            }
        }
    }
    let items = linked.enums.iter().map(|declared| {
        let definition = definition(declared);
        let conversions = conversions(declared);
        quote!(#krate::__with_format! { #definition } #conversions)
    });
    items.collect()
}

/// The name of an enum in Rust. One that is refused gets another, so that it raises no more errors.
pub(crate) fn type_ident(name: &str) -> Ident {
    if OWN_NAMES.contains(&name) { format_ident!("{name}_") } else { rust_ident(name) }
}

/// The narrowest integer that holds every variant.
fn representation(declared: &Enum) -> TokenStream {
    match declared.variants.len() {
        ..=0x100 => quote!(u8),
        0x101..=0x1_0000 => quote!(u16),
        _ => quote!(u32),
    }
}

fn definition(declared: &Enum) -> TokenStream {
    let name = type_ident(&declared.name);
    let doc = doc_attributes(&declared.doc, &format!("The enum `{}`.", declared.name));
    let repr = representation(declared);
    let variants = declared.variants.iter().enumerate().map(|(place, variant)| {
        let doc = doc_attributes(&variant.doc, &format!("In the script it is {place}."));
        let name = rust_ident(&variant.name);
        quote!(#doc #name)
    });
    quote! {
        #doc
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(#repr)]
        pub enum #name { #(#variants),* }
    }
}

fn conversions(declared: &Enum) -> TokenStream {
    let name = type_ident(&declared.name);
    let repr = representation(declared);
    let last = declared.variants.len() - 1;
    let arms = declared.variants.iter().enumerate().map(|(place, variant)| {
        let variant = rust_ident(&variant.name);
        let literal = number(place as u64);
        let pattern = if place == last { quote!(_) } else { quote!(#literal) };
        quote!(#pattern => Self::#variant)
    });
    let last = number(last as u64);
    let error = quote!(::core::num::TryFromIntError);
    let from_integers = INTEGERS.map(|integer| {
        let integer = format_ident!("{integer}");
        quote! {
            impl ::core::convert::TryFrom<::core::primitive::#integer> for #name {
                type Error = #error;

                fn try_from(number: ::core::primitive::#integer) -> ::core::result::Result<Self, #error> {
                    let is_variant = ::core::matches!(number as ::core::primitive::i128, 0..=#last);
                    // Only a conversion of `core` can make its error.
                    <::core::num::NonZeroU8 as ::core::convert::TryFrom<_>>::try_from(is_variant as ::core::primitive::u8)?;
                    ::core::result::Result::Ok(Self::__numbered(number as _))
                }
            }
        }
    });
    quote! {
        impl #name {
            /// The variant with a number, which must be in range.
            #[inline(always)]
            const fn __numbered(number: ::core::primitive::u32) -> Self {
                match number { #(#arms),* }
            }
        }

        impl ::core::convert::From<#name> for ::core::primitive::#repr {
            fn from(variant: #name) -> Self {
                variant as Self
            }
        }

        #(#from_integers)*
    }
}
