//! From a program to its image, and back.

use alloc::format;
use alloc::vec::Vec;
use core::fmt::Display;

use super::program::Program;
use crate::diagnostics::diagnostic::{Diagnostic, Diagnostics};
use crate::diagnostics::source::Sources;
use crate::ir::cell_names::{CellNames, NamedCell};
use crate::ir::contract::{Field, Given, put};
use crate::ir::linked::Linked;
use crate::ir::proof::Proof;
use crate::limits;
use crate::machine::WordSize;
use crate::machine::image::frame::{
    CRC_BYTES, HEADER_BYTES, INPUT, MAGIC, OUTPUT, STATE, checksum,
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
        let (linked, word) = (&self.linked, self.word_size().bytes()?);
        let (mut body, order) = linked.signature();
        for Field { address, given, .. } in order.iter().map(|&place| &linked.contract[place]) {
            put(&mut body, address, word);
            put(
                &mut body,
                if let Some((Given::State(first), _)) = given { first } else { &Integer::ZERO },
                word,
            );
        }
        linked.words.iter().for_each(|code| put(&mut body, code, word));

        let mut bytes = Vec::from(MAGIC);
        let is_signed = linked.word_size.is_signed();
        bytes.extend([
            linked.image_version() as u8,
            word.try_into().ok()?,
            order.len().try_into().ok()?,
            is_signed.into(),
        ]);
        put(&mut bytes, &(HEADER_BYTES + body.len() + CRC_BYTES).into(), 4);
        put(&mut bytes, &highest_cell(linked)?.into(), 4);
        put(&mut bytes, &linked.max_steps().unwrap_or(0).into(), 8);
        put(&mut bytes, &linked.words.len().into(), 4);
        bytes.extend(body);
        bytes.extend(checksum(&bytes).to_le_bytes());
        Some(bytes)
    }
}

fn highest_cell(linked: &Linked) -> Option<u64> {
    let (known, largest) = (linked.cells_used().saturating_sub(1), linked.word_size.largest()?);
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
    if words.len() > limits::CODE_WORDS
        || image.records().map(|record| u64::from(record.length)).sum::<u64>() > limits::INPUTS
    {
        return Err(refuse(&"it is over the assembler's limits").into());
    }

    let range = |[low, high]: [i64; 2]| Interval { low: low.into(), high: high.into() };
    let field = |Record { name, kinds, length, given, output, address, first }| {
        let is_any = Some(range(output)) == Interval::of_word(word_size);
        let source = if kinds & STATE == 0 { Given::Input } else { Given::State(first.into()) };
        is_name(name).then(|| Field {
            address: u64::from(address).into(),
            given: (kinds & (INPUT | STATE) != 0).then(|| (source, range(given))),
            output: (kinds & OUTPUT != 0).then(|| (!is_any).then(|| range(output))),
            ..Field::new(name, (length > 0).then_some(length.into()))
        })
    };
    let contract: Vec<_> = image
        .records()
        .map(field)
        .collect::<Option<_>>()
        .ok_or_else(|| refuse(&ImageError::Malformed))?;
    let named = contract.iter().map(|field| NamedCell {
        name: field.name.clone(),
        first: field.address.clone(),
        length: field.count(),
        may_be_pointed_at: true,
    });
    let inputs = contract.iter().flat_map(|field| {
        field
            .given
            .iter()
            .flat_map(|(_, range)| field.addresses().map(|address| (address, range.clone())))
    });
    let (cells, inputs) = (CellNames::new(named.collect()), inputs.collect());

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

/// Whether source could spell it, so that it is safe in a listing and on a terminal.
fn is_name(name: &str) -> bool {
    name.starts_with(|first| first == '_' || unicode_ident::is_xid_start(first))
        && name.chars().all(unicode_ident::is_xid_continue)
        && name.chars().count() <= limits::NAME_LENGTH
        && composed(name) == name
}
