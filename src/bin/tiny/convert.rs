//! `tiny asm`, and the forms that it writes.

use std::fmt::{LowerHex, Write as _};
use std::path::Path;

use tiny_vm::__private::command::Details;
use tiny_vm::WordSize;
use tiny_vm::asm::Program;

use crate::args::{Asm, Format};
use crate::exit::Exit;
use crate::load::has_extension;
use crate::render;
use crate::save::{refuse_to_overwrite, save};
use crate::words::with_code;

pub fn asm(args: &Asm) -> Result<(), Exit> {
    let output = args.output.as_deref().unwrap_or(Path::new("-"));
    refuse_to_overwrite(&args.program.file, output)?;
    let by_name = [("hex", Format::Hex), ("bin", Format::Bin), ("tvm", Format::Image)]
        .into_iter()
        .find(|(extension, _)| has_extension(output, extension))
        .map(|(_, format)| format);
    let format =
        args.format.or(by_name).unwrap_or(if args.compact { Format::Image } else { Format::Hex });
    if args.compact && !matches!(format, Format::Image) {
        return Err(Exit::Usage.because(
            "only an image can be compact",
            Some("write to a `.tvm` file, or drop `--compact`"),
        ));
    }
    if has_extension(output, "signed") {
        render::warning("this output is not signed, whatever its name\n`tiny sign` signs an image");
    }
    let program = args.program.load()?;
    Details::of(&program).included.iter().try_for_each(|file| refuse_to_overwrite(file, output))?;
    let bytes = if args.compact {
        program.compact_image().ok_or_else(no_binary_form)
    } else {
        encode(&program, format)
    };
    save(output, &bytes?)
}

fn no_image(program: &Program) -> Exit {
    if program.word_size() == WordSize::Unbounded {
        return no_binary_form();
    }
    let cause =
        "spelled out, the contract is over the assembler's limits, so no tool could read its image";
    Exit::BadFile.because(cause, Some("shorten its buffers or its clauses, or use `--compact`"))
}

fn no_binary_form() -> Exit {
    Exit::BadFile.because("unbounded words have no binary form", Some("use `--format hex`"))
}

pub fn encode(program: &Program, format: Format) -> Result<Vec<u8>, Exit> {
    let words = match format {
        Format::Hex => Some(with_code!(program, |code| hex(&code)).into_bytes()),
        Format::Listing => Some(listing(program).into_bytes()),
        Format::Image => return program.image().ok_or_else(|| no_image(program)),
        Format::Bin => program.word_size().bytes().map(|width| {
            let words = Details::of(program).linked.words.iter();
            let bytes = words.map(|word| word.to::<i64>().unwrap_or_default().to_le_bytes());
            bytes.flat_map(|bytes| bytes.into_iter().take(width)).collect()
        }),
    };
    words.ok_or_else(no_binary_form)
}

pub fn listing(program: &Program) -> String {
    with_code!(program, |code| Details::of(program).listing(&code))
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
