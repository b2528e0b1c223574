//! Warns of an address that is counted from a cell and lies outside it.

use alloc::format;

use super::cells::Owner;
use super::linker::Linker;
use super::names::{DefinitionId, Meaning};
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::Audience;
use crate::diagnostics::wording::counted;
use crate::ir::linked::Linked;
use crate::ir::rust_values::RustBound;
use crate::ir::value::{Unknown, Value};
use crate::machine::WordSize;
use crate::numbers::integer::Integer;
use crate::stages::asm::syntax::{Atom, BodyId, Sum};

impl Linker<'_> {
    /// `address` is the value of `sum`, and the first of `count` cells.
    pub(super) fn check_bounds(
        &mut self,
        scope: BodyId,
        sum: &Sum,
        address: &Value,
        count: u64,
    ) -> Option<()> {
        if address.data_labels == 1 {
            self.report.add(Diagnostic::data_as_cell(sum.span()));
        }
        if self.warn_of_cell_as_index(scope, sum) {
            return None;
        }
        let id = self.counted_from(scope, sum, address)?;
        let (name, &length) = (self.names[id].name, self.cells.lengths.get(&id)?);
        let index = address.clone().add_multiple(-1, self.names[id].value()?)?;
        let (starts, cells) = (length.saturating_sub(count - 1), counted(length, "cell"));
        let message =
            format!("this is outside `{name}`, which has {cells}, so it may be another cell");
        match index.exact().map(Integer::to::<u64>) {
            Some(Some(index)) if index < starts => {}
            Some(_) => {
                let warning = Diagnostic::warning(Lint::OutOfBounds, sum.span(), message);
                self.report.add(warning.with_help(format!(
                    "give `{name}` more cells, or name the cell that is meant"
                )));
            }
            None if index.awaits_cells() || self.report.allowed.contains(&Lint::OutOfBounds) => {}
            None => self.linked.rust.bounds.push(RustBound { value: index, end: starts, message }),
        }
        Some(())
    }

    /// The machine of a module grows to hold the cells that Rust values name, up to a limit.
    pub(super) fn check_within_module(&mut self, address: &Value, count: u64) {
        let most = *Linked::MODULE_CELLS.end();
        let is_wide = self.linked.word_size >= WordSize::I32;
        if is_wide
            && self.report.audience == Audience::Module
            && !self.report.allowed.contains(&Lint::OutOfBounds)
        {
            let message = format!(
                "this is beyond the {most} cells of `vm()`, so the program needs `vm_with_memory`"
            );
            self.linked.rust.bounds.push(RustBound {
                value: address.clone(),
                end: most.saturating_sub(count - 1),
                message,
            });
        }
    }

    /// The cell that an address is counted from, unless that is only a base which the source chose.
    fn counted_from(&self, scope: BodyId, sum: &Sum, address: &Value) -> Option<DefinitionId> {
        if sum.rest.is_empty() && address.exact().is_some() {
            return None;
        }
        let mut named = sum.terms().filter_map(|term| match &term.atom {
            Atom::Name(name) | Atom::AddressOf(name) | Atom::NameOrRust(name, _) => {
                self.names.find(scope, name).filter(|id| self.cells.lengths.contains_key(id))
            }
            _ => None,
        });
        let id = match (named.next(), named.next(), address.unknowns.last()) {
            (Some(only), None, _) => only,
            // A constant holds the address.
            (None, _, Some(&(Unknown::Cell(place), 1))) => match self.cells.queue[place].owner {
                Owner::Declaration(id) => id,
                Owner::Subroutine(_) => return None,
            },
            _ => return None,
        };
        let is_buffer = matches!(self.names[id].meaning, Meaning::Cell { length: Some(_), .. });
        (is_buffer || address.awaits_cells()).then_some(id)
    }
}
