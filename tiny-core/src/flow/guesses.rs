//! Where an indirect jump is likely meant to land, for when that cannot be worked out.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use super::decoded::Decoded;
use crate::ir::linked::Role;
use crate::machine::isa::{Mnemonic, OperandKind};
use crate::machine::{Instruction, Word};

/// The most places that are guessed with nothing to tie them to the jump.
const MOST_BLIND_GUESSES: usize = 64;

/// What the instructions store in one cell.
#[derive(Default)]
struct Stores {
    literals: BTreeSet<usize>,
    /// The labels that go into its value in any way.
    labels: BTreeSet<usize>,
    is_computed: bool,
}

pub(super) struct Guesses<'a, W> {
    decoded: &'a Decoded<'a, W>,
    stores: BTreeMap<&'a W, Stores>,
    /// Offsets after a `JMP`, and then labels.
    blind: Vec<usize>,
}

impl<'a, W: Word> Guesses<'a, W> {
    pub(super) fn new(decoded: &'a Decoded<'a, W>) -> Self {
        let mut stores = BTreeMap::<_, Stores>::new();
        let (mut after_jumps, mut labels) = (Vec::new(), Vec::new());
        for (offset, instruction) in decoded.instructions() {
            let is_label = |&at: &usize| decoded.linked.roles[at] == Role::LabelOperand;
            let next = offset + instruction.size();
            let named = (offset + 1..next).filter(is_label).map(|at| decoded.code[at].index());
            labels.extend(named.clone());
            after_jumps.extend((instruction.mnemonic == Mnemonic::Jmp).then_some(next));
            if instruction.mnemonic.writes_first_operand() {
                let stores = stores.entry(&instruction.operands[0]).or_default();
                stores.labels.extend(named);
                match (instruction.mnemonic, instruction.kinds, instruction.operands) {
                    (Mnemonic::Mov, [_, OperandKind::Literal], [_, value])
                        if !decoded.is_rust(offset + 2) =>
                    {
                        stores.literals.insert(value.index());
                    }
                    _ => stores.is_computed = true,
                }
            }
        }
        let mut seen = BTreeSet::new();
        let blind = after_jumps
            .into_iter()
            .chain(labels)
            .filter(|&at| can_land(decoded, at) && seen.insert(at));
        Self { decoded, stores, blind: blind.take(MOST_BLIND_GUESSES).collect() }
    }

    /// The literals that are stored in the cell. If it is computed too, or there is none, a jump
    /// that is `lost` gets the tables that start at its labels, and the blind guesses.
    pub(super) fn of(&self, cell: Option<&W>, is_lost: bool) -> BTreeSet<usize> {
        let stores = cell.and_then(|cell| self.stores.get(cell));
        let mut guesses = stores.map(|stores| stores.literals.clone()).unwrap_or_default();
        if is_lost && stores.is_none_or(|stores| stores.is_computed) {
            let mut tables = BTreeSet::new();
            for &label in stores.iter().flat_map(|stores| stores.labels.union(&stores.literals)) {
                let mut row = label;
                while tables.insert(row)
                    && let Ok(jump) = Instruction::decode(&self.decoded.code, row)
                    && jump.mnemonic == Mnemonic::Jmp
                {
                    row += jump.size();
                }
            }
            guesses.extend(tables.iter().chain(&self.blind));
        }
        guesses.retain(|&offset| can_land(self.decoded, offset));
        guesses
    }
}

/// `u8` code may be longer than a cell can count.
fn can_land<W: Word>(decoded: &Decoded<'_, W>, offset: usize) -> bool {
    decoded.can_start(offset)
        && decoded.largest.as_ref().is_none_or(|largest| offset <= largest.index())
}
