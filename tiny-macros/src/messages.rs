//! Hands errors and warnings to rustc.

use std::ops::Range;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};
use tiny_core::__private::asm::{Diagnostic, Severity, SourceSpan};

pub(crate) struct Messages {
    /// By position in the macro's input.
    spans: Vec<Span>,
    /// Where to point for what is not in the input.
    elsewhere: Span,
    errors: Vec<([Span; 2], String)>,
    warnings: Vec<(Span, String)>,
}

impl Messages {
    pub(crate) fn new(spans: Vec<Span>, elsewhere: Span) -> Self {
        Self { spans, elsewhere, errors: Vec::new(), warnings: Vec::new() }
    }

    /// The first and last token of a place.
    fn ends(&self, place: Option<Range<usize>>) -> [Span; 2] {
        let tokens = place.and_then(|place| self.spans.get(place)).unwrap_or_default();
        [tokens.first(), tokens.last()].map(|end| end.copied().unwrap_or(self.elsewhere))
    }

    pub(crate) fn add(&mut self, diagnostic: &Diagnostic) {
        let mut diagnostic = diagnostic.clone();
        // A macro's error has one span, so the second place is given by its line.
        if let Some((other, why)) = &diagnostic.related_span
            && let Some(other) = other.in_macro()
        {
            let line = self.ends(Some(other))[0].unwrap().line();
            diagnostic.notes.push(format!("line {line}: {why}"));
        }
        // rustc shows the severity itself.
        let text = diagnostic.without_severity();
        let place = diagnostic.span.and_then(SourceSpan::in_macro);
        if diagnostic.severity == Severity::Warning {
            self.warnings.push((self.ends(place)[0], text));
        } else {
            self.error(place, &text);
        }
    }

    pub(crate) fn error(&mut self, place: Option<Range<usize>>, text: &str) {
        self.errors.push((self.ends(place), text.into()));
    }

    pub(crate) fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// A block that raises every error, and passes for a value of any type.
    pub(crate) fn errors(&self) -> Option<TokenStream> {
        let errors = self.errors.iter().map(|(ends, text)| raise(*ends, text));
        self.has_errors().then(|| of_any_type(quote!(#(#errors);*)))
    }

    /// Stable Rust lets a macro warn only by way of a lint, so each uses a deprecated macro.
    pub(crate) fn warnings(&self) -> TokenStream {
        let warnings = self.warnings.iter().map(|(span, text)| {
            let used = Ident::new("tiny_warning", *span);
            quote! {
                const _: () = {
                    #[deprecated = #text]
                    macro_rules! tiny_warning { () => {} }
                    #used!();
                };
            }
        });
        warnings.collect()
    }
}

/// A block of `errors` after which no false error about its type follows.
///
/// rustc gives a block that ends in an error no type. rust-analyzer takes it for `()`, but then
/// finds no type for an element of that.
fn of_any_type(errors: TokenStream) -> TokenStream {
    // A path at the user's tokens would be read by the rules of the user's edition. So `core` gets
    // a local name here, which means the same in every edition.
    quote!({
        extern crate core as __tiny_core;
        ({ #errors })[0]
    })
}

fn raise([first, last]: [Span; 2], text: &str) -> TokenStream {
    let name = quote_spanned!(first=> __tiny_core::compile_error!);
    let mut text = Literal::string(text);
    text.set_span(last);
    quote_spanned!(last=> #name(#text))
}

/// A block that raises an error in how a macro is called.
pub(crate) fn misuse(span: Span, text: &str) -> TokenStream {
    of_any_type(raise([span; 2], text))
}
