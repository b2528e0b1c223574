//! The flow checks: errors and warnings about where control can go.

mod bad_targets;
mod data_pointers;
mod lints;
mod unset;
mod witness;

pub(crate) use unset::check_unset;

use crate::diagnostics::report::Report;
use crate::flow::{Decoded, Graph};
use crate::machine::Word;

pub(crate) fn check_flow<W: Word>(decoded: &Decoded<'_, W>, graph: &Graph, report: &mut Report) {
    bad_targets::judge(decoded, &graph.findings.bad_targets, report);
    if !report.has_errors() {
        lints::warn(decoded, graph, report);
        data_pointers::warn(decoded, report);
    }
}
