//! Runs a program briefly to see whether an edge to a bad target is ever really taken.
//!
//! The flow graph takes both ways at every comparison, so it has paths that no run does. Here a
//! cell that the program has not set, or has drawn, is tried with every byte when it is read.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use crate::flow::{BadTarget, Decoded, EdgeKind};
use crate::machine::isa::Mnemonic;
use crate::machine::{
    Digits, Exit, FaultKind, Instruction, Memory, MemoryError, Processor, Word, WordSize,
    interpret_probed,
};

/// Steps for all the runs together, which keeps the search to milliseconds in a macro.
const STEPS: usize = 30_000;
/// What starting a run costs, in steps.
const RUN_COST: usize = 8;

pub(super) struct Observed {
    /// The `to` and `from` of the edges that some run took.
    taken: BTreeSet<(usize, usize)>,
    /// Whether every run was followed to its end, so that the other edges are never taken.
    pub(super) is_exhaustive: bool,
}

impl Observed {
    pub(super) fn took(&self, &BadTarget { from, to, edge }: &BadTarget) -> bool {
        let (first, last) = if edge == EdgeKind::Return { (0, usize::MAX) } else { (from, from) };
        self.taken.range((to, first)..=(to, last)).next().is_some()
    }
}

#[derive(Clone, PartialEq)]
struct Run<W> {
    offset: usize,
    /// `None` may hold anything.
    cells: Vec<Option<W>>,
    /// The cell whose value the last step lacked.
    wanted: Option<usize>,
    /// The program's own word, to which results wrap.
    word_size: WordSize,
}

impl<W: Word> Memory<W> for Run<W> {
    fn load(&mut self, address: W) -> Result<W, MemoryError> {
        let cell = self.cells.get(address.index()).ok_or(MemoryError::OutOfRange)?;
        self.wanted = if cell.is_none() { Some(address.index()) } else { None };
        cell.clone().ok_or(MemoryError::Failed)
    }

    #[inline(always)]
    fn is_passive(&self) -> bool {
        true
    }

    fn largest_value_bytes(&self) -> usize {
        crate::limits::FOLLOWED_VALUE_BYTES
    }

    fn store(&mut self, address: W, value: W) -> Result<(), MemoryError> {
        if value.heap_bytes() > size_of::<u128>() {
            return Err(MemoryError::OutOfRange);
        }
        let cell = self.cells.get_mut(address.index()).ok_or(MemoryError::OutOfRange)?;
        *cell = Some(value.wrapped_to(self.word_size));
        Ok(())
    }
}

pub(super) fn search<W: Word>(
    decoded: &Decoded<'_, W>,
    bad_targets: &BTreeSet<BadTarget>,
) -> Observed {
    let observed = Observed { taken: BTreeSet::new(), is_exhaustive: true };
    let mut search = Search { decoded, observed, steps_left: STEPS };
    let cells = if decoded.linked.may_run(&[Mnemonic::Mmov]) {
        256
    } else {
        decoded.linked.cells_named.min(256) as usize
    };
    let start = Run {
        offset: 0,
        cells: alloc::vec![None; cells],
        wanted: None,
        word_size: decoded.linked.word_size,
    };

    let mut forks = Vec::from_iter(search.follow(start).map(|run| (run, 0..=u8::MAX)));
    while let Some((fork, values)) = forks.last_mut() {
        let found_all = bad_targets.iter().all(|bad_target| search.observed.took(bad_target));
        if found_all || search.steps_left == 0 {
            search.observed.is_exhaustive = false;
            break;
        }
        let (Some(value), Some(cell)) = (values.next(), fork.wanted) else {
            forks.pop();
            continue;
        };
        let mut run = fork.clone();
        run.cells[cell] = Some(value.into());
        search.steps_left = search.steps_left.saturating_sub(RUN_COST + cells / 8);
        search.observed.is_exhaustive &= decoded.linked.word_size == WordSize::U8;
        forks.extend(search.follow(run).map(|run| (run, 0..=u8::MAX)));
    }
    search.observed
}

struct Search<'a, W> {
    decoded: &'a Decoded<'a, W>,
    observed: Observed,
    steps_left: usize,
}

impl<W: Word> Search<'_, W> {
    /// Follows a run to its end, or returns it where it needs a cell's value.
    fn follow(&mut self, mut run: Run<W>) -> Option<Run<W>> {
        let code = &self.decoded.code[..];
        let mut earlier = None;
        let mut steps = 0usize;
        loop {
            let from = run.offset;
            let has_rust = !self.decoded.linked.rust.words.is_empty()
                && Instruction::decode(code, from)
                    .is_ok_and(|found| self.decoded.depends_on_rust(from, &found));
            if self.steps_left == 0 || has_rust {
                self.observed.is_exhaustive = false;
                return None;
            }
            self.steps_left -= 1;
            let mut processor = Processor::at(from, 1);
            run.offset = match interpret_probed(
                code,
                &mut run,
                &mut processor,
                &mut |_| {},
                (),
                Digits::Skipped,
            ) {
                Exit::OutOfFuel => processor.offset,
                Exit::Halted
                | Exit::Fault(
                    FaultKind::NotACharacter
                    | FaultKind::DivisionByZero
                    | FaultKind::IndexOutOfRange,
                ) => return None,
                Exit::Fault(FaultKind::MemoryFailed) => return Some(run),
                Exit::Fault(FaultKind::JumpOutOfRange) => {
                    let jump = Instruction::decode(code, from).ok()?;
                    jump.direct_target()
                        .or_else(|| Some(run.load(jump.operands[0].clone()).ok()?.index()))?
                }
                Exit::WaitingForInput | Exit::Fault(FaultKind::NoRandomSource)
                    if code[from + 1].index() < run.cells.len() =>
                {
                    run.cells[code[from + 1].index()] = None;
                    from + 2
                }
                _ => {
                    self.observed.is_exhaustive = false;
                    return None;
                }
            };
            if !self.decoded.can_start(run.offset) {
                self.observed.taken.insert((run.offset, from));
                return None;
            }
            // Brent's method: a run that meets its own earlier state has shown all that it does.
            steps += 1;
            if earlier.as_ref() == Some(&run) {
                return None;
            } else if steps.is_power_of_two() && steps >= 16 {
                earlier = Some(run.clone());
            }
        }
    }
}
