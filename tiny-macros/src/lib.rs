//! The procedural macros behind `tiny-vm`. Use them through that crate, whose wrappers pass
//! `$crate` as the first token so that renaming and re-exporting work.

#![forbid(unsafe_code)]

mod array;
mod assembly;
mod contract;
mod enums;
mod input;
mod manual;
mod messages;
mod module;
mod native;
#[cfg(test)]
mod snapshots;
mod spelling;
mod values;

use proc_macro::TokenStream;
use proc_macro2::{Span, TokenStream as Tokens, TokenTree};

/// See `tiny_vm::tiny!`.
#[proc_macro]
pub fn tiny(input: TokenStream) -> TokenStream {
    with_crate(input, array::from_tokens)
}

/// See `tiny_vm::include_tiny!`.
#[proc_macro]
pub fn include_tiny(input: TokenStream) -> TokenStream {
    with_crate(input, array::from_file)
}

/// See `tiny_vm::tiny_module!`.
#[proc_macro]
pub fn tiny_module(input: TokenStream) -> TokenStream {
    with_crate(input, module::expand)
}

fn with_crate(input: TokenStream, expand: fn(TokenTree, Tokens) -> Tokens) -> TokenStream {
    let mut tokens = Tokens::from(input).into_iter();
    let expansion = match tokens.next() {
        Some(krate) => expand(krate, tokens.collect()),
        None => messages::misuse(Span::call_site(), "use this macro through the crate `tiny-vm`"),
    };
    expansion.into()
}

/// A page of `tiny-vm`'s manual as a string for `#[doc]`, given its path.
#[doc(hidden)]
#[proc_macro]
pub fn manual_page(path: proc_macro::TokenStream) -> proc_macro::TokenStream {
    match manual::page(path.to_string().trim_matches('"')) {
        Ok(page) => proc_macro::TokenTree::from(proc_macro::Literal::string(&page)).into(),
        Err(error) => {
            syn::Error::new(proc_macro2::Span::call_site(), error).into_compile_error().into()
        }
    }
}
