//! From statements to words: names are looked up, code is laid out and cells are placed.

mod arrays;
mod bounds;
mod cells;
mod claims;
mod declare;
mod encode;
mod evaluate;
mod exports;
mod gaps;
mod layout;
mod linker;
mod names;
mod ports;
mod slips;

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::syntax::{Jumps, Syntax};
use crate::diagnostics::report::Report;
use crate::diagnostics::source::Origin;
use crate::ir::claims::Claims;
use crate::ir::linked::Linked;
use crate::machine::WordSize;
use cells::Cells;
use layout::Layout;
use linker::Linker;
use names::Names;

/// `root` is the main source. Included files are libraries, whose names may well go unused.
pub(crate) fn link(
    syntax: &Syntax,
    word_size: WordSize,
    jumps: Jumps,
    root: Origin,
    report: &mut Report,
) -> (Linked, Claims) {
    let mut names = Names::gather(syntax, report);
    let layout = Layout::plan(syntax, word_size, &mut names, report);
    let mut linker = Linker {
        syntax,
        jumps,
        names,
        layout,
        cells: Cells::default(),
        linked: Linked { word_size, ..Linked::default() },
        deferred: Vec::new(),
        array_uses: Vec::new(),
        indexing: Vec::new(),
        too_large: BTreeSet::new(),
        depth: 0,
        value_bytes: 0,
        report,
    };
    linker.evaluate_declarations();
    linker.encode_bodies();
    linker.linked.expectations.clone_from(&syntax.expectations);
    let code_words = linker.linked.words.len();
    linker.encode_descriptors();
    linker.reserve_claimed_cells();
    linker.place_cells();
    linker.record_subroutines(code_words);
    linker.encode_deferred();
    linker.count_indexed_cells();
    let claims = linker.claims();
    linker.export_symbols();
    linker.export_cells();
    #[cfg(feature = "asm")]
    linker.export_labels();
    linker.export_stand_ins();
    if !linker.report.has_errors() {
        linker.refuse_shared_cells();
        linker.layout.warn_of_prefixes(jumps, linker.report);
        linker.warn_of_round_cells();
        linker.warn_of_unused(root);
    }
    (linker.linked, claims)
}
