//! From a program to its image.

use alloc::vec::Vec;

use super::assembler::Assembler;
use super::program::Program;
use crate::ir::contract::put;
use crate::ir::description::Description;
use crate::ir::linked::Linked;
use crate::machine::WordSize;
use crate::machine::image::frame::{CRC_BYTES, HEADER_BYTES, MAGIC, at, checksum};
use crate::machine::isa::{Mnemonic, Version};
use crate::numbers::integer::Integer;

impl Program {
    /// The program as an [`Image`](crate::Image), which is the same for the same source.
    ///
    /// Unbounded words have none. Nor has a contract that would pass the assembler's limits once it is
    /// spelled out, since no tool could read it back. That one still has a [compact](Self::compact_image) image.
    ///
    /// ```
    /// let program = tiny_core::asm::assemble(".cell n  .output [n]  MOV [n] 7  HALT")?;
    /// let bytes = program.image().expect("its words are bytes");
    /// assert_eq!(tiny_core::Image::parse(&bytes)?.max_steps(), Some(2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn image(&self) -> Option<Vec<u8>> {
        let linked = &self.linked;
        let version = linked.image_version();
        if version < Version::V3 {
            return framed(linked, version, body_with_records(linked)?);
        }
        let body = [body_with_digest(linked)?, description(linked)?].concat();
        let image = framed(linked, version, body)?;
        Assembler::new().read_image("image", &image).is_ok().then_some(image)
    }

    /// The smallest image of the program: one of version 3, without the description of its contract.
    ///
    /// A device loads it as it would the other, but tools cannot show its fields or prove it again.
    ///
    /// ```
    /// let program = tiny_core::asm::assemble(".word u32  .output answer  .set answer = 42  HALT")?;
    /// assert_eq!(program.image().map(|bytes| bytes.len()), Some(85));
    /// assert_eq!(program.compact_image().map(|bytes| bytes.len()), Some(46));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn compact_image(&self) -> Option<Vec<u8>> {
        framed(&self.linked, Version::V3, body_with_digest(&self.linked)?)
    }
}

/// What the header of a program's image says. No part of the API.
#[derive(Clone, Copy, Debug)]
pub struct Header {
    /// Of the format.
    pub version: u8,
    /// How many cells the program needs.
    pub cells: u64,
    /// Its worst case, if that is proved.
    pub steps: Option<u64>,
}

impl Header {
    /// `None` for unbounded words, which have no image.
    pub fn of(program: &Program) -> Option<Self> {
        let linked = &program.linked;
        Some(Self {
            version: linked.image_version() as u8,
            cells: u64::from(highest_cell(linked)?) + 1,
            steps: linked.max_steps(),
        })
    }
}

/// The body of versions 1 and 2.
fn body_with_records(linked: &Linked) -> Option<Vec<u8>> {
    let word = linked.word_size.bytes()?;
    let (mut body, order) = linked.signature();
    for field in order.iter().map(|&place| &linked.contract[place]) {
        put(&mut body, &field.address, word);
        put(&mut body, field.initial().unwrap_or(&Integer::ZERO), word);
    }
    linked.words.iter().for_each(|code| put(&mut body, code, word));
    Some(body)
}

/// What a device reads of version 3.
fn body_with_digest(linked: &Linked) -> Option<Vec<u8>> {
    let mut body = Vec::from(Description::of(linked).digest());
    for word in addresses(linked).into_iter().chain(&linked.words) {
        pack(&mut body, word, linked.word_size)?;
    }
    Some(body)
}

/// What tools read after that.
fn description(linked: &Linked) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    if !linked.contract.is_empty() {
        for place in linked.signature().1 {
            pack(
                &mut bytes,
                linked.contract[place].initial().unwrap_or(&Integer::ZERO),
                linked.word_size,
            )?;
        }
        bytes.extend(Description::of(linked).text().bytes());
    }
    Some(bytes)
}

/// Of the fields, in the order of their names.
fn addresses(linked: &Linked) -> Vec<&Integer> {
    match &linked.opaque_contract {
        Some(opaque) => opaque.addresses.iter().collect(),
        None => {
            linked.signature().1.into_iter().map(|place| &linked.contract[place].address).collect()
        }
    }
}

/// Appends a word in as few bytes as version 3 allows.
fn pack(bytes: &mut Vec<u8>, word: &Integer, size: WordSize) -> Option<()> {
    let value: i64 = word.to()?;
    if size.bytes()? == 1 {
        bytes.push(value as u8);
        return Some(());
    }
    let mut rest = if size.is_signed() { value << 1 ^ value >> 63 } else { value }.cast_unsigned();
    while rest >= 0x80 {
        bytes.push(rest as u8 | 0x80);
        rest >>= 7;
    }
    bytes.push(rest as u8);
    Some(())
}

/// A body with its header and its CRC.
fn framed(linked: &Linked, version: Version, body: Vec<u8>) -> Option<Vec<u8>> {
    let mut bytes = alloc::vec![0; HEADER_BYTES];
    let mut set =
        |offset: usize, value: &[u8]| bytes[offset..][..value.len()].copy_from_slice(value);
    let long = |number: usize| Some(u32::try_from(number).ok()?.to_le_bytes());
    set(at::MAGIC, &MAGIC);
    set(at::VERSION, &[version as u8]);
    set(at::WORD_BYTES, &[linked.word_size.bytes()?.try_into().ok()?]);
    set(at::FIELDS, &[addresses(linked).len().try_into().ok()?]);
    set(at::IS_SIGNED, &[linked.word_size.is_signed().into()]);
    set(at::LENGTH, &long(HEADER_BYTES + body.len() + CRC_BYTES)?);
    set(at::HIGHEST_CELL, &highest_cell(linked)?.to_le_bytes());
    set(at::MAX_STEPS, &linked.max_steps().unwrap_or(0).to_le_bytes());
    set(at::CODE_WORDS, &long(linked.words.len())?);
    bytes.extend(body);
    bytes.extend(checksum(&bytes).to_le_bytes());
    Some(bytes)
}

/// `u32::MAX` stands for any higher address too.
fn highest_cell(linked: &Linked) -> Option<u32> {
    let known = linked.cells_used().saturating_sub(1);
    let largest = linked.word_size.largest()?;
    let highest = match (linked.may_run(&[Mnemonic::Mmov]), linked.max_steps()) {
        (false, _) => known,
        (true, None) => largest,
        // Without a contract, the proof does not look below the cells that any machine has.
        (true, Some(_)) if addresses(linked).is_empty() => {
            known.max(Linked::MODULE_CELLS.start() - 1)
        }
        (true, Some(_)) => known,
    };
    Some(u32::try_from(highest).unwrap_or(u32::MAX))
}
