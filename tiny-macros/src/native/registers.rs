//! Chooses the cells that live in local variables while native code runs.
//!
//! LLVM cannot keep an array's elements in registers past an `MMOV`, which may reach any of them.
//! Locals it can. An `MMOV` that does reach a local is left to the interpreter, so the choice
//! here decides speed alone.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use proc_macro2::TokenStream;
use quote::quote;
use tiny_core::__private::Mnemonic;
use tiny_core::__private::asm::{Gather, Linked, Nest, Op, Stores};

use super::blocks::Block;
use super::locals::{Locals, buffer_of};

const MOST_REGISTERS: usize = 24;
/// A longer gap between two registers may hold an array.
const LONGEST_GUARDED_GAP: u32 = 4;

#[derive(Default)]
pub(super) struct Cells {
    /// For a `call`, which needs none of the other fields.
    pub(super) locals: Option<Locals>,
    pub(super) registers: BTreeSet<u32>,
    /// The addresses that a computed access leaves to the interpreter. They cover the registers,
    /// in as few ranges as keep clear of what pointers seem to be aimed at.
    pub(super) guarded: Vec<RangeInclusive<u32>>,
    /// The `MMOV` pointers that the program only ever sets to one literal, and that address.
    pub(super) fixed_pointers: BTreeMap<u32, u32>,
    /// The highest address that is used without a check.
    pub(super) highest: Option<u32>,
    /// Whether its words can address more cells than an array would hold.
    pub(super) may_be_paged: bool,
}

impl Cells {
    /// Whether `cells` has all that are used without a check.
    pub(super) fn fit(&self) -> TokenStream {
        self.highest.map_or(
            quote!(true),
            |highest| quote!(usize::try_from(#highest).is_ok_and(|highest| highest < cells.len())),
        )
    }

    pub(super) fn plan(linked: &Linked, blocks: &[Block], nest: &Nest) -> Self {
        let instructions = || blocks.iter().flat_map(|block| &block.instructions);
        let pointers = instructions()
            .filter(|instruction| is_mmov(instruction))
            .flat_map(|mmov| &mmov.operands);
        let stores = Stores::by(linked, &mut instructions().map(|instruction| instruction.offset));

        let mut fixed_pointers = BTreeMap::new();
        let mut pointed_at = BTreeSet::new();
        for pointer in pointers.filter_map(|pointer| pointer.known_cell()) {
            let Some(stored) = stores.of(&u64::from(pointer).into()) else { continue };
            let addresses: BTreeSet<u32> = stored
                .literals
                .iter()
                .filter_map(|&offset| linked.words[offset].to::<u32>())
                .gather();
            match addresses.first() {
                Some(&only) if addresses.len() == 1 && !stored.is_computed => {
                    fixed_pointers.insert(pointer, only);
                }
                _ => pointed_at.extend(addresses),
            }
        }

        let mut cells = Self {
            fixed_pointers,
            may_be_paged: linked.word_size.bytes() == Some(4),
            ..Self::default()
        };
        cells.highest = instructions().flat_map(|instruction| cells.named_by(instruction)).max();

        // A cell named by a Rust value could be any of them, every time.
        if linked.rust.cells.is_empty() {
            let in_buffer = |cell: u32| {
                linked
                    .placed_cells
                    .iter()
                    .any(|placed| placed.end - placed.start > 1 && placed.contains(&cell.into()))
            };
            let has_mmov = instructions().any(is_mmov);
            let candidates = cells.by_heat(blocks, nest, has_mmov).into_iter();
            let safe = candidates
                .filter(|&cell| !(has_mmov && (pointed_at.contains(&cell) || in_buffer(cell))));
            let indexed: Vec<_> =
                instructions().filter_map(|instruction| buffer_of(linked, instruction)).collect();
            let safe = safe.filter(|cell| !indexed.iter().any(|buffer| buffer.contains(cell)));
            cells.registers.extend(safe.take(MOST_REGISTERS));
            for &register in &cells.registers {
                let is_clear = |last: &mut RangeInclusive<u32>| {
                    register - last.end() <= LONGEST_GUARDED_GAP
                        && !(*last.end()..register)
                            .any(|cell| pointed_at.contains(&cell) || in_buffer(cell))
                };
                let start = cells.guarded.pop_if(is_clear).map_or(register, |last| *last.start());
                cells.guarded.push(start..=register);
            }
        }
        cells
    }

    fn named_by(&self, instruction: &Op) -> Vec<u32> {
        let named = instruction.operands.iter().filter_map(|operand| operand.known_cell());
        if !is_mmov(instruction) {
            return named.collect();
        }
        let through =
            named.clone().filter_map(|pointer| self.fixed_pointers.get(&pointer).copied());
        named.chain(through).collect()
    }

    /// The cells used in loops, those of the deepest first. Beside `MMOV`, only innermost loops
    /// and those with an `MMOV` count: a cell that outer code peeks at may well be in an array.
    fn by_heat(&self, blocks: &[Block], nest: &Nest, has_mmov: bool) -> Vec<u32> {
        let outer = nest.outer_headers();
        let moving = blocks
            .iter()
            .zip(&nest.around)
            .filter(|(block, _)| block.instructions.iter().any(is_mmov));
        let moving: Vec<_> = moving.filter_map(|(_, around)| around.last().copied()).collect();

        let mut heat = BTreeMap::<u32, u64>::new();
        for (block, around) in blocks.iter().zip(&nest.around) {
            if around.last().is_some_and(|header| {
                !has_mmov || !outer.contains(header) || moving.contains(header)
            }) {
                for cell in
                    block.instructions.iter().flat_map(|instruction| self.named_by(instruction))
                {
                    *heat.entry(cell).or_default() += 8u64.pow(around.len().min(12) as u32);
                }
            }
        }
        let mut cells: Vec<_> = heat.keys().copied().collect();
        cells.sort_by_key(|cell| Reverse(heat[cell]));
        cells
    }
}

fn is_mmov(instruction: &Op) -> bool {
    instruction.mnemonic == Mnemonic::Mmov
}
