//! Declares cells, and has them placed.

use alloc::format;
use alloc::vec::Vec;

use super::cells::{Follower, Owner, Request, stretch};
use super::evaluate::lone_name;
use super::gaps::Gaps;
use super::linker::Linker;
use super::names::DefinitionId;
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::{brief, counted};
use crate::ir::linked::Subroutine;
use crate::ir::value::{Unknown, Value};
use crate::limits;
use crate::machine::WordSize;
use crate::machine::isa::OperandKind;
use crate::numbers::integer::Integer;
use crate::stages::asm::syntax::{BodyId, Sum};

impl Linker<'_> {
    pub(super) fn declare_cell(
        &mut self,
        id: DefinitionId,
        length: Option<&Sum>,
        address: Option<&Sum>,
    ) -> Option<Value> {
        let (scope, span) = (self.names[id].scope, self.names[id].span);
        let is_emitted = self.layout.is_emitted(scope);
        let length = length.map_or(Some(1), |length| self.length(scope, length));
        self.cells.lengths.extend(length.map(|length| (id, length)));
        let Some(sum) = address else {
            let place = self.cells.request(Owner::Declaration(id), length?, span, is_emitted);
            return Some(Value::unknown(Unknown::Cell(place)));
        };
        let address = self.evaluate(scope, sum, OperandKind::Literal)?;
        let address = self.fitting(address, sum.span(), lone_name(sum))?;
        if let Some(first) = address.exact() {
            self.has_room(first, length?, span)?;
        }
        if is_emitted && !address.awaits_cells() {
            self.name_cells(&address, length?);
        } else if is_emitted && address.rust_terms().next().is_none() {
            self.cells.follow(Follower { address: address.clone(), length: length?, span });
        } else if is_emitted {
            self.check_bounds(scope, sum, &address, length?);
        }
        Some(address)
    }

    fn length(&mut self, scope: BodyId, sum: &Sum) -> Option<u64> {
        let value = self.evaluate(scope, sum, OperandKind::Literal)?;
        let length = self.exact(value, sum.span(), "the length of a buffer")?;
        let error = if length < Integer::from(1u64) {
            Diagnostic::error(sum.span(), format!("a buffer cannot have {} cells", brief(length)))
                .with_help("give it at least one")
        } else if let Some(length) =
            length.to().filter(|&length| length <= limits::DECLARED_CELLS - self.cells.declared)
        {
            self.cells.declared += length;
            return Some(length);
        } else {
            Diagnostic::error(
                sum.span(),
                format!("this passes the limit of {} declared cells", limits::DECLARED_CELLS),
            )
            .with_help("declare where the area starts, and reach the rest with `MMOV`")
        };
        self.report.fail(error)
    }

    pub(super) fn has_room(&mut self, first: &Integer, length: u64, span: Span) -> Option<()> {
        let size = self.linked.word_size;
        let last = first.add_multiple(1, &(length - 1).into());
        let needed = last.as_ref().map_or(WordSize::Unbounded, |last| last.word_size(size));
        if first.is_negative() && size != WordSize::Unbounded {
            return self.report.fail(negative_address(span));
        } else if last.is_some_and(|last| last.fits(size)) || self.syntax.word_size_in_doubt {
            return Some(());
        }
        let (cells, largest) = (counted(length, "cell"), size.largest().unwrap_or(u64::MAX));
        let message = format!(
            "no room for {cells} from address {first}: `{size}` addresses end at {largest}"
        );
        self.report
            .fail(Diagnostic::error(span, message).needing(needed, self.report.audience.is_macro()))
    }

    /// Keeps cells that the program names by address away from those that are placed for it.
    pub(super) fn name_cells(&mut self, address: &Value, length: u64) {
        if let Some(cells) = address.exact().and_then(|first| stretch(first, length)) {
            self.linked.cells_named =
                self.linked.cells_named.max(cells.end.try_into().unwrap_or(0));
            self.cells.named.push(cells);
        } else if address.exact().is_none() && !address.awaits_cells() {
            // It comes up once for each use.
            let cell = (address.clone(), length);
            if !self.linked.rust.cells.iter().rev().take(64).any(|known| *known == cell) {
                self.linked.rust.cells.push(cell);
                self.check_within_module(address, length);
            }
        }
    }

    pub(super) fn return_cell(&mut self, body: BodyId, used_at: Span) -> Value {
        let place = self.cells.returns.get(&body.0).copied().unwrap_or_else(|| {
            let span = self.syntax.bodies[body.0].name.as_ref().map_or(used_at, |name| name.span);
            self.cells.request(Owner::Subroutine(body.0), 1, span, self.layout.is_emitted(body))
        });
        self.cells.returns.insert(body.0, place);
        Value::unknown(Unknown::Cell(place))
    }

    /// Gives each cell without an address the lowest that are free, for it and for its followers.
    pub(super) fn place_cells(&mut self) {
        let mut order: Vec<_> = (0..self.cells.queue.len())
            .filter(|&place| self.cells.queue[place].is_emitted)
            .collect();
        order.sort_unstable_by_key(|&place| self.cells.queue[place].owner);
        let named = if order.is_empty() { &mut [] } else { &mut self.cells.named[..] };
        let mut gaps = Gaps::between(named);
        order.into_iter().try_for_each(|place| self.place_cell(place, &mut gaps));
    }

    fn place_cell(&mut self, place: usize, gaps: &mut Gaps) -> Option<()> {
        let Request { length, span, .. } = self.cells.queue[place];
        let followers = core::mem::take(&mut self.cells.queue[place].followers);
        let own = core::iter::once(0..length.into());
        let mut pieces: Vec<_> = own.chain(followers.iter().filter_map(Follower::piece)).collect();
        pieces.sort_unstable_by_key(|piece| piece.start);
        let first = u64::try_from(gaps.find(&pieces)).unwrap_or(u64::MAX);
        self.has_room(&first.into(), length, span)?;
        self.occupy(&first.into(), length, gaps);
        self.cells.queue[place].address = Some(first);
        for follower in followers {
            let first = self.settle(&follower.address, follower.span)?.known;
            let last = first.add_multiple(1, &(follower.length - 1).into());
            let (message, help) = match self.occupy(&first, follower.length, gaps) {
                false if follower.piece().is_none() => {
                    ("lies on top of another cell", "write its address as one cell's plus a number")
                }
                _ if follower.length > 1
                    && last.is_none_or(|last| !last.fits(self.linked.word_size)) =>
                {
                    ("does not fit below the last address", "shorten it, or use a wider `.word`")
                }
                _ => continue,
            };
            let message = format!("this comes to address {}, and {message}", brief(first));
            self.report.add(
                Diagnostic::warning(Lint::OutOfBounds, follower.span, message).with_help(help),
            );
        }
        Some(())
    }

    /// Takes some cells, and returns whether they were free.
    fn occupy(&mut self, first: &Integer, length: u64, gaps: &mut Gaps) -> bool {
        let Some(cells) = stretch(first, length) else { return true };
        let addressable = self.linked.word_size.largest().map_or(u64::MAX, |largest| largest + 1);
        if let (Ok(start), Ok(end)) = (cells.start.try_into(), cells.end.try_into()) {
            self.linked.placed_cells.push(start..end);
            self.linked.cells_named = self.linked.cells_named.max(end.min(addressable));
        }
        gaps.take(&cells)
    }

    /// Notes where each subroutine and its return cell ended up.
    pub(super) fn record_subroutines(&mut self, code_words: usize) {
        let emitted = self.layout.order.iter().filter(|&&body| self.layout.is_emitted(body));
        let bodies: Vec<_> = emitted.skip(1).map(|body| body.0).collect();
        let ends = bodies.iter().skip(1).map(|&next| self.layout.starts[next]);
        for (&body, end) in bodies.iter().zip(ends.chain([code_words])) {
            let request = self.cells.returns.get(&body).map(|&place| &self.cells.queue[place]);
            let return_cell = request.and_then(|request| request.address?.try_into().ok());
            self.linked
                .subroutines
                .push(Subroutine { code: self.layout.starts[body]..end, return_cell });
        }
    }
}

pub(super) fn negative_address(span: Span) -> Diagnostic {
    Diagnostic::error(span, "an address cannot be negative").with_help("the cells start at `[0]`")
}
