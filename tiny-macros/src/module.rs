//! `tiny_module!`, which expands to a module with the code, its names and a machine.

use std::collections::BTreeMap;

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Token, Visibility};
use tiny_core::__private::asm::{MacroSource, Symbol, SymbolKind};

use crate::assembly::Assembly;
use crate::messages::misuse;
use crate::native;
use crate::values::{Scope, Values, number, word_type};

/// The cells of `vm()`, which must fit a stack.
const CELLS: std::ops::RangeInclusive<u64> = 256..=65_536;

struct Header {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
    body: TokenStream,
}

impl Parse for Header {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
        input.parse::<Token![mod]>()?;
        let name = input.parse()?;
        let body;
        syn::braced!(body in input);
        Ok(Self { attributes, visibility, name, body: body.parse()? })
    }
}

pub(crate) fn expand(krate: TokenTree, input: TokenStream) -> TokenStream {
    let usage = "help: write one module: `tiny_module! { pub mod name { … } }`";
    let Header { attributes, visibility, name, body } = match syn::parse2(input) {
        Ok(header) => header,
        Err(error) => {
            let error = misuse(error.span(), &format!("{error}\n{usage}"));
            return quote!(const _: () = #error;);
        }
    };
    let mut assembly = Assembly::of_tokens(krate, body, MacroSource::Module);
    let exports = exports(&mut assembly);
    let native = native::engine(&mut assembly);

    let values = Values { assembly: &assembly, scope: Scope::Module };
    let (side_effects, rust_values, checks) =
        (assembly.side_effects(), values.module(), values.overlap_checks());
    let (code, names, machine) =
        (code(&values), names(&values, &exports), machine(&assembly, native));
    let checks = (!checks.is_empty()).then(|| quote!(const _: () = { #checks };));
    quote! {
        #(#attributes)*
        #visibility mod #name {
            #side_effects #rust_values #checks #code #names #machine
        }
    }
}

/// After an error the items are all there still, so that their uses raise no more.
fn code(values: &Values<'_>) -> TokenStream {
    let linked = &values.assembly.linked;
    let word = word_type(linked);
    let (length, code, max_steps) = match values.assembly.messages.errors() {
        Some(errors) => (errors, quote!(::core::unreachable!()), Some(0)),
        None => {
            let length = linked.words.len();
            (quote!(#length), values.code(), linked.max_steps)
        }
    };
    let max_steps = max_steps.iter();
    quote! {
        /// The assembled program.
        pub const CODE: [#word; #length] = #code;
        #(
            /// The most steps that any run takes, as proved at compile time.
            pub const MAX_STEPS: ::core::primitive::u64 = #max_steps;
        )*
    }
}

/// The Rust name of each symbol, by its index. Constants are upper case in Rust.
fn exports(assembly: &mut Assembly) -> Vec<(Ident, usize)> {
    let mut taken = BTreeMap::new();
    let mut exports = Vec::new();
    for (index, Symbol { name, span, kind, value }) in assembly.linked.symbols.iter().enumerate() {
        let upper = name.to_uppercase();
        let Ok(ident) = syn::parse_str::<Ident>(&upper) else { continue };
        let is_reserved =
            *kind == SymbolKind::Constant && ["CODE", "MAX_STEPS"].contains(&upper.as_str());
        let clash = match taken.insert((*kind as u8, ident.to_string()), name) {
            // It is a duplicate or a stand-in, whose error is reported.
            Some(other) if other == name || value.is_none() => continue,
            None if is_reserved && value.is_none() => continue,
            Some(other) => format!("`{other}` and `{name}` would both be `{upper}` in Rust"),
            None if is_reserved => format!("the module has a `{upper}` of its own"),
            None => {
                exports.push((Ident::new(&ident.to_string(), Span::call_site()), index));
                continue;
            }
        };
        assembly.messages.error(span.in_macro(), &format!("{clash}\nhelp: rename `{name}`"));
    }
    exports
}

fn names(values: &Values<'_>, exports: &[(Ident, usize)]) -> TokenStream {
    let linked = &values.assembly.linked;
    let items = |kind| {
        let symbols = exports.iter().map(|(ident, index)| (ident, &linked.symbols[*index]));
        symbols
            .filter(move |(_, symbol)| symbol.kind == kind)
            .map(|(ident, symbol)| item(values, ident, symbol))
    };
    let (cells, labels, constants) =
        (items(SymbolKind::Cell), items(SymbolKind::Label), items(SymbolKind::Constant));
    let import = (!values.assembly.rust_values.is_empty()).then(|| {
        quote!(
            use super::rust_values;
        )
    });
    quote! {
        #(#constants)*
        /// The address of each named cell.
        pub mod cells { #import #(#cells)* }
        /// The offset of each label and subroutine.
        pub mod labels { #(#labels)* }
    }
}

fn item(values: &Values<'_>, ident: &Ident, symbol: &Symbol) -> TokenStream {
    let linked = &values.assembly.linked;
    let value = symbol.value.clone().unwrap_or_default();
    let exact = value.exact().map(|exact| exact.to::<i128>().unwrap_or(i128::MAX));
    let is_word = exact.is_none_or(|exact| {
        (0..=linked.word_size.largest().unwrap_or(u64::MAX).into()).contains(&exact)
    });
    let (what, type_) = match symbol.kind {
        SymbolKind::Cell => ("The address of the cell", quote!(::core::primitive::usize)),
        SymbolKind::Label => ("The offset of", quote!(::core::primitive::usize)),
        SymbolKind::Constant if is_word => ("The constant", word_type(linked)),
        SymbolKind::Constant => ("The constant", quote!(::core::primitive::i128)),
    };
    let doc = format!("{what} `{}`.", symbol.name);
    let value = match exact.map(number) {
        Some(exact) => quote!(#exact),
        None => {
            let word = values.word(&value);
            quote!((#word) as #type_)
        }
    };
    quote!(#[doc = #doc] pub const #ident: #type_ = #value;)
}

fn machine(assembly: &Assembly, native: Option<TokenStream>) -> TokenStream {
    let (krate, word) = (&assembly.krate, word_type(&assembly.linked));
    let cells =
        Literal::u64_unsuffixed(assembly.linked.cells_used.clamp(*CELLS.start(), *CELLS.end()));
    let (engine, new) = match native {
        Some(_) => {
            (quote!(Native), quote!(#krate::__private::with_engine(&CODE, memory, Native(()))))
        }
        None => (quote!(#krate::Interpreter), quote!(#krate::Vm::with_memory(&CODE, memory))),
    };
    quote! {
        #native

        /// A machine for this program, with its cells in `M`.
        pub type Vm<M = [#word; #cells]> = #krate::Vm<'static, #word, M, #engine>;

        /// A machine ready to run this program, with every cell zero.
        #[must_use]
        pub const fn vm() -> Vm {
            vm_with_memory([0; #cells])
        }

        /// A machine ready to run this program on the host's choice of memory.
        #[must_use]
        pub const fn vm_with_memory<M: #krate::Memory<#word>>(memory: M) -> Vm<M> {
            #new
        }
    }
}
