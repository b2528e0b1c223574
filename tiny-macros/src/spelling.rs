//! The names and the doc comments of the source, as Rust spells them.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

/// Whether not even a raw identifier may have this name.
pub(crate) fn is_path_keyword(name: &str) -> bool {
    matches!(name, "self" | "Self" | "super" | "crate" | "_")
}

/// A name of the source as an identifier. A keyword of paths gets an underscore.
pub(crate) fn rust_ident(name: &str) -> Ident {
    if is_path_keyword(name) {
        return format_ident!("{name}_");
    }
    // defmt would log the `r#` of a raw name, so only a keyword gets one.
    let plain = Ident::new(name, Span::call_site());
    let is_keyword = name == "gen" || syn::parse2::<Ident>(quote!(#plain)).is_err();
    if is_keyword { Ident::new_raw(name, Span::call_site()) } else { plain }
}

/// The attributes that show the user's doc comment, if there is one, and then a paragraph of ours.
///
/// The comment is about Tiny, so code in it is kept from being run as a doctest.
pub(crate) fn doc_attributes(comment: &str, own: &str) -> TokenStream {
    let lines = comment.lines().map(|line| line.strip_prefix(' ').unwrap_or(line));
    let text: String = lines.chain([""]).flat_map(|line| [line, "\n"]).collect();
    let comment = (!comment.is_empty()).then(|| quote!(#[cfg_attr(not(doctest), doc = #text)]));
    quote!(#comment #[doc = #own])
}
