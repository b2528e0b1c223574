//! Warns where the label of some `.data` ends up as a pointer of `MMOV`, which reads only cells.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::report::Report;
use crate::flow::Decoded;
use crate::machine::Word;
use crate::machine::isa::Mnemonic;

pub(super) fn warn<W: Word>(decoded: &Decoded<'_, W>, report: &mut Report) {
    let linked = decoded.linked;
    if linked.data_offsets.is_empty() {
        return;
    }
    // For each cell, the cells that are copied or added into it.
    let mut sources = BTreeMap::<&W, Vec<&W>>::new();
    let mut pointers = Vec::new();
    let mut jump_cells = Vec::new();
    let mut labels = Vec::new();
    for (offset, instruction) in decoded.written() {
        jump_cells.extend(instruction.jump_cell());
        let mut cells = instruction.cells();
        match (instruction.mnemonic, cells.next(), cells.next()) {
            (Mnemonic::Mmov, to, from) => pointers.extend([to, from].into_iter().flatten()),
            (Mnemonic::Mov | Mnemonic::Add, Some(to), Some(from)) => {
                sources.entry(to).or_default().push(from);
            }
            (Mnemonic::Mov | Mnemonic::Add, Some(to), None)
                if linked.data_offsets.binary_search(&(offset + 2)).is_ok() =>
            {
                labels.push((to, offset + 2));
            }
            _ => {}
        }
    }
    let pointers = feeding(pointers, &sources);
    let targets = feeding(jump_cells, &sources);
    for (cell, offset) in labels {
        // Data may be code, and one spare cell may serve both a jump and a pointer.
        if pointers.contains(cell) && !targets.contains(cell) {
            report.add(Diagnostic::data_as_cell(linked.spans[offset]));
        }
    }
}

/// Some cells, and all whose values can flow into them.
fn feeding<'a, W: Ord>(
    mut pending: Vec<&'a W>,
    sources: &BTreeMap<&'a W, Vec<&'a W>>,
) -> BTreeSet<&'a W> {
    let mut found = BTreeSet::new();
    while let Some(cell) = pending.pop() {
        if found.insert(cell) {
            pending.extend(sources.get(cell).into_iter().flatten());
        }
    }
    found
}
