//! Warns where a proof holds only because a cell that looks like an input is taken to be zero.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use crate::collect::Gather;
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::Report;
use crate::flow::{Decoded, Graph, Stores};
use crate::ir::cell_names::NamedCell;
use crate::ir::claims::Claims;
use crate::ir::linked::Array;
use crate::machine::Word;
use crate::machine::isa::{Mnemonic, OperandKind};
use crate::numbers::integer::Integer;

pub(crate) fn check_unset<W: Word>(
    decoded: &Decoded<'_, W>,
    graph: &Graph,
    claims: &Claims,
    report: &mut Report,
) {
    let names = &decoded.linked.cells;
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
            warned.insert(&buffer.first);
        }
    }

    let Accesses { reads, written, stored_buffers, writes_anywhere } = Accesses::of(decoded, graph);
    for (cell, offset) in reads.into_iter().filter(|(cell, _)| !written.contains(cell)) {
        let address = Integer::of_word(cell);
        let named = names.find(&address).map(|(named, _)| named);
        let may_be_set = inputs.contains(&address)
            || stored_buffers.iter().any(|buffer| buffer.contains(&(cell.index() as u64)))
            || (writes_anywhere && named.is_none_or(|named| named.may_be_pointed_at));
        if !may_be_set && named.is_none_or(|named| warned.insert(&named.first)) {
            let cell = names.spell(&address);
            let message = format!("`{cell}` is never set and is no input");
            report.add(
                Diagnostic::warning(Lint::Unset, decoded.linked.spans[offset], message)
                    .with_note("the proof covers only the runs in which it is zero")
                    .with_help(format!("if the host sets it, add `.input {cell}`")),
            );
        }
    }
}

/// The cells that the reachable instructions use.
struct Accesses<'a, W> {
    /// Each with the offset of a word that names it.
    reads: BTreeMap<&'a W, usize>,
    written: BTreeSet<&'a W>,
    /// The cells of each buffer that a `STORE` writes.
    stored_buffers: Vec<RangeInclusive<u64>>,
    writes_anywhere: bool,
}

impl<'a, W: Word> Accesses<'a, W> {
    fn of(decoded: &'a Decoded<'_, W>, graph: &Graph) -> Self {
        let mut found = Self {
            reads: BTreeMap::new(),
            written: BTreeSet::new(),
            stored_buffers: Vec::new(),
            writes_anywhere: false,
        };
        let may_run = |&(offset, _): &(usize, _)| {
            graph.findings.reached[offset] || graph.findings.unknown.is_some()
        };
        let instructions = || decoded.instructions().filter(may_run);
        let stores = Stores::by(decoded.linked, &mut instructions().map(|(offset, _)| offset));
        let mut loads = Vec::new();
        // The pointers of every `MMOV`.
        let (mut targets, mut sources) = (BTreeSet::new(), BTreeSet::new());
        for (offset, instruction) in instructions() {
            let writes = instruction.mnemonic.writes_first_operand();
            for (at, &kind) in (offset + 1..).zip(instruction.kinds) {
                let (word, is_written) = (&decoded.code[at], writes && at == offset + 1);
                if decoded.is_rust(at) {
                    found.writes_anywhere |= is_written || instruction.mnemonic == Mnemonic::Mmov;
                } else if is_written {
                    found.written.insert(word);
                } else if kind == OperandKind::Cell {
                    found.reads.entry(word).or_insert(at);
                }
            }
            match (instruction.mnemonic, decoded.linked.buffer_at(offset)) {
                (Mnemonic::Store, None) => found.writes_anywhere = true,
                (Mnemonic::Store, Some(buffer)) if !found.stored_buffers.contains(&buffer) => {
                    found.stored_buffers.push(buffer)
                }
                (Mnemonic::Load, Some(buffer)) => loads.push((buffer, offset)),
                _ => {}
            }
            if let (Mnemonic::Mmov, [to, from]) = (instruction.mnemonic, instruction.operands) {
                targets.insert(to);
                sources.insert(from);
            }
        }
        // A buffer that is indexed counts as read at its first cell, unless some part of it is written.
        for (buffer, offset) in loads {
            if let Some(Array::Buffer { first, .. }) = decoded.linked.array_at(offset)
                && !found.written.iter().any(|cell| buffer.contains(&(cell.index() as u64)))
            {
                found.reads.entry(&decoded.code[first]).or_insert(offset + 2);
            }
        }
        for pointer in targets {
            let stored = stores.of(&Integer::of_word(pointer));
            found.writes_anywhere |= stored.is_none_or(|stored| stored.is_computed);
            let literals = stored.into_iter().flat_map(|stored| &stored.literals);
            found.written.extend(literals.map(|&at| &decoded.code[at]));
        }
        for stored in
            sources.into_iter().filter_map(|pointer| stores.of(&Integer::of_word(pointer)))
        {
            found.reads.extend(stored.literals.iter().map(|&at| (&decoded.code[at], at)));
        }
        found
    }
}
