//! Holds the files in `snapshots/` to what the macros generate.
//!
//! `SNAPSHOTS=overwrite cargo test -p tiny-macros` renews them.

use std::path::Path;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

use crate::{array, module};

/// `call` is how a user would write it, with `@` in the place of the macro's `input`.
fn assert_snapshot(
    name: &str,
    call: &str,
    input: &str,
    expand: fn(TokenTree, TokenStream) -> TokenStream,
) {
    let krate = Ident::new("tiny_vm", Span::call_site());
    let expansion = expand(krate.into(), input.parse().unwrap());
    let file = syn::parse2(expansion.clone())
        .or_else(|_| syn::parse2(quote!(const CODE: &[u8] = &#expansion;)));
    let heading: String =
        call.replace('@', input).lines().map(|line| format!("// {line}\n")).collect();
    let generated = format!("{heading}\n{}", prettyplease::unparse(&file.unwrap()));

    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("snapshots/{name}.rs"));
    if std::env::var("SNAPSHOTS").is_ok_and(|mode| mode == "overwrite") {
        std::fs::write(&path, &generated).unwrap();
    }
    assert!(std::fs::read_to_string(&path).unwrap() == generated, "{name} has changed");
}

#[test]
fn an_array() {
    let input = "MOV [0] { LIMIT + 1 }  DPRINT [0]  HALT";
    assert_snapshot("array", "const CODE: &[u8] = &tiny! { @ };", input, array::from_tokens);
}

#[test]
fn a_module() {
    let input = "pub mod countdown {
    .const START = 3
    .cell left
          MOV [left] START
    next: SUB [left] 1
          JGT next [left] 0
          HALT
}";
    assert_snapshot("module", "tiny_module! { @ }", input, module::expand);
}

#[test]
fn a_native_contract() {
    let input = "pub mod delay {
    .native
    .cell sample  .cell ring[4]  .cell head  .cell oldest
    .input [sample] 0..=100
    .state ring[..]  .state [head] 0..4
    .output [oldest]
    LOAD [oldest] ring [head]  STORE ring [head] [sample]
    ADD [head] 1  AND [head] 3
    HALT
}";
    assert_snapshot("native_contract", "tiny_module! { @ }", input, module::expand);
}
