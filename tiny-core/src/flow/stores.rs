//! What the instructions store in each cell that they name.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use crate::ir::linked::{Array, Linked, Role};
use crate::machine::isa::{Mnemonic, OperandKind};
use crate::numbers::integer::Integer;

/// Keeps the work linear where many instructions read one long table.
const MOST_TABLE_LABELS: usize = 256;

/// What is stored in one cell, anywhere in the code.
#[derive(Clone, Debug, Default)]
pub struct Stored {
    /// The offset of each literal that a `MOV` puts there.
    pub literals: Vec<usize>,
    /// The offset of each operand with a label in it that goes into the cell in any way, and of
    /// the values of each table that is loaded into it.
    pub(crate) labels: Vec<usize>,
    /// Whether it ever gets anything but one of the `literals`.
    pub is_computed: bool,
}

/// Each cell that some instruction writes by name. A store through `MMOV` or `STORE` is not among them.
#[derive(Debug)]
pub struct Stores(BTreeMap<Integer, Stored>);

impl Stores {
    /// Looks at the instructions that start at these offsets.
    pub fn by(linked: &Linked, offsets: &mut dyn Iterator<Item = usize>) -> Self {
        let is_known = |offset: usize| !linked.rust.words.contains_key(&offset);
        let mut cells = BTreeMap::<_, Stored>::new();
        for offset in offsets {
            let Some(instruction) = linked.instruction_at(offset) else { continue };
            if !instruction.mnemonic.writes_first_operand() || !is_known(offset + 1) {
                continue;
            }
            let stored = cells.entry(instruction.operands[0].clone()).or_default();
            let operands = offset + 1..offset + instruction.size();
            stored.labels.extend(operands.filter(|&at| linked.roles[at] == Role::LabelOperand));
            match (instruction.mnemonic, instruction.kinds) {
                (Mnemonic::Mov, [_, OperandKind::Literal]) if is_known(offset + 2) => {
                    stored.literals.push(offset + 2);
                }
                (Mnemonic::Load, _) => {
                    // A table of labels is a jump table.
                    if let Some(Array::Table(values)) = linked.array_at(offset) {
                        stored.labels.extend(values.take(MOST_TABLE_LABELS));
                    }
                    stored.is_computed = true;
                }
                _ => stored.is_computed = true,
            }
        }
        Self(cells)
    }

    /// `None` if nothing is stored there.
    pub fn of(&self, address: &Integer) -> Option<&Stored> {
        self.0.get(address)
    }
}
