//! Warns where a proof holds of other values than its author meant: a cell that looks like an input
//! is taken to be zero, an output is never set, or a claim sees an input that was overwritten.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::vec::Vec;

use crate::collect::Gather;
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::Report;
use crate::flow::{Decoded, Graph, Stores};
use crate::ir::cell_names::NamedCell;
use crate::ir::claims::{Claims, Expectation};
use crate::ir::condition::{Condition, Moment};
use crate::ir::linked::Linked;
use crate::machine::Word;
use crate::machine::isa::{Mnemonic, OperandKind};
use crate::numbers::integer::Integer;
use crate::numbers::interval::{Interval, IntervalSet};

pub(crate) fn check_unset<W: Word>(
    decoded: &Decoded<'_, W>,
    graph: &Graph,
    claims: &Claims,
    report: &mut Report,
) {
    let accesses = Accesses::of(decoded, graph);
    warn_of_missing_inputs(decoded.linked, &accesses, claims, report);
    warn_of_unset_outputs(decoded.linked, &accesses, report);
    warn_of_overwritten_inputs(decoded.linked, &accesses, claims, report);
}

fn warn_of_missing_inputs(
    linked: &Linked,
    accesses: &Accesses,
    claims: &Claims,
    report: &mut Report,
) {
    let names = &linked.cells;
    let inputs: BTreeSet<_> = claims.inputs.iter().map(|input| &input.address).gather();
    let mut warned = BTreeSet::new();
    for input in claims.inputs.iter().filter(|input| input.is_lone_name) {
        let next = inputs.range::<&Integer, _>(&input.address..).nth(1);
        if let Some((buffer, 0)) = names.find(&input.address)
            && buffer.length > 1
            && next.is_none_or(|next| buffer.index_of(next).is_none())
        {
            let NamedCell { name, length, .. } = buffer;
            let message = format!("only the first of the {length} cells of `{name}` is an input");
            report.add(
                Diagnostic::warning(Lint::Unset, input.span, message)
                    .with_note("the proof takes the others to start at zero")
                    .with_help(format!(
                        "write `.input {name}[..]` for all of them, or `[{name} + 0]` if that is meant"
                    )),
            );
            warned.insert(&buffer.address);
        }
    }

    for (address, &offset) in &accesses.reads {
        let named = names.find(address).map(|(named, _)| named);
        let may_be_set = inputs.contains(address)
            || accesses.written.contains(address)
            || (accesses.writes_anywhere && named.is_none_or(|named| named.may_be_pointed_at));
        if !may_be_set && named.is_none_or(|named| warned.insert(&named.address)) {
            let cell = names.spell(address);
            let message = format!("`{cell}` is never set and is not an input");
            report.add(
                Diagnostic::warning(Lint::Unset, linked.spans[offset], message)
                    .with_note("the proof covers only the runs in which it is zero")
                    .with_help(format!("if the host sets it, add `.input {cell}`")),
            );
        }
    }
}

fn warn_of_unset_outputs(linked: &Linked, accesses: &Accesses, report: &mut Report) {
    for field in linked.contract.iter().filter(|field| field.given.is_none()) {
        if let (Some(cells), Some(span)) = (field.cells(), field.span)
            && !accesses.writes_anywhere
            && accesses.written.overlapping(&cells.low, &cells.high).is_empty()
        {
            let message = format!("the output `{}` is never set, so it is always zero", field.name);
            let help = "store its value before `HALT`, or store 0 to show that this is meant";
            // Released programs that allow `unused` have such outputs, and get no warning.
            report.add(Diagnostic::warning(Lint::Unused, span, message).with_help(help));
        }
    }
}

/// Without a contract the host reads any cell afterwards, so there a claim about one is natural.
fn warn_of_overwritten_inputs(
    linked: &Linked,
    accesses: &Accesses,
    claims: &Claims,
    report: &mut Report,
) {
    let mere_inputs =
        linked.contract.iter().filter(|field| field.initial().is_none() && field.output.is_none());
    let mere_inputs = IntervalSet::new(mere_inputs.filter_map(|field| field.cells()).collect());
    let field_of = |address: &Integer| {
        mere_inputs.overlapping(address, address).first().map(|cells| cells.low.clone())
    };
    let at_start =
        claims.conditions().flat_map(|(_, condition)| condition.cells_read(Moment::Start));
    // An author who writes `old` of a field knows that the script changes it.
    let mut passed: BTreeSet<_> = at_start.filter_map(|cells| field_of(&cells.low)).gather();
    for claim in &claims.all {
        let Expectation::Holds(nodes) = &claim.expectation else { continue };
        for Interval { low: ref address, high } in Condition(nodes).cells_read(Moment::End) {
            if !accesses.written.overlapping(address, &high).is_empty()
                && field_of(address).is_some_and(|field| passed.insert(field))
            {
                let cell = linked.cells.spell(address);
                let message = format!(
                    "the script changes the input `{cell}`, and this claim is about its last value"
                );
                let help = format!("for the value that the caller gave, write `old{cell}`");
                report.add(
                    Diagnostic::warning(Lint::OverwrittenInput, claim.span, message)
                        .with_help(help),
                );
            }
        }
    }
}

/// The cells that the reachable instructions use.
struct Accesses {
    /// Each with the offset of a word that names it.
    reads: BTreeMap<Integer, usize>,
    /// A `STORE` counts as writing its whole buffer.
    written: IntervalSet,
    /// Whether some instruction stores at an address that is not known.
    writes_anywhere: bool,
}

impl Accesses {
    fn of<W: Word>(decoded: &Decoded<'_, W>, graph: &Graph) -> Self {
        let linked = decoded.linked;
        let may_run = |&(offset, _): &(usize, _)| {
            graph.findings.reached[offset] || graph.findings.unknown.is_some()
        };
        let instructions = || decoded.instructions().filter(may_run);
        let mut reads = BTreeMap::new();
        let mut written = Vec::new();
        let mut writes_anywhere = false;
        let mut loads = Vec::new();
        // The pointers of every `MMOV`.
        let mut targets = BTreeSet::new();
        let mut sources = BTreeSet::new();
        for (offset, instruction) in instructions() {
            let mnemonic = instruction.mnemonic;
            for (at, &kind) in (offset + 1..).zip(instruction.kinds) {
                let is_written = mnemonic.writes_first_operand() && at == offset + 1;
                if decoded.is_rust(at) {
                    writes_anywhere |= is_written || mnemonic == Mnemonic::Mmov;
                } else if is_written {
                    written.push(Interval::exactly(linked.words[at].clone()));
                } else if kind == OperandKind::Cell {
                    reads.entry(linked.words[at].clone()).or_insert(at);
                }
            }
            let buffer = linked.buffer_at(offset).map(|cells| Interval {
                low: (*cells.start()).into(),
                high: (*cells.end()).into(),
            });
            match (mnemonic, buffer) {
                (Mnemonic::Store, None) => writes_anywhere = true,
                (Mnemonic::Store, Some(buffer)) => written.push(buffer),
                (Mnemonic::Load, Some(buffer)) => loads.push((buffer, offset)),
                (Mnemonic::Mmov, _) => {
                    targets.insert(&linked.words[offset + 1]);
                    sources.insert(&linked.words[offset + 2]);
                }
                _ => {}
            }
        }
        // A buffer that is indexed counts as read at its first cell, unless some part of it is written.
        let written_directly = IntervalSet::new(written.clone());
        for (buffer, offset) in loads {
            if written_directly.overlapping(&buffer.low, &buffer.high).is_empty() {
                reads.entry(buffer.low).or_insert(offset + 2);
            }
        }
        let stores = Stores::by(linked, &mut instructions().map(|(offset, _)| offset));
        for pointer in targets {
            let stored = stores.of(pointer);
            writes_anywhere |= stored.is_none_or(|stored| stored.is_computed);
            let literals = stored.into_iter().flat_map(|stored| &stored.literals);
            written.extend(literals.map(|&at| Interval::exactly(linked.words[at].clone())));
        }
        for stored in sources.into_iter().filter_map(|pointer| stores.of(pointer)) {
            reads.extend(stored.literals.iter().map(|&at| (linked.words[at].clone(), at)));
        }
        Self { reads, written: IntervalSet::new(written), writes_anywhere }
    }
}
