//! Warnings that follow from the flow graph.

use alloc::vec::Vec;

use super::flow::Flow;
use crate::flow::{Subject, components};
use crate::machine::{Instruction, Word};
use crate::program::diagnostic::{Diagnostic, Lint};
use crate::program::linked::Role;
use crate::program::report::Report;
use crate::program::wording::counted;

pub(super) fn warn<W: Word>(subject: &Subject<'_, W>, flow: &Flow, report: &mut Report) {
    // A jump into an operand goes on in ways that were not followed.
    let strays = flow.suspects.iter().any(|suspect| suspect.to < subject.code.len());
    if flow.is_complete && !strays {
        unreachable_code(subject, flow, report);
    }
    empty_loops(subject, flow, report);
}

fn unreachable_code<W: Word>(subject: &Subject<'_, W>, flow: &Flow, report: &mut Report) {
    let written =
        (0..subject.code.len()).filter(|&offset| subject.linked.roles[offset] == Role::Opcode);
    let mut written: Vec<_> = written.collect();
    // One statement may be several instructions.
    written.dedup_by_key(|offset| (subject.linked.spans[*offset], flow.reached[*offset]));
    for stretch in written
        .chunk_by(|&a, &b| flow.reached[a] == flow.reached[b])
        .filter(|stretch| !flow.reached[stretch[0]])
    {
        let message = match stretch.len() - 1 {
            0 => "this instruction is unreachable".into(),
            more => {
                alloc::format!("this and the next {} are unreachable", counted(more, "instruction"))
            }
        };
        let warning =
            Diagnostic::warning(Lint::Unreachable, subject.linked.spans[stretch[0]], message);
        report.add(warning.with_help("remove the code, or jump to it"));
    }
}

/// A store counts as an effect: the host may read the cell, or have mapped it to a pin.
fn empty_loops<W: Word>(subject: &Subject<'_, W>, flow: &Flow, report: &mut Report) {
    let is_plain = |offset: usize, jump: &Instruction<'_, W>| {
        jump.direct_target().is_some() && !subject.has_rust(offset..offset + jump.size())
    };
    let jumps = subject
        .instructions()
        .filter(|(offset, jump)| flow.reached[*offset] && is_plain(*offset, jump));
    let (jumps, instructions): (Vec<_>, Vec<_>) = jumps.unzip();
    // Anywhere else is a way out, which one more node stands for.
    let node = |offset: usize| jumps.binary_search(&offset).unwrap_or(jumps.len());
    let edges = jumps.iter().zip(instructions).map(|(offset, jump)| {
        let taken = jump.direct_target().filter(|_| jump.always_jumps() != Some(false));
        let untaken = (jump.always_jumps() != Some(true)).then_some(offset + jump.size());
        taken.into_iter().chain(untaken).map(node).collect()
    });
    let edges: Vec<Vec<_>> = edges.chain([Vec::new()]).collect();
    for mut group in components(&edges) {
        group.sort_unstable();
        let is_closed = group
            .iter()
            .flat_map(|&member| &edges[member])
            .all(|next| group.binary_search(next).is_ok());
        if let Some(&last) = group.last().and_then(|&last| jumps.get(last)).filter(|_| is_closed) {
            let warning = Diagnostic::warning(
                Lint::EmptyLoop,
                subject.linked.spans[last],
                "this loop has no exit and no effect",
            );
            report.add(warning.with_help("use `HALT` to stop"));
        }
    }
}
