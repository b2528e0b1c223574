//! Runs the assembler on a macro's input.

use std::path::PathBuf;

use proc_macro2::{Group, Span as RustSpan, TokenStream, TokenTree};
use quote::quote;
use syn::LitStr;
use tiny_core::__private::asm::{
    Audience, Linked, MacroAssembly, MacroSource, Span, assemble_macro, included_path,
};

use crate::input::Input;
use crate::messages::Messages;

/// An assembled program, with what its expansion needs of the input.
pub(crate) struct Assembly {
    /// The caller's `$crate`.
    pub(crate) krate: TokenTree,
    pub(crate) linked: Linked,
    pub(crate) native: Option<Span>,
    pub(crate) rust_values: Vec<Group>,
    pub(crate) messages: Messages,
    files: Vec<PathBuf>,
}

impl Assembly {
    pub(crate) fn of_tokens(krate: TokenTree, stream: TokenStream, audience: Audience) -> Self {
        let Input { tokens, mistakes, spans, rust_values } = Input::read(stream);
        // What is wrong in an included file is shown at the first `.include`.
        let include = (0..tokens.len()).find(|&at| included_path(&tokens[at..]).is_some());
        let elsewhere = include.map_or_else(RustSpan::call_site, |at| spans[at + 2]);
        let source = MacroSource::Tokens(tokens, mistakes);
        Self::new(krate, source, audience, Messages::new(spans, elsewhere), rust_values)
    }

    pub(crate) fn of_file(krate: TokenTree, path: &LitStr) -> Self {
        let messages = Messages::new(vec![path.span()], path.span());
        Self::new(krate, MacroSource::File(path.value()), Audience::Macro, messages, Vec::new())
    }

    fn new(
        krate: TokenTree,
        source: MacroSource,
        audience: Audience,
        mut messages: Messages,
        rust_values: Vec<Group>,
    ) -> Self {
        let manifest_directory = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
        let MacroAssembly { linked, native, messages: found, files } =
            assemble_macro(source, audience, Some(manifest_directory.into()));
        found.into_iter().for_each(|message| messages.add(message));
        Self { krate, linked, native, rust_values, messages, files }
    }

    /// Items that raise the warnings, and that make cargo watch the files.
    pub(crate) fn side_effects(&self) -> TokenStream {
        let warnings = self.messages.warnings();
        let paths: std::collections::BTreeSet<_> =
            self.files.iter().filter_map(|path| path.to_str()).collect();
        let paths = paths.into_iter();
        quote! {
            #warnings
            #(const _: &[u8] = ::core::include_bytes!(#paths);)*
        }
    }
}
