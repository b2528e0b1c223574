//! Words as Rust expressions. Those with Rust values in them are range-checked by rustc.

use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use tiny_core::__private::asm::{Linked, Value};
use tiny_core::WordSize;

use crate::assembly::Assembly;

/// Where the Rust values are evaluated.
#[derive(Clone, Copy)]
pub(crate) enum Scope {
    /// In place, so they see generic parameters and `Self`.
    Inline,
    /// In a module of their own, where the program's constants do not hide Rust's.
    Module,
}

pub(crate) struct Values<'a> {
    pub(crate) assembly: &'a Assembly,
    pub(crate) scope: Scope,
}

pub(crate) fn word_type(linked: &Linked) -> TokenStream {
    // Unbounded words are an error, whose stand-in needs a type all the same.
    let name = format_ident!("{}", linked.word_size.min(WordSize::U32).to_string());
    quote!(::core::primitive::#name)
}

pub(crate) fn number(value: impl Into<i128>) -> Literal {
    Literal::i128_unsuffixed(value.into())
}

/// An offset or an address, which takes the type of its place.
pub(crate) fn index(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

impl Values<'_> {
    /// The code, as an array expression.
    pub(crate) fn code(&self) -> TokenStream {
        let linked = &self.assembly.linked;
        let words = linked.words.iter().enumerate().map(|(offset, word)| {
            match linked.rust_words.get(&offset) {
                Some(value) => self.word(value),
                None => self.typed(word.to().unwrap_or_default()).into_token_stream(),
            }
        });
        match linked.words.len() {
            0 => {
                let zero = self.typed(0);
                quote!([#zero; 0])
            }
            _ => quote!([#(#words),*]),
        }
    }

    fn typed(&self, word: u32) -> Literal {
        match self.assembly.linked.word_size.bytes() {
            Some(1) => Literal::u8_suffixed(word as u8),
            Some(2) => Literal::u16_suffixed(word as u16),
            _ => Literal::u32_suffixed(word),
        }
    }

    /// A value as a word, or a failed build at its first Rust value.
    pub(crate) fn word(&self, value: &Value) -> TokenStream {
        let size = self.assembly.linked.word_size;
        let largest = size.largest().unwrap_or_default();
        let message =
            format!("this value does not fit a `{size}` word, which holds 0 to {largest}");
        let (sum, span, largest, word) =
            (self.sum(value), self.span(value), number(largest), word_type(&self.assembly.linked));
        quote_spanned! {span=>
            const {
                match #sum {
                    __tiny_word @ 0..=#largest => __tiny_word as #word,
                    _ => ::core::panic!(#message),
                }
            }
        }
    }

    /// Statements that fail the build if a cell named by a Rust value is one that the assembler,
    /// which could not know that value, gave to something else.
    pub(crate) fn overlap_checks(&self) -> TokenStream {
        let linked = &self.assembly.linked;
        let mut placed = linked.placed_cells.clone();
        placed.sort_by_key(|cells| cells.start);
        placed.dedup_by(|next, joined| {
            (next.start == joined.end).then(|| joined.end = next.end).is_some()
        });
        let message = "this cell is also one that the assembler placed; give every `.cell` an \
                       address, or move this one";
        let checks =
            linked.rust_cells.iter().filter(|_| !placed.is_empty()).map(|(address, length, _)| {
                let overlapping = placed.iter().map(|cells| {
                    let (first, last) = (
                        number(i128::from(cells.start) - i128::from(length - 1)),
                        number(cells.end - 1),
                    );
                    quote!(#first..=#last)
                });
                let (sum, span) = (self.sum(address), self.span(address));
                quote_spanned! {span=>
                    const { if let #(#overlapping)|* = (#sum) { ::core::panic!(#message) } };
                }
            });
        checks.collect()
    }

    /// The module that `Scope::Module` refers to.
    pub(crate) fn module(&self) -> Option<TokenStream> {
        let ids = 0..self.assembly.rust_values.len();
        let (names, values): (Vec<_>, Vec<_>) =
            ids.map(|id| (constant_name(id), self.evaluate(id))).unzip();
        (!names.is_empty()).then(|| {
            quote! {
                mod rust_values {
                    use super::super::*;
                    #(pub(super) const #names: ::core::primitive::i128 = #values;)*
                }
            }
        })
    }

    /// Shown at the user's tokens, yet known to lints as the macro's.
    fn span(&self, value: &Value) -> Span {
        let first = value.rust_terms().next();
        first.map_or_else(Span::call_site, |(id, _)| self.span_of(id))
    }

    fn span_of(&self, id: usize) -> Span {
        Span::call_site().located_at(self.assembly.rust_values[id].span())
    }

    fn sum(&self, value: &Value) -> TokenStream {
        let known = Literal::i128_suffixed(value.known.to().unwrap_or(i128::MAX));
        let terms = value.rust_terms().map(|(id, factor)| {
            let (factor, name) = (number(factor), constant_name(id));
            let term = match self.scope {
                Scope::Inline => self.evaluate(id),
                Scope::Module => quote!(rust_values::#name),
            };
            quote!(.saturating_add((#term).saturating_mul(#factor)))
        });
        quote!((#known) #(#terms)*)
    }

    /// One Rust value, as an `i128`.
    fn evaluate(&self, id: usize) -> TokenStream {
        let (mut krate, span) = (self.assembly.krate.clone(), self.span_of(id));
        krate.set_span(krate.span().located_at(span));
        let written = self.assembly.rust_values[id].stream();
        // Plain numbers would be `i32`, in which `1 << 31` is negative.
        let annotation = is_untyped(written.clone()).then(|| quote!(: ::core::primitive::i128));
        let expression = self.adapt(written);
        quote_spanned! {span=> {
            let __tiny_value #annotation = { #expression };
            #krate::__private::widen(&__tiny_value, __tiny_value as ::core::primitive::i128)
        }}
    }

    /// Brackets each `$e:expr`, whose invisible group rustc may ignore, and steps `super` out of
    /// the module of Rust values.
    fn adapt(&self, stream: TokenStream) -> TokenStream {
        let mut adapted = TokenStream::new();
        let mut in_path = false;
        for tree in stream {
            match &tree {
                TokenTree::Group(group) => {
                    let needs_brackets =
                        group.delimiter() == Delimiter::None && is_compound_expression(group);
                    let delimiter =
                        if needs_brackets { Delimiter::Parenthesis } else { group.delimiter() };
                    let mut rebuilt = Group::new(delimiter, self.adapt(group.stream()));
                    rebuilt.set_span(if needs_brackets {
                        Span::call_site().located_at(group.span())
                    } else {
                        group.span()
                    });
                    rebuilt.to_tokens(&mut adapted);
                }
                TokenTree::Ident(word)
                    if word == "super" && !in_path && matches!(self.scope, Scope::Module) =>
                {
                    adapted.extend(quote!(#word::#word));
                }
                _ => tree.to_tokens(&mut adapted),
            }
            in_path = matches!(&tree, TokenTree::Punct(punct) if punct.as_char() == ':');
        }
        adapted
    }
}

fn constant_name(id: usize) -> Ident {
    format_ident!("TINY_VALUE_{}", id)
}

fn is_untyped(stream: TokenStream) -> bool {
    stream.into_iter().all(|tree| match tree {
        TokenTree::Group(group) => is_untyped(group.stream()),
        TokenTree::Punct(_) => true,
        TokenTree::Literal(literal) => {
            matches!(syn::Lit::new(literal), syn::Lit::Int(int) if int.suffix().is_empty())
        }
        TokenTree::Ident(_) => false,
    })
}

/// Paths and statements arrive in invisible groups too, and must stay bare.
fn is_compound_expression(group: &Group) -> bool {
    let trees: Vec<_> = group.stream().into_iter().collect();
    let first = trees.first().map(ToString::to_string);
    let is_statement = matches!(first.as_deref(), Some("let" | "const" | "fn" | "use"));
    let is_operator = |tree: &TokenTree| match tree {
        TokenTree::Punct(punct) => punct.as_char() != ':',
        TokenTree::Ident(word) => word == "as",
        _ => false,
    };
    !is_statement && trees.iter().any(is_operator)
}
