//! What enumeration watches the interpreter for: where jumps land, and arithmetic that wraps.

use core::cell::{Cell, RefCell};

use crate::ir::claims::Claims;
use crate::ir::landings::Landings;
use crate::machine::effect::BinaryOp;
use crate::machine::{Probe, Word, WordSize};
use crate::numbers::integer::Integer;
use crate::numbers::operator::{Operator, Undefined};
use crate::stages::prove::refutation::Wrap;

pub(super) struct Watch<'a> {
    claims: &'a Claims,
    word_size: WordSize,
    pub(super) has_no_wrap: bool,
    pub(super) landings: RefCell<Landings>,
    /// The result that stopped the run.
    pub(super) wrap: Cell<Option<Wrap>>,
}

impl<'a> Watch<'a> {
    pub(super) fn new(claims: &'a Claims, word_size: WordSize) -> Self {
        let has_no_wrap = word_size != WordSize::Unbounded && claims.no_wraps().next().is_some();
        Self { claims, word_size, has_no_wrap, landings: RefCell::default(), wrap: Cell::new(None) }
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
        self.has_no_wrap
    }

    fn has_refused(self) -> bool {
        let wrap = self.wrap.take();
        let has_refused = wrap.is_some();
        self.wrap.set(wrap);
        has_refused
    }

    fn allows<W: Word>(self, address: &W, a: &W, operation: BinaryOp, b: &W) -> bool {
        let a = Integer::of_word(a);
        let operator = Operator::of(operation);
        let b = Integer::of_word(b);
        // A long shift wraps unless it shifts zero, and is not worth working out.
        let is_long =
            operator == Operator::ShiftLeft && a != Integer::ZERO && b > Integer::from(64i64);
        let exact = match if is_long { Err(Undefined::TooLarge) } else { a.apply(operator, &b) } {
            Ok(exact) if exact.fits(self.word_size) => return true,
            // The instruction faults by itself.
            Err(Undefined::DivisionByZero | Undefined::NegativeShift) => return true,
            exact => exact.ok(),
        };
        let address = Integer::of_word(address);
        let mut claims = self.claims.no_wraps();
        let Some((claim, _)) = claims.find(|(_, excused)| !excused.contains(&address)) else {
            return true;
        };
        self.wrap.set(Some(Wrap { claim, a, operator, b, exact }));
        false
    }
}
