//! The addresses that are still free, and the search for the lowest that will do.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::iter::successors;
use core::ops::Range;

use crate::collect::Gather;

/// Beyond every address that is taken.
const END: i128 = 1 << 120;

/// Stretches of free addresses. Negative ones are kept too, but nothing is placed from there.
#[derive(Default)]
pub(super) struct Gaps {
    /// By start and end.
    all: BTreeSet<(i128, i128)>,
    /// The part of each gap from zero up, by its length and start.
    by_length: BTreeSet<(i128, i128)>,
    /// The same parts by class, which is the logarithm of the length, and start. One lookup then finds
    /// the lowest gap of a class.
    by_class: BTreeSet<(i128, i128)>,
}

impl Gaps {
    /// What `taken` leaves of all addresses. The outer gaps reach to `-END` and `END`.
    pub(super) fn between(taken: &mut [Range<i128>]) -> Self {
        taken.sort_unstable_by_key(|range| range.start);
        let mut gaps = Vec::new();
        let mut free = -END;
        for range in taken {
            gaps.extend((free < range.start).then_some(free..range.start));
            free = free.max(range.end);
        }
        gaps.push(free..END);
        let usable = gaps.iter().filter_map(usable);
        Self {
            all: gaps.iter().map(|gap| (gap.start, gap.end)).gather(),
            by_length: usable.clone().gather(),
            by_class: usable.map(|(length, start)| (class_of(length), start)).gather(),
        }
    }

    /// The lowest address from zero up at which all the `pieces` are free. They are relative to that
    /// address, and sorted by their starts.
    pub(super) fn find(&self, pieces: &[Range<i128>]) -> i128 {
        let contiguous_length = pieces
            .iter()
            .fold(1, |end, piece| if piece.start <= end { end.max(piece.end) } else { end });
        let mut base = self.first_fit(contiguous_length);
        loop {
            let lowest_base_for = |piece: &Range<i128>| {
                self.next_fit(base + piece.start, piece.end - piece.start) - piece.start
            };
            match pieces.iter().map(lowest_base_for).max() {
                Some(further) if further > base => base = further,
                _ => return base,
            }
        }
    }

    fn first_fit(&self, length: i128) -> i128 {
        let class = class_of(length);
        let longer = successors(self.by_class.range((class + 1, 0)..).next(), |&&(class, _)| {
            self.by_class.range((class + 1, 0)..).next()
        });
        // This is one lookup for each length in the class. Those are no more than the cells that are
        // asked for, whose total is limited.
        let same_class = successors(self.by_length.range((length, 0)..).next(), |&&(length, _)| {
            self.by_length.range((length + 1, 0)..).next()
        });
        let same_class = same_class
            .take_while(|&&(length, _)| class_of(length) == class)
            .map(|&(_, start)| start);
        longer.map(|&(_, start)| start).chain(same_class).min().unwrap_or(0)
    }

    fn next_fit(&self, from: i128, length: i128) -> i128 {
        let fits = self.onward(from).find(|gap| gap.end - length >= gap.start.max(from));
        fits.map_or(from, |gap| gap.start.max(from))
    }

    /// The gaps that end after `from`.
    fn onward(&self, from: i128) -> impl Iterator<Item = Range<i128>> {
        let around = self.all.range(..=(from, END)).next_back().filter(|&&(_, end)| end > from);
        self.all.range(around.copied().unwrap_or((from, from))..).map(|&(start, end)| start..end)
    }

    /// Takes some addresses, and returns whether they were all free.
    pub(super) fn take(&mut self, cells: &Range<i128>) -> bool {
        let touched: Vec<_> =
            self.onward(cells.start).take_while(|gap| gap.start < cells.end).collect();
        for gap in &touched {
            self.all.remove(&(gap.start, gap.end));
            if let Some((length, start)) = usable(gap) {
                self.by_length.remove(&(length, start));
                self.by_class.remove(&(class_of(length), start));
            }
            for rest in
                [gap.start..cells.start, cells.end..gap.end].iter().filter(|rest| !rest.is_empty())
            {
                self.all.insert((rest.start, rest.end));
                self.by_length.extend(usable(rest));
                self.by_class.extend(usable(rest).map(|(length, start)| (class_of(length), start)));
            }
        }
        touched.first().is_some_and(|gap| gap.start <= cells.start && cells.end <= gap.end)
    }
}

fn usable(gap: &Range<i128>) -> Option<(i128, i128)> {
    let start = gap.start.max(0);
    (start < gap.end).then(|| (gap.end - start, start))
}

fn class_of(length: i128) -> i128 {
    length.ilog2().into()
}
