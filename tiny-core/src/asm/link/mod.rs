//! From statements to words: names are looked up, code is laid out and cells are placed.

mod cells;
mod claims;
mod encode;
mod evaluate;
mod layout;
mod names;
pub(crate) mod value;

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::rc::Rc;
use alloc::vec::Vec;

use super::Jumps;
use super::diagnostic::{Diagnostic, Lint};
use super::image::{Claims, Image, Symbol, SymbolKind};
use super::report::{Audience, Report};
use super::source::Origin;
use super::syntax::{BodyId, Syntax};
use crate::machine::WordSize;
use cells::Cells;
use layout::Layout;
use names::{Meaning, Names};
use value::Value;

/// Its methods return `None` for a mistake that is reported.
struct Linker<'a> {
    syntax: &'a Syntax,
    jumps: Jumps,
    names: Names<'a>,
    layout: Layout,
    cells: Cells,
    image: Image,
    /// Words that wait for their cells to be placed.
    deferred: Vec<encode::Deferred>,
    /// Names already reported as too large, with `None` for all labels, which share one cause.
    too_large: BTreeSet<Option<Rc<str>>>,
    depth: usize,
    value_bytes: usize,
    report: &'a mut Report,
}

/// `root` is the main source. Included files are libraries, whose names may well go unused.
pub(crate) fn link(
    syntax: &Syntax,
    word_size: WordSize,
    jumps: Jumps,
    root: Origin,
    report: &mut Report,
) -> (Image, Claims) {
    let mut names = Names::gather(syntax, report);
    let layout = Layout::plan(syntax, word_size, &mut names, report);
    let mut linker = Linker {
        syntax,
        jumps,
        names,
        layout,
        cells: Cells::default(),
        image: Image { word_size, ..Image::default() },
        deferred: Vec::new(),
        too_large: BTreeSet::new(),
        depth: 0,
        value_bytes: 0,
        report,
    };
    linker.evaluate_declarations();
    linker.encode_bodies();
    linker.reserve_claimed_cells();
    linker.place_cells();
    linker.encode_deferred();
    let claims = linker.claims();
    linker.export_symbols();
    linker.export_stand_ins();
    if !linker.report.has_errors() {
        linker.warn_of_prefixes();
        linker.warn_of_unused(root);
    }
    (linker.image, claims)
}

impl Linker<'_> {
    fn export_symbols(&mut self) {
        for definition in self.names.all().filter(|definition| definition.scope == BodyId::MAIN) {
            let kind = match definition.meaning {
                Meaning::Subroutine(body) if !self.layout.is_emitted(body) => continue,
                Meaning::Label | Meaning::Subroutine(_) => SymbolKind::Label,
                Meaning::Constant(_) => SymbolKind::Constant,
                Meaning::Cell { .. } => SymbolKind::Cell,
            };
            let value: Option<Value> =
                definition.value().and_then(|value| self.cells.settle(value));
            self.image.symbols.push(Symbol {
                name: (**definition.name).into(),
                span: definition.span,
                kind,
                value,
            });
        }
    }

    /// A broken statement may have meant to define any of its names, as anything.
    fn export_stand_ins(&mut self) {
        for (name, &span) in &self.syntax.excused {
            let kinds = [SymbolKind::Cell, SymbolKind::Label, SymbolKind::Constant];
            let stand_ins =
                kinds.map(|kind| Symbol { name: (**name).into(), span, kind, value: None });
            self.image.symbols.extend(stand_ins);
        }
    }

    fn warn_of_unused(&mut self, root: Origin) {
        for definition in self.names.all() {
            let name = definition.name;
            let (kind, is_exported) = match definition.meaning {
                Meaning::Label => ("label", true),
                Meaning::Subroutine(_) => ("subroutine", false),
                Meaning::Constant(_) => ("constant", true),
                Meaning::Cell { .. } => ("cell", true),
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
