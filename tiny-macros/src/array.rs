//! `tiny!` and `include_tiny!`, which expand to an array.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{LitStr, Token};
use tiny_core::__private::asm::MacroSource;

use crate::assembly::Assembly;
use crate::messages::misuse;
use crate::values::{Scope, Values};

pub(crate) fn from_tokens(krate: TokenTree, input: TokenStream) -> TokenStream {
    expand(&Assembly::of_tokens(krate, input, MacroSource::Array))
}

pub(crate) fn from_file(krate: TokenTree, input: TokenStream) -> TokenStream {
    let path = |input: ParseStream<'_>| {
        let path: LitStr = input.parse()?;
        input.parse::<Option<Token![,]>>().map(|_| path)
    };
    let usage = "expected one path in quotes\nhelp: write `include_tiny!(\"programs/blink.tiny\")`";
    match path.parse2(input) {
        Ok(path) => expand(&Assembly::of_file(krate, &path)),
        Err(error) => misuse(error.span(), usage),
    }
}

fn expand(assembly: &Assembly) -> TokenStream {
    if let Some(errors) = assembly.messages.errors() {
        return errors;
    }
    let values = Values { assembly, scope: Scope::Inline };
    let side_effects = assembly.side_effects();
    let checks = values.checks();
    let linked = &assembly.linked;
    let is_proved_of_rust_values = linked.max_steps().is_some() && !linked.rust.words.is_empty();
    let code = if is_proved_of_rust_values { values.code_from_variables() } else { values.code() };
    if side_effects.is_empty() && checks.is_empty() {
        code
    } else {
        quote!({ #side_effects #checks #code })
    }
}
