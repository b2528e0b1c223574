//! From statements to words: code is laid out, operands are worked out and cells are placed.

mod arrays;
mod bounds;
mod claims;
mod clauses;
mod code;
mod condition;
mod encode;
mod exports;
mod gaps;
mod known;
mod layout;
mod placement;
mod ports;
mod slips;

use super::resolve::evaluator::Evaluator;
use super::resolve::names::Names;
use super::syntax::{Jumps, Syntax};
use crate::diagnostics::report::Report;
use crate::diagnostics::source::Origin;
use crate::ir::claims::Claims;
use crate::ir::linked::Linked;
use crate::ir::rust_values::RustValues;
use crate::machine::WordSize;
use bounds::BoundsChecker;
use encode::{Encoded, encode};
use layout::Layout;

/// `root` is the main source. Included files are libraries, whose names may well go unused.
pub(crate) fn link(
    syntax: &Syntax,
    word_size: WordSize,
    jumps: Jumps,
    root: Origin,
    report: &mut Report,
) -> (Linked, Claims) {
    // The size of an instruction does not depend on its operands, so labels get their offsets first.
    let mut names = Names::gather(syntax, report);
    let layout = Layout::plan(syntax, word_size, &mut names, report);
    let values =
        &mut Evaluator::new(syntax, names, word_size, layout.emitted_scopes(syntax), report);
    values.evaluate_definitions();

    // A cell can be placed only once every address that the source names is known.
    let mut bounds = BoundsChecker::default();
    bounds.check_declarations(values);
    let Encoded { mut code, arrays, indexes } = encode(syntax, &layout, jumps, values, &mut bounds);
    let instruction_words = code.words.len();
    arrays.append_descriptors(&mut code, values);
    claims::reserve_cells(syntax, values, &mut bounds);
    let placed_cells = placement::place_cells(values);
    code.fill_in_placed_cells(values);

    let (claims, contract, clauses) = claims::claims(syntax, root, values);
    let mut linked = Linked {
        word_size,
        words: code.words,
        roles: code.roles,
        spans: code.spans,
        data_offsets: code.data_offsets,
        opcode_version: code.opcode_version,
        sites: code.sites,
        enums: exports::enums(&values.names),
        symbols: exports::symbols(syntax, values, &layout),
        cells: exports::cell_names(values),
        subroutines: exports::subroutines(&layout, &values.cells, instruction_words),
        #[cfg(feature = "asm")]
        labels: exports::labels(values, &layout),
        rust: RustValues {
            words: code.rust_words,
            address_words: code.rust_address_words,
            bounds: bounds.into_rust_bounds(values),
            used: core::mem::take(&mut values.rust_values_used),
            cells: core::mem::take(&mut values.cells.named_by_rust),
        },
        placed_cells,
        cells_named: values.cells.end,
        contract,
        clauses,
        opaque_contract: None,
        expectations: syntax.expectations.clone(),
        proof: None,
    };
    linked.cells_named = linked.cells_named.max(arrays.end_of_buffers(&linked));

    if !values.report.has_errors() {
        ports::refuse_shared_cells(&linked.contract, values.report);
        layout.warn_of_prefixes(jumps, values.report);
        indexes.warn(&claims, values.report);
        slips::warn_of_round_cells(syntax, &values.names, values.report);
        exports::warn_of_unused(&values.names, root, values.report);
    }
    (linked, claims)
}
