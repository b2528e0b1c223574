//! Words as Rust expressions. Those with Rust values in them are range-checked by rustc.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use tiny_core::__private::asm::{Gather, Interval, Linked, RustAddress, Value};
use tiny_core::WordSize;

use crate::assembly::Assembly;
use crate::messages::misuse;

/// Where the Rust values are evaluated.
#[derive(Clone, Copy)]
pub(crate) enum Scope {
    /// In place, so they see generic parameters and `Self`.
    Inline,
    /// In the variables of one constant block, in place.
    Variables,
    /// In a module of their own, where the program's constants do not hide Rust's.
    Module,
}

pub(crate) struct Values<'a> {
    pub(crate) assembly: &'a Assembly,
    pub(crate) scope: Scope,
}

/// Unbounded words are an error, after which the expansion needs a type all the same.
pub(crate) fn word_size(linked: &Linked) -> WordSize {
    if linked.word_size == WordSize::Unbounded { WordSize::U32 } else { linked.word_size }
}

/// All the values of the word.
pub(crate) fn word_range(linked: &Linked) -> RangeInclusive<i64> {
    Interval::of_word(word_size(linked)).map_or(0..=0, |word| word.in_primitive())
}

pub(crate) fn word_type(linked: &Linked) -> TokenStream {
    let name = format_ident!("{}", word_size(linked).to_string());
    quote!(::core::primitive::#name)
}

pub(crate) fn number(value: impl Into<i128>) -> Literal {
    Literal::i128_unsuffixed(value.into())
}

/// An offset or an address, without a suffix, so that Rust infers its type.
pub(crate) fn index(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

impl Values<'_> {
    /// The code, as an array expression.
    pub(crate) fn code(&self) -> TokenStream {
        let linked = &self.assembly.linked;
        let words = linked.words.iter().enumerate().map(|(offset, word)| {
            let known = match linked.word_size {
                WordSize::U8 => word.to().map(Literal::u8_suffixed),
                WordSize::U16 => word.to().map(Literal::u16_suffixed),
                WordSize::I16 => word.to().map(Literal::i16_suffixed),
                WordSize::I32 => word.to().map(Literal::i32_suffixed),
                WordSize::I64 => word.to().map(Literal::i64_suffixed),
                _ => word.to().map(Literal::u32_suffixed),
            };
            match linked.rust.words.get(&offset) {
                Some(value) => self.word(value),
                None => known.map_or_else(
                    || misuse(Span::call_site(), "a word is too large"),
                    |word| quote!(#word),
                ),
            }
        });
        let word = word_type(linked);
        if linked.words.is_empty() { quote!([0 as #word; 0]) } else { quote!([#(#words),*]) }
    }

    /// A value as a word, or a failed build at its first Rust value.
    pub(crate) fn word(&self, value: &Value) -> TokenStream {
        let size = self.assembly.linked.word_size;
        let word = word_type(&self.assembly.linked);
        let (smallest, largest) = word_range(&self.assembly.linked).into_inner();
        let article = if size.is_signed() { "an" } else { "a" };
        self.narrow(
            value,
            &word,
            &format!("{article} `{size}` word, which holds {smallest} to {largest}"),
        )
    }

    /// A value in an integer type that messages call `what`, or a failed build.
    pub(crate) fn narrow(&self, value: &Value, type_: &TokenStream, what: &str) -> TokenStream {
        let sum = self.sum(value);
        let message = format!("this value does not fit {what}");
        let span = self.span(value);
        let narrowed = quote_spanned! {span=>
            match #sum {
                ::core::option::Option::Some(__tiny_word)
                    if __tiny_word as #type_ as ::core::primitive::i128 == __tiny_word => __tiny_word as #type_,
                _ => ::core::panic!(#message),
            }
        };
        match self.scope {
            Scope::Variables => narrowed,
            Scope::Inline | Scope::Module => quote_spanned!(span=> const { #narrowed }),
        }
    }

    /// Whether a value is in `0..end`.
    pub(crate) fn is_below(&self, value: &Value, end: u64) -> TokenStream {
        self.is_within(value, 0..=i64::try_from(end).unwrap_or(i64::MAX) - 1)
    }

    pub(crate) fn is_within(&self, value: &Value, range: RangeInclusive<i64>) -> TokenStream {
        let sum = self.sum(value);
        let first = number(*range.start());
        let last = number(*range.end());
        quote!(
            ::core::matches!(#sum, ::core::option::Option::Some(__tiny_index @ #first..) if __tiny_index <= #last)
        )
    }

    /// A statement that warns unless a value is within its bound.
    fn warn_unless(&self, value: &Value, end: u64, warning: &str) -> TokenStream {
        let is_below = self.is_below(value, end);
        let span = self.span(value);
        let note = format!("{warning}; `.allow out_of_bounds` silences this");
        match self.scope {
            Scope::Module => {
                let used = Ident::new("tiny_warning", span);
                quote!({
                    struct Bounds<const HOLD: ::core::primitive::bool>;
                    impl Bounds<true> { const fn tiny_warning() {} }
                    impl Bounds<false> { #[deprecated = #note] const fn tiny_warning() {} }
                    Bounds::<{ #is_below }>::#used();
                })
            }
            // The value may depend on a generic parameter, so it cannot be a const argument. Instead
            // this indexes past an array of one element, which raises the lint `unconditional_panic`.
            Scope::Inline | Scope::Variables => {
                let reason = format!("nothing panics, but {note}");
                let index = quote!(const { !#is_below as ::core::primitive::usize });
                // That lint ignores code from macros, so this takes the span of the user's value.
                let own = value
                    .rust_terms()
                    .next()
                    .map_or(span, |(id, _)| self.assembly.rust_values[id].span());
                let indexed = quote_spanned!(own=> [()][#index]);
                quote!(#[warn(unconditional_panic, reason = #reason)] let _ = || #indexed;)
            }
        }
    }

    /// Statements that fail the build if a cell named by a Rust value is one that the assembler,
    /// which could not know that value, gave to something else. Others warn if an
    /// index that is a Rust value leaves its buffer.
    pub(crate) fn checks(&self) -> TokenStream {
        let linked = &self.assembly.linked;
        let mut placed = linked.placed_cells.clone();
        placed.sort_by_key(|cells| cells.start);
        placed.dedup_by(|next, joined| {
            (next.start == joined.end).then(|| joined.end = next.end).is_some()
        });
        let message = "this cell is also one that the assembler placed; give every `.cell` an \
                       address, or move this one";
        let may_collide = if placed.is_empty() { &[][..] } else { &linked.rust.cells };
        let checks = may_collide.iter().map(|(address, length)| {
                let overlapping = placed.iter().map(|cells| {
                    let first = number(i128::from(cells.start) - i128::from(length - 1));
                    let last = number(cells.end - 1);
                    quote!(#first..=#last)
                });
                let sum = self.sum(address);
                let span = self.span(address);
                quote_spanned! {span=>
                    const { if let ::core::option::Option::Some(#(#overlapping)|*) = #sum { ::core::panic!(#message) } };
                }
            });
        let bounds = linked.rust.bounds.iter();
        let warnings =
            bounds.map(|bound| self.warn_unless(&bound.value, bound.end, &bound.message));
        let signs = linked
            .rust
            .address_words
            .iter()
            .filter_map(|offset| linked.rust.words.get(offset))
            .map(|address| {
                let check = require(
                    self.span(address),
                    &self.is_below(address, u64::MAX),
                    "an address cannot be negative",
                );
                quote!(const { #check };)
            });
        checks.chain(signs).chain(warnings).chain(self.reach_checks()).collect()
    }

    /// Statements that fail the build if `call` would use an address beyond `MODULE_CELLS`.
    fn reach_checks(&self) -> impl Iterator<Item = TokenStream> {
        let linked = &self.assembly.linked;
        let most = *Linked::MODULE_CELLS.end();
        let has_call = matches!(self.scope, Scope::Module) && !linked.contract.is_empty();
        let message = format!(
            "a call keeps its cells on the stack, and this address is beyond the first {most}"
        );
        let on_stack = if has_call { linked.rust_addresses() } else { &[] };
        on_stack.iter().map(move |RustAddress { offset, cells: count }| {
            let address = &linked.rust.words[offset];
            require(
                self.span(address),
                &self.is_below(address, most.saturating_sub(count - 1)),
                &message,
            )
        })
    }

    /// Statements that fail the build unless Rust values that are written alike are equal. The proof
    /// took them to be, but a value can depend on where it stands, as `Location::caller()` does.
    pub(crate) fn equality_checks(&self) -> TokenStream {
        let message = "the proof takes Rust values that are written alike to be equal, and this \
                       one differs from the first; name each with a Rust constant";
        let linked = &self.assembly.linked;
        if linked.proof.is_none() {
            return TokenStream::new();
        }
        let pairs: BTreeSet<_> = linked.rust.words.values().flat_map(Value::alike).gather();
        let check = |(first, other)| {
            let first_value = self.term(first);
            let other_value = self.term(other);
            let differ = quote!(::core::matches!(
                (#first_value, #other_value),
                (::core::option::Option::Some(__tiny_first), ::core::option::Option::Some(__tiny_other))
                    if __tiny_first != __tiny_other
            ));
            require(self.span_of(other), &quote!(!#differ), message)
        };
        pairs.into_iter().map(check).collect()
    }

    /// The code as a constant block in which each Rust value is worked out once. A proof relies on
    /// that: a value that holds a macro could come out differently each time that it is expanded.
    pub(crate) fn code_from_variables(&self) -> TokenStream {
        let used = self.assembly.linked.rust.words.values().flat_map(|value| {
            let alike = value.alike().map(|(first, _)| first);
            value.rust_terms().map(|(id, _)| id).chain(alike)
        });
        let variables = used.gather::<BTreeSet<_>>().into_iter().map(|id| {
            let name = variable_name(id);
            let value = self.evaluate(id);
            quote!(let #name = #value;)
        });
        let with_variables = Self { scope: Scope::Variables, ..*self };
        let checks = with_variables.equality_checks();
        let code = with_variables.code();
        quote!(const { #(#variables)* #checks #code })
    }

    /// The module that `Scope::Module` refers to.
    pub(crate) fn module(&self) -> Option<TokenStream> {
        let ids = self.assembly.linked.rust.used.iter().copied();
        let (names, values): (Vec<_>, Vec<_>) =
            ids.map(|id| (constant_name(id), self.evaluate(id))).unzip();
        (!names.is_empty()).then(|| {
            quote! {
                mod rust_values {
                    use super::super::*;
                    #(pub(super) const #names: ::core::option::Option<::core::primitive::i128> = #values;)*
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

    /// A value as an `Option<i128>`, which is `None` after an overflow.
    pub(crate) fn sum(&self, value: &Value) -> TokenStream {
        let krate = &self.assembly.krate;
        let known = match value.known.to().map(Literal::i128_suffixed) {
            Some(known) => quote!(::core::option::Option::Some(#known)),
            None => quote!(::core::option::Option::<::core::primitive::i128>::None),
        };
        value.rust_terms().fold(known, |sum, (id, factor)| {
            let factor = number(factor);
            let term = self.term(id);
            quote!(#krate::__private::rust_value::add_multiple(#sum, #factor, #term))
        })
    }

    /// A use of one Rust value, as an `Option<i128>`.
    fn term(&self, id: usize) -> TokenStream {
        let constant = constant_name(id);
        match self.scope {
            Scope::Inline => self.evaluate(id),
            Scope::Variables => variable_name(id).into_token_stream(),
            Scope::Module => quote!(rust_values::#constant),
        }
    }

    /// The user's expression for one Rust value, as an `Option<i128>`.
    fn evaluate(&self, id: usize) -> TokenStream {
        let mut krate = self.assembly.krate.clone();
        let span = self.span_of(id);
        krate.set_span(krate.span().located_at(span));
        // The closure never runs. It makes a number with no type an `i128`, where Rust would pick `i32`.
        let expression = self.adapt(self.assembly.rust_values[id].stream());
        quote_spanned! {span=> {
            let __tiny_value = { #expression };
            let _ = || #krate::__private::rust_value::Untyped(__tiny_value).default_to_i128();
            #krate::__private::rust_value::widen(&__tiny_value, __tiny_value as ::core::primitive::i128)
        }}
    }

    /// Brackets each `$e:expr`, whose invisible group rustc may ignore, and rewrites a leading `super` as
    /// `super::super`, since the values are evaluated one module deeper.
    fn adapt(&self, stream: TokenStream) -> TokenStream {
        let mut adapted = TokenStream::new();
        // Whether only `::` has come since a `super`, which is then not the first of its path.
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
            in_path = match &tree {
                TokenTree::Punct(punct) => in_path && punct.as_char() == ':',
                other => matches!(other, TokenTree::Ident(word) if word == "super"),
            };
        }
        adapted
    }
}

/// A statement for a constant context, which fails the build unless a condition holds.
fn require(span: Span, condition: &TokenStream, message: &str) -> TokenStream {
    quote_spanned!(span=> if !(#condition) { ::core::panic!(#message) })
}

fn variable_name(id: usize) -> Ident {
    format_ident!("__tiny_value_{}", id)
}

fn constant_name(id: usize) -> Ident {
    format_ident!("TINY_VALUE_{}", id)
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
