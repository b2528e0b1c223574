//! Warnings that follow from the flow graph.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use crate::collect::Gather;

use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::Report;
use crate::diagnostics::wording::counted;
use crate::flow::{Block, Decoded, Graph, components};
use crate::ir::linked::Role;
use crate::machine::{Instruction, Word};

pub(super) fn warn<W: Word>(decoded: &Decoded<'_, W>, graph: &Graph, report: &mut Report) {
    let findings = &graph.findings;
    if graph.is_complete() {
        unreachable_code(decoded, &findings.reached, report);
    }
    if let Some(offset) = findings.unknown
        && findings.is_coarse
    {
        let message = "the flow checks gave up at this jump, so code behind it may be unchecked";
        let warning = Diagnostic::warning(Lint::Unfollowed, decoded.linked.spans[offset], message);
        report.add(
            warning
                .with_note("the cells that lead to jumps take too many values to follow")
                .with_help(
                    "write subroutines with `.sub`, or prove the program with `.expect halts`",
                ),
        );
    }
    empty_loops(decoded, graph, report);
}

fn unreachable_code<W: Word>(decoded: &Decoded<'_, W>, reached: &[bool], report: &mut Report) {
    let written =
        (0..decoded.code.len()).filter(|&offset| decoded.linked.roles[offset] == Role::Opcode);
    let mut written: Vec<_> = written.collect();
    // One statement may be several instructions.
    written.dedup_by_key(|offset| (decoded.linked.spans[*offset], reached[*offset]));
    if !decoded.linked.sites.is_empty() {
        // A loop whose block always leaves it has a foot that no run reaches, and that is fine.
        let spans = &decoded.linked.spans;
        let partly_reached: BTreeSet<_> =
            written.iter().filter(|&&offset| reached[offset]).map(|&offset| spans[offset]).gather();
        written.retain(|&offset| reached[offset] || !partly_reached.contains(&spans[offset]));
    }
    for stretch in
        written.chunk_by(|&a, &b| reached[a] == reached[b]).filter(|stretch| !reached[stretch[0]])
    {
        let message = match stretch.len() - 1 {
            0 => "this instruction is unreachable".into(),
            more => {
                alloc::format!("this and the next {} are unreachable", counted(more, "instruction"))
            }
        };
        let warning =
            Diagnostic::warning(Lint::Unreachable, decoded.linked.spans[stretch[0]], message);
        report.add(warning.with_help("remove the code, or jump to it"));
    }
}

/// A store counts as an effect: the host may read the cell, or have mapped it to a pin.
fn empty_loops<W: Word>(decoded: &Decoded<'_, W>, graph: &Graph, report: &mut Report) {
    let is_idle = |block: &Block| {
        let jump = Instruction::decode(&decoded.code, block.code.start);
        jump.is_ok_and(|jump| jump.direct_target().is_some())
            && graph.findings.reached[block.code.start]
            && !decoded.has_rust(block.code.clone())
    };
    let idle: Vec<_> = graph.blocks.iter().filter(|block| is_idle(block)).collect();
    // Anywhere else is a way out, which one more node stands for.
    let node =
        |offset| idle.binary_search_by_key(&offset, |block| block.code.start).unwrap_or(idle.len());
    let edges = idle.iter().map(|block| block.successors().map(node).collect());
    let edges: Vec<Vec<_>> = edges.chain([Vec::new()]).collect();
    for mut group in components(&edges) {
        group.sort_unstable();
        let is_closed = group
            .iter()
            .flat_map(|&member| &edges[member])
            .all(|next| group.binary_search(next).is_ok());
        if is_closed && let Some(last) = group.last().and_then(|&last| idle.get(last)) {
            let warning = Diagnostic::warning(
                Lint::EmptyLoop,
                decoded.linked.spans[last.code.start],
                "this loop has no exit and no effect",
            );
            report.add(warning.with_help("use `HALT` to stop"));
        }
    }
}
