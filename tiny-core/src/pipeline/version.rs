//! The version of the format that some code needs, where its source does not say which words run.

use crate::flow::Graph;
use crate::ir::landings::Landings;
use crate::ir::linked::Linked;
use crate::machine::isa::{Mnemonic, Version};

fn version_at(linked: &Linked, offset: usize) -> Version {
    linked.instruction_at(offset).map_or(Version::V1, |found| found.version())
}

/// The latest version among all words that a run may take for opcodes, data and operands included.
pub(super) fn of_possible_runs(linked: &Linked, graph: &Graph) -> Version {
    let is_complete = graph.is_complete();
    let may_be_reached = |&offset: &usize| !is_complete || graph.findings.reached[offset];
    let offsets = (0..linked.words.len()).filter(may_be_reached);
    offsets.map(|offset| version_at(linked, offset)).max().unwrap_or_default()
}

/// The latest version among the instructions that the runs of a proved program do meet.
pub(super) fn of_proved_runs(linked: &Linked, landings: &Landings) -> Version {
    let mut is_seen = alloc::vec![false; linked.words.len()];
    let mut latest = Version::V1;
    for mut offset in landings.all().chain([0]) {
        while let Some(instruction) = linked.instruction_at(offset)
            && !is_seen[offset]
        {
            is_seen[offset] = true;
            latest = latest.max(instruction.version());
            if instruction.mnemonic.jumps() || instruction.mnemonic == Mnemonic::Halt {
                break;
            }
            offset += instruction.size();
        }
    }
    latest
}

/// The latest version among the instructions of bytecode. Code that is not whole instructions may
/// hold data that looks like one, so there an instruction counts only if direct jumps lead to it.
#[cfg(feature = "asm")]
pub(super) fn of_bytecode(words: &[crate::numbers::integer::Integer]) -> Version {
    use crate::machine::{AnyWord, Instruction, lines, verify};

    let code: alloc::vec::Vec<AnyWord> = words.iter().map_while(|word| word.to()).collect();
    if verify(&code).is_ok() {
        let instructions = lines(&code, |_, _| true).filter_map(|(_, line)| line.ok());
        return instructions.map(|found| found.version()).max().unwrap_or_default();
    }
    let mut pending = alloc::vec![0];
    let mut is_seen = alloc::vec![false; code.len()];
    let mut latest = Version::V1;
    while let Some(offset) = pending.pop() {
        let Ok(found) = Instruction::decode(&code, offset) else { continue };
        if core::mem::replace(&mut is_seen[offset], true) {
            continue;
        }
        latest = latest.max(found.version());
        let jumps = found.always_jumps();
        if found.mnemonic != Mnemonic::Halt && jumps != Some(true) {
            pending.push(offset + found.size());
        }
        if jumps != Some(false) {
            pending.extend(found.direct_target());
        }
    }
    latest
}
