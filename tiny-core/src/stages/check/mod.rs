//! The flow checks: errors and warnings about where control can go.

mod flow;
mod lints;
mod suspects;
mod witness;

use crate::flow::Subject;
use crate::machine::Word;
use crate::program::report::Report;

pub(crate) fn check_flow<W: Word>(subject: &Subject<'_, W>, report: &mut Report) {
    let flow = flow::follow(subject);
    suspects::judge(subject, &flow, report);
    if !report.has_errors() {
        lints::warn(subject, &flow, report);
    }
}
