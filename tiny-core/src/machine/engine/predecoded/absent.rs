//! What stands in for the predecoded engine where that would not pay. It takes no flash and no RAM.

use core::marker::PhantomData;

use crate::machine::engine::fast_path::FastPath;
use crate::machine::engine::processor::Processor;
use crate::machine::host::Host;
use crate::machine::memory::Memory;
use crate::machine::outcome::Exit;
use crate::machine::word::Word;

/// Room for one word of code in [`Vm::predecoded`](crate::Vm::predecoded).
#[derive(Clone, Copy, Debug)]
pub struct Slot<W = u8>(PhantomData<W>);

impl<W: Word + Copy> Slot<W> {
    /// A slot to fill an array with.
    pub const EMPTY: Self = Self(PhantomData);
}

/// The engine that [`Vm::predecoded`](crate::Vm::predecoded) switches to.
#[derive(Clone, Copy, Debug)]
pub struct Predecoded<'slots, W = u8>(PhantomData<&'slots [Slot<W>]>);

impl<'slots, W: Word + Copy> Predecoded<'slots, W> {
    pub(crate) fn new(_: &[W], _: &'slots mut [Slot<W>]) -> Self {
        Self(PhantomData)
    }
}

impl<W: Word + Copy> FastPath<W> for Predecoded<'_, W> {
    const ADVANCES: bool = false;

    fn advance<const METERED: bool, M: Memory<W>, H: Host + ?Sized>(
        &self,
        _: &mut M,
        _: &mut Processor<W>,
        _: &mut H,
    ) -> Result<(), Exit> {
        Ok(())
    }
}
