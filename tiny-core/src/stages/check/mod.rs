//! The flow checks: errors and warnings about where control can go.

mod data_pointers;
mod lints;
mod strays;
mod unset;
mod witness;

pub(crate) use unset::check_unset;

use crate::flow::{Graph, Subject};
use crate::machine::Word;
use crate::program::report::Report;

pub(crate) fn check_flow<W: Word>(subject: &Subject<'_, W>, graph: &Graph, report: &mut Report) {
    strays::judge(subject, &graph.findings.strays, report);
    if !report.has_errors() {
        lints::warn(subject, graph, report);
        data_pointers::warn(subject, report);
    }
}
