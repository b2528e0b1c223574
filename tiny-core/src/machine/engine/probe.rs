//! A way for a proof to watch the interpreter. Firmware passes `()`, which costs nothing.

/// Is told what the interpreter does.
pub(crate) trait Probe: Copy {
    /// Whether to call `jumped`, whose arguments take some work.
    fn watches_jumps(self) -> bool;

    /// The jump at the offset `from`, taken or not, passed control to the offset `to`.
    fn jumped(self, from: usize, to: usize);
}

impl Probe for () {
    #[inline(always)]
    fn watches_jumps(self) -> bool {
        false
    }

    #[inline(always)]
    fn jumped(self, _: usize, _: usize) {}
}
