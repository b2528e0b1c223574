//! Runs the assembler on a macro's input.

use std::path::PathBuf;

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use syn::LitStr;
use tiny_core::__private::asm::{Graph, Linked, MacroInput, MacroSource, SourceSpan};

use crate::input::Input;
use crate::messages::Messages;

/// An assembled program, with what its expansion needs of the input.
pub(crate) struct Assembly {
    /// The caller's `$crate`.
    pub(crate) krate: TokenTree,
    pub(crate) linked: Linked,
    pub(crate) graph: Graph,
    /// Where `.native` stands.
    pub(crate) native: Option<SourceSpan>,
    pub(crate) rust_values: Vec<Group>,
    pub(crate) messages: Messages,
    files: Vec<PathBuf>,
}

impl Assembly {
    pub(crate) fn of_tokens(
        krate: TokenTree,
        stream: TokenStream,
        source: fn(MacroInput) -> MacroSource,
    ) -> Self {
        let Input { tokens, spans, rust_values, .. } = Input::read(stream);
        // What is wrong in an included file is shown at the first `.include`.
        let include_span = tokens.first_include().map_or_else(Span::call_site, |at| spans[at]);
        Self::new(krate, source(tokens), Messages::new(spans, include_span), rust_values)
    }

    pub(crate) fn of_file(krate: TokenTree, path: &LitStr) -> Self {
        let messages = Messages::new(vec![path.span()], path.span());
        Self::new(krate, MacroSource::File(path.value()), messages, Vec::new())
    }

    fn new(
        krate: TokenTree,
        source: MacroSource,
        mut messages: Messages,
        rust_values: Vec<Group>,
    ) -> Self {
        let manifest_directory = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
        let done = source.assemble(Some(manifest_directory.into()), normalize_nfc);
        done.messages.iter().for_each(|message| messages.add(message));
        Self {
            krate,
            linked: done.linked,
            graph: done.graph,
            native: done.native,
            rust_values,
            messages,
            files: done.files,
        }
    }

    /// Items that raise the warnings, and that make cargo watch the files.
    pub(crate) fn side_effects(&self) -> TokenStream {
        let warnings = self.messages.warnings();
        let paths = self.files.iter().filter_map(|path| path.to_str());
        quote! {
            #warnings
            #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*
        }
    }
}

/// Normalises a name to Unicode's form C, by way of rustc.
fn normalize_nfc(name: &str) -> String {
    syn::parse_str::<Ident>(name).map_or_else(|_| name.into(), |ident| ident.to_string())
}
