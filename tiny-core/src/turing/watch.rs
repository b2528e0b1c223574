//! Follows the tape through the stores of a compiled machine's own run.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec;
use alloc::vec::Vec;

use super::compile::{Compiled, Layout};
use super::run::{Finished, RunError};
use super::{classic, states, tapes};

/// The tape between two of a machine's steps. The head starts on square 0.
#[derive(Debug)]
pub struct TapeSnapshot {
    /// The square of the first of `symbols`.
    pub first: i64,
    /// The number of the symbol on each square that was given or visited.
    pub symbols: VecDeque<u32>,
    /// The square under the head.
    pub head: i64,
}

impl TapeSnapshot {
    fn square(&mut self, square: i64) -> &mut u32 {
        while square < self.first {
            self.symbols.push_front(0);
            self.first -= 1;
        }
        let place = (square - self.first) as usize;
        if place >= self.symbols.len() {
            self.symbols.resize(place + 1, 0);
        }
        &mut self.symbols[place]
    }
}

/// What it means that the code has come to an offset.
#[derive(Clone, Copy, PartialEq)]
enum Landmark {
    None,
    /// One of the machine's steps is about to start.
    Step,
    /// The `mmov-free` head moves by so many squares.
    Move(i8),
}

#[doc(hidden)]
impl Compiled {
    /// Like `run`, and shows each snapshot to `see`.
    pub fn run_watched(
        &self,
        fuel: Option<u64>,
        mut progress: impl FnMut(u64),
        mut see: impl FnMut(&TapeSnapshot),
    ) -> Result<Finished<'_>, RunError> {
        let landmarks = self.landmarks();
        let mut snapshot = TapeSnapshot {
            first: 0,
            symbols: self.start.iter().map(|symbol| symbol.0 as u32).collect(),
            head: 0,
        };
        snapshot.square(0);
        let head_cell = if self.layout == Layout::Classic { classic::HEAD } else { tapes::HEAD };
        let mut origin = None;
        let mut watch = |offset: usize, written: Option<(usize, usize)>| {
            match landmarks[offset] {
                Landmark::None => {}
                Landmark::Step => see(&snapshot),
                Landmark::Move(squares) => snapshot.head += i64::from(squares),
            }
            let Some((address, value)) = written else { return };
            if self.layout == Layout::MmovFree {
                // A move leaves the next symbol there, after passing other values through.
                if address == states::SYMBOL {
                    *snapshot.square(snapshot.head) = value as u32;
                }
            } else if address == head_cell {
                snapshot.head = value as i64 - *origin.get_or_insert(value as i64);
                // A classic head can wrap round, just before the run ends for it.
                snapshot.head = snapshot.head.max(snapshot.first - 1);
                snapshot.square(snapshot.head);
            } else if let Some(origin) = origin
                && address >= tapes::FIRST_CELL
            {
                *snapshot.square(address as i64 - origin) = value as u32;
            }
        };
        let outcome = self.run_with(fuel, &mut progress, Some(&mut watch));
        // The classic code comes by its first landmark once more before it halts.
        if outcome.is_ok() && self.layout != Layout::Classic {
            see(&snapshot);
        }
        outcome
    }

    fn landmarks(&self) -> Vec<Landmark> {
        let linked = &self.program().linked;
        let mut names = BTreeMap::from([
            ("step".into(), Landmark::Step),
            ("move_left".into(), Landmark::Move(-1)),
            ("move_right".into(), Landmark::Move(1)),
        ]);
        names.extend(
            states::labels(&self.machine, &states::reachable(&self.machine))
                .into_values()
                .map(|name| (name, Landmark::Step)),
        );
        let mut landmarks = vec![Landmark::None; linked.words.len()];
        for symbol in &linked.symbols {
            let offset = symbol.value.as_ref().and_then(|value| value.exact()?.to::<usize>());
            if let Some((offset, &landmark)) = offset.zip(names.get(&symbol.name)) {
                landmarks[offset] = landmark;
            }
        }
        landmarks
    }
}
