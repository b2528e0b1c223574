//! The token front end: flattens Rust tokens into the assembler's.

use std::collections::BTreeMap;

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use tiny_core::__private::asm::{Gap, MacroInput};

/// A macro's input. A token's position in the assembler is its index in `spans`.
#[derive(Default)]
pub(crate) struct Input {
    pub(crate) tokens: MacroInput,
    pub(crate) spans: Vec<Span>,
    pub(crate) rust_values: Vec<Group>,
    /// The first Rust value of each spelling.
    spellings: BTreeMap<String, usize>,
    signs_measured: usize,
}

/// rustc takes time in proportion to a column to find it, so a very long table is measured in part.
const MOST_SIGNS_MEASURED: usize = 2_000;

const NESTING: usize = MacroInput::NESTING;

impl Input {
    pub(crate) fn read(stream: TokenStream) -> Self {
        let mut input = Self::default();
        input.flatten(stream, 0);
        input
    }

    /// Where to put the one token that is at `span`.
    fn at(&mut self, span: Span) -> &mut MacroInput {
        self.spans.push(span);
        &mut self.tokens
    }

    fn flatten(&mut self, stream: TokenStream, depth: usize) {
        let trees: Vec<_> = stream.into_iter().collect();
        let mut rest = &trees[..];
        while let [tree, after @ ..] = rest {
            rest = after;
            match tree {
                TokenTree::Ident(ident) => match after {
                    // `.if !(…)` looks the same.
                    [TokenTree::Punct(bang), TokenTree::Group(_), after @ ..]
                        if bang.as_char() == '!' && !may_precede_formula(ident) =>
                    {
                        let help = "put one that gives a number in braces, as in `{ size!() }`; share code with `.include`";
                        self.at(ident.span())
                            .mistake("a Tiny program cannot hold a call of a macro", help);
                        self.at(ident.span()).skipped();
                        rest = after;
                    }
                    _ => {
                        let starts_line =
                            self.spans.last().is_none_or(|&last| line(last) != line(ident.span()));
                        self.at(ident.span()).name(&ident.to_string(), starts_line);
                    }
                },
                TokenTree::Literal(found) => self.literal(&found.to_string(), found.span()),
                TokenTree::Group(group) => self.group(group, depth),
                TokenTree::Punct(punct) => match (punct.as_char(), attribute(after)) {
                    ('#', Some((length, name))) => {
                        rest = &after[length..];
                        if name == "doc" {
                            doc_text(&after[0]).iter().for_each(|line| self.tokens.doc(line));
                        } else {
                            let help = "put it on the item that holds the macro, or choose a Rust value with `cfg!`";
                            self.at(punct.span())
                                .mistake("a Tiny program cannot hold an attribute", help);
                        }
                    }
                    ('#', None) if matches!(after, [TokenTree::Ident(word), ..] if word == "include" || word == "import") =>
                    {
                        self.at(punct.span()).sign('#');
                    }
                    (sign @ (';' | '#'), _) => {
                        rest = self.foreign_comment(sign, punct.span(), after)
                    }
                    _ => self.sign(punct, after.first()),
                },
            }
        }
    }

    fn sign(&mut self, punct: &Punct, next: Option<&TokenTree>) {
        let sign = punct.as_char();
        if let (Some(&previous), Some(next)) = (self.spans.last(), next)
            && "+-,".contains(sign)
            && self.signs_measured < MOST_SIGNS_MEASURED
        {
            self.signs_measured += 1;
            if let Some(gaps) = gap(previous, punct.span()).zip(gap(punct.span(), next.span())) {
                self.tokens.gaps(gaps.into());
            }
        }
        match punct.spacing() {
            Spacing::Joint => self.at(punct.span()).joined_sign(sign),
            Spacing::Alone => self.at(punct.span()).sign(sign),
        }
    }

    /// Another macro can make a negative number into one token.
    fn literal(&mut self, spelling: &str, span: Span) {
        let magnitude = spelling.strip_prefix('-').inspect(|_| self.at(span).sign('-'));
        self.at(span).literal(magnitude.unwrap_or(spelling));
    }

    /// Reports a comment in another language's style, and skips its words.
    fn foreign_comment<'a>(
        &mut self,
        sign: char,
        span: Span,
        after: &'a [TokenTree],
    ) -> &'a [TokenTree] {
        let help = "use `//` for comments; instructions need nothing between them";
        self.at(span).mistake(&format!("`{sign}` does not start a comment in a macro"), help);
        let (comment, rest) =
            after.split_at(after.iter().take_while(|tree| line(tree.span()) == line(span)).count());
        let may_define = comment
            .iter()
            .any(|tree| matches!(tree, TokenTree::Punct(punct) if ":.".contains(punct.as_char())));
        if may_define {
            self.at(span).skipped();
        }
        rest
    }

    fn group(&mut self, group: &Group, depth: usize) {
        let (open, close) = match group.delimiter() {
            _ if depth == 0 && nests_too_deep(group) => {
                let message = format!("brackets nest more than {NESTING} deep here");
                return self.at(group.span_open()).mistake(&message, "simplify it");
            }
            Delimiter::Bracket => ('[', ']'),
            Delimiter::Parenthesis => ('(', ')'),
            Delimiter::Brace if group.stream().is_empty() => {
                let help = "write one, such as `{ LIMIT * 2 }`";
                return self.at(group.span()).mistake("these braces hold no Rust value", help);
            }
            Delimiter::Brace => return self.rust_value(group, None),
            Delimiter::None => return self.fragment(group, depth),
        };
        self.at(group.span_open()).sign(open);
        self.flatten(group.stream(), depth + 1);
        self.at(group.span_close()).sign(close);
    }

    /// A `$e:expr` from `macro_rules!`. What is not a plain operand is Rust, and keeps its precedence.
    fn fragment(&mut self, group: &Group, depth: usize) {
        let trees: Vec<_> = group.stream().into_iter().collect();
        match &trees[..] {
            [TokenTree::Ident(ident)] => self.rust_value(group, Some(&ident.to_string())),
            [TokenTree::Group(inner)] if inner.delimiter() == Delimiter::Parenthesis => {
                self.rust_value(inner, None)
            }
            // It may be a variant of one of the program's own enums.
            [
                TokenTree::Ident(name),
                TokenTree::Punct(colon),
                TokenTree::Punct(_),
                TokenTree::Ident(variant),
            ] if colon.as_char() == ':' => {
                self.rust_value(group, Some(&format!("{name}::{variant}")))
            }
            [TokenTree::Punct(minus), TokenTree::Literal(magnitude)] if minus.as_char() == '-' => {
                self.at(group.span()).negative_literal(&magnitude.to_string())
            }
            [] | [_] => self.flatten(group.stream(), depth + 1),
            [TokenTree::Punct(punct), _] if punct.as_char() == '&' => {
                self.flatten(group.stream(), depth + 1)
            }
            _ => self.rust_value(group, None),
        }
    }

    fn rust_value(&mut self, group: &Group, name: Option<&str>) {
        let index = self.rust_values.len();
        let alike = spell(group.stream())
            .map_or(index, |text| *self.spellings.entry(text).or_insert(index));
        self.at(group.span()).rust_value(index, alike, name);
        self.rust_values.push(group.clone());
    }
}

fn may_precede_formula(word: &Ident) -> bool {
    let word = word.to_string();
    ["expect", "requires", "invariant", "ensures", "if", "while", "in"]
        .iter()
        .any(|known| word.eq_ignore_ascii_case(known))
}

/// Text that only equal values share. There is none for a macro such as `line!()`, or a `$crate`.
fn spell(stream: TokenStream) -> Option<String> {
    let mut text = String::new();
    let mut after_name = false;
    for tree in stream {
        text += &match &tree {
            TokenTree::Group(group) => {
                format!("{:?}<{}>", group.delimiter(), spell(group.stream())?)
            }
            TokenTree::Punct(sign) if after_name && sign.as_char() == '!' => return None,
            other => Some(format!("{other} ")).filter(|text| !text.starts_with('$'))?,
        };
        after_name = matches!(tree, TokenTree::Ident(_));
    }
    Some(text)
}

/// Lines decide only what is skipped after an error, so tools that lack them still expand correct programs.
fn line(span: Span) -> usize {
    if proc_macro::is_available() { span.unwrap().line() } else { 0 }
}

/// What stands between two tokens. It decides only warnings, since some tools give no columns.
/// It is `None` if the tokens were not written side by side, as after `macro_rules!`.
fn gap(left: Span, right: Span) -> Option<Gap> {
    if !proc_macro::is_available() {
        return None;
    }
    let place = |span: proc_macro::Span| (span.line(), span.column());
    let start = place(left.unwrap());
    let end = place(left.unwrap().end());
    let next = place(right.unwrap());
    match next.0.checked_sub(end.0)? {
        _ if start == end || next < end => None,
        0 if next == end => Some(Gap::None),
        0 => Some(Gap::Space),
        1 => Some(Gap::LineBreak),
        _ => None,
    }
}

/// How many trees after a `#` make up an attribute, such as a doc comment, and its first word.
fn attribute(after: &[TokenTree]) -> Option<(usize, Ident)> {
    let bang =
        usize::from(matches!(after.first()?, TokenTree::Punct(punct) if punct.as_char() == '!'));
    let TokenTree::Group(attribute) = after.get(bang)? else { return None };
    let TokenTree::Ident(word) = contents(attribute).into_iter().next()? else { return None };
    (attribute.delimiter() == Delimiter::Bracket).then_some((bang + 1, word))
}

/// What an attribute's brackets hold. From a `$m:meta` of `macro_rules!`, that comes in a group of its own.
fn contents(attribute: &Group) -> TokenStream {
    match attribute.stream().into_iter().next() {
        Some(TokenTree::Group(inner)) if inner.delimiter() == Delimiter::None => inner.stream(),
        _ => attribute.stream(),
    }
}

/// The text of `[doc = "…"]`, which is how a `///` comment arrives.
fn doc_text(attribute: &TokenTree) -> Option<String> {
    let TokenTree::Group(attribute) = attribute else { return None };
    let text = syn::parse2::<syn::LitStr>(contents(attribute).into_iter().skip(2).collect());
    text.ok().map(|text| text.value())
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
