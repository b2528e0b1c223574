//! The stages that both front ends share: tokens, statements, words, checks.

use alloc::format;
use alloc::vec::Vec;

use super::diagnostic::{Diagnostic, Lint};
use super::image::Image;
use super::link::link;
use super::parse::parse;
use super::read::token::Token;
use super::report::{Audience, Report};
use super::source::{Origin, Span};
use super::syntax::Syntax;
use super::{Assembler, Checks};
use crate::check::check;
use crate::machine::WordSize;

/// What came of some tokens. After an error, it holds only as much as could be worked out.
#[derive(Debug, Default)]
pub(crate) struct Assembly {
    pub(crate) image: Image,
    pub(crate) native: Option<Span>,
    pub(crate) proved: Vec<Span>,
}

pub(crate) fn assemble_tokens(
    options: &Assembler,
    tokens: Vec<Token>,
    root: Origin,
    report: &mut Report,
) -> Assembly {
    let syntax = parse(&tokens, report);
    let first = tokens.first().map(|token| token.span);
    drop(tokens);
    let word_size = word_size(options, &syntax, report);
    let jumps = agreed(options.jumps, syntax.jumps, "jump mode", report);
    if let Some(span) =
        syntax.native.filter(|_| report.audience == Audience::Macro && root == Origin::Macro)
    {
        let error = Diagnostic::error(span, "`.native` needs a module to put its Rust in");
        report.add(error.with_help("use `tiny_module! { mod name { … } }`, and its `vm()`"));
    }

    let is_library = syntax.bodies[0].statements.is_empty()
        && (syntax.bodies.len() > 1 || !syntax.declarations.is_empty());
    if is_library {
        report.allowed.push(Lint::Unused);
    }
    let (mut image, claims) = link(&syntax, word_size, jumps, root, report);
    let mut proved = Vec::new();
    let is_checked = options.checks == Checks::On
        || (options.checks == Checks::OnOrLibrary
            && !(is_library && claims.expectations.is_empty()));
    if is_checked && !report.has_errors() {
        if image.words.is_empty() && !(syntax.unchecked && claims.expectations.is_empty()) {
            report.add(Diagnostic { span: first, ..no_instructions(is_library) });
        } else {
            check(&mut image, &claims, !syntax.unchecked, report);
            proved = claims.expectations.iter().map(|&(_, span)| span).collect();
        }
    }
    Assembly { image, native: syntax.native, proved }
}

fn no_instructions(is_library: bool) -> Diagnostic {
    let help = match is_library {
        false => "the shortest program is `HALT`",
        true => "a library is used with `.include`, from a program that has some",
    };
    Diagnostic::unplaced("the program has no instructions to run").with_help(help)
}

fn word_size(options: &Assembler, syntax: &Syntax, report: &mut Report) -> WordSize {
    let size = agreed(options.word_size, syntax.word_size, "word size", report);
    let refusal = match size {
        WordSize::Unbounded if report.audience.is_macro() => {
            Diagnostic::unplaced("unbounded words cannot be a `const` array").with_help(
                "use the run-time assembler, `asm::assemble`, with the features `asm` and \
                 `unbounded`",
            )
        }
        WordSize::Unbounded if !cfg!(feature = "unbounded") => {
            Diagnostic::unplaced("unbounded words are not built in")
                .with_help("enable the feature `unbounded`")
        }
        _ => return size,
    };
    report.add(Diagnostic { span: syntax.word_size.map(|(_, span)| span), ..refusal });
    size
}

/// A directive and an option must agree, since either one changes what the program means.
fn agreed<T: Copy + Default + PartialEq>(
    option: Option<T>,
    directive: Option<(T, Span)>,
    what: &str,
    report: &mut Report,
) -> T {
    match (option, directive) {
        (Some(option), Some((directive, span))) if option != directive => {
            let error =
                Diagnostic::error(span, format!("this contradicts the {what} that was asked for"));
            report.add(error.with_help("drop the option, or change the directive"));
            directive
        }
        _ => directive.map(|(directive, _)| directive).or(option).unwrap_or_default(),
    }
}
