//! The code as blocks, and the ways between them.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::calls::{Call, call_at};
use super::decoded::Decoded;
use super::guesses::Guesses;
use super::walk::Findings;
use super::{calls, walk};
use crate::collect::Gather;
use crate::machine::isa::Mnemonic;
use crate::machine::{Instruction, Word};

/// Instructions that run one after another. Only the last may jump or halt.
#[derive(Clone, Debug)]
pub struct Block {
    /// Its words. They are none where no instruction can be read.
    pub code: Range<usize>,
    /// Where its last instruction may jump.
    pub jump: Option<Jump>,
    /// Whether control may go on at the end of `code`.
    pub falls_through: bool,
}

impl Block {
    /// The offsets that are expected to come after it.
    pub(crate) fn successors(&self) -> impl Iterator<Item = usize> {
        let targets = self.jump.iter().flat_map(Jump::targets).copied();
        targets.chain(self.falls_through.then_some(self.code.end))
    }
}

/// Where a jump leads. An offset outside the code has no block.
#[derive(Clone, Debug)]
pub enum Jump {
    /// To the offset that the code gives.
    Direct(usize),
    /// To `entry`, having stored `back` in a cell that is jumped through.
    Call {
        /// The address of that cell.
        link: usize,
        /// Where the subroutine starts.
        entry: usize,
        /// Where it returns to.
        back: usize,
    },
    /// From a subroutine, to after one of these calls.
    Return(Rc<[usize]>),
    /// Through a cell, or to a Rust value: to these offsets, and unless the graph is complete,
    /// perhaps to any other.
    Computed(Rc<[usize]>),
}

impl Jump {
    /// The offsets that it is expected to lead to.
    pub fn targets(&self) -> &[usize] {
        match self {
            Self::Direct(target) | Self::Call { entry: target, .. } => {
                core::slice::from_ref(target)
            }
            Self::Return(targets) | Self::Computed(targets) => targets,
        }
    }
}

/// A program's control flow.
#[derive(Debug, Default)]
pub struct Graph {
    /// In the order of their offsets. Code that cannot be reached has blocks too.
    pub blocks: Vec<Block>,
    pub(crate) findings: Findings,
}

impl Graph {
    pub(crate) fn new<W: Word>(decoded: &Decoded<'_, W>) -> Self {
        let mut subroutines = calls::subroutines(decoded);
        let findings = walk::follow(decoded, &mut subroutines);
        let jump_cells: BTreeSet<_> =
            decoded.instructions().filter_map(|(_, jump)| jump.jump_cell()).gather();
        let is_direct = jump_cells.is_empty() && decoded.linked.rust.words.is_empty();
        let mut backs = BTreeSet::new();
        if !is_direct {
            let calls = decoded.instructions().filter_map(|(offset, _)| call_at(decoded, offset));
            let returning = calls.filter(|call| jump_cells.contains(call.link));
            backs.extend(returning.map(|call| (call.link, call.back)));
        }
        let cutter = Cutter {
            decoded,
            findings: &findings,
            subroutines,
            backs,
            guesses: (!is_direct).then(|| Guesses::new(decoded)),
            shared: BTreeMap::new(),
        };
        Self { blocks: cutter.cut(), findings }
    }

    /// The block that starts at an offset.
    pub fn block_at(&self, offset: usize) -> Option<usize> {
        self.blocks.binary_search_by_key(&offset, |block| block.code.start).ok()
    }

    /// Whether every jump's targets are known. If not, anything may be reachable.
    pub(crate) fn is_complete(&self) -> bool {
        // A jump into an operand goes on in ways that were not followed.
        let Findings { reached, bad_targets, unknown, may_clobber_links, .. } = &self.findings;
        unknown.is_none()
            && !may_clobber_links
            && bad_targets.iter().all(|bad_target| bad_target.to >= reached.len())
    }
}

/// Where the last instruction of a block may jump, and whether it may fall through.
type Ending = (Option<Jump>, bool);

/// Cuts the code into blocks.
struct Cutter<'a, W> {
    decoded: &'a Decoded<'a, W>,
    findings: &'a Findings,
    subroutines: BTreeMap<W, Range<usize>>,
    /// The link of each call, with where it goes on.
    backs: BTreeSet<(&'a W, usize)>,
    guesses: Option<Guesses<'a, W>>,
    /// The targets that all the jumps through one cell share.
    shared: BTreeMap<Option<&'a W>, Rc<[usize]>>,
}

impl<'a, W: Word> Cutter<'a, W> {
    fn cut(mut self) -> Vec<Block> {
        let (is_leader, endings) = self.scan();
        let leaders = (0..is_leader.len()).filter(|&offset| is_leader[offset]);
        leaders.map(|start| self.block(start, &is_leader, &endings)).collect()
    }

    /// Goes through all the code, reachable or not. Returns whether a block starts at each offset,
    /// and the ending of each instruction that jumps or halts.
    fn scan(&mut self) -> (Vec<bool>, BTreeMap<usize, Ending>) {
        let words = self.decoded.code.len();
        let mut is_leader = vec![false; words];
        let mut is_scanned = vec![false; words];
        let mut endings = BTreeMap::new();
        // Many jumps may share one long list of targets, which need be queued only once.
        let mut queued_lists = BTreeSet::new();
        let mut written = self.decoded.written().map(|(offset, _)| offset);
        let mut pending = vec![0];
        while let Some(start) = pending.pop().or_else(|| written.find(|&at| !is_scanned[at])) {
            let mut offset = start;
            let mut previous = None;
            while offset < words {
                // Where this code runs into some that was scanned before, a block starts too.
                is_leader[offset] |= offset == start || is_scanned[offset];
                if is_scanned[offset] {
                    break;
                }
                is_scanned[offset] = true;
                let Some(instruction) = self.instruction(offset) else { break };
                let next = offset + instruction.size();
                if !instruction.mnemonic.jumps() && instruction.mnemonic != Mnemonic::Halt {
                    previous = Some(offset);
                    offset = next;
                    continue;
                }
                let (jump, falls_through) = self.end(offset, &instruction, previous);
                match &jump {
                    None => {}
                    Some(Jump::Direct(target)) => pending.push(*target),
                    Some(Jump::Call { entry, back, .. }) => pending.extend([entry, back]),
                    Some(Jump::Return(targets) | Jump::Computed(targets)) => {
                        let is_new = queued_lists.insert(targets.as_ptr().addr());
                        pending.extend(if is_new { &targets[..] } else { &[] });
                    }
                }
                pending.extend(falls_through.then_some(next));
                endings.insert(offset, (jump, falls_through));
                break;
            }
        }
        (is_leader, endings)
    }

    fn block(&self, start: usize, is_leader: &[bool], endings: &BTreeMap<usize, Ending>) -> Block {
        let mut offset = start;
        while let Some(instruction) = self.instruction(offset) {
            let code = start..offset + instruction.size();
            match endings.get(&offset).cloned() {
                // A jump leads straight to this `JMP`, past the `MOV` that would make it a call.
                Some((Some(Jump::Call { entry, .. }), _)) if offset == start => {
                    return Block { code, jump: Some(Jump::Direct(entry)), falls_through: false };
                }
                Some((jump, falls_through)) => return Block { code, jump, falls_through },
                None if is_leader.get(code.end) == Some(&true) => {
                    return Block { code, jump: None, falls_through: true };
                }
                None => offset = code.end,
            }
        }
        Block { code: start..offset, jump: None, falls_through: offset != start }
    }

    fn instruction(&self, offset: usize) -> Option<Instruction<'a, W>> {
        if self.decoded.is_rust(offset) {
            return None;
        }
        Instruction::decode(&self.decoded.code, offset).ok()
    }

    fn end(&mut self, offset: usize, last: &Instruction<'a, W>, previous: Option<usize>) -> Ending {
        let decoded = self.decoded;
        let always = decoded.always_jumps(offset, last);
        let call = previous.and_then(|previous| call_at(decoded, previous));
        let jump = match (last.direct_target(), last.jump_cell()) {
            _ if always == Some(false) => None,
            _ if decoded.is_rust(offset + 1) => Some(self.computed(offset, None)),
            (Some(target), _) => {
                Some(match call.filter(|call| self.backs.contains(&(call.link, call.back))) {
                    Some(Call { link, entry, back, .. }) => {
                        Jump::Call { link: link.index(), entry, back }
                    }
                    None => Jump::Direct(target),
                })
            }
            (_, Some(link)) if self.subroutines.contains_key(link) => {
                let backs = self.backs.range((link, 0)..=(link, usize::MAX)).map(|&(_, back)| back);
                Some(Jump::Return(
                    self.shared.entry(Some(link)).or_insert_with(|| backs.collect()).clone(),
                ))
            }
            (_, cell) => Some(self.computed(offset, cell)),
        };
        (jump, last.mnemonic.jumps() && always != Some(true))
    }

    fn computed(&mut self, offset: usize, cell: Option<&'a W>) -> Jump {
        let is_lost = self.findings.unknown.is_some();
        let guessed = self.shared.entry(cell).or_insert_with(|| {
            self.guesses.iter().flat_map(|guesses| guesses.of(cell, is_lost)).collect()
        });
        let found = self
            .findings
            .indirect_edges
            .range((offset, 0)..=(offset, usize::MAX))
            .map(|&(_, to)| to);
        if found.clone().all(|to| guessed.binary_search(&to).is_ok()) {
            return Jump::Computed(guessed.clone());
        }
        Jump::Computed(
            found.chain(guessed.iter().copied()).gather::<BTreeSet<_>>().into_iter().collect(),
        )
    }
}
