//! The assembler as tiny-macros calls it.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

use super::stages::{Assembly, Settings, assemble_tokens};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::report::{Audience, Report};
use crate::diagnostics::source::{Gap, MacroLayout, Origin, Span};
use crate::flow::Graph;
use crate::ir::linked::Linked;
use crate::ir::value::RustId;
use crate::limits;
use crate::numbers::integer::Integer;
use crate::stages::asm::read::files::{Directory, FilePath};
use crate::stages::asm::read::include::{Reader, included_path};
use crate::stages::asm::read::literal;
use crate::stages::asm::read::token::{Token, TokenKind};

/// A macro's input, token by token. A place in it is a range of their positions.
#[derive(Debug, Default)]
pub struct MacroInput {
    tokens: Vec<Token>,
    mistakes: Vec<Diagnostic>,
    layout: MacroLayout,
    docs: BTreeMap<(Origin, u32), String>,
}

impl MacroInput {
    /// How deep brackets may nest.
    pub const NESTING: usize = limits::NESTING;

    fn push(&mut self, kind: Result<TokenKind, Box<Diagnostic>>) {
        let span = Span::new(Origin::Macro, self.tokens.len()..self.tokens.len() + 1);
        let kind = kind.unwrap_or_else(|mistake| {
            self.mistakes.push(mistake.at(span));
            TokenKind::Invalid
        });
        self.tokens.push(Token { kind, span });
    }

    /// The position of the next token.
    fn next(&self) -> u32 {
        u32::try_from(self.tokens.len()).unwrap_or(u32::MAX)
    }

    /// Adds an identifier.
    pub fn name(&mut self, spelling: &str, starts_line: bool) {
        if starts_line {
            self.layout.line_starts.push(self.next());
        }
        self.push(literal::name(spelling));
    }

    /// Says what stands before and after the next token.
    pub fn gaps(&mut self, gaps: [Gap; 2]) {
        self.layout.gaps.insert(self.next(), gaps);
    }

    /// Adds a number, a character or a string.
    pub fn literal(&mut self, spelling: &str) {
        if spelling.bytes().all(|byte| byte.is_ascii_digit()) {
            self.layout.digits.push((self.next(), spelling.len()));
        }
        self.push(literal::literal(spelling));
    }

    /// Adds the negative of a number as one token, which cannot be taken for a subtraction.
    pub fn negative_literal(&mut self, magnitude: &str) {
        self.push(literal::literal(magnitude).and_then(|kind| {
            let negative = match kind {
                TokenKind::Number(number) => Integer::ZERO.add_multiple(-1, &number),
                _ => None,
            };
            negative
                .map(TokenKind::Number)
                .ok_or_else(|| literal::mistake("this cannot be negative", "write a number"))
        }));
    }

    /// Adds a bracket or any other sign.
    pub fn sign(&mut self, sign: char) {
        self.push(Ok(TokenKind::Sign(sign)));
    }

    /// Adds a sign that the next one touches, as in `<=`.
    pub fn joined_sign(&mut self, sign: char) {
        self.layout.joints.push(self.next());
        self.sign(sign);
    }

    /// Adds a Rust value, by its index and that of the first like it. If it is one name or a variant, the
    /// program's own comes first.
    pub fn rust_value(&mut self, index: usize, first_alike: usize, name: Option<&str>) {
        let id = RustId { index, first_alike };
        self.push(Ok(match name.map(literal::name) {
            Some(Ok(TokenKind::Name(name))) => TokenKind::NameOrRust(name, id),
            _ => TokenKind::Rust(id),
        }));
    }

    /// Adds a line to the doc comment of the next token.
    pub fn doc(&mut self, line: &str) {
        let next = self.next();
        self.docs.entry((Origin::Macro, next)).or_default().extend([line, "\n"]);
    }

    /// Adds a token that is wrong.
    pub fn mistake(&mut self, message: &str, help: &str) {
        self.push(Err(literal::mistake(message, help)));
    }

    /// Stands for tokens that were skipped after a mistake, and may have defined names.
    pub fn skipped(&mut self) {
        self.push(Ok(TokenKind::Gap));
    }

    /// The position of the first path that is included.
    pub fn first_include(&self) -> Option<usize> {
        let found = (0..self.tokens.len()).find_map(|at| included_path(&self.tokens[at..]));
        found.map(|(_, span)| span.start as usize)
    }
}

/// What a macro was given.
#[derive(Debug)]
pub enum MacroSource {
    /// The program of `tiny!`.
    Array(MacroInput),
    /// The program of `tiny_module!`.
    Module(MacroInput),
    /// The path of `include_tiny!`.
    File(String),
}

/// All that a macro needs for its expansion.
#[derive(Debug)]
pub struct MacroAssembly {
    /// After an error, only its symbols are of use.
    pub linked: Linked,
    /// Its control flow.
    pub graph: Graph,
    /// Where `.native` stands.
    pub native: Option<Span>,
    /// The errors and warnings.
    pub messages: Vec<Diagnostic>,
    /// The files that were read.
    pub files: Vec<FilePath>,
}

impl MacroSource {
    /// Paths start from `manifest_directory`, and `compose` puts a name in Unicode's form C.
    pub fn assemble(
        self,
        manifest_directory: Option<FilePath>,
        compose: fn(&str) -> String,
    ) -> MacroAssembly {
        let is_module = matches!(self, Self::Module(_));
        let mut report = Report::new(if is_module { Audience::Module } else { Audience::Macro });
        let directory = manifest_directory.map(Directory::with_hidden_root);
        let mut reader = Reader::new(&mut report, compose);
        let (root, outcome, mistakes) = match self {
            Self::Array(MacroInput { tokens, mistakes, layout, docs })
            | Self::Module(MacroInput { tokens, mistakes, layout, docs }) => {
                reader.report.sources.in_macro = layout;
                reader.report.sources.docs = docs;
                (Origin::Macro, reader.read_tokens(tokens, directory.as_ref()), mistakes)
            }
            Self::File(path) => (
                Origin::File(0),
                reader.include(&path, Span::new(Origin::Macro, 0..1), directory.as_ref()),
                Vec::new(),
            ),
        };
        let Reader { tokens, included: files, .. } = reader;
        mistakes.into_iter().for_each(|mistake| report.add(mistake));
        let Assembly { linked, graph, native, .. } = outcome
            .map(|()| assemble_tokens(&Settings::default(), tokens, root, &mut report))
            .unwrap_or_default();
        let messages = report.finish().unwrap_or_else(|all| all.0);
        MacroAssembly { linked, graph, native, messages, files }
    }
}
