//! The cells of a native `call` as local variables, and arrays for the buffers that it indexes.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use tiny_core::__private::Effect;
use tiny_core::__private::asm::{Array, Linked, Op};
use tiny_core::WordSize;

/// Where a `call` keeps its cells. No cell is in two places.
pub(crate) struct Locals {
    pub(crate) variables: BTreeSet<u32>,
    /// The cells of each array, in order. Buffers that overlap share one.
    pub(crate) arrays: Vec<RangeInclusive<u32>>,
    /// The type of the variables, which the code calls `Value`. Where nothing wraps, it may be wider
    /// than the word. That spares cutting each result down to the word, in a processor's register.
    pub(crate) value_type: TokenStream,
}

pub(crate) fn register(address: u32) -> Ident {
    format_ident!("cell_{address}")
}

pub(crate) fn array_name(cells: &RangeInclusive<u32>) -> Ident {
    format_ident!("buffer_{}", cells.start())
}

/// The cells of the buffer that an instruction indexes, if their addresses are known.
pub(super) fn buffer_of(linked: &Linked, instruction: &Op) -> Option<RangeInclusive<u32>> {
    let (first, last) = linked.buffer_at(instruction.offset)?.into_inner();
    Some(first.try_into().ok()?..=last.try_into().ok()?)
}

impl Locals {
    /// `None` if some instruction could reach any cell, so that all must be in one array.
    pub(super) fn plan<'a>(
        linked: &Linked,
        instructions: impl Iterator<Item = &'a Op>,
    ) -> Option<Self> {
        let mut variables = BTreeSet::new();
        let mut arrays = Vec::new();
        for instruction in instructions {
            if instruction.mnemonic.effect() == Effect::MoveIndirect {
                return None;
            }
            for operand in instruction.operands.iter().filter(|operand| operand.is_cell()) {
                variables.insert(operand.known_cell()?);
            }
            if let Some(Array::Buffer { .. }) = linked.array_at(instruction.offset) {
                // Only a descriptor that was written by hand reaches beyond the cells in use.
                let fits =
                    |buffer: &RangeInclusive<u32>| u64::from(*buffer.end()) < linked.cells_used();
                arrays.push(buffer_of(linked, instruction).filter(fits)?);
            }
        }
        arrays.sort_by_key(|cells| *cells.start());
        arrays.dedup_by(|next, joined| {
            let overlaps = next.start() <= joined.end();
            if overlaps {
                *joined = *joined.start()..=*joined.end().max(next.end());
            }
            overlaps
        });
        variables.retain(|cell| !arrays.iter().any(|array| array.contains(cell)));
        let value_type = match linked.word_size {
            WordSize::U8 | WordSize::U16 if linked.never_wraps() => quote!(usize),
            WordSize::I16 if linked.never_wraps() => quote!(isize),
            _ => quote!(Word),
        };
        Some(Self { variables, arrays, value_type })
    }

    /// The array that holds a cell, and the cell's index in it.
    pub(super) fn element(&self, address: u32) -> Option<(Ident, usize)> {
        let array = self.arrays.iter().find(|array| array.contains(&address))?;
        Some((array_name(array), (address - array.start()) as usize))
    }

    /// Where a cell is, unless the code never uses it.
    pub(crate) fn place(&self, address: u32) -> Option<TokenStream> {
        let variable =
            || self.variables.contains(&address).then(|| register(address).into_token_stream());
        self.element(address).map(|(array, index)| quote!(#array[#index])).or_else(variable)
    }
}
