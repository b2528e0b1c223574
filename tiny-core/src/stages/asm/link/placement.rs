//! Gives each cell without an address the lowest that are free, for it and for its followers.

use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;

use super::gaps::Gaps;
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::wording::brief;
use crate::ir::value::RequestId;
use crate::machine::WordSize;
use crate::numbers::integer::Integer;
use crate::stages::asm::resolve::cells::{Follower, Request, stretch};
use crate::stages::asm::resolve::evaluator::Evaluator;

/// Returns the addresses that it gave out. It stops at the first cell that has no room.
pub(super) fn place_cells(values: &mut Evaluator<'_>) -> Vec<Range<u64>> {
    let order = values.cells.to_place();
    if order.is_empty() {
        return Vec::new();
    }
    let gaps = Gaps::between(&mut values.cells.named);
    let mut placer = Placer { values, gaps, placed: Vec::new() };
    order.into_iter().try_for_each(|request| placer.place(request));
    placer.placed
}

struct Placer<'p, 'a> {
    values: &'p mut Evaluator<'a>,
    gaps: Gaps,
    placed: Vec<Range<u64>>,
}

impl Placer<'_, '_> {
    fn place(&mut self, request: RequestId) -> Option<()> {
        let Request { length, span, .. } = self.values.cells[request];
        let followers = core::mem::take(&mut self.values.cells[request].followers);
        let own = core::iter::once(0..length.into());
        let mut pieces: Vec<_> = own.chain(followers.iter().filter_map(Follower::piece)).collect();
        pieces.sort_unstable_by_key(|piece| piece.start);
        let start = u64::try_from(self.gaps.find(&pieces)).unwrap_or(u64::MAX);
        self.values.has_room(&start.into(), length, span)?;
        self.occupy(&start.into(), length);
        self.values.cells[request].address = Some(start);
        followers.iter().try_for_each(|follower| self.place_follower(follower))
    }

    fn place_follower(&mut self, follower: &Follower) -> Option<()> {
        let start = self.values.settle(&follower.address, follower.span)?.known;
        // With other words, the warnings below are all that released programs may get.
        if self.values.word.size == WordSize::I64 {
            self.values.has_room(&start, follower.length, follower.span)?;
        }
        let last = start.add_multiple(1, &(follower.length - 1).into());
        let was_free = self.occupy(&start, follower.length);
        let (message, help) = if !was_free && follower.piece().is_none() {
            ("lies on top of another cell", "write its address as one cell's plus a number")
        } else if follower.length > 1 && last.is_none_or(|last| !last.fits(self.values.word.size)) {
            ("does not fit below the last address", "shorten it, or use a wider `.word`")
        } else {
            return Some(());
        };
        let message = format!("this comes to address {}, and {message}", brief(start));
        let warning = Diagnostic::warning(Lint::OutOfBounds, follower.span, message);
        self.values.report.add(warning.with_help(help));
        Some(())
    }

    /// Takes some cells, and returns whether they were free.
    fn occupy(&mut self, start: &Integer, length: u64) -> bool {
        let Some(cells) = stretch(start, length) else { return true };
        let addressable = self.values.word.size.largest().map_or(u64::MAX, |largest| largest + 1);
        if let (Ok(start), Ok(end)) = (cells.start.try_into(), cells.end.try_into()) {
            self.placed.push(start..end);
            self.values.cells.end = self.values.cells.end.max(end.min(addressable));
        }
        self.gaps.take(&cells)
    }
}
