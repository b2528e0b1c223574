//! The token front end: flattens Rust tokens into the assembler's.

use proc_macro2::{Delimiter, Group, Span as RustSpan, TokenStream, TokenTree};
use tiny_core::__private::asm::{
    Mistake, NESTING, Origin, RustId, Span, Token, TokenKind, literal, name,
};

/// A macro's input. A token's position in the assembler is its index in `spans`.
#[derive(Default)]
pub(crate) struct Input {
    pub(crate) tokens: Vec<Token>,
    pub(crate) mistakes: Vec<(Span, Mistake)>,
    pub(crate) spans: Vec<RustSpan>,
    /// By `RustId`.
    pub(crate) rust_values: Vec<Group>,
}

fn mistake(message: impl Into<String>, help: &str) -> Result<TokenKind, Mistake> {
    Err(Mistake { message: message.into(), help: help.into() })
}

impl Input {
    pub(crate) fn read(stream: TokenStream) -> Self {
        let mut input = Self::default();
        input.flatten(stream, 0);
        input
    }

    fn push(&mut self, kind: Result<TokenKind, Mistake>, at: RustSpan) {
        let span = Span::new(Origin::Macro, self.spans.len()..self.spans.len() + 1);
        self.spans.push(at);
        let kind = kind.unwrap_or_else(|mistake| {
            self.mistakes.push((span, mistake));
            TokenKind::Invalid
        });
        self.tokens.push(Token { kind, span });
    }

    fn flatten(&mut self, stream: TokenStream, depth: usize) {
        let trees: Vec<_> = stream.into_iter().collect();
        let mut rest = &trees[..];
        while let [tree, after @ ..] = rest {
            rest = after;
            match tree {
                TokenTree::Ident(ident) => self.push(name(&ident.to_string()), ident.span()),
                TokenTree::Literal(found) => self.literal(&found.to_string(), found.span()),
                TokenTree::Group(group) => self.group(group, depth),
                TokenTree::Punct(punct) => match (punct.as_char(), doc_comment_length(after)) {
                    ('#', Some(length)) => rest = &after[length..],
                    (sign @ (';' | '#'), _) => {
                        rest = self.foreign_comment(sign, punct.span(), after)
                    }
                    (sign, _) => self.push(Ok(TokenKind::Sign(sign)), punct.span()),
                },
            }
        }
    }

    /// Another macro can make a negative number into one token.
    fn literal(&mut self, spelling: &str, span: RustSpan) {
        let magnitude =
            spelling.strip_prefix('-').inspect(|_| self.push(Ok(TokenKind::Sign('-')), span));
        self.push(literal(magnitude.unwrap_or(spelling)), span);
    }

    /// Reports a comment in another language's style, and skips its words. Lines decide only how
    /// much is skipped after this error, so tools that lack them still expand correct programs.
    fn foreign_comment<'a>(
        &mut self,
        sign: char,
        span: RustSpan,
        after: &'a [TokenTree],
    ) -> &'a [TokenTree] {
        let help = "use `//` for comments; instructions need nothing between them";
        self.push(mistake(format!("`{sign}` does not start a comment in a macro"), help), span);
        let line = |span: RustSpan| span.unwrap().line();
        let (comment, rest) =
            after.split_at(after.iter().take_while(|tree| line(tree.span()) == line(span)).count());
        let may_define = comment
            .iter()
            .any(|tree| matches!(tree, TokenTree::Punct(punct) if ":.".contains(punct.as_char())));
        if may_define {
            self.push(Ok(TokenKind::Gap), span);
        }
        rest
    }

    fn group(&mut self, group: &Group, depth: usize) {
        let (open, close) = match group.delimiter() {
            _ if depth == 0 && nests_too_deep(group) => {
                return self.push(
                    mistake(format!("brackets nest more than {NESTING} deep here"), "simplify it"),
                    group.span_open(),
                );
            }
            Delimiter::Bracket => ('[', ']'),
            Delimiter::Parenthesis => ('(', ')'),
            Delimiter::Brace if group.stream().is_empty() => {
                return self.push(
                    mistake(
                        "these braces hold no Rust value",
                        "write one, such as `{ LIMIT * 2 }`",
                    ),
                    group.span(),
                );
            }
            Delimiter::Brace => return self.rust_value(group, TokenKind::Rust),
            Delimiter::None => return self.fragment(group, depth),
        };
        self.push(Ok(TokenKind::Sign(open)), group.span_open());
        self.flatten(group.stream(), depth + 1);
        self.push(Ok(TokenKind::Sign(close)), group.span_close());
    }

    /// A `$e:expr` from `macro_rules!`. What is no plain operand is Rust, and keeps its precedence.
    fn fragment(&mut self, group: &Group, depth: usize) {
        let trees: Vec<_> = group.stream().into_iter().collect();
        match &trees[..] {
            [TokenTree::Ident(ident)] => {
                self.rust_value(group, |id| match name(&ident.to_string()) {
                    Ok(TokenKind::Name(name)) => TokenKind::NameOrRust(name, id),
                    _ => TokenKind::Rust(id),
                })
            }
            [TokenTree::Group(inner)] if inner.delimiter() == Delimiter::Parenthesis => {
                self.rust_value(inner, TokenKind::Rust)
            }
            [] | [_] => self.flatten(group.stream(), depth + 1),
            [TokenTree::Punct(punct), _] if punct.as_char() == '&' => {
                self.flatten(group.stream(), depth + 1)
            }
            _ => self.rust_value(group, TokenKind::Rust),
        }
    }

    fn rust_value(&mut self, group: &Group, kind: impl FnOnce(RustId) -> TokenKind) {
        self.push(Ok(kind(RustId(self.rust_values.len() as u32))), group.span());
        self.rust_values.push(group.clone());
    }
}

/// How many trees after a `#` make up a doc comment, if they do.
fn doc_comment_length(after: &[TokenTree]) -> Option<usize> {
    let bang =
        usize::from(matches!(after.first()?, TokenTree::Punct(punct) if punct.as_char() == '!'));
    let TokenTree::Group(attribute) = after.get(bang)? else { return None };
    matches!(attribute.stream().into_iter().next()?, TokenTree::Ident(word) if word == "doc")
        .then_some(bang + 1)
}

/// Checked once for each outermost group, so that all later recursion is bounded.
fn nests_too_deep(group: &Group) -> bool {
    let mut level = vec![group.clone()];
    for _ in 0..NESTING {
        let inner = level.iter().flat_map(Group::stream).filter_map(|tree| match tree {
            TokenTree::Group(group) => Some(group),
            _ => None,
        });
        level = inner.collect();
        if level.is_empty() {
            return false;
        }
    }
    true
}
