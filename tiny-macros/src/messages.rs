//! Hands errors and warnings to rustc.

use proc_macro2::{Ident, Span as RustSpan, TokenStream};
use quote::quote;
use tiny_core::__private::asm::{MacroMessage, Origin, Span};
use tiny_core::asm::Severity;

pub(crate) struct Messages {
    /// By position in the macro's input.
    spans: Vec<RustSpan>,
    /// Where to point for what is not in the input.
    elsewhere: RustSpan,
    errors: Vec<syn::Error>,
    warnings: Vec<(RustSpan, String)>,
}

impl Messages {
    pub(crate) fn new(spans: Vec<RustSpan>, elsewhere: RustSpan) -> Self {
        Self { spans, elsewhere, errors: Vec::new(), warnings: Vec::new() }
    }

    /// The first and last token of a span.
    fn ends(&self, span: Option<Span>) -> [RustSpan; 2] {
        let span = span.filter(|span| span.origin == Origin::Macro);
        let token = |position: u32| self.spans.get(position as usize).copied();
        let ends =
            span.and_then(|span| Some([token(span.start)?, token(span.end.checked_sub(1)?)?]));
        ends.unwrap_or([self.elsewhere; 2])
    }

    pub(crate) fn add(&mut self, MacroMessage { severity, mut text, span, related }: MacroMessage) {
        // A macro's error has one span, so the second place is given by its line.
        if let Some((place, why)) = related {
            let line = self.ends(Some(place))[0].unwrap().line();
            let help = text.rfind("\nhelp: ").unwrap_or(text.len());
            text.insert_str(help, &format!("\nnote: line {line}: {why}"));
        }
        match severity {
            Severity::Warning => self.warnings.push((self.ends(span)[0], text)),
            _ => self.error(span, &text),
        }
    }

    pub(crate) fn error(&mut self, span: Option<Span>, text: &str) {
        let ends = self.ends(span).map(|end| Ident::new("end", end));
        self.errors.push(syn::Error::new_spanned(quote!(#(#ends)*), text));
    }

    /// A block that raises every error. It ends in one, so it passes for a value of any type and
    /// no false error follows.
    pub(crate) fn errors(&self) -> Option<TokenStream> {
        let (last, others) = self.errors.split_last()?;
        let (last, others) =
            (last.to_compile_error(), others.iter().map(syn::Error::to_compile_error));
        Some(quote!({ #(#others;)* (#last) }))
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
