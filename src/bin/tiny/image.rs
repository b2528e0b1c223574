//! Stored code as source again: for `tiny disasm`, and for a second proof of an image.

use tiny_vm::__private::asm::Certainty;
use tiny_vm::__private::command::{Details, Header};
use tiny_vm::asm::{Assembler, Program, assemble};

use crate::args::ProgramFile;
use crate::convert::listing;
use crate::exit::Exit;
use crate::load::shown;
use crate::save::print;
use crate::{contract, render};

pub fn certainty(program: &Program) -> Option<Certainty> {
    Details::of(program).linked.proof.as_ref().map(|proof| proof.certainty)
}

/// Whether the assembler has proved it, and has not only taken the word of an `.image`.
pub fn is_proved(program: &Program) -> bool {
    certainty(program).is_some_and(|certainty| certainty != Certainty::Stated)
}

pub fn disasm(file: &ProgramFile) -> Result<(), Exit> {
    let program = file.load()?;
    let contract = contract::source(&program);
    let code = listing(&program);
    if contract::is_opaque(&program) {
        let comment = "; The image is compact, so it does not say what its contract is.";
        return print(format!("{comment}\n{code}").as_bytes());
    }
    let plain = format!("{contract}{code}");
    if contract.is_empty() || assemble(&plain).is_ok_and(|again| again.image() == program.image()) {
        return print(plain.as_bytes());
    }
    if let Some(Header { version, cells, steps }) = Header::of(&program) {
        let steps = steps.unwrap_or(0);
        let stated = format!(".image version {version}, cells {cells}, steps {steps}\n{plain}");
        if assemble(&stated).is_ok() {
            return print(stated.as_bytes());
        }
    }
    if assemble(&plain).is_ok() {
        let comment =
            "; The image's header was at odds with its code, so this gives another image.";
        return print(format!("{comment}\n{plain}").as_bytes());
    }
    // A contract is a claim, and the listing must assemble even where that claim is false.
    let comments: String = contract.lines().map(|line| format!("; {line}\n")).collect();
    print(format!("; This contract could not be proved of the code.\n{comments}{code}").as_bytes())
}

/// An image only says that it was proved. This proves its contract of its listing, and holds its
/// header to the result. It is `None`, after a warning, if that proof is undecided.
pub fn prove_listing(
    file: &ProgramFile,
    stored: &Program,
    assembler: Assembler,
) -> Result<Option<Program>, Exit> {
    let wrong = |flaw: &str| {
        Exit::BadFile
            .because(&format!("the image is wrong: {flaw}"), Some("assemble its source again"))
    };
    let source = contract::source(stored) + &listing(stored) + ".unchecked";
    let name = format!("<the disassembly of {}>", shown(&file.file));
    let prove = |source: &str| {
        file.assembled(assembler.clone(), |assembler| match assembler.assemble(&name, source) {
            Err(errors) if errors.iter().any(|error| error.is_undecided) => Ok(None),
            outcome => outcome.map(Some),
        })
    };
    let mut proved = prove(&source)?;
    let Some(said) = stored.max_steps() else {
        return Err(wrong("it was assembled without its proof, so no device will load it"));
    };
    // A bound says nothing against a lower figure, so that figure is put as a claim.
    if let Some(bounded) = &proved
        && certainty(bounded) == Some(Certainty::Bound)
        && Some(said) < bounded.max_steps()
    {
        proved = prove(&format!("{source}\n.expect steps <= {said}"))?;
    }
    let Some(proved) = proved else {
        render::warning(
            "the image is not proved again: its proof is undecided without the claims and the `.budget` \
             of its source\ncheck the source, or give `tiny check` more work with `--budget 800_000_000`",
        );
        warn_of_version(stored);
        return Ok(None);
    };
    match (Header::of(stored), Header::of(&proved)) {
        (_, Some(Header { steps: Some(found), .. })) if said < found => {
            Err(wrong(&format!("it says that it takes at most {said} steps, and can take {found}")))
        }
        (Some(said), Some(found)) if said.cells < found.cells => {
            Err(wrong("it reaches more cells than it says"))
        }
        (Some(said), Some(found)) if said.version < found.version => {
            Err(wrong(&version_flaw(said.version, found.version)))
        }
        _ => Ok(Some(proved)),
    }
}

/// Without a proof, data may pass for an instruction, so this is only a warning.
pub fn warn_of_version(stored: &Program) {
    let needed = Details::of(stored).version_of_bytecode();
    if let Some(said) = Header::of(stored).filter(|said| said.version < needed) {
        render::warning(&format!(
            "the image seems to be wrong: {}",
            version_flaw(said.version, needed)
        ));
    }
}

fn version_flaw(said: u8, needed: u8) -> String {
    format!(
        "it says that it has version {said}, but one of its instructions needs version {needed}, so an \
         older device would load it and then fault"
    )
}
