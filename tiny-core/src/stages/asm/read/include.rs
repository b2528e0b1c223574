//! Joins a program's files into one run of tokens.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::encoding::{decode, looks_binary};
use super::files::{Directory, FilePath};
use super::hex::{looks_like_hex, mistaken};
use super::lexer::tokenize;
use super::token::{FileId, Token, TokenKind};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::report::Report;
use crate::diagnostics::source::Span;
use crate::limits;
use crate::machine::image::frame::MAGIC;

/// Reading has ended for good, and the reason is reported.
pub(crate) struct Abandoned;

pub(crate) struct Reader<'a> {
    pub(crate) report: &'a mut Report,
    /// Puts a name in Unicode's form C. The macros have rustc do that.
    compose: fn(&str) -> String,
    pub(crate) tokens: Vec<Token>,
    /// Every file that was included, for the build to watch.
    pub(crate) included: Vec<FilePath>,
    /// The files being read, outermost first.
    pub(crate) open: Vec<FilePath>,
    bytes_read: usize,
    inclusions: usize,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(report: &'a mut Report, compose: fn(&str) -> String) -> Self {
        Self {
            report,
            compose,
            tokens: Vec::new(),
            included: Vec::new(),
            open: Vec::new(),
            bytes_read: 0,
            inclusions: 0,
        }
    }

    /// Reads a file. `from` is the `.include` that names it.
    pub(crate) fn read_file(
        &mut self,
        name: &str,
        bytes: &[u8],
        directory: Option<&Directory>,
        from: Option<Span>,
    ) -> Result<(), Abandoned> {
        self.bytes_read += bytes.len();
        if self.bytes_read > limits::SOURCE_BYTES {
            let limit = limits::SOURCE_BYTES >> 20;
            return self.abandon(
                from,
                format!("with `{name}`, the source is over the limit of {limit} MiB"),
            );
        }
        if bytes.starts_with(&MAGIC) {
            return self.refuse_bytecode(name, "image", from);
        }
        let file = decode(bytes);
        let origin = self.report.sources.add(name, file.text.as_str().into());
        let mut tokens = tokenize(&file, origin, self.report);
        if !file.text.is_ascii() {
            for token in &mut tokens {
                if let TokenKind::Name(name) = &mut token.kind
                    && !name.is_ascii()
                {
                    *name = (self.compose)(name).into();
                }
            }
        }
        let is_invalid = |token: &Token| token.kind == TokenKind::Invalid;
        if tokens.iter().any(is_invalid) && looks_binary(bytes, &file.text) {
            return self.refuse_bytecode(name, "bin", from);
        } else if looks_like_hex(&file.text) {
            return self.refuse_bytecode(name, "hex", from);
        }
        self.read_tokens(tokens, directory)
    }

    /// Appends tokens, with each `.include "path"` replaced by the file's.
    pub(crate) fn read_tokens(
        &mut self,
        mut tokens: Vec<Token>,
        directory: Option<&Directory>,
    ) -> Result<(), Abandoned> {
        let starts = (0..tokens.len()).filter(|&start| included_path(&tokens[start..]).is_some());
        let mut pieces = Vec::new();
        for start in starts.collect::<Vec<_>>().into_iter().rev() {
            pieces.push(tokens.split_off(start));
        }
        self.append(tokens)?;
        while let Some(mut piece) = pieces.pop() {
            if let Some((path, span)) = included_path(&piece) {
                self.include(path, span, directory)?;
            }
            self.append(piece.split_off(INCLUDE_TOKENS))?;
        }
        if self.report.is_full() { Err(Abandoned) } else { Ok(()) }
    }

    fn append(&mut self, mut tokens: Vec<Token>) -> Result<(), Abandoned> {
        // Most programs are one piece, which is then not copied.
        if self.tokens.is_empty() {
            self.tokens = tokens;
        } else {
            self.tokens.append(&mut tokens);
        }
        let Some(over) = self.tokens.get(limits::TOKENS) else { return Ok(()) };
        self.abandon(
            Some(over.span),
            format!("the source is over the limit of {} tokens", limits::TOKENS),
        )
    }

    pub(crate) fn include(
        &mut self,
        path: &str,
        span: Span,
        directory: Option<&Directory>,
    ) -> Result<(), Abandoned> {
        self.inclusions += 1;
        if self.inclusions > limits::INCLUSIONS {
            let message =
                format!("files are included more than {} times in all", limits::INCLUSIONS);
            return self.abandon(Some(span), message);
        } else if self.open.len() > limits::INCLUDE_DEPTH {
            return self.abandon(
                Some(span),
                format!("includes nest more than {} deep", limits::INCLUDE_DEPTH),
            );
        }
        let error = match directory.map(|directory| directory.open(path)) {
            None => Diagnostic::error(span, "this source has no directory to include files from")
                .with_help(
                    "use `Assembler::assemble_file` or `include_from`, with the feature `std`",
                ),
            Some(Err(message)) if self.open.is_empty() && self.report.audience.is_macro() => {
                Diagnostic::error(span, message)
                    .with_help("the path starts from the directory of the crate's `Cargo.toml`")
            }
            Some(Err(message)) => Diagnostic::error(span, message)
                .with_help("the path starts from the directory of the including file"),
            Some(Ok(file)) if self.open.contains(&file.identity) => {
                Diagnostic::error(span, format!("`{}` includes itself", file.name))
                    .with_help("remove one `.include` of the cycle")
            }
            Some(Ok(file)) => {
                let known = self.included.iter().position(|other| *other == file.identity);
                let id = FileId(known.unwrap_or(self.included.len()));
                self.included.extend(known.is_none().then_some(&file.identity).cloned());
                self.open.push(file.identity);
                self.tokens.extend([0; 2].map(|_| Token { kind: TokenKind::Boundary, span }));
                let start = self.tokens.len();
                self.read_file(&file.name, &file.bytes, Some(&file.directory), Some(span))?;
                self.tokens[start - 1].kind =
                    TokenKind::Included { file: id, tokens: self.tokens.len() - start };
                self.tokens.push(Token { kind: TokenKind::Boundary, span });
                self.open.pop();
                return Ok(());
            }
        };
        self.report.add(error);
        self.tokens.push(Token { kind: TokenKind::Gap, span });
        Ok(())
    }

    fn abandon(&mut self, span: Option<Span>, message: String) -> Result<(), Abandoned> {
        self.report.add(Diagnostic { span, ..Diagnostic::unplaced(message) });
        Err(Abandoned)
    }

    fn refuse_bytecode(
        &mut self,
        name: &str,
        format: &'static str,
        from: Option<Span>,
    ) -> Result<(), Abandoned> {
        let mut error = mistaken(name, "bytecode, not source", format);
        // No option changes how an included file is read.
        if from.is_some() {
            let help = format!("`tiny disasm --from {format}` turns it into source");
            error = Diagnostic { remedy: None, ..error.with_help(help) };
        }
        self.report.replace_all(Diagnostic { span: from, ..error });
        Err(Abandoned)
    }
}

const INCLUDE_TOKENS: usize = 3;

/// The path, if these tokens start with an `.include`.
pub(crate) fn included_path(tokens: &[Token]) -> Option<(&str, Span)> {
    let [dot, word, path] = tokens.first_chunk::<INCLUDE_TOKENS>()?;
    match (&dot.kind, &word.kind, &path.kind) {
        (TokenKind::Sign('.'), TokenKind::Name(word), TokenKind::Text(text))
            if word.eq_ignore_ascii_case("include") =>
        {
            Some((text, path.span))
        }
        _ => None,
    }
}
