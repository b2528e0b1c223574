//! The stages that both front ends share: tokens, statements, words, checks.

use alloc::format;
use alloc::vec::Vec;

use super::{assumptions, stated, version};
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::{Audience, Report};
use crate::diagnostics::source::{Origin, Span};
use crate::flow::{Decoded, Graph};
use crate::ir::claims::Claims;
use crate::ir::landings::Landings;
use crate::ir::linked::{Linked, Role};
use crate::ir::site::SiteKind;
use crate::machine::AnyWord;
use crate::machine::isa::Mnemonic;
use crate::machine::{Word, WordSize};
use crate::stages::asm::link::link;
use crate::stages::asm::lower::lower;
use crate::stages::asm::parse::parse;
use crate::stages::asm::read::token::Token;
use crate::stages::asm::syntax::{Jumps, Syntax};
use crate::stages::asm::types;
use crate::stages::check::{check_flow, check_unset};
use crate::stages::prove::{Methods, Unproved, all_refutations, prove};

/// The choices that a caller can make in place of the source.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Settings {
    pub(super) word_size: Option<WordSize>,
    pub(super) jumps: Option<Jumps>,
    /// Whether the flow checks and the proofs are left out.
    pub(super) skips_checks: bool,
    /// Whether a file of nothing but declarations and subroutines passes them.
    pub(super) accepts_library: bool,
    pub(super) methods: Methods,
    pub(super) budget: Option<u64>,
    #[cfg(feature = "asm")]
    pub(super) watcher: Option<fn(crate::ir::claims::ProofProgress)>,
}

/// What came of some tokens. After an error, it holds only as much as could be worked out.
#[derive(Debug, Default)]
pub(crate) struct Assembly {
    pub(crate) linked: Linked,
    /// Empty unless the program was checked.
    pub(crate) graph: Graph,
    pub(crate) native: Option<Span>,
    pub(crate) claims: Claims,
}

pub(super) fn assemble_tokens(
    options: &Settings,
    tokens: Vec<Token>,
    root: Origin,
    report: &mut Report,
) -> Assembly {
    let mut syntax = parse(&tokens, report);
    let first = tokens.first().map(|token| token.span);
    drop(tokens);
    let word_size = word_size(options, &syntax, report);
    types::check(&mut syntax, word_size, report);
    let jumps = agreed(options.jumps, syntax.jumps, "jump mode", report);
    if let Some(span) = syntax.native
        && report.audience == Audience::Macro
        && root == Origin::Macro
    {
        let error = Diagnostic::error(span, "`.native` needs a module to put its Rust in");
        report.add(error.with_help("use `tiny_module! { mod name { … } }`, and its `vm()`"));
    }

    warn_of_included_settings(&syntax, report);

    let is_library = syntax.bodies[0].statements.is_empty()
        && (syntax.bodies.len() > 1 || !syntax.declarations.is_empty());
    if is_library {
        report.allowed.push(Lint::Unused);
    }
    if let (Some(statement), Jumps::Index) = (syntax.first_structured, jumps) {
        let message = "jumps cannot count instructions beside statements, whose count may change";
        let error = Diagnostic::error(syntax.jumps.map_or(statement, |(_, span)| span), message);
        report.add(error.with_help("jump to labels, without `.jumps index`"));
    }
    lower(&mut syntax, word_size, report);
    let (linked, claims) = link(&syntax, word_size, jumps, root, report);
    let is_proved = !claims.all.is_empty();
    let mut assembly = Assembly { linked, claims, native: syntax.native, ..Assembly::default() };
    assembly.claims.budget = assembly.claims.budget.max(options.budget);
    #[cfg(feature = "asm")]
    {
        assembly.claims.watcher = options.watcher;
    }
    let is_bare_library = options.accepts_library && is_library && !is_proved;
    let is_checked = !options.skips_checks && !is_bare_library;
    if is_checked && !report.has_errors() {
        let with_flow = syntax.unchecked.is_none();
        if assembly.linked.words.is_empty() && (with_flow || is_proved) {
            report.add(Diagnostic { span: first, ..no_instructions(is_library) });
        } else {
            assembly.check(
                Checking {
                    with_flow,
                    methods: options.methods,
                    is_native: syntax.native.is_some(),
                },
                report,
            );
        }
    }
    if let Some(stated) = assembly.claims.stated
        && !report.has_errors()
    {
        stated::apply(stated, &mut assembly.linked, report);
    }
    assembly
}

/// A setting holds for the whole program, which the author of an including file may not expect.
fn warn_of_included_settings(syntax: &Syntax, report: &mut Report) {
    let by_index = syntax.jumps.filter(|&(jumps, _)| jumps == Jumps::Index).map(|(_, span)| span);
    let settings = [
        (syntax.unchecked, "turns off the flow checks"),
        (by_index, "changes the meaning of numeric jumps"),
    ];
    for (span, effect) in settings {
        // Files are numbered as they are opened, so an includer comes before what it includes.
        if let Some(span) = span
            && syntax.statements().any(|code| code.span.origin < span.origin)
        {
            let message = format!("this also {effect} in the source that includes it");
            let warning = Diagnostic::warning(Lint::IncludedSetting, span, message);
            report.add(warning.with_help("remove it, or repeat it in the including source"));
        }
    }
}

fn no_instructions(is_library: bool) -> Diagnostic {
    let help = if is_library {
        "a library is used with `.include`, from a program that has some"
    } else {
        "the shortest program is `HALT`"
    };
    Diagnostic::unplaced("the program has no instructions to run").with_help(help)
}

fn word_size(options: &Settings, syntax: &Syntax, report: &mut Report) -> WordSize {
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

/// Which of the checks a program gets.
#[derive(Clone, Copy)]
struct Checking {
    with_flow: bool,
    methods: Methods,
    is_native: bool,
}

impl Assembly {
    fn check(&mut self, checking: Checking, report: &mut Report) {
        match self.linked.word_size {
            #[cfg(feature = "unbounded")]
            WordSize::Unbounded => self.check_as::<num_bigint::BigInt>(checking, report),
            _ => self.check_as::<AnyWord>(checking, report),
        }
    }

    fn check_as<W: Word>(&mut self, checking: Checking, report: &mut Report) {
        let Self { linked, claims, graph, .. } = self;
        let Some(decoded) = Decoded::<W>::new(linked) else {
            return report.add(Diagnostic::internal("a word does not fit its size"));
        };
        *graph = Graph::new(&decoded);
        if checking.with_flow {
            check_flow(&decoded, graph, report);
        }
        if claims.all.is_empty() || report.has_errors() {
            return;
        }
        // A native `call` has no interpreter to leave a jump to.
        claims.needs_landings = checking.is_native && !linked.contract.is_empty();
        let data_may_need_more = version::of_possible_runs(linked, graph) > linked.opcode_version;
        claims.needs_landings |= data_may_need_more;
        stated::claim_steps(claims);
        let proved = assumptions::check::<W>(linked, claims, checking.methods)
            .and_then(|()| prove(linked, graph, claims, checking.methods));
        let mut proof = match proved {
            Ok(proof) => proof,
            // The listing of an image lacks the claims and the budget that it was proved with.
            Err(Unproved::Undecided(error)) if claims.stated.is_some() => {
                return report.add(stated::not_proved_again(*error));
            }
            Err(Unproved::Refuted(first)) => {
                let errors = all_refutations(*first, linked, graph, claims, checking.methods);
                return errors.into_iter().for_each(|error| report.add(error));
            }
            Err(unproved) => return report.add(unproved.into_error()),
        };
        check_unset(&decoded, graph, claims, report);
        if data_may_need_more {
            let needed = version::of_proved_runs(linked, &proof.landings);
            linked.opcode_version = linked.opcode_version.max(needed);
        }
        proof.never_wraps = claims.needs_landings && never_wraps(linked, claims, &proof.landings);
        linked.proof = Some(proof);
    }
}

/// Whether a proof has shown that no arithmetic wraps. `NOT` does not count, since it keeps to the word.
fn never_wraps(linked: &Linked, claims: &Claims, landings: &Landings) -> bool {
    let starts = (0..linked.roles.len()).filter(|&offset| linked.roles[offset] == Role::Opcode);
    let is_not =
        |offset| linked.instruction_at(offset).is_some_and(|found| found.mnemonic == Mnemonic::Not);
    let mut arithmetic = starts.filter(|&offset| linked.can_wrap(offset) && !is_not(offset));
    let covers_instructions = claims.forbid_all_wrapping();
    let is_checked = |offset| match linked.sites.get(&offset) {
        Some(site) => matches!(site.kind, SiteKind::Exact(_)),
        None => covers_instructions,
    };
    let is_instruction =
        |offset| matches!(linked.roles.get(offset), Some(Role::Opcode | Role::ImpliedOpcode));
    let runs_only_instructions =
        !linked.roles.contains(&Role::Data) && landings.all().all(is_instruction);
    arithmetic.all(is_checked) && (covers_instructions || runs_only_instructions)
}
