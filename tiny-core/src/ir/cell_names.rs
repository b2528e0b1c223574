//! From an address back to the name of its cell.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::diagnostics::wording::brief;
use crate::numbers::integer::Integer;

#[derive(Clone, Debug)]
pub(crate) struct NamedCell {
    pub(crate) name: String,
    /// Of its first cell.
    pub(crate) address: Integer,
    pub(crate) length: u64,
    /// Whether the source takes its address, or chose it.
    pub(crate) may_be_pointed_at: bool,
}

impl NamedCell {
    /// Which of its cells an address is.
    pub(crate) fn index_of(&self, address: &Integer) -> Option<u64> {
        address.add_multiple(-1, &self.address)?.to().filter(|&index| index < self.length)
    }
}

/// The named cells of a program.
#[derive(Clone, Debug, Default)]
pub struct CellNames {
    /// By address.
    cells: Vec<NamedCell>,
    /// For each of them: which of those up to it reaches furthest.
    furthest: Vec<usize>,
    /// The addresses at which statements keep values of their own, lowest first.
    hidden: Vec<u64>,
}

impl CellNames {
    pub(crate) fn new(mut cells: Vec<NamedCell>, hidden: Vec<u64>) -> Self {
        // Of two names for one address, the one declared first ends up last, and is found.
        cells.reverse();
        cells.sort_by(|a, b| a.address.cmp(&b.address));
        let end = |place: usize| cells[place].address.add_multiple(1, &cells[place].length.into());
        let furthest = (0..cells.len()).scan(0, |best, place| {
            *best = if end(place) >= end(*best) { place } else { *best };
            Some(*best)
        });
        Self { furthest: furthest.collect(), cells, hidden }
    }

    /// Whether a cell is one that the assembler added for statements.
    pub fn is_hidden(&self, address: &Integer) -> bool {
        address.to().is_some_and(|address| self.hidden.binary_search(&address).is_ok())
    }

    /// A cell or buffer that holds an address, and the index in it.
    pub(crate) fn find(&self, address: &Integer) -> Option<(&NamedCell, u64)> {
        let nearest = self.cells.partition_point(|cell| cell.address <= *address).checked_sub(1)?;
        let mut candidates =
            [nearest, self.furthest[nearest]].into_iter().map(|place| &self.cells[place]);
        candidates.find_map(|cell| Some((cell, cell.index_of(address)?)))
    }

    /// `[name]`, `[name + 2]` or `[7]`.
    pub fn spell(&self, address: &Integer) -> String {
        match self.find(address) {
            Some((cell, 0)) => format!("[{}]", cell.name),
            Some((cell, index)) => format!("[{} + {index}]", cell.name),
            None => format!("[{}]", brief(address)),
        }
    }
}
