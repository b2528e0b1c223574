//! `tiny asm`, `tiny disasm` and `tiny check`, which run nothing.

use std::fmt::{LowerHex, Write as _};
use std::path::Path;

use tiny_vm::asm::{Assembler, Program};
use tiny_vm::{Image, disassemble, verify};

use crate::args::{Asm, FileKind, Format, ProgramFile};
use crate::exit::Exit;
use crate::load::{has_extension, shown};
use crate::save::{print, save, spare_input};
use crate::words::with_code;

pub fn asm(args: &Asm) -> Result<(), Exit> {
    let output = args.output.as_deref().unwrap_or(Path::new("-"));
    spare_input(&args.program.file, output)?;
    let by_name = [("bin", Format::Bin), ("tvm", Format::Image)]
        .into_iter()
        .find(|(extension, _)| has_extension(output, extension))
        .map(|(_, format)| format);
    let bytes = encode(&args.program.load()?, args.format.or(by_name).unwrap_or(Format::Hex))?;
    save(output, &bytes)
}

pub fn disasm(file: &ProgramFile) -> Result<(), Exit> {
    let program = file.load()?;
    print((program.contract_source() + &listing(&program)).as_bytes())
}

pub fn check(file: &ProgramFile) -> Result<(), Exit> {
    let program = file.load_with(Assembler::new().or_library())?;
    let is_stored = file.kind() != FileKind::Source && !file.no_check;
    if is_stored && !program.contract_lines().is_empty() {
        prove_again(file, &program)?;
    } else if is_stored {
        let verdict = with_code!(program, |code| verify(&code));
        verdict.map_err(|fault| {
            Exit::BadFile
                .because(&fault.to_string(), Some("`tiny disasm` shows the code, with its offsets"))
        })?;
    }
    for claim in program.proved() {
        Exit::BadFile
            .report(&format!("{claim}: proved `{}`", &claim.excerpt[claim.marked.clone()]))?;
    }
    if let lines @ [_, ..] = &program.contract_lines()[..] {
        Exit::BadFile.report(&format!("contract:\n    {}", lines.join("\n    ")))?;
    }
    if let Some(steps) = program.max_steps() {
        Exit::BadFile
            .report(&format!("worst case: {steps} step{}", if steps == 1 { "" } else { "s" }))?;
    }
    Ok(())
}

/// An image only says that it was proved. Its contract is enough to prove that again.
fn prove_again(file: &ProgramFile, stored: &Program) -> Result<(), Exit> {
    let source = stored.contract_source() + &listing(stored) + ".unchecked";
    let name = format!("<the disassembly of {}>", shown(&file.file));
    let proved = Assembler::new().for_command().assemble(&name, source).map_err(Exit::refusal)?;
    let cells = |program: &Program| {
        program.image().and_then(|image| Some(Image::parse(&image).ok()?.cell_count()))
    };
    let flaw = match (stored.max_steps(), proved.max_steps()) {
        (None, _) => "it was assembled without its proof, so no device will load it".into(),
        (Some(said), Some(found)) if said < found => {
            format!("it says that it takes at most {said} steps, and can take {found}")
        }
        _ if cells(stored) < cells(&proved) => "it reaches more cells than it says".into(),
        _ => return Ok(()),
    };
    Err(Exit::BadFile
        .because(&format!("the image is wrong: {flaw}"), Some("assemble its source again")))
}

pub fn encode(program: &Program, format: Format) -> Result<Vec<u8>, Exit> {
    let words = match format {
        Format::Hex => Some(with_code!(program, |code| hex(&code)).into_bytes()),
        Format::Listing => Some(listing(program).into_bytes()),
        Format::Image => program.image(),
        Format::Bin => (program.code::<u8>())
            .or_else(|| {
                Some(program.code::<u16>()?.into_iter().flat_map(u16::to_le_bytes).collect())
            })
            .or_else(|| {
                Some(program.code::<u32>()?.into_iter().flat_map(u32::to_le_bytes).collect())
            }),
    };
    words.ok_or_else(|| {
        Exit::BadFile.because("unbounded words have no binary form", Some("use `--format hex`"))
    })
}

fn listing(program: &Program) -> String {
    with_code!(program, |code| disassemble(&code).to_string())
}

fn hex(code: &[impl LowerHex]) -> String {
    let mut line = String::new();
    for word in code {
        // Writing to a string cannot fail.
        let _ = write!(line, "{word:#04x} ");
    }
    line.pop();
    line + "\n"
}
