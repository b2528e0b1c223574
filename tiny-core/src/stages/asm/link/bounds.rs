//! Warns of an address that is counted from a cell and lies outside it.

use alloc::format;
use alloc::vec::Vec;

use super::slips::cell_as_index;
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::Audience;
use crate::diagnostics::wording::counted;
use crate::ir::linked::Linked;
use crate::ir::rust_values::RustBound;
use crate::ir::value::{Unknown, Value};
use crate::machine::WordSize;
use crate::numbers::integer::Integer;
use crate::stages::asm::resolve::cells::Owner;
use crate::stages::asm::resolve::evaluator::Evaluator;
use crate::stages::asm::resolve::names::{DefinitionId, Meaning};
use crate::stages::asm::syntax::{Atom, Sum};

/// Makes the checks that it can, and keeps those that need a Rust value for the expansion.
#[derive(Default)]
pub(super) struct BoundsChecker {
    left_to_rustc: Vec<RustBound>,
}

impl BoundsChecker {
    /// Checks each `.cell` whose address has both a placed cell and a Rust value in it. The others
    /// are checked as they are placed.
    pub(super) fn check_declarations(&mut self, values: &mut Evaluator<'_>) {
        for id in values.names.ids() {
            let definition = &values.names[id];
            if let Meaning::Cell { address: Some(sum), .. } = definition.meaning
                && let Some(address) = definition.value().cloned()
                && let Some(&length) = values.cells.lengths.get(&id)
                && values.is_emitted(definition.scope)
                && address.awaits_cells()
                && address.rust_terms().next().is_some()
            {
                self.check(sum, &address, length, values);
            }
        }
    }

    /// `address` is the value of `sum`, and the first of `count` cells.
    pub(super) fn check(
        &mut self,
        sum: &Sum,
        address: &Value,
        count: u64,
        values: &mut Evaluator<'_>,
    ) {
        if address.data_labels == 1 {
            values.report.add(Diagnostic::data_as_cell(sum.span()));
        }
        if let Some(warning) = cell_as_index(sum, &values.names) {
            return values.report.add(warning);
        }
        let Some((id, index)) = counted_from(sum, address, values) else { return };
        let name = values.names[id].name;
        let length = values.cells.lengths[&id];
        let starts = length.saturating_sub(count - 1);
        let cells = counted(length, "cell");
        let message =
            format!("this is outside `{name}`, which has {cells}, so it may be another cell");
        match index.exact().map(Integer::to::<u64>) {
            Some(Some(index)) if index < starts => {}
            Some(_) => {
                let warning = Diagnostic::warning(Lint::OutOfBounds, sum.span(), message);
                let help = format!("give `{name}` more cells, or name the cell that is meant");
                values.report.add(warning.with_help(help));
            }
            None if index.awaits_cells() => {}
            None => self.left_to_rustc.push(RustBound { value: index, end: starts, message }),
        }
    }

    /// The checks that the expansion makes.
    pub(super) fn into_rust_bounds(mut self, values: &Evaluator<'_>) -> Vec<RustBound> {
        if values.report.allowed.contains(&Lint::OutOfBounds) {
            return Vec::new();
        }
        // The machine of a module grows to hold the cells that Rust values name, up to a limit.
        if values.word.size >= WordSize::I32 && values.report.audience == Audience::Module {
            let most = *Linked::MODULE_CELLS.end();
            let message = format!(
                "this is beyond the {most} cells of `vm()`, so the program needs `vm_with_memory`"
            );
            for (address, count) in &values.cells.named_by_rust {
                let end = most.saturating_sub(count - 1);
                self.left_to_rustc.push(RustBound {
                    value: address.clone(),
                    end,
                    message: message.clone(),
                });
            }
        }
        self.left_to_rustc
    }
}

/// The cell that an address is counted from, and the distance. A single cell whose address the source
/// chose does not count, since it may well be the base of an area.
fn counted_from(
    sum: &Sum,
    address: &Value,
    values: &Evaluator<'_>,
) -> Option<(DefinitionId, Value)> {
    if sum.rest.is_empty() && address.exact().is_some() {
        return None;
    }
    let mut named = sum.terms().filter_map(|term| match &term.atom {
        Atom::Name(name) | Atom::AddressOf(name) | Atom::NameOrRust(name, _) => {
            values.names.find(term.scope, name).filter(|id| values.cells.lengths.contains_key(id))
        }
        _ => None,
    });
    let id = match (named.next(), named.next(), address.unknowns.last()) {
        (Some(only), None, _) => only,
        // A constant holds the address.
        (None, _, Some(&(Unknown::Cell(request), 1))) => {
            let Owner::Declaration(id) = values.cells[request].owner else { return None };
            id
        }
        _ => return None,
    };
    if !values.names[id].is_buffer() && !address.awaits_cells() {
        return None;
    }
    Some((id, address.clone().add_multiple(-1, values.names[id].value()?)?))
}
