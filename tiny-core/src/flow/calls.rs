//! Finds the subroutines, whether `.sub` declared them or they are written out by hand.
//!
//! A call is `MOV [link] back` and then `JMP entry`. The subroutine is the stretch of code from
//! `entry` that holds every jump through `link`. To be summarised it must have that cell to itself,
//! and must not call itself. Any other cell that leads to a jump is followed by its value instead.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use super::components::components;
use super::decoded::Decoded;
use crate::collect::Gather;
use crate::machine::isa::{Mnemonic, OperandKind};
use crate::machine::{Instruction, Word};

/// `MOV [link] back`, then `JMP entry`.
pub(super) struct Call<'a, W> {
    pub(super) link: &'a W,
    pub(super) back: usize,
    pub(super) entry: usize,
    /// The offset of the `JMP`.
    pub(super) jump: usize,
}

pub(super) fn call_at<'a, W: Word>(
    decoded: &'a Decoded<'_, W>,
    offset: usize,
) -> Option<Call<'a, W>> {
    let store = Instruction::decode(&decoded.code, offset).ok()?;
    let (Mnemonic::Mov, [_, OperandKind::Literal], [link, back]) =
        (store.mnemonic, store.kinds, store.operands)
    else {
        return None;
    };
    let jump = offset + store.size();
    let next = Instruction::decode(&decoded.code, jump).ok()?;
    let entry = next.direct_target()?;
    let is_plain = next.mnemonic == Mnemonic::Jmp
        && decoded.can_start(jump)
        && !decoded.has_rust(offset..jump + next.size());
    is_plain.then_some(Call { link, back: back.index(), entry, jump })
}

/// What the instructions do with one cell that is jumped through.
#[derive(Default)]
struct Uses {
    /// Where its calls lead.
    entry: Option<usize>,
    /// From the first jump through it to the end of the last.
    returns: Option<Range<usize>>,
    /// Whether anything else uses it, or its calls lead to different places.
    has_others: bool,
}

/// The code of each subroutine, by its link.
pub(crate) fn subroutines<W: Word>(decoded: &Decoded<'_, W>) -> BTreeMap<W, Range<usize>> {
    let declared = &decoded.linked.subroutines;
    let mut found = Vec::new();
    for (link, Uses { entry, returns, has_others }) in uses(decoded) {
        let (Some(entry), Some(returns)) = (entry, returns) else {
            continue;
        };
        let around = declared.get(declared.partition_point(|sub| sub.code.end <= entry));
        let code = match around.filter(|sub| sub.code.contains(&entry)) {
            Some(sub) if sub.return_cell == Some(link.index()) => sub.code.clone(),
            Some(_) => continue,
            None => entry..returns.end,
        };
        if !has_others && code.start == entry && entry <= returns.start && returns.end <= code.end {
            found.push((link.clone(), code));
        }
    }
    found.sort_unstable_by_key(|(_, code)| code.start);
    found.dedup_by(|(_, later), (_, earlier)| later.start < earlier.end);
    take_in_tails(decoded, &mut found);
    without_recursion(decoded, found)
}

fn uses<'a, W: Word>(decoded: &'a Decoded<'_, W>) -> BTreeMap<&'a W, Uses> {
    let mut uses = BTreeMap::<_, Uses>::new();
    for (offset, instruction) in decoded.written() {
        if let Some(link) = instruction.jump_cell() {
            uses.entry(link).or_default().returns.get_or_insert(offset..offset).end =
                offset + instruction.size();
        }
    }
    if uses.is_empty() {
        return uses;
    }
    for (offset, instruction) in decoded.written() {
        let call = call_at(decoded, offset);
        for cell in instruction.cells().skip(usize::from(instruction.jump_cell().is_some())) {
            match (uses.get_mut(cell), &call) {
                (Some(uses), Some(call)) => {
                    uses.has_others |= *uses.entry.get_or_insert(call.entry) != call.entry
                }
                (Some(uses), None) => uses.has_others = true,
                (None, _) => {}
            }
        }
    }
    uses
}

/// Code that lies after a subroutine's last return and jumps back into it is a part of it.
fn take_in_tails<W: Word>(decoded: &Decoded<'_, W>, found: &mut [(W, Range<usize>)]) {
    if found.is_empty() {
        return;
    }
    for (offset, instruction) in decoded.written() {
        let started = found.partition_point(|(_, code)| code.start <= offset);
        if let (Some((_, code)), Some(target)) =
            (found[..started].last_mut(), instruction.direct_target())
            && (code.start + 1..code.end).contains(&target)
        {
            code.end = code.end.max(offset + instruction.size());
        }
    }
}

fn without_recursion<W: Word>(
    decoded: &Decoded<'_, W>,
    found: Vec<(W, Range<usize>)>,
) -> BTreeMap<W, Range<usize>> {
    let places: BTreeMap<_, _> = found.iter().map(|(link, _)| link).zip(0..).gather();
    let callees = |(_, code): &(W, Range<usize>)| {
        let calls =
            code.clone().filter(|&at| decoded.can_start(at)).filter_map(|at| call_at(decoded, at));
        calls.filter_map(|call| places.get(call.link).copied()).collect()
    };
    let edges: Vec<Vec<usize>> = found.iter().map(callees).collect();
    let lone = components(&edges).into_iter().filter_map(|group| match group[..] {
        [only] if !edges[only].contains(&only) => Some(found[only].clone()),
        _ => None,
    });
    lone.gather()
}
