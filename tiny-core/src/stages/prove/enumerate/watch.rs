//! What enumeration watches the interpreter for: where jumps land, and arithmetic that wraps.

use alloc::format;
use core::cell::{Cell, RefCell};

use crate::ir::claims::Claims;
use crate::ir::landings::Landings;
use crate::ir::linked::Linked;
use crate::ir::site::{SiteKind, Written};
use crate::machine::effect::BinaryOp;
use crate::machine::{Probe, Word, WordSize};
use crate::numbers::integer::Integer;
use crate::numbers::operator::{Operator, Undefined};
use crate::stages::prove::refutation::Wrap;

pub(super) struct Watch<'a> {
    claims: &'a Claims,
    linked: &'a Linked,
    /// Whether a claim or a formula forbids some arithmetic to wrap.
    pub(super) checks_overflow: bool,
    pub(super) landings: RefCell<Landings>,
    /// The result that stopped the run.
    pub(super) wrap: Cell<Option<Wrap>>,
}

impl<'a> Watch<'a> {
    pub(super) fn new(linked: &'a Linked, claims: &'a Claims) -> Self {
        let is_forbidden = claims.no_wraps().next().is_some() || linked.has_exact_operators();
        let checks_overflow = linked.word_size != WordSize::Unbounded && is_forbidden;
        Self {
            claims,
            linked,
            checks_overflow,
            landings: RefCell::default(),
            wrap: Cell::new(None),
        }
    }

    fn site_kind(&self, offset: usize) -> Option<SiteKind> {
        self.linked.sites.get(&offset).map(|site| site.kind)
    }
}

impl Probe for &Watch<'_> {
    #[inline(always)]
    fn watches_jumps(self) -> bool {
        self.claims.needs_landings
    }

    fn jumped(self, from: usize, to: usize) {
        self.landings.borrow_mut().add(from, to);
    }

    #[inline(always)]
    fn watches_arithmetic(self) -> bool {
        self.checks_overflow
    }

    fn has_refused(self) -> bool {
        let wrap = self.wrap.take();
        let has_refused = wrap.is_some();
        self.wrap.set(wrap);
        has_refused
    }

    fn allows_not<W: Word>(self, offset: usize, value: &W) -> bool {
        if self.linked.word_size.is_signed()
            || !matches!(self.site_kind(offset), Some(SiteKind::Exact(_)))
        {
            return true;
        }
        // Exactly, `!x` is `-1 - x`, which no unsigned word holds.
        let value = Integer::of_word(value);
        let exact = Integer::from(-1i64).add_multiple(-1, &value);
        self.wrap.set(Some(Wrap { claim: None, operation: format!("!{value}"), exact }));
        false
    }

    fn allows<W: Word>(
        self,
        offset: usize,
        address: &W,
        a: &W,
        operation: BinaryOp,
        b: &W,
    ) -> bool {
        let a = Integer::of_word(a);
        let operator = Operator::of(operation);
        let b = Integer::of_word(b);
        // A long shift wraps unless it shifts zero, and is not worth working out.
        let is_long =
            operator == Operator::ShiftLeft && a != Integer::ZERO && b > Integer::from(64i64);
        let exact = match if is_long { Err(Undefined::TooLarge) } else { a.apply(operator, &b) } {
            Ok(exact) if exact.fits(self.linked.word_size) => return true,
            // The instruction faults by itself.
            Err(Undefined::DivisionByZero | Undefined::NegativeShift) => return true,
            exact => exact.ok(),
        };
        let (claim, written) = match self.site_kind(offset) {
            Some(SiteKind::Exact(written)) => (None, written),
            Some(_) => return true,
            None => {
                let address = Integer::of_word(address);
                match self.claims.no_wraps().find(|(_, excused)| !excused.contains(&address)) {
                    Some((claim, _)) => (Some(claim), Written::InOrder),
                    None => return true,
                }
            }
        };
        let sign = operator.spelling();
        let operation = match written {
            Written::InOrder => format!("{a} {sign} {b}"),
            Written::Swapped => format!("{b} {sign} {a}"),
            Written::Abs => format!("abs({a})"),
        };
        self.wrap.set(Some(Wrap { claim, operation, exact }));
        false
    }
}
