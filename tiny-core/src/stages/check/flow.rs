//! Where control can go, whatever the cells hold at the start.
//!
//! Indirect jumps are followed by carrying along the values of the cells that lead to them. Each
//! set of values is a separate visit, so a subroutine returns only to the caller that it came from.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use crate::flow::Subject;
use crate::machine::isa::{Mnemonic, OperandKind};
use crate::machine::{Instruction, Memory, MemoryError, Processor, Word, interpret};

/// Visits allowed beyond one for each word. Past it, indirect jumps count as unknown.
const SPARE_VISITS: usize = 2000;

/// How control passes from one instruction to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Passage {
    Start,
    Onward,
    /// Past a conditional jump that was not taken.
    Untaken,
    Direct,
    Indirect,
    /// From a subroutine, to after its `CALL`.
    Return,
}

/// A passage to somewhere that holds no instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Suspect {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) passage: Passage,
}

pub(super) struct Flow {
    /// By offset: whether an instruction there can run.
    pub(super) reached: Vec<bool>,
    pub(super) suspects: BTreeSet<Suspect>,
    /// Whether every jump's targets are known. If not, anything may be reachable.
    pub(super) is_complete: bool,
}

/// The cells whose values are known, by address. Reading any other fails.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Known<W>(Vec<(W, W)>);

impl<W: Word> Memory<W> for Known<W> {
    fn load(&mut self, address: W) -> Result<W, MemoryError> {
        let cell = self.0.iter().find(|(known, _)| *known == address);
        cell.map(|(_, value)| value.clone()).ok_or(MemoryError::Failed)
    }

    fn store(&mut self, address: W, value: W) -> Result<(), MemoryError> {
        match self.0.binary_search_by(|(known, _)| known.cmp(&address)) {
            Ok(at) => self.0[at].1 = value,
            Err(at) => self.0.insert(at, (address, value)),
        }
        Ok(())
    }
}

impl<W: Word> Known<W> {
    fn forget(&mut self, address: &W) {
        self.0.retain(|(known, _)| known != address);
    }
}

impl<W: Word> Subject<'_, W> {
    /// The cells that indirect jumps read, and those that their values are made from.
    fn jump_cells(&self) -> BTreeSet<W> {
        let mut sources = BTreeSet::new();
        let mut pending = Vec::new();
        for (_, instruction) in self.instructions() {
            match (instruction.kinds, instruction.operands) {
                ([OperandKind::Cell, ..], [cell, ..]) if instruction.mnemonic.jumps() => {
                    pending.push(cell)
                }
                ([_, OperandKind::Cell], [to, from])
                    if instruction.mnemonic.writes_first_operand() =>
                {
                    sources.insert((to, Some(from)));
                }
                _ => {}
            }
        }
        let mut cells = BTreeSet::new();
        while let Some(cell) = pending.pop() {
            if cells.insert(cell.clone()) {
                let feeding = sources.range((cell, None)..).take_while(|(to, _)| *to == cell);
                pending.extend(feeding.filter_map(|&(_, from)| from));
            }
        }
        cells
    }
}

pub(super) fn follow<W: Word>(subject: &Subject<'_, W>) -> Flow {
    let returns: BTreeSet<usize> = subject.linked.return_cells.iter().copied().collect();
    let all = subject.jump_cells();
    let only_returns = all.iter().filter(|cell| returns.contains(&cell.index())).cloned().collect();
    let attempt = |tracked| Walk::new(subject, tracked, &returns).finish();
    // With nothing tracked each word is visited once, so the last attempt always finishes.
    [all, only_returns, BTreeSet::new()]
        .into_iter()
        .find_map(attempt)
        .unwrap_or_else(|| Flow::new(subject.code.len(), false))
}

impl Flow {
    fn new(words: usize, is_complete: bool) -> Self {
        Self { reached: vec![false; words], suspects: BTreeSet::new(), is_complete }
    }
}

struct Walk<'a, W> {
    subject: &'a Subject<'a, W>,
    tracked: BTreeSet<W>,
    returns: &'a BTreeSet<usize>,
    /// The visits that know something. One that knows nothing is marked in `seen_blank`.
    seen: BTreeSet<(usize, Known<W>)>,
    seen_blank: Vec<bool>,
    pending: Vec<(usize, Known<W>)>,
    flow: Flow,
}

impl<'a, W: Word> Walk<'a, W> {
    fn new(
        subject: &'a Subject<'a, W>,
        tracked: BTreeSet<W>,
        returns: &'a BTreeSet<usize>,
    ) -> Self {
        let words = subject.code.len();
        let flow = Flow::new(words, true);
        Self {
            subject,
            tracked,
            returns,
            seen: BTreeSet::new(),
            seen_blank: vec![false; words],
            pending: Vec::new(),
            flow,
        }
    }

    fn finish(mut self) -> Option<Flow> {
        let mut allowance = SPARE_VISITS + self.subject.code.len();
        self.pass(0, 0, Passage::Start, Known(Vec::new()));
        while let Some((offset, known)) = self.pending.pop() {
            let bytes: usize = known.0.iter().map(|(_, value)| value.heap_bytes()).sum();
            allowance = allowance.checked_sub(1 + known.0.len() / 8 + bytes / 64)?;
            self.visit(offset, known);
        }
        Some(self.flow)
    }

    fn pass(&mut self, from: usize, to: usize, passage: Passage, known: Known<W>) {
        if !self.subject.can_start(to) {
            self.flow.suspects.insert(Suspect { from, to, passage });
            return;
        }
        let is_new = match known.0[..] {
            [] => !core::mem::replace(&mut self.seen_blank[to], true),
            _ => self.seen.insert((to, known.clone())),
        };
        if is_new {
            self.flow.reached[to] = true;
            self.pending.push((to, known));
        }
    }

    fn visit(&mut self, offset: usize, mut known: Known<W>) {
        let subject = self.subject;
        let instruction = Instruction::decode(&subject.code, offset);
        let Some(instruction) = instruction.ok().filter(|_| !subject.is_rust(offset)) else {
            self.flow.is_complete = false;
            return;
        };
        let next = offset + instruction.size();
        if instruction.mnemonic.jumps() {
            self.jump(offset, &instruction, known);
        } else if instruction.mnemonic != Mnemonic::Halt {
            self.write(offset, &instruction, &mut known);
            self.pass(offset, next, Passage::Onward, known);
        }
    }

    fn write(&mut self, offset: usize, instruction: &Instruction<'_, W>, known: &mut Known<W>) {
        let writes_first = instruction.mnemonic.writes_first_operand();
        if instruction.mnemonic == Mnemonic::Mmov
            || (writes_first && self.subject.is_rust(offset + 1))
        {
            // It may write anywhere. Return addresses most likely survive, but not for certain.
            known.0.retain(|(cell, _)| self.returns.contains(&cell.index()));
            self.flow.is_complete &= known.0.is_empty();
        } else if let Some(cell) =
            instruction.operands.first().filter(|cell| writes_first && self.tracked.contains(cell))
        {
            let fuel = usize::from(!self.subject.has_rust(offset..offset + instruction.size()));
            let mut processor = Processor::at(offset, fuel);
            interpret(&self.subject.code, known, &mut processor, &mut ());
            if processor.offset == offset {
                known.forget(cell);
            }
        }
    }

    fn jump(&mut self, offset: usize, instruction: &Instruction<'_, W>, mut known: Known<W>) {
        let next = offset + instruction.size();
        let has_rust_condition = self.subject.has_rust(offset + 2..next);
        let always = instruction.always_jumps().filter(|_| !has_rust_condition);
        if always != Some(true) {
            self.pass(offset, next, Passage::Untaken, known.clone());
        }
        if always == Some(false) {
            return;
        }
        let cell = &instruction.operands[0];
        match (instruction.direct_target(), known.load(cell.clone())) {
            _ if self.subject.is_rust(offset + 1) => self.flow.is_complete = false,
            (Some(target), _) => self.pass(offset, target, Passage::Direct, known),
            (None, Ok(target)) => {
                // A spent return address would only make later visits look different.
                let is_return = self.returns.contains(&cell.index());
                if is_return {
                    known.forget(cell);
                }
                let passage = if is_return { Passage::Return } else { Passage::Indirect };
                self.pass(offset, target.index(), passage, known);
            }
            (None, Err(_)) => self.flow.is_complete = false,
        }
    }
}
