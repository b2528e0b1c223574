//! `tiny check`.

use tiny_vm::__private::asm::Certainty;
use tiny_vm::__private::command::{Details, Extras};
use tiny_vm::asm::{Assembler, Program};
use tiny_vm::{Image, verify};

use crate::args::{Check, FileKind, ProgramFile, Run};
use crate::convert::listing;
use crate::exit::{Exit, report_or};
use crate::fits::fits;
use crate::load::{self, shown};
use crate::words::with_code;
use crate::{contract, replay, run};

/// Writes a line of the report.
fn say(line: &str) -> Result<(), Exit> {
    report_or(Exit::BadFile, line)
}

pub fn check(args: &Check) -> Result<(), Exit> {
    let extras = Extras { accepts_library: true, finds_longest_run: args.profile, watcher: None };
    let (file, assembler) = (&args.program, load::assembler(extras));
    let program = file.load_with(assembler.clone())?;
    let mut proved_again = None;
    let is_stored = file.kind() != FileKind::Source && !file.no_check;
    if is_stored && contract::exists(&program) {
        proved_again = Some(prove_again(file, &program, assembler)?);
    } else if is_stored {
        let verdict = with_code!(program, |code| verify(&code));
        verdict.map_err(|fault| {
            Exit::BadFile
                .because(&fault.to_string(), Some("`tiny disasm` shows the code, with its offsets"))
        })?;
    }
    for claim in program.proved() {
        say(&format!("{claim}: proved `{}`", &claim.excerpt[claim.marked.clone()]))?;
    }
    if let lines @ [_, ..] = &contract::directives(&program)[..] {
        say(&format!("contract:\n    {}", lines.join("\n    ")))?;
    }
    let proved =
        proved_again.as_ref().or(Some(&program).filter(|_| file.kind() == FileKind::Source));
    match (proved.and_then(Program::max_steps), program.max_steps()) {
        (Some(steps), claimed) => {
            let is_bound = proved.is_some_and(|proved| is_only_bound(proved));
            say(&format!(
                "worst case: {}{}",
                if is_bound { "at most " } else { "" },
                steps_in_words(steps)
            ))?;
            if let Some(more) = claimed.filter(|&claimed| claimed > steps) {
                say(&format!("the image allows {}", steps_in_words(more)))?;
            }
        }
        (None, Some(claimed)) => {
            let why = if file.no_check { "the checks are off" } else { "it has no contract" };
            say(&format!(
                "the image claims at most {}; that is not proved here, since {why}",
                steps_in_words(claimed)
            ))?;
        }
        (None, None) => {}
    }
    if let Some(old) = &args.fits {
        fits(&file.file, &program, old)?;
    }
    if args.profile { profile(file, proved) } else { Ok(()) }
}

fn is_only_bound(program: &Program) -> bool {
    let proof = Details::of(program).linked.proof.as_ref();
    proof.is_some_and(|proof| proof.certainty == Certainty::Bound)
}

fn steps_in_words(steps: u64) -> String {
    format!("{steps} step{}", if steps == 1 { "" } else { "s" })
}

/// An image only says that it was proved. Its contract is enough to prove that again.
fn prove_again(
    file: &ProgramFile,
    stored: &Program,
    assembler: Assembler,
) -> Result<Program, Exit> {
    let source = contract::source(stored) + &listing(stored) + ".unchecked";
    let name = format!("<the disassembly of {}>", shown(&file.file));
    let prove = |source: &str| {
        file.assembled(assembler.clone(), |assembler| assembler.assemble(&name, source))
    };
    let mut proved = prove(&source)?;
    // A bound says nothing against a lower figure, so that figure is put as a claim.
    if let Some(said) = stored.max_steps().filter(|&said| Some(said) < proved.max_steps())
        && is_only_bound(&proved)
    {
        proved = prove(&format!("{source}\n.expect steps <= {said}"))?;
    }
    let cells = |program: &Program| {
        program.image().and_then(|image| Some(Image::parse(&image).ok()?.cell_count()))
    };
    let flaw = match (stored.max_steps(), proved.max_steps()) {
        (None, _) => "it was assembled without its proof, so no device will load it".into(),
        (Some(said), Some(found)) if said < found => {
            format!("it says that it takes at most {said} steps, and can take {found}")
        }
        _ if cells(stored) < cells(&proved) => "it reaches more cells than it says".into(),
        _ => return Ok(proved),
    };
    Err(Exit::BadFile
        .because(&format!("the image is wrong: {flaw}"), Some("assemble its source again")))
}

/// Shows the run of `proved` that takes the most steps.
fn profile(file: &ProgramFile, proved: Option<&Program>) -> Result<(), Exit> {
    let Some((proved, case)) =
        proved.zip(proved.and_then(|proved| Details::of(proved).longest_run))
    else {
        let (cause, help) = match proved.and_then(Program::max_steps) {
            None => (
                "nothing is proved, so no run is known to be the longest",
                "add `.expect halts`, or use `tiny run --profile`",
            ),
            Some(_) => {
                ("the budget ran out before the longest run was found again", "raise `.budget`")
            }
        };
        return Err(Exit::BadFile.because(cause, Some(help)));
    };
    let line =
        replay::command_line(file, case).unwrap_or_else(|| replay::flags(case).trim().into());
    say(&format!("the longest run: {line}\n"))?;
    run::profile(proved, case, Run { program: file.clone(), ..Run::default() })
}
