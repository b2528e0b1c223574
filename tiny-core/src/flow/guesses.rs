//! Where a jump through a cell is probably meant to land, for when the walk cannot work that out.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::decoded::Decoded;
use super::stores::Stores;
use crate::ir::linked::Role;
use crate::machine::isa::Mnemonic;
use crate::machine::{Instruction, Word};
use crate::numbers::integer::Integer;

/// The most places that are guessed with nothing to tie them to the jump.
const MOST_BLIND_GUESSES: usize = 64;

pub(super) struct Guesses<'a, W> {
    decoded: &'a Decoded<'a, W>,
    stores: Stores,
    /// Places that some computed jump may be meant for: those after a `JMP`, and then the labels.
    blind: Vec<usize>,
}

impl<'a, W: Word> Guesses<'a, W> {
    pub(super) fn new(decoded: &'a Decoded<'a, W>) -> Self {
        let mut after_jumps = Vec::new();
        let mut labels = Vec::new();
        for (offset, instruction) in decoded.instructions() {
            let is_label = |&at: &usize| decoded.linked.roles[at] == Role::LabelOperand;
            let next = offset + instruction.size();
            labels.extend((offset + 1..next).filter(is_label).map(|at| decoded.code[at].index()));
            if instruction.mnemonic == Mnemonic::Jmp {
                after_jumps.push(next);
            }
        }
        let mut seen = BTreeSet::new();
        let places = after_jumps.into_iter().chain(labels);
        let blind = places.filter(|&at| can_land(decoded, at) && seen.insert(at));
        let stores = Stores::by(decoded.linked, &mut decoded.instructions().map(|(at, _)| at));
        Self { decoded, stores, blind: blind.take(MOST_BLIND_GUESSES).collect() }
    }

    /// The likely targets of a jump through `cell`, or with `None` of a jump to a Rust value.
    ///
    /// They are the literals that are stored in the cell. If its value may be computed, and the walk
    /// `has_lost_track` of some jump, they also include each row of the jump tables at its labels,
    /// and the blind guesses.
    pub(super) fn of(&self, cell: Option<&W>, has_lost_track: bool) -> BTreeSet<usize> {
        let stored = cell.and_then(|cell| self.stores.of(&Integer::of_word(cell)));
        let value = |&offset: &usize| self.decoded.code[offset].index();
        let mut guesses = BTreeSet::new();
        guesses.extend(stored.iter().flat_map(|stored| &stored.literals).map(value));
        if has_lost_track && stored.is_none_or(|stored| stored.is_computed) {
            let starts =
                stored.iter().flat_map(|stored| stored.labels.iter().chain(&stored.literals));
            let mut rows = BTreeSet::new();
            for mut row in starts.map(value) {
                while rows.insert(row)
                    && let Ok(jump) = Instruction::decode(&self.decoded.code, row)
                    && jump.mnemonic == Mnemonic::Jmp
                {
                    row += jump.size();
                }
            }
            guesses.extend(rows.iter().chain(&self.blind));
        }
        guesses.retain(|&offset| can_land(self.decoded, offset));
        guesses
    }
}

/// Whether an instruction starts there, at an offset that a cell can hold.
fn can_land<W: Word>(decoded: &Decoded<'_, W>, offset: usize) -> bool {
    decoded.can_start(offset)
        && decoded.limits.as_ref().is_none_or(|(_, largest)| offset <= largest.index())
}
