//! What becomes of names at the end: they are exported, or found unused.

use alloc::format;

use super::linker::Linker;
use super::names::{Definition, Meaning};
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::Audience;
use crate::diagnostics::source::Origin;
use crate::ir::cell_names::{CellNames, NamedCell};
use crate::ir::linked::{Symbol, SymbolKind};
use crate::stages::asm::syntax::BodyId;

impl Linker<'_> {
    pub(super) fn export_symbols(&mut self) {
        for id in self.names.ids() {
            let definition = &self.names[id];
            let kind = match definition.meaning {
                _ if definition.scope != BodyId::MAIN => continue,
                Meaning::Subroutine(body) if !self.layout.is_emitted(body) => continue,
                Meaning::Table(_) => continue,
                Meaning::Label | Meaning::Subroutine(_) => SymbolKind::Label,
                Meaning::Constant(_) => SymbolKind::Constant,
                Meaning::Cell { .. } => SymbolKind::Cell,
            };
            let (name, span) = ((**definition.name).into(), definition.span);
            let value = definition.value().cloned().and_then(|value| self.settle(&value, span));
            self.linked.symbols.push(Symbol {
                name,
                span,
                kind,
                value,
                doc: self.names.doc(id).into(),
            });
        }
    }

    #[cfg(feature = "asm")]
    pub(super) fn export_labels(&mut self) {
        let is_code = |definition: &&Definition<'_>| match definition.meaning {
            Meaning::Label => self.layout.is_emitted(definition.scope),
            Meaning::Subroutine(body) => self.layout.is_emitted(body),
            _ => false,
        };
        let mut labels: alloc::vec::Vec<_> =
            self.names.ids().map(|id| &self.names[id]).filter(is_code).collect();
        labels.sort_by_key(|label| matches!(label.meaning, Meaning::Label));
        let placed =
            |label: &Definition<'_>| Some((label.value()?.known.to()?, (**label.name).into()));
        self.linked.labels = labels.into_iter().filter_map(placed).collect();
        self.linked.labels.sort_by_key(|label| label.0);
    }

    pub(super) fn export_cells(&mut self) {
        let named = self.cells.lengths.iter().filter_map(|(&id, &length)| {
            let Definition { name, scope, meaning, has_address_taken, .. } = self.names[id];
            let address = self.cells.settle(self.names[id].value()?).ok()?;
            let is_fixed = matches!(meaning, Meaning::Cell { address: Some(_), .. });
            let first = address.exact().filter(|_| self.layout.is_emitted(scope))?.clone();
            Some(NamedCell {
                name: (**name).into(),
                first,
                length,
                may_be_pointed_at: has_address_taken || is_fixed,
            })
        });
        self.linked.cells = CellNames::new(named.collect());
    }

    /// A broken statement may have meant to define any of its names, as anything.
    pub(super) fn export_stand_ins(&mut self) {
        for (name, &span) in &self.syntax.excused {
            let kinds = [SymbolKind::Cell, SymbolKind::Label, SymbolKind::Constant];
            let stand_ins = kinds.map(|kind| Symbol {
                name: (**name).into(),
                span,
                kind,
                value: None,
                doc: "".into(),
            });
            self.linked.symbols.extend(stand_ins);
        }
    }

    pub(super) fn warn_of_unused(&mut self, root: Origin) {
        for definition in self.names.all() {
            let name = definition.name;
            let (kind, is_exported) = match definition.meaning {
                Meaning::Label => ("label", true),
                Meaning::Subroutine(_) => ("subroutine", false),
                Meaning::Constant(_) => ("constant", true),
                Meaning::Cell { .. } => ("cell", true),
                Meaning::Table(_) => ("table", false),
            };
            let is_exported = is_exported
                && definition.scope == BodyId::MAIN
                && self.report.audience == Audience::Module;
            if !(definition.used
                || is_exported
                || definition.span.origin != root
                || name.starts_with('_'))
            {
                let warning = Diagnostic::warning(
                    Lint::Unused,
                    definition.span,
                    format!("the {kind} `{name}` is never used"),
                );
                self.report.add(warning.with_help(format!("remove it, or name it `_{name}`")));
            }
        }
    }
}
