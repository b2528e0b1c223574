//! Declares cells, and has them placed.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::vec::Vec;

use super::cells::Request;
use super::evaluate::lone_name;
use super::linker::Linker;
use super::names::DefinitionId;
use crate::machine::isa::OperandKind;
use crate::program::diagnostic::Diagnostic;
use crate::program::integer::Integer;
use crate::program::limits;
use crate::program::linked::Subroutine;
use crate::program::source::Span;
use crate::program::value::{Unknown, Value};
use crate::program::wording::{brief, counted, widen_to};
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
        let Some(sum) = address else {
            let request =
                Request { length: length?, span, rank: (0, id.rank()), is_emitted, address: None };
            return Some(Value::unknown(Unknown::Cell(self.cells.request(request))));
        };
        let address = self.evaluate(scope, sum, OperandKind::Literal)?;
        let address = self.fitting(address, sum.span(), lone_name(sum))?;
        if let Some(first) = address.exact() {
            self.has_room(first, length?, span)?;
        }
        if is_emitted {
            self.name_cells(&address, length?, sum.span());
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

    fn has_room(&mut self, first: &Integer, length: u64, span: Span) -> Option<()> {
        let size = self.linked.word_size;
        let last = first.add_multiple(1, &(length - 1).into())?;
        if last.word_size() <= size || self.syntax.word_size_in_doubt {
            return Some(());
        }
        let (cells, largest) = (counted(length, "cell"), size.largest().unwrap_or(u64::MAX));
        let message = format!(
            "no room for {cells} from address {first}: `{size}` addresses end at {largest}"
        );
        self.report.fail(
            Diagnostic::error(span, message)
                .with_help(widen_to(last.word_size(), self.report.audience)),
        )
    }

    /// Keeps cells that the program names by address away from those that are placed for it.
    pub(super) fn name_cells(&mut self, address: &Value, length: u64, span: Span) {
        if let Some(first) = address.exact().and_then(Integer::to::<u64>) {
            let cells = first..first.saturating_add(length);
            self.linked.cells_used = self.linked.cells_used.max(cells.end);
            self.cells.named.push(cells);
        } else if address.exact().is_none() && !address.awaits_cells() {
            self.linked.rust_cells.push((address.clone(), length, span));
        }
    }

    pub(super) fn return_cell(&mut self, body: BodyId, used_at: Span) -> Value {
        let place = self.cells.returns.get(&body.0).copied().unwrap_or_else(|| {
            let span = self.syntax.bodies[body.0].name.as_ref().map_or(used_at, |name| name.span);
            let is_emitted = self.layout.is_emitted(body);
            self.cells.request(Request {
                length: 1,
                span,
                rank: (1, body.0),
                is_emitted,
                address: None,
            })
        });
        self.cells.returns.insert(body.0, place);
        Value::unknown(Unknown::Cell(place))
    }

    pub(super) fn place_cells(&mut self) {
        let mut gaps = self.cells.gaps();
        let mut order: Vec<_> = (0..self.cells.queue.len())
            .filter(|&place| self.cells.queue[place].is_emitted)
            .collect();
        order.sort_by_key(|&place| self.cells.queue[place].rank);
        // Gaps only shrink, so the search for a length resumes where a shorter one's ended.
        let mut first_fit = BTreeMap::new();
        for place in order {
            let Request { length, span, .. } = self.cells.queue[place];
            let from = first_fit.range(..=length).next_back().map_or(0, |(_, &gap)| gap);
            let gap = (from..gaps.len())
                .find(|&gap| gaps[gap].end - gaps[gap].start >= length)
                .unwrap_or(from);
            first_fit.insert(length, gap);
            let first = gaps[gap].start;
            if self.has_room(&first.into(), length, span).is_none() {
                break;
            }
            gaps[gap].start += length;
            self.cells.queue[place].address = Some(first);
            self.linked.placed_cells.push(first..first + length);
            self.linked.cells_used = self.linked.cells_used.max(first + length);
        }
        let emitted = self.layout.order.iter().filter(|&&body| self.layout.is_emitted(body));
        let bodies: Vec<_> = emitted.skip(1).map(|body| body.0).collect();
        let ends = bodies.iter().skip(1).map(|&next| self.layout.starts[next]);
        for (&body, end) in bodies.iter().zip(ends.chain([self.linked.words.len()])) {
            let request = self.cells.returns.get(&body).map(|&place| &self.cells.queue[place]);
            let return_cell = request.and_then(|request| request.address?.try_into().ok());
            self.linked
                .subroutines
                .push(Subroutine { code: self.layout.starts[body]..end, return_cell });
        }
    }
}
