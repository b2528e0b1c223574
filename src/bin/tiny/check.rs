//! `tiny check`.

use tiny_vm::__private::asm::Certainty;
use tiny_vm::__private::command::{Details, Extras};
use tiny_vm::asm::Program;
use tiny_vm::verify;

use crate::args::{Check, FileKind, ProgramFile, Run};
use crate::exit::{Exit, report_or};
use crate::fits::fits;
use crate::image::certainty;
use crate::load;
use crate::room::Needs;
use crate::words::with_code;
use crate::{contract, image, render, replay, run, sign};

/// Writes a line of the report. The checks go on after a closed pipe, since the status is their verdict.
fn say(line: &str) -> Result<(), Exit> {
    if render::is_short() {
        return Ok(());
    }
    match report_or(Exit::BadFile, line) {
        Err(Exit::Success) => Ok(()),
        outcome => outcome,
    }
}

/// Checks every file, whatever the earlier ones gave.
pub fn check(args: &Check) -> Result<(), Exit> {
    render::choose(args.message_format);
    let files: Vec<_> = [&args.program.file].into_iter().chain(&args.more).collect();
    let mut failures = Vec::new();
    for &path in &files {
        if files.len() > 1 {
            say(&format!("checking `{}`", load::shown(path)))?;
        }
        render::set_file(load::shown(path));
        let warnings_before = render::warning_count();
        let mut outcome =
            check_file(args, ProgramFile { file: path.clone(), ..args.program.clone() });
        if outcome.is_ok() && args.deny_warnings && render::warning_count() > warnings_before {
            let message =
                format!("`{}` has warnings, and `--deny-warnings` is given", load::shown(path));
            outcome = Err(Exit::BadFile
                .because(&message, Some("fix each, or in source, silence its kind with `.allow`")));
        }
        failures.extend(outcome.err().filter(|exit| !matches!(exit, Exit::Success)));
    }
    if files.len() > 1 && !failures.is_empty() {
        say(&format!("{} of {} files failed", failures.len(), files.len()))?;
    }
    render::finish(failures.is_empty());
    failures.first().map_or(Ok(()), |&exit| Err(exit))
}

fn check_file(args: &Check, mut file: ProgramFile) -> Result<(), Exit> {
    let assembler = load::assembler(Extras {
        accepts_library: true,
        finds_longest_run: args.profile,
        budget: args.budget,
        watcher: None,
    });

    if args.key.is_some() {
        file.from = Some(FileKind::Image);
    }
    let file = &file;
    let program = file.load_inspecting(assembler.clone(), |name, bytes| {
        sign::verdict(name, bytes, args.key.as_deref())?.map_or(Ok(()), |verdict| say(&verdict))
    })?;
    let mut proved_again = None;
    let is_stored = file.kind() != FileKind::Source && !file.no_check;
    if is_stored && contract::is_described(&program) {
        proved_again = image::prove_listing(file, &program, assembler)?;
    } else if is_stored {
        let verdict = with_code!(program, |code| verify(&code));
        verdict.map_err(|fault| {
            Exit::BadFile
                .because(&fault.to_string(), Some("`tiny disasm` shows the code, with its offsets"))
        })?;
        image::warn_of_version(&program);
    }
    for claim in program.proved() {
        say(&format!("{claim}: proved `{}`", &claim.excerpt[claim.marked.clone()]))?;
    }
    if let lines @ [_, ..] = &contract::directives(&program)[..] {
        say(&format!("contract:\n    {}", lines.join("\n    ")))?;
    }
    let is_proved_here = file.kind() == FileKind::Source && image::is_proved(&program);
    let proved = if is_proved_here { Some(&program) } else { proved_again.as_ref() };
    match (proved.and_then(Program::max_steps), program.max_steps()) {
        (Some(steps), claimed) => {
            let is_bound = proved.and_then(certainty) == Some(Certainty::Bound);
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
            let why = if file.no_check {
                "the checks are off"
            } else if contract::is_opaque(&program) {
                "it is compact, and does not say what its contract is"
            } else if contract::exists(&program) {
                "the proof is undecided"
            } else {
                "it has no contract"
            };
            say(&format!(
                "the image claims at most {}; that is not proved here, since {why}",
                steps_in_words(claimed)
            ))?;
        }
        (None, None) => {}
    }
    if contract::exists(&program)
        && let Some(needs) = Needs::of(&program)
    {
        say(&needs.to_string())?;
    }
    if let Some(old) = &args.fits {
        fits(&file.file, &program, old)?;
    }
    if args.profile { profile(file, proved) } else { Ok(()) }
}

fn steps_in_words(steps: u64) -> String {
    format!("{steps} step{}", if steps == 1 { "" } else { "s" })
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
