//! `tiny check NEW --fits OLD`: whether a device that was built with one script would load another.

use std::collections::BTreeSet;
use std::path::Path;

use tiny_vm::__private::Effect;
use tiny_vm::__private::asm::{Field, Given, Output, Source};
use tiny_vm::__private::command::Details;
use tiny_vm::asm::Program;
use tiny_vm::{Image, WordSize};

use crate::args::{FileKind, ProgramFile};
use crate::contract;

use crate::exit::{Exit, report_or};
use crate::load::{read, shown};

pub fn fits(new_file: &Path, new: &Program, old_file: &Path) -> Result<(), Exit> {
    // `--from` is about the new file, so an image is known by its contents. The device's script has the
    // word that its own file says, whatever `--word` is.
    let is_image = old_file.is_file() && Image::parse(&read(old_file)?.1).is_ok();
    let from = is_image.then_some(FileKind::Image);
    let old =
        ProgramFile { file: old_file.into(), from, ..ProgramFile::default() }.load_unchecked()?;
    let new_name = shown(new_file);
    let old_name = shown(old_file);
    let new_needs = needs(&new_name, new)?;
    let old_needs = needs(&old_name, &old)?;

    let mut differences = differences(new, &old).into_iter().peekable();
    if differences.peek().is_some() {
        let list: String = differences.map(|difference| format!("\n- {difference}")).collect();
        let help =
            "keep the contract in one file that every script includes, or build the firmware anew";
        return Err(Exit::BadFile
            .because(&format!("`{new_name}` does not fit `{old_name}`{list}"), Some(help)));
    }
    report_or(
        Exit::BadFile,
        &format!("`{new_name}` fits `{old_name}`: it has the same word and contract"),
    )?;
    let Needs { version, words, cells, host } = new_needs;
    report_or(Exit::BadFile, &format!("it needs the room of an `Updatable<{words}, {cells}>`"))?;
    if host && !old_needs.host {
        report_or(
            Exit::BadFile,
            "it prints, reads or uses `RANDOM`, which faults unless the firmware uses `call_with`",
        )?;
    }
    if version > old_needs.version {
        let note = format!(
            "its image has version {version}, so the device's tiny-vm must be one that reads that"
        );
        report_or(Exit::BadFile, &note)?;
    }
    Ok(())
}

/// What a script's image asks of a device.
struct Needs {
    version: u8,
    words: usize,
    cells: u64,
    host: bool,
}

/// It is an error if no `Updatable` could have the script.
fn needs(name: &str, program: &Program) -> Result<Needs, Exit> {
    if !contract::exists(program) {
        let help = "only source or an image with a `.state` or an `.output` can be updated";
        return Err(Exit::BadFile.because(&format!("`{name}` has no contract"), Some(help)));
    }
    let bytes = program.image().unwrap_or_default();
    let image = Image::parse(&bytes).map_err(|_| {
        Exit::BadFile.because(&format!("`{name}` has no image"), Some("use a word of a fixed size"))
    })?;
    let host = Details::of(program).has_effect(Effect::needs_host);
    let words = Details::of(program).linked.words.len();
    Ok(Needs { version: image.version(), words, cells: image.cell_count(), host })
}

fn differences(new: &Program, old: &Program) -> Vec<String> {
    let new_word = new.word_size();
    let old_word = old.word_size();
    let mut found = Vec::from_iter(
        (new_word != old_word).then(|| format!("the word is `{new_word}`, and was `{old_word}`")),
    );
    let [new, old] = [new, old].map(contract::fields);
    for name in BTreeSet::from_iter(new.iter().chain(old).map(|field| &field.name)) {
        match [new, old].map(|fields| fields.iter().find(|field| field.name == *name)) {
            [Some(new), Some(old)] => {
                let changed = traits(new, new_word).into_iter().zip(traits(old, old_word));
                found.extend(
                    changed
                        .filter(|(is, was)| is != was)
                        .map(|(is, was)| format!("`{name}` is {is}, and was {was}")),
                );
            }
            [Some(_), None] => found.push(format!("`{name}` is new")),
            [None, _] => found.push(format!("`{name}` is missing")),
        }
    }
    found
}

/// All that an image's record says of a field, in words.
fn traits(field: &Field, word: WordSize) -> [String; 3] {
    let any = format!("{}..={}", word.smallest().unwrap_or(0), word.largest().unwrap_or(0));
    let shape = field.length.map_or("one cell".into(), |length| format!("a buffer of {length}"));
    let given = match &field.given {
        Some(Given { source: Source::Input, range, .. }) => format!("an input in {range}"),
        Some(Given { range, .. }) => format!("state in {range}"),
        None => "neither an input nor state".into(),
    };
    let output = match &field.output {
        Some(Output { range, .. }) => {
            format!("an output in {}", range.as_ref().map_or(any, ToString::to_string))
        }
        None => "not an output".into(),
    };
    [shape, given, output]
}
