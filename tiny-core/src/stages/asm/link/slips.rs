//! Warns of addresses that are valid, but probably mean something other than their author thinks.

use alloc::collections::BTreeSet;
use alloc::format;

use super::linker::Linker;
use super::names::{DefinitionId, Meaning};
use crate::collect::Gather;
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::source::Origin;
use crate::stages::asm::syntax::{
    Atom, BodyId, ClauseKind, Operand, Postfix, Selection, StatementKind, Sum, Term,
};

impl Linker<'_> {
    /// The cell that a term names without `&`.
    fn bare_cell(&self, scope: BodyId, term: &Term) -> Option<DefinitionId> {
        let (Atom::Name(name) | Atom::NameOrRust(name, _)) = &term.atom else { return None };
        let id = self.names.find(scope, name)?;
        matches!(self.names[id].meaning, Meaning::Cell { .. }).then_some(id)
    }

    /// In `[x] >= (MIN + 1)`, the right side is the cell at that address and no number.
    pub(super) fn warn_of_round_cells(&mut self) {
        let used_to_them = self.sources_with_round_cells();
        for clause in &self.syntax.clauses {
            let ClauseKind::Holds(pieces) = &clause.kind else { continue };
            for (piece, _) in pieces {
                let Postfix::Cell(_, cell) = piece else { continue };
                let names_cell =
                    cell.sum.terms().any(|term| self.bare_cell(clause.scope, term).is_some());
                if cell.is_round && !names_cell && !used_to_them.contains(&cell.span.origin) {
                    let message =
                        "these round brackets mean the cell at this address, not a number";
                    let help =
                        "remove them to compare with the number, or write `[…]` for the cell";
                    self.report.add(
                        Diagnostic::warning(Lint::RoundCell, cell.span, message).with_help(help),
                    );
                }
            }
        }
    }

    /// The sources that write a cell in round brackets somewhere other than in a claim.
    fn sources_with_round_cells(&self) -> BTreeSet<Origin> {
        let statements = self.syntax.bodies.iter().flat_map(|body| &body.statements);
        let in_code = statements.flat_map(|statement| match &statement.kind {
            StatementKind::Instruction(_, operands) => &operands[..],
            _ => &[],
        });
        let in_ports = self.syntax.clauses.iter().filter_map(|clause| match &clause.kind {
            ClauseKind::Port(port) => match &port.cells {
                Selection::One(cell) => Some(cell),
                Selection::Buffer(..) => None,
            },
            _ => None,
        });
        let round = in_code.chain(in_ports).filter(|operand: &&Operand| operand.is_round);
        round.map(|operand| operand.span.origin).gather()
    }

    /// `[table + i]` adds the address of `i`, and not what `i` holds. Returns whether it warned.
    pub(super) fn warn_of_cell_as_index(&mut self, scope: BodyId, address: &Sum) -> bool {
        let Some((index, id)) = self.cell_as_index(scope, address) else { return false };
        let name = self.names[id].name;
        let message = format!("this is the address of `{name}`, not what `{name}` holds");
        let help = format!(
            "to index a buffer, write `LOAD [a] buffer [{name}]` or `STORE buffer [{name}] [a]`; \
             if the address is meant, write `&{name}`"
        );
        self.report
            .add(Diagnostic::warning(Lint::CellAsIndex, index.span, message).with_help(help));
        true
    }

    /// A cell that stands in an address as an index would: beside the base that it is added to.
    fn cell_as_index<'s>(&self, scope: BodyId, sum: &'s Sum) -> Option<(&'s Term, DefinitionId)> {
        let is_buffer =
            |id| matches!(self.names[id].meaning, Meaning::Cell { length: Some(_), .. });
        let cells = || sum.terms().filter_map(|term| Some((term, self.bare_cell(scope, term)?)));
        let addresses = sum.terms().filter(|term| matches!(term.atom, Atom::AddressOf(_))).count();

        let mut single_cells = cells().filter(|&(_, id)| !is_buffer(id));
        if addresses + cells().count() > 1 {
            // The base is a buffer if there is one, and otherwise the cell that comes first.
            single_cells.last().or_else(|| cells().nth(1))
        } else {
            single_cells.find(|(term, _)| term.span != sum.first.span)
        }
    }
}
