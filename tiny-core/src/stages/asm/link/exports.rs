//! What becomes of names at the end: they are exported, or found unused.

use alloc::format;
use alloc::vec::Vec;

use super::layout::Layout;
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::{Audience, Report};
use crate::diagnostics::source::Origin;
use crate::ir::cell_names::{CellNames, NamedCell};
use crate::ir::contract::Enum;
use crate::ir::linked::{Subroutine, Symbol, SymbolKind};
use crate::stages::asm::resolve::cells::{Cells, Owner};
use crate::stages::asm::resolve::evaluator::Evaluator;
use crate::stages::asm::resolve::names::{Definition, Meaning, Names};
use crate::stages::asm::syntax::{ScopeId, Syntax};

/// The global names.
pub(super) fn symbols(syntax: &Syntax, values: &mut Evaluator<'_>, layout: &Layout) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    for id in values.names.ids() {
        let Definition { name, span, scope, meaning, .. } = values.names[id];
        let kind = match meaning {
            _ if scope != ScopeId::GLOBAL => continue,
            Meaning::Subroutine(body) if !layout.is_emitted(body) => continue,
            Meaning::Table(_) | Meaning::Enum(_) => continue,
            Meaning::Label | Meaning::Subroutine(_) => SymbolKind::Label,
            Meaning::Constant(_) => SymbolKind::Constant,
            Meaning::Cell { .. } => SymbolKind::Cell,
        };
        let value = values.names[id].value().cloned().and_then(|value| values.settle(&value, span));
        let doc = values.names.doc(id).into();
        symbols.push(Symbol { name: (**name).into(), span, kind, value, doc });
    }
    // A broken statement may have meant to define any of its names, as anything.
    for (name, &span) in &syntax.excused {
        for kind in [SymbolKind::Cell, SymbolKind::Label, SymbolKind::Constant] {
            symbols.push(Symbol { name: (**name).into(), span, kind, value: None, doc: "".into() });
        }
    }
    symbols
}

/// Every label and subroutine, by offset. A subroutine comes before its first label.
#[cfg(feature = "asm")]
pub(super) fn labels(
    values: &Evaluator<'_>,
    layout: &Layout,
) -> Vec<(usize, alloc::string::String)> {
    let is_code = |definition: &&Definition<'_>| match definition.meaning {
        Meaning::Label => values.is_emitted(definition.scope),
        Meaning::Subroutine(body) => layout.is_emitted(body),
        _ => false,
    };
    let mut definitions: Vec<_> = values.names.all().filter(is_code).collect();
    definitions.sort_by_key(|label| matches!(label.meaning, Meaning::Label));
    let placed = |label: &Definition<'_>| Some((label.value()?.known.to()?, (**label.name).into()));
    let mut labels: Vec<_> = definitions.into_iter().filter_map(placed).collect();
    labels.sort_by_key(|label| label.0);
    labels
}

pub(super) fn cell_names(values: &Evaluator<'_>) -> CellNames {
    let named = values.cells.lengths.iter().filter_map(|(&id, &length)| {
        let Definition { name, scope, meaning, has_address_taken, .. } = values.names[id];
        if !values.is_emitted(scope) {
            return None;
        }
        let address = values.cells.settle(values.names[id].value()?).ok()?;
        let is_fixed = matches!(meaning, Meaning::Cell { address: Some(_), .. });
        Some(NamedCell {
            name: (**name).into(),
            address: address.exact()?.clone(),
            length,
            may_be_pointed_at: has_address_taken || is_fixed,
        })
    });
    CellNames::new(named.collect(), values.cells.hidden_addresses())
}

/// The global enums.
pub(super) fn enums(names: &Names<'_>) -> Vec<Enum> {
    let globals = names.all().filter(|definition| definition.scope == ScopeId::GLOBAL);
    let enums = globals.filter_map(|definition| match definition.meaning {
        Meaning::Enum(declared) => Some(declared.clone()),
        _ => None,
    });
    enums.collect()
}

/// Where each subroutine and its return cell ended up. The last one ends at `end`.
pub(super) fn subroutines(layout: &Layout, cells: &Cells, end: usize) -> Vec<Subroutine> {
    let emitted = layout.order.iter().copied().filter(|&body| layout.is_emitted(body));
    let bodies: Vec<_> = emitted.skip(1).collect();
    let ends = bodies.iter().skip(1).map(|next| layout.starts[next.0]).chain([end]);
    let subroutines = bodies.iter().zip(ends).map(|(&body, end)| Subroutine {
        code: layout.starts[body.0]..end,
        return_cell: cells
            .address_of(Owner::Subroutine(body))
            .and_then(|cell| cell.try_into().ok()),
    });
    subroutines.collect()
}

pub(super) fn warn_of_unused(names: &Names<'_>, root: Origin, report: &mut Report) {
    for &Definition { name, span, scope, meaning, is_used, .. } in names.all() {
        let (kind, can_be_exported) = match meaning {
            Meaning::Label => ("label", true),
            Meaning::Subroutine(_) => ("subroutine", false),
            Meaning::Constant(_) => ("constant", true),
            Meaning::Cell { .. } => ("cell", true),
            Meaning::Table(_) => ("table", false),
            // Its variants may be used without it.
            Meaning::Enum(_) => continue,
        };
        let is_exported =
            can_be_exported && scope == ScopeId::GLOBAL && report.audience == Audience::Module;
        if !(is_used || is_exported || span.origin != root || name.starts_with('_')) {
            let message = format!("the {kind} `{name}` is never used");
            let warning = Diagnostic::warning(Lint::Unused, span, message);
            report.add(warning.with_help(format!("remove it, or name it `_{name}`")));
        }
    }
}
