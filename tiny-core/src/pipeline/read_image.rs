//! From an image back to a program.

use alloc::format;
use alloc::vec::Vec;
use core::fmt::Display;

use super::program::Program;
use crate::diagnostics::diagnostic::{Diagnostic, Diagnostics};
use crate::diagnostics::source::Sources;
use crate::ir::cell_names::{CellNames, NamedCell};
use crate::ir::contract::{Field, Given, OpaqueContract, Output, Source};
use crate::ir::description::Description;
use crate::ir::linked::Linked;
use crate::ir::proof::Proof;
use crate::limits;
use crate::machine::WordSize;
use crate::machine::image::frame::{INPUT, OUTPUT, STATE};
use crate::machine::image::{Image, ImageError, Record, are_apart};
use crate::machine::isa::Version;
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::stages::asm::read::encoding::composed;

/// Assembles the text of a description, which is source.
type Assemble<'a> = &'a dyn Fn(&str) -> Option<Linked>;

/// `asked` is the word size that the caller named, if any.
pub(super) fn read_image(
    name: &str,
    bytes: &[u8],
    asked: Option<WordSize>,
    assemble: Assemble<'_>,
) -> Result<Program, Diagnostics> {
    let refuse =
        |cause: &dyn Display| Diagnostic::unplaced(format!("cannot read `{name}`: {cause}"));
    let image = Image::parse(bytes).map_err(|error| {
        refuse(&error).with_help(match error {
            ImageError::NotAnImage => "`tiny asm FILE -o FILE.tvm` makes one",
            ImageError::LaterVersion(_) => {
                "use a later release, or assemble its source with this one"
            }
            ImageError::Malformed => "it arrived whole, so whatever wrote it broke a rule of the format; assemble its source again",
            _ => "copy it again as a binary file, or assemble its source again",
        })
    })?;
    let word_size = image.word_size();
    if let Some(asked) = asked.filter(|&asked| asked != word_size) {
        return Err(refuse(&format_args!("its words are `{word_size}`, not `{asked}`"))
            .with_help("drop the option")
            .into());
    }
    let words: Vec<_> = image.values().map(Integer::from).collect();
    let described = contract(&image, assemble).ok_or_else(|| refuse(&ImageError::Malformed))?;
    let contract = &described.contract;
    let has_range = |field: &&Field| {
        field.given.is_some() || field.output.as_ref().is_some_and(|output| output.range.is_some())
    };
    let ranged_cells: u64 = contract.iter().filter(has_range).map(Field::count).sum();
    if words.len() > limits::CODE_WORDS || ranged_cells > limits::RANGED_CELLS {
        return Err(refuse(&"it is over the assembler's limits").into());
    }
    let named = contract.iter().map(|field| NamedCell {
        name: field.name.clone(),
        address: field.address.clone(),
        length: field.count(),
        may_be_pointed_at: true,
    });
    let inputs = contract.iter().flat_map(|field| {
        field
            .given
            .iter()
            .flat_map(|given| field.addresses().map(|address| (address, given.range.clone())))
    });
    let cells = CellNames::new(named.collect(), Vec::new());
    let inputs = inputs.collect();

    let linked = Linked {
        word_size,
        words,
        cells,
        cells_named: image.cell_count(),
        proof: image.max_steps().map(|max_steps| Proof { max_steps, ..Proof::default() }),
        opcode_version: Version::numbered(image.version()).unwrap_or(Version::LATEST),
        ..described
    };
    Ok(Program {
        linked,
        sources: Sources::default(),
        included: Vec::new(),
        warnings: Vec::new(),
        proved: Vec::new(),
        inputs,
        longest_run: None,
    })
}

/// A program that has only the image's contract, or `None` if that is at odds with itself.
fn contract(image: &Image<'_>, assemble: Assemble<'_>) -> Option<Linked> {
    let word_size = image.word_size();
    let Some((digest, addresses)) = image.digest() else {
        let contract =
            image.records().map(|record| field(record, word_size)).collect::<Option<_>>()?;
        return Some(Linked { contract, ..Linked::default() });
    };
    let addresses: Vec<_> = addresses.map(Integer::from).collect();
    let Some((initial_values, text)) = image.description().ok()? else {
        return Some(Linked {
            opaque_contract: Some(OpaqueContract { digest, addresses }),
            ..Linked::default()
        });
    };
    let source = assemble(text)?;
    let description = Description::of(&source);
    let is_its_own = description.text() == text && description.digest() == digest;
    if !is_its_own || source.word_size != word_size || source.contract.len() != addresses.len() {
        return None;
    }
    // The text has the fields in the order of their names, as the image does.
    let Linked { mut contract, clauses, enums, .. } = source;
    for ((field, address), value) in contract.iter_mut().zip(addresses).zip(initial_values) {
        place(field, address, value.into(), word_size)?;
    }
    let cells =
        contract.iter().map(|field| (field.address.to().unwrap_or(u32::MAX), field.count() as u32));
    let is_sound = are_apart(cells, (image.cell_count() - 1) as u32);
    is_sound.then_some(Linked { contract, clauses, enums, ..Linked::default() })
}

/// Gives a described field what the digest does not cover.
fn place(field: &mut Field, address: Integer, value: Integer, word_size: WordSize) -> Option<()> {
    field.address = address;
    field.span = None;
    if let Some(output @ Output { rust_type: None, .. }) = &mut field.output {
        output.range.take_if(|range| Some(&*range) == Interval::of_word(word_size).as_ref());
    }
    match &mut field.given {
        Some(Given { source: Source::State { initial }, range, .. }) if range.contains(&value) => {
            *initial = value
        }
        Some(Given { source: Source::Input, .. }) | None if value == Integer::ZERO => {}
        _ => return None,
    }
    Some(())
}

/// `None` if its name is not one that source could have.
fn field(record: Record<'_>, word_size: WordSize) -> Option<Field> {
    let Record { name, kinds, length, given, output, address, initial } = record;
    let range = |[low, high]: [i64; 2]| Interval { low: low.into(), high: high.into() };
    let source =
        if kinds & STATE == 0 { Source::Input } else { Source::State { initial: initial.into() } };
    let given = Given { source, range: range(given), rust_type: None, doc: "".into() };
    let output =
        Some(range(output)).filter(|range| Some(range) != Interval::of_word(word_size).as_ref());
    let output = Output { range: output, rust_type: None, doc: "".into() };
    is_name(name).then(|| Field {
        name: name.into(),
        span: None,
        address: u64::from(address).into(),
        length: (length > 0).then_some(length.into()),
        given: (kinds & (INPUT | STATE) != 0).then_some(given),
        output: (kinds & OUTPUT != 0).then_some(output),
    })
}

/// Whether source could spell it, so that it is safe in a listing and on a terminal.
fn is_name(name: &str) -> bool {
    name.starts_with(|first| first == '_' || unicode_ident::is_xid_start(first))
        && name.chars().all(unicode_ident::is_xid_continue)
        && name.chars().count() <= limits::NAME_LENGTH
        && composed(name) == name
}
