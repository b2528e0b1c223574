//! Follows every path from the start, whatever the cells hold there.
//!
//! A path carries along the values of the cells that lead to indirect jumps, but not its return
//! addresses. A subroutine is walked once for each set of values that it is called with, which is
//! most often none, and each caller takes up what comes out. So the cost follows the size of the
//! program, and not the number of ways through its calls.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::calls::{Call, call_at};
use super::decoded::Decoded;
use super::known::Known;
use crate::machine::effect::Destination;
use crate::machine::isa::{Mnemonic, OperandKind};
use crate::machine::{Instruction, Memory, Processor, Word, interpret};

/// Visits allowed for each word, and beyond those. Past that, the walk starts again with less.
const VISITS_A_WORD: usize = 4;
const SPARE_VISITS: usize = 2000;

/// How control passes from one instruction to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum EdgeKind {
    Start,
    Onward,
    /// Past a conditional jump that was not taken.
    Untaken,
    Direct,
    Indirect,
    /// From any return of a subroutine, to after its `CALL`.
    Return,
}

/// An edge to somewhere that holds no instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BadTarget {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) edge: EdgeKind,
}

#[derive(Debug, Default)]
pub(crate) struct Findings {
    /// By offset: whether an instruction there can run.
    pub(crate) reached: Vec<bool>,
    pub(crate) bad_targets: BTreeSet<BadTarget>,
    /// The offset of each indirect jump that is not a return, with a place that it leads to.
    pub(super) indirect_edges: BTreeSet<(usize, usize)>,
    /// The first jump, or opcode, that could lead anywhere.
    pub(crate) unknown: Option<usize>,
    /// Whether values were dropped for being too many, which may be why a jump is unknown.
    pub(crate) is_coarse: bool,
    /// Whether a subroutine stores to an address that may be that of a link.
    pub(crate) may_clobber_links: bool,
}

/// Walks the program. A subroutine that turns out not to keep to its link is taken off the list.
pub(super) fn follow<W: Word>(
    decoded: &Decoded<'_, W>,
    subroutines: &mut BTreeMap<W, Range<usize>>,
) -> Findings {
    let (mut findings, misused) = attempt(decoded, subroutines);
    if !misused.is_empty() {
        subroutines.retain(|link, _| !misused.contains(link));
        let (again, still_misused) = attempt(decoded, subroutines);
        findings = Findings { is_coarse: again.is_coarse || !still_misused.is_empty(), ..again };
    }
    findings
}

fn attempt<W: Word>(
    decoded: &Decoded<'_, W>,
    subroutines: &BTreeMap<W, Range<usize>>,
) -> (Findings, BTreeSet<W>) {
    let mut findings = Findings { reached: vec![false; decoded.code.len()], ..Findings::default() };
    let mut tracked = jump_cells(decoded);
    tracked.retain(|cell| !subroutines.contains_key(cell));
    loop {
        let walk = Walk {
            decoded,
            subroutines,
            tracked: &tracked,
            frames: vec![Frame::new(None)],
            entered: BTreeMap::new(),
            seen: BTreeSet::new(),
            first_blank: vec![None; decoded.code.len()],
            informed_visits: vec![0; decoded.code.len()],
            pending: Vec::new(),
            misused: BTreeSet::new(),
            findings: &mut findings,
        };
        match walk.finish() {
            Some(misused) => return (findings, misused),
            None => (findings.is_coarse, findings.unknown) = (true, None),
        }
    }
}

/// The cells that indirect jumps read, and those that their values are made from.
fn jump_cells<W: Word>(decoded: &Decoded<'_, W>) -> BTreeSet<W> {
    let mut sources = BTreeSet::new();
    let mut pending = Vec::new();
    for (offset, instruction) in decoded.instructions() {
        pending.extend(instruction.jump_cell());
        if let ([_, OperandKind::Cell], [to, _]) = (instruction.kinds, instruction.operands)
            && instruction.mnemonic.writes_first_operand()
        {
            sources.insert((to, offset));
        }
    }
    let mut cells = BTreeSet::new();
    while let Some(cell) = pending.pop() {
        if cells.insert(cell.clone()) {
            let feeding = sources.range((cell, 0)..=(cell, usize::MAX));
            pending.extend(feeding.map(|&(_, offset)| &decoded.code[offset + 2]));
        }
    }
    cells
}

/// An index among the frames.
type FrameId = usize;

/// The frame of the paths that are in no subroutine, or have jumped out of one.
const MAIN: FrameId = 0;

/// One subroutine, called with one set of values.
struct Frame<'a, W> {
    subroutine: Option<(&'a W, &'a Range<usize>)>,
    /// Each call's frame, and where it goes on.
    callers: BTreeSet<(FrameId, usize)>,
    /// Each set of values that it returns with, and a return that does so.
    exits: Vec<(Known<W>, usize)>,
}

impl<'a, W> Frame<'a, W> {
    fn new(subroutine: Option<(&'a W, &'a Range<usize>)>) -> Self {
        Self { subroutine, callers: BTreeSet::new(), exits: Vec::new() }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Visit<W> {
    offset: usize,
    frame: FrameId,
    known: Known<W>,
}

struct Walk<'a, W> {
    decoded: &'a Decoded<'a, W>,
    subroutines: &'a BTreeMap<W, Range<usize>>,
    tracked: &'a BTreeSet<W>,
    frames: Vec<Frame<'a, W>>,
    /// The frames, by their entry and what is known there.
    entered: BTreeMap<(usize, Known<W>), FrameId>,
    /// The visits so far. A return counts as one to the offset `usize::MAX`.
    seen: BTreeSet<Visit<W>>,
    /// By offset: the frame of the first visit that knew nothing. It spares most visits `seen`.
    first_blank: Vec<Option<FrameId>>,
    informed_visits: Vec<usize>,
    pending: Vec<(usize, EdgeKind, Visit<W>)>,
    misused: BTreeSet<W>,
    findings: &'a mut Findings,
}

impl<'a, W: Word> Walk<'a, W> {
    /// The links that were misused, or `None` if the walk took too long. A coarse one never does.
    fn finish(mut self) -> Option<BTreeSet<W>> {
        let mut allowance = SPARE_VISITS + VISITS_A_WORD * self.decoded.code.len();
        self.pass(0, EdgeKind::Start, 0, MAIN, Known::NOTHING);
        while let Some((from, edge, mut visit)) = self.pending.pop() {
            if !self.findings.is_coarse {
                allowance = allowance.checked_sub(visit.known.weight())?;
            }
            if !self.decoded.can_start(visit.offset) {
                self.findings.bad_targets.insert(BadTarget { from, to: visit.offset, edge });
            } else if self.admits(edge, &mut visit) {
                self.findings.reached[visit.offset] = true;
                self.visit(visit);
            }
        }
        Some(self.misused)
    }

    fn pass(&mut self, from: usize, edge: EdgeKind, to: usize, frame: FrameId, known: Known<W>) {
        let stays = self.frames[frame].subroutine.is_some_and(|(_, code)| code.contains(&to));
        let frame = if stays { frame } else { MAIN };
        self.pending.push((from, edge, Visit { offset: to, frame, known }));
    }

    /// Whether the visit is a new one. In a coarse walk, values last only to the next jump.
    fn admits(&mut self, edge: EdgeKind, visit: &mut Visit<W>) -> bool {
        let count = &mut self.informed_visits[visit.offset];
        let is_spent = edge != EdgeKind::Onward || *count == VISITS_A_WORD;
        if self.findings.is_coarse && (is_spent || visit.known.weight() > 1) {
            visit.known = Known::NOTHING;
        }
        let first = &mut self.first_blank[visit.offset];
        if visit.known.is_nothing() && first.is_none_or(|first| first == visit.frame) {
            return first.replace(visit.frame).is_none();
        }
        let is_new = self.seen.insert(visit.clone());
        *count += usize::from(is_new && !visit.known.is_nothing());
        is_new
    }

    fn visit(&mut self, Visit { offset, frame, mut known }: Visit<W>) {
        let decoded = self.decoded;
        let instruction = Instruction::decode(&decoded.code, offset);
        let (Ok(instruction), false) = (instruction, decoded.is_rust(offset)) else {
            return self.lose_track(offset);
        };
        if instruction.mnemonic.jumps() {
            self.jump(offset, &instruction, frame, known);
        } else if let Some(call) = call_at(decoded, offset)
            && let Some(subroutine) = self.subroutines.get_key_value(call.link)
            && subroutine.1.start == call.entry
        {
            self.call(&call, subroutine, frame, known);
        } else if instruction.mnemonic != Mnemonic::Halt {
            self.write(offset, &instruction, frame, &mut known);
            self.pass(offset, EdgeKind::Onward, offset + instruction.size(), frame, known);
        }
    }

    fn lose_track(&mut self, offset: usize) {
        self.findings.unknown.get_or_insert(offset);
    }

    fn write(
        &mut self,
        offset: usize,
        instruction: &Instruction<'_, W>,
        frame: FrameId,
        known: &mut Known<W>,
    ) {
        let written = if instruction.mnemonic.writes_first_operand() {
            instruction.operands.first()
        } else {
            None
        };
        let is_computed = instruction.mnemonic.effect().destination() == Destination::Computed;
        if let Some(buffer) = is_computed.then(|| self.decoded.linked.buffer_at(offset)).flatten() {
            let is_in_buffer = |cell: &W| buffer.contains(&(cell.index() as u64));
            known.forget_all(is_in_buffer);
            self.findings.may_clobber_links |=
                frame != MAIN && self.subroutines.keys().any(is_in_buffer);
        } else if is_computed || (written.is_some() && self.decoded.is_rust(offset + 1)) {
            // It may write anywhere. Return addresses most likely survive, but not for certain.
            *known = Known::NOTHING;
            self.findings.may_clobber_links |= frame != MAIN;
        } else if let Some(cell) = written.filter(|cell| self.tracked.contains(cell)) {
            let fuel = usize::from(!self.decoded.depends_on_rust(offset, instruction));
            let mut processor = Processor::at(offset, fuel);
            interpret(&self.decoded.code, known, &mut processor, &mut ());
            let has_run = processor.offset != offset;
            match known.get(cell) {
                Some(value) if has_run => {
                    _ = known.store(
                        cell.clone(),
                        value.clone().wrapped_to(self.decoded.linked.word_size),
                    )
                }
                _ => known.forget(cell),
            }
        } else if let Some(link) = written.filter(|cell| self.subroutines.contains_key(cell)) {
            self.misused.insert(link.clone());
            self.lose_track(offset);
        }
    }

    fn call(
        &mut self,
        call: &Call<'_, W>,
        subroutine: (&'a W, &'a Range<usize>),
        caller: FrameId,
        known: Known<W>,
    ) {
        self.findings.reached[call.jump] = true;
        let known = if self.findings.is_coarse { Known::NOTHING } else { known };
        let new = self.frames.len();
        let callee = *self.entered.entry((call.entry, known.clone())).or_insert(new);
        if callee == new {
            self.frames.push(Frame::new(Some(subroutine)));
            self.pass(call.jump, EdgeKind::Direct, call.entry, callee, known);
        }
        if self.frames[callee].callers.insert((caller, call.back)) {
            for (known, from) in self.frames[callee].exits.clone() {
                self.pass(from, EdgeKind::Return, call.back, caller, known);
            }
        }
    }

    fn leave(&mut self, offset: usize, link: &W, frame: FrameId, known: Known<W>) {
        let known = if self.findings.is_coarse { Known::NOTHING } else { known };
        let Frame { subroutine, callers, exits } = &mut self.frames[frame];
        if subroutine.is_none_or(|(own, _)| own != link) {
            self.misused.insert(link.clone());
            self.lose_track(offset);
        } else if self.seen.insert(Visit { offset: usize::MAX, frame, known: known.clone() }) {
            exits.push((known.clone(), offset));
            for (caller, back) in Vec::from_iter(callers.iter().copied()) {
                self.pass(offset, EdgeKind::Return, back, caller, known.clone());
            }
        }
    }

    fn jump(&mut self, offset: usize, jump: &Instruction<'_, W>, frame: FrameId, known: Known<W>) {
        let next = offset + jump.size();
        let has_rust_condition = self.decoded.has_rust(offset + 2..next);
        let always = self.decoded.always_jumps(offset, jump);
        let decided =
            if has_rust_condition { None } else { jump.jumps_given(|cell| known.get(cell)) };
        // A host may change a cell between slices, so the way that the values rule out is taken
        // too, without them. That also ends the count in a loop whose counter leads to a jump.
        let on_way = |is_taken: bool| {
            let mut known = known.clone();
            if decided == Some(!is_taken) {
                let compared = jump.cells().skip(usize::from(jump.jump_cell().is_some()));
                compared.for_each(|cell| known.forget(cell));
            }
            known
        };
        if always != Some(true) {
            self.pass(offset, EdgeKind::Untaken, next, frame, on_way(false));
        }
        let known = on_way(true);
        match (jump.direct_target(), &jump.operands[0]) {
            _ if always == Some(false) => {}
            _ if self.decoded.is_rust(offset + 1) => self.lose_track(offset),
            (Some(target), _) => self.pass(offset, EdgeKind::Direct, target, frame, known),
            (None, link) if self.subroutines.contains_key(link) => {
                self.leave(offset, link, frame, known)
            }
            (None, cell) => match known.get(cell).map(|target| target.index()) {
                Some(target) => {
                    self.findings.indirect_edges.insert((offset, target));
                    self.pass(offset, EdgeKind::Indirect, target, frame, known);
                }
                None => self.lose_track(offset),
            },
        }
    }
}
