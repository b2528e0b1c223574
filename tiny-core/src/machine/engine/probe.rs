//! A way for a proof to watch the interpreter. Firmware passes `()`, which costs nothing.

use crate::machine::effect::BinaryOp;
use crate::machine::word::Word;

/// Is told what the interpreter does.
pub(crate) trait Probe: Copy {
    /// Whether to call `jumped`, whose arguments take some work.
    fn watches_jumps(self) -> bool;

    /// The jump at the offset `from`, taken or not, passed control to the offset `to`.
    fn jumped(self, from: usize, to: usize);

    /// Whether to call `allows`.
    fn watches_arithmetic(self) -> bool;

    /// Whether the instruction at an offset may store `a operation b` at an address. If not, the run stops before the
    /// instruction, as if the fuel had run out.
    fn allows<W: Word>(self, offset: usize, address: &W, a: &W, operation: BinaryOp, b: &W)
    -> bool;

    /// Likewise for a `NOT` of a value.
    fn allows_not<W: Word>(self, offset: usize, value: &W) -> bool;

    /// Whether `allows` has said no.
    #[cfg(feature = "_stages")]
    fn has_refused(self) -> bool {
        false
    }
}

impl Probe for () {
    #[inline(always)]
    fn watches_jumps(self) -> bool {
        false
    }

    #[inline(always)]
    fn jumped(self, _: usize, _: usize) {}

    #[inline(always)]
    fn watches_arithmetic(self) -> bool {
        false
    }

    #[inline(always)]
    fn allows<W: Word>(self, _: usize, _: &W, _: &W, _: BinaryOp, _: &W) -> bool {
        true
    }

    #[inline(always)]
    fn allows_not<W: Word>(self, _: usize, _: &W) -> bool {
        true
    }
}
