//! `tiny_module!`, which expands to a module with the code, its names and a machine.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Token;
use syn::parse::{Parse, ParseStream};
use tiny_core::__private::asm::{Linked, MacroSource, Symbol, SymbolKind};
use tiny_core::WordSize;

use crate::assembly::Assembly;
use crate::messages::misuse;
use crate::spelling::doc_attributes;
use crate::values::{Scope, Values, number, word_range, word_type};
use crate::{contract, enums, native};

const CELLS: RangeInclusive<u64> = Linked::MODULE_CELLS;

struct Header {
    /// The attributes and the visibility, which rustc checks.
    prefix: TokenStream,
    name: Ident,
    body: TokenStream,
}

impl Parse for Header {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut prefix = TokenStream::new();
        let at_group = || {
            input.cursor().token_tree().is_some_and(|(tree, _)| matches!(tree, TokenTree::Group(_)))
        };
        while input.peek(Token![#]) || input.peek(Token![pub]) || at_group() {
            prefix.extend([input.parse::<TokenTree>()?]);
        }
        input.parse::<Token![mod]>()?;
        let name = input.parse()?;
        let body;
        syn::braced!(body in input);
        Ok(Self { prefix, name, body: body.parse()? })
    }
}

pub(crate) fn expand(krate: TokenTree, input: TokenStream) -> TokenStream {
    let usage = "help: write one module: `tiny_module! { pub mod name { … } }`";
    let Header { prefix, name, body } = match syn::parse2(input) {
        Ok(header) => header,
        Err(error) => {
            let error = misuse(error.span(), &format!("{error}\n{usage}"));
            return quote!(const _: () = #error;);
        }
    };
    let mut assembly = Assembly::of_tokens(krate, body, MacroSource::Module);
    let exports = exports(&mut assembly);
    let enums = enums::items(&mut assembly);
    native::check_size(&mut assembly);
    let fields = contract::fields(&mut assembly);
    let native = assembly.native.map(|_| native::engine(&assembly));

    let values = Values { assembly: &assembly, scope: Scope::Module };
    let side_effects = assembly.side_effects();
    let rust_values = values.module();
    let checks = values.checks();
    let code = code(&values);
    let names = names(&values, &exports);
    let machine = machine(&values, native);
    let contract = (!fields.is_empty())
        .then(|| contract::items(&assembly, &fields, &cell_count(&values, 1).0));
    let checks: TokenStream = [checks, values.equality_checks()].into_iter().collect();
    // The errors stand for the length of `CODE`, so that no array of another length is a second error.
    // They have an item of their own, since rust-analyzer does not look inside a type.
    let errors = assembly
        .messages
        .errors()
        .map(|errors| quote!(const __LENGTH: ::core::primitive::usize = #errors;));
    let checks = (!checks.is_empty()).then(|| quote!(const _: () = { #checks };));
    quote! {
        #prefix mod #name {
            #errors #side_effects #rust_values #checks #code #names #enums #machine #contract
        }
    }
}

/// After an error the items are all there still, so that their uses raise no more.
fn code(values: &Values<'_>) -> TokenStream {
    let linked = &values.assembly.linked;
    let word = word_type(linked);
    let (length, code, max_steps) = if values.assembly.messages.has_errors() {
        (quote!(__LENGTH), quote!(::core::unreachable!()), Some(0))
    } else {
        let length = linked.words.len();
        (quote!(#length), values.code(), linked.max_steps())
    };
    let max_steps = max_steps.iter();
    quote! {
        /// The assembled program.
        pub const CODE: [#word; #length] = #code;
        #(
            /// No run takes more steps than this, as proved at compile time.
            pub const MAX_STEPS: ::core::primitive::u64 = #max_steps;
        )*
    }
}

/// The Rust name of each symbol, by its index. Constants are upper case in Rust.
fn exports(assembly: &mut Assembly) -> Vec<(Ident, usize)> {
    let mut taken = BTreeMap::new();
    let mut exports = Vec::new();
    for (index, Symbol { name, span, kind, value, .. }) in
        assembly.linked.symbols.iter().enumerate()
    {
        let upper = name.to_uppercase();
        let Ok(ident) = syn::parse_str::<Ident>(&upper) else { continue };
        let has_contract = !assembly.linked.contract.is_empty();
        let is_reserved = *kind == SymbolKind::Constant
            && (["CODE", "MAX_STEPS"].contains(&upper.as_str())
                || (has_contract && upper == "CELL_COUNT"));
        let clash = match taken.insert((*kind as u8, ident.to_string()), name) {
            // This is reported already: the name is defined twice, or its definition is broken.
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
    let cells = items(SymbolKind::Cell);
    let labels = items(SymbolKind::Label);
    let constants = items(SymbolKind::Constant);
    let import = (!values.assembly.linked.rust.used.is_empty()).then(|| {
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
    let Assembly { krate, linked, .. } = values.assembly;
    let word = word_type(linked);
    let word_range = word_range(linked);
    let usize = quote!(::core::primitive::usize);
    let i128 = quote!(::core::primitive::i128);
    let value = symbol.value.clone().unwrap_or_default();
    // `None` if it depends on Rust values, and `Some(None)` if it is too large for an `i128`.
    let exact = value.exact().map(|exact| exact.to::<i128>());
    let (type_, value) = match (symbol.kind, exact) {
        (SymbolKind::Constant, Some(Some(exact))) => (
            if exact.try_into().is_ok_and(|exact| word_range.contains(&exact)) {
                word
            } else {
                i128
            },
            number(exact).into_token_stream(),
        ),
        (SymbolKind::Constant, _) => {
            let fits = values.is_within(&value, word_range);
            let wide = values.narrow(&value, &i128, "an `i128`");
            (
                quote!(#krate::__private::rust_value::Constant<#word, { #fits }>),
                quote!((#wide) as _),
            )
        }
        // Every target's `usize` holds these.
        (_, Some(Some(exact @ 0..=0xffff))) => (usize, number(exact).into_token_stream()),
        (_, Some(_)) => (usize.clone(), values.narrow(&value, &usize, "a `usize`")),
        (_, None) => {
            // Evaluating this fails the build unless the address fits a word.
            let word = values.word(&value);
            let wide = values.narrow(&value, &usize, "a `usize`");
            (usize, quote!({ let _ = #word; #wide }))
        }
    };
    let what = match symbol.kind {
        SymbolKind::Cell => "The address of the cell",
        SymbolKind::Label => "The offset of",
        SymbolKind::Constant => "The constant",
    };
    let doc = doc_attributes(&symbol.doc, &format!("{what} `{}`.", symbol.name));
    quote!(#doc pub const #ident: #type_ = #value;)
}

/// How many cells a machine has, which is at least `least`. If the program names more than a machine
/// can have, it also gives a `#[deprecated]` attribute that says so.
fn cell_count(values: &Values<'_>, least: u64) -> (TokenStream, Option<TokenStream>) {
    let linked = &values.assembly.linked;
    let known = number(linked.cells_used().clamp(least, *CELLS.end()));
    let most = number(*CELLS.end());
    let too_many_cells_warning = (linked.cells_used() > *CELLS.end()).then(|| {
        let note = format!(
            "this machine has {most} cells, and the program uses {}; call `vm_with_memory`",
            linked.cells_used()
        );
        quote!(#[deprecated = #note])
    });
    if linked.word_size == WordSize::U8 {
        return (quote!(#known), too_many_cells_warning);
    }
    let named = linked.rust.cells.iter().map(|(address, length)| (address, *length));
    let reached =
        linked.rust_addresses().iter().map(|used| (&linked.rust.words[&used.offset], used.cells));
    let ends: TokenStream = named
        .chain(reached)
        .map(|(address, length)| {
            let address = values.sum(address);
            let length = number(length);
            quote! {
                if let ::core::option::Option::Some(first @ 0..#most) = #address {
                    let end = if first + #length < #most { first + #length } else { #most };
                    count = if end > count { end } else { count };
                }
            }
        })
        .collect();
    if ends.is_empty() {
        return (quote!(#known), too_many_cells_warning);
    }
    (
        quote!({ let mut count = #known; #ends count as ::core::primitive::usize }),
        too_many_cells_warning,
    )
}

fn machine(values: &Values<'_>, native: Option<TokenStream>) -> TokenStream {
    let assembly = values.assembly;
    let krate = &assembly.krate;
    let word = word_type(&assembly.linked);
    let (cells, too_many_cells_warning) = cell_count(values, *CELLS.start());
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
        #too_many_cells_warning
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
