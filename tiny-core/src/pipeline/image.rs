//! From a program to its image, and back.

use alloc::format;
use alloc::vec::Vec;
use core::fmt::Display;

use super::program::Program;
use crate::diagnostics::diagnostic::{Diagnostic, Diagnostics};
use crate::diagnostics::source::Sources;
use crate::ir::cell_names::{CellNames, NamedCell};
use crate::ir::contract::{Field, Given, Output, Source, put};
use crate::ir::linked::Linked;
use crate::ir::proof::Proof;
use crate::limits;
use crate::machine::WordSize;
use crate::machine::image::frame::{
    CRC_BYTES, HEADER_BYTES, INPUT, MAGIC, OUTPUT, STATE, at, checksum,
};
use crate::machine::image::{Image, ImageError, Record};
use crate::machine::isa::{Mnemonic, Version};
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::stages::asm::read::encoding::composed;

impl Program {
    /// The program as an [`Image`], which is the same for the same source. Unbounded words have none.
    ///
    /// ```
    /// let program = tiny_core::asm::assemble(".cell n  .output [n]  MOV [n] 7  HALT")?;
    /// let bytes = program.image().expect("its words are bytes");
    /// assert_eq!(tiny_core::Image::parse(&bytes)?.max_steps(), Some(2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn image(&self) -> Option<Vec<u8>> {
        let linked = &self.linked;
        let word = self.word_size().bytes()?;
        let (mut body, order) = linked.signature();
        for field in order.iter().map(|&place| &linked.contract[place]) {
            put(&mut body, &field.address, word);
            put(&mut body, field.initial().unwrap_or(&Integer::ZERO), word);
        }
        linked.words.iter().for_each(|code| put(&mut body, code, word));

        let mut bytes = alloc::vec![0; HEADER_BYTES];
        let mut set =
            |offset: usize, value: &[u8]| bytes[offset..][..value.len()].copy_from_slice(value);
        let long = |number: usize| Some(u32::try_from(number).ok()?.to_le_bytes());
        set(at::MAGIC, &MAGIC);
        set(at::VERSION, &[linked.image_version() as u8]);
        set(at::WORD_BYTES, &[word.try_into().ok()?]);
        set(at::FIELDS, &[order.len().try_into().ok()?]);
        set(at::IS_SIGNED, &[linked.word_size.is_signed().into()]);
        set(at::LENGTH, &long(HEADER_BYTES + body.len() + CRC_BYTES)?);
        set(at::HIGHEST_CELL, &(highest_cell(linked)? as u32).to_le_bytes());
        set(at::MAX_STEPS, &linked.max_steps().unwrap_or(0).to_le_bytes());
        set(at::CODE_WORDS, &long(linked.words.len())?);
        bytes.extend(body);
        bytes.extend(checksum(&bytes).to_le_bytes());
        Some(bytes)
    }
}

fn highest_cell(linked: &Linked) -> Option<u64> {
    let known = linked.cells_used().saturating_sub(1);
    let largest = linked.word_size.largest()?;
    Some(match (linked.may_run(&[Mnemonic::Mmov]), linked.max_steps()) {
        (false, _) => known,
        (true, None) => largest,
        // Without a contract, the proof does not look below the cells that any machine has.
        (true, Some(_)) if linked.contract.is_empty() => {
            known.max(Linked::MODULE_CELLS.start() - 1)
        }
        (true, Some(_)) => known,
    })
}

/// `asked` is the word size that the caller named, if any.
pub(super) fn read_image(
    name: &str,
    bytes: &[u8],
    asked: Option<WordSize>,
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
    let fields = image.records().map(|record| field(record, word_size));
    let contract: Vec<_> =
        fields.collect::<Option<_>>().ok_or_else(|| refuse(&ImageError::Malformed))?;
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
        contract,
        cells_named: image.cell_count(),
        proof: image.max_steps().map(|max_steps| Proof { max_steps, ..Proof::default() }),
        opcode_version: Version::numbered(image.version()).unwrap_or(Version::LATEST),
        ..Linked::default()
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
