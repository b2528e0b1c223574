//! Warns of addresses that are valid, but probably mean something other than their author thinks.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::vec::Vec;

use crate::collect::Gather;
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::Report;
use crate::diagnostics::source::Origin;
use crate::diagnostics::wording::brief;
use crate::ir::claims::Claims;
use crate::ir::value::Value;
use crate::machine::isa::OperandKind;
use crate::stages::asm::resolve::names::Names;
use crate::stages::asm::syntax::{
    Atom, ClauseKind, ExpressionKind, Name, Operand, Selection, Sum, Syntax,
};

fn names_cell(sum: &Sum, names: &Names<'_>) -> bool {
    sum.terms().any(|term| names.bare_cell(term).is_some())
}

/// In `[x] >= (MIN + 1)`, the right side is the cell at that address, and not a number.
pub(super) fn warn_of_round_cells(syntax: &Syntax, names: &Names<'_>, report: &mut Report) {
    let used_to_them = sources_with_round_cells(syntax);
    for clause in &syntax.clauses {
        let ClauseKind::Holds(claim, _) = &clause.kind else { continue };
        claim.walk(&mut |part| {
            if let ExpressionKind::Cell(cell) = &part.kind
                && cell.is_round
                && !names_cell(&cell.sum, names)
                && !used_to_them.contains(&cell.span.origin)
            {
                let message = "these round brackets mean the cell at this address, not a number";
                let help = "remove them to compare with the number, or write `[…]` for the cell";
                report
                    .add(Diagnostic::warning(Lint::RoundCell, cell.span, message).with_help(help));
            }
        });
    }
}

/// The sources that write a cell in round brackets somewhere other than in a claim.
fn sources_with_round_cells(syntax: &Syntax) -> BTreeSet<Origin> {
    let in_ports = syntax.ports().filter_map(|(port, _)| match &port.cells {
        Selection::One(cell) => Some(cell),
        Selection::Buffer(..) => None,
    });
    let round = syntax.operands().chain(in_ports).filter(|operand| operand.is_round);
    round.map(|operand| operand.span.origin).gather()
}

/// The warning for `[table + i]`, which adds the address of `i` and not what `i` holds.
pub(super) fn cell_as_index(address: &Sum, names: &Names<'_>) -> Option<Diagnostic> {
    let cells = || address.terms().filter_map(|term| Some((term, names.bare_cell(term)?)));
    let addresses = address.terms().filter(|term| matches!(term.atom, Atom::AddressOf(_))).count();
    let mut single_cells = cells().filter(|&(_, id)| !names[id].is_buffer());
    let (index, id) = if addresses + cells().count() > 1 {
        // The base is a buffer if there is one, and otherwise the cell that comes first.
        single_cells.last().or_else(|| cells().nth(1))?
    } else {
        single_cells.find(|(term, _)| term.span != address.first.span)?
    };
    let name = names[id].name;
    let message = format!("this is the address of `{name}`, not what `{name}` holds");
    let help = format!(
        "to index a buffer, write `LOAD [a] buffer [{name}]` or `STORE buffer [{name}] [a]`; \
         if the address is meant, write `&{name}`"
    );
    Some(Diagnostic::warning(Lint::CellAsIndex, index.span, message).with_help(help))
}

/// Finds `LOAD [a] t[2]`, whose index is what cell 2 holds. That is right only in a program that
/// keeps its index in cell 2, and so it is a slip if nothing sets that cell by its number.
#[derive(Default)]
pub(super) struct NumberedIndexes {
    stores: BTreeSet<Value>,
    indexes: Vec<(Value, Diagnostic)>,
}

impl NumberedIndexes {
    pub(super) fn note_store(&mut self, cell: &Operand, address: &Value, names: &Names<'_>) {
        if is_numbered(&cell.sum, address, names) {
            self.stores.insert(address.as_written());
        }
    }

    /// `kind` says whether the `array` is a table or a buffer.
    pub(super) fn note_index(
        &mut self,
        array: &Name,
        kind: OperandKind,
        index: &Operand,
        address: &Value,
        names: &Names<'_>,
    ) {
        if !is_numbered(&index.sum, address, names) {
            return;
        }
        let array = &array.text;
        let is_plain = address.exact().is_some() && !names_cell(&index.sum, names);
        let (message, element) = if is_plain {
            let number = brief(&address.known);
            (format!("this index is what cell {number} holds, and not {number}"), number)
        } else {
            ("this index is what the cell at this address holds".into(), "…".into())
        };
        let help = if kind == OperandKind::Buffer && is_plain {
            format!(
                "element {element} is the cell `[{array} + {element}]`; a formula can say `.set a = {array}[{element}]`"
            )
        } else {
            format!(
                "for element {element}, write `.set a = {array}[{element}]`, or set a cell first: `MOV [i] {element}`, and then `{array} [i]`"
            )
        };
        let warning = Diagnostic::warning(Lint::NumberAsIndex, index.span, message).with_help(help);
        self.indexes.push((address.as_written(), warning));
    }

    pub(super) fn warn(mut self, claims: &Claims, report: &mut Report) {
        if self.indexes.is_empty() {
            return;
        }
        self.stores.extend(claims.inputs.iter().map(|input| Value::of(input.address.clone())));
        for (address, warning) in self.indexes {
            if !self.stores.contains(&address) {
                report.add(warning);
            }
        }
    }
}

/// Whether an address is neither a cell's name nor an element of a buffer. An address that is counted
/// from a placed cell has the check of its bounds instead.
fn is_numbered(sum: &Sum, address: &Value, names: &Names<'_>) -> bool {
    let is_own_name = sum.terms().any(|term| match names.bare_cell(term) {
        Some(id) => sum.rest.is_empty() || names[id].is_buffer(),
        None => matches!(term.atom, Atom::AddressOf(_)),
    });
    !is_own_name && !address.awaits_cells()
}
