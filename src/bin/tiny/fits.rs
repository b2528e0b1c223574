//! `tiny check NEW --fits OLD`: whether a device that was built with one script would load another.

use std::collections::BTreeSet;
use std::path::Path;

use tiny_vm::__private::asm::{Field, FieldType, Given, Output, Source};
use tiny_vm::__private::command::Details;
use tiny_vm::Image;
use tiny_vm::asm::Program;

use crate::args::{FileKind, ProgramFile};
use crate::contract;
use crate::exit::{Exit, report_or};
use crate::load::{read, shown};
use crate::room::Needs;
use crate::trace::clipped;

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

    if contract::description(new).digest() != contract::description(&old).digest() {
        let list: String = differences(new, &old)
            .into_iter()
            .map(|difference| format!("\n- {difference}"))
            .collect();
        let help =
            "keep the contract in one file that every script includes, or build the firmware anew";
        return Err(Exit::BadFile
            .because(&format!("`{new_name}` does not fit `{old_name}`{list}"), Some(help)));
    }
    report_or(
        Exit::BadFile,
        &format!("`{new_name}` fits `{old_name}`: it has the same word and contract"),
    )?;
    if new_needs.has_host && !old_needs.has_host {
        report_or(
            Exit::BadFile,
            "it prints, reads or uses `RANDOM`, which faults unless the firmware uses `call_with`",
        )?;
    }
    let version = new_needs.header.version;
    if version > old_needs.header.version {
        let note = format!(
            "its image has version {version}, so the device's tiny-vm must be one that reads that"
        );
        report_or(Exit::BadFile, &note)?;
    }
    Ok(())
}

/// It is an error if no `Updatable` could have the script.
fn needs(name: &str, program: &Program) -> Result<Needs, Exit> {
    if !contract::exists(program) {
        let help = "only source or an image with a `.state` or an `.output` can be updated";
        return Err(Exit::BadFile.because(&format!("`{name}` has no contract"), Some(help)));
    }
    Needs::of(program).ok_or_else(|| {
        Exit::BadFile.because(&format!("`{name}` has no image"), Some("use a word of a fixed size"))
    })
}

fn differences(new: &Program, old: &Program) -> Vec<String> {
    let new_word = new.word_size();
    let old_word = old.word_size();
    let mut found = Vec::from_iter(
        (new_word != old_word).then(|| format!("the word is `{new_word}`, and was `{old_word}`")),
    );
    if contract::is_opaque(new) || contract::is_opaque(old) {
        found.push(
            "the digests of their contracts differ, and a compact image does not say how".into(),
        );
        return found;
    }
    let [new_name, old_name] = [new, old].map(|program| {
        let name = Details::of(program).linked.clauses.name.as_ref();
        name.map_or("missing".into(), |name| format!("{name:?}"))
    });
    if new_name != old_name {
        found.push(format!("the `.name` is {new_name}, and was {old_name}"));
    }
    found.extend(field_differences(new, old));
    let added: BTreeSet<_> = clauses_only_in(new, old).collect();
    let dropped: BTreeSet<_> = clauses_only_in(old, new).collect();
    found.extend(
        added
            .intersection(&dropped)
            .map(|clause| format!("`{clause}` has other constants or tables")),
    );
    found.extend(added.difference(&dropped).map(|clause| format!("`{clause}` is new")));
    found.extend(dropped.difference(&added).map(|clause| format!("`{clause}` is missing")));
    found
}

fn clauses_only_in<'a>(one: &'a Program, other: &'a Program) -> impl Iterator<Item = String> {
    let clauses = |program| {
        let description = contract::description(program);
        let all = Details::of(program).linked.clauses.all.iter();
        all.map(move |clause| (description.identity(clause), &clause.text))
    };
    let others: BTreeSet<_> = clauses(other).map(|(identity, _)| identity).collect();
    clauses(one)
        .filter(move |(identity, _)| !others.contains(identity))
        .map(|(_, text)| clipped(text))
}

fn field_differences(new: &Program, old: &Program) -> Vec<String> {
    let mut found = Vec::new();
    let fields = [new, old].map(contract::fields);
    for name in BTreeSet::from_iter(fields.into_iter().flatten().map(|field| &field.name)) {
        match fields.map(|fields| fields.iter().find(|field| field.name == *name)) {
            [Some(is), Some(was)] => {
                let changed = traits(is, new).into_iter().zip(traits(was, old));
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

/// All that a contract says of a field, in words.
fn traits(field: &Field, program: &Program) -> [String; 3] {
    let word = program.word_size();
    let description = contract::description(program);
    let of = |type_: &Option<FieldType>| {
        let variants = description.variants(type_.as_ref());
        variants.map_or(String::new(), |variants| format!(" of the enum `{}`", clipped(&variants)))
    };
    let any = format!("{}..={}", word.smallest().unwrap_or(0), word.largest().unwrap_or(0));
    let shape = field.length.map_or("one cell".into(), |length| format!("a buffer of {length}"));
    let given = match &field.given {
        Some(Given { source, range, rust_type, .. }) => {
            let kind = if *source == Source::Input { "an input" } else { "state" };
            format!("{kind} in {range}{}", of(rust_type))
        }
        None => "neither an input nor state".into(),
    };
    let output = match &field.output {
        Some(Output { range, rust_type, .. }) => {
            format!(
                "an output in {}{}",
                range.as_ref().map_or(any, ToString::to_string),
                of(rust_type)
            )
        }
        None => "not an output".into(),
    };
    [shape, given, output]
}
