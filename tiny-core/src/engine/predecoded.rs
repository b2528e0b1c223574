//! The predecoded engine: faster than the interpreter, for some RAM.

use super::slot::{Data, Jump, Slot, kind};
use super::{FastPath, Processor};
use crate::outcome::Exit;
use crate::{Host, Memory, Vm, Word};

/// The engine that [`Vm::predecoded`] switches to.
#[derive(Clone, Copy, Debug)]
pub struct Predecoded<'slots, W = u8> {
    slots: &'slots [Slot<W>],
}

impl<'code, W: Word + Copy, M: Memory<W>> Vm<'code, W, M> {
    /// Decodes the code ahead into `slots`, which makes it run faster, with the same results.
    ///
    /// Give it one slot for each word of code; words past the last slot are run more slowly than
    /// by the default engine. It gains on arrays and slices of cells, and not on other memory.
    ///
    /// ```
    /// use tiny_core::{Slot, Vm};
    ///
    /// const CODE: [u8; 8] = [0x0b, 0, 1, 0x1b, 0, 0, 200, 0xff]; // ADD [0] 1  JLS 0 [0] 200  HALT
    /// let mut slots = [Slot::EMPTY; CODE.len()];
    /// let mut vm = Vm::new(&CODE).predecoded(&mut slots);
    /// vm.run(&mut ())?;
    /// assert_eq!((vm.memory()[0], vm.steps()), (200, 401));
    /// # Ok::<(), tiny_core::Fault>(())
    /// ```
    pub fn predecoded<'slots>(
        self,
        slots: &'slots mut [Slot<W>],
    ) -> Vm<'code, W, M, Predecoded<'slots, W>> {
        for (offset, slot) in slots.iter_mut().enumerate() {
            *slot = Slot::decode(self.code, offset);
        }
        self.switch_engine(Predecoded { slots })
    }
}

impl<W: Word + Copy> FastPath<W> for Predecoded<'_, W> {
    #[inline]
    fn advance<const METERED: bool, M: Memory<W>, H: Host + ?Sized>(
        &self,
        memory: &mut M,
        processor: &mut Processor<W>,
        _: &mut H,
        fuel: &mut usize,
    ) -> Result<(), Exit> {
        processor.offset = run(self.slots, memory, processor.offset, fuel);
        Ok(())
    }
}

/// One arm for each pair of a data operation and a jump.
macro_rules! dispatch {
    ($slot:ident $arguments:tt) => {
        dispatch!(@pairs $slot $arguments []
            [None AndCell AndLiteral OrCell OrLiteral XorCell XorLiteral Not MovCell MovLiteral AddCell AddLiteral SubCell Mmov]
            [None Always Indirect Zero Within Equal Less])
    };
    (@pairs $slot:ident $arguments:tt [$($pairs:tt)*] [$data:ident $($rest:ident)*] [$($jump:ident)*]) => {
        dispatch!(@pairs $slot $arguments [$($pairs)* $(($data $jump))*] [$($rest)*] [$($jump)*])
    };
    (@pairs $slot:ident $arguments:tt [$(($data:ident $jump:ident))*] [] $jumps:tt) => {
        match $slot.kind {
            $(Pair::<{ kind(Data::$data, Jump::$jump) }>::KIND => step::<W, { Data::$data as u8 }, { Jump::$jump as u8 }> $arguments,)*
            _ => None,
        }
    };
}

/// Lets a computed number be a pattern.
struct Pair<const KIND: u8>;

impl<const KIND: u8> Pair<KIND> {
    const KIND: u8 = KIND;
}

#[inline(never)]
fn run<W: Word + Copy, M: Memory<W>>(
    slots: &[Slot<W>],
    memory: &mut M,
    mut offset: usize,
    fuel: &mut usize,
) -> usize {
    let Some(cells) = memory.as_plain_cells() else { return offset };
    let mut left = *fuel;
    while left >= 2
        && let Some(slot) = slots.get(offset)
        && dispatch!(slot(slot, cells, &mut offset, &mut left)).is_some()
    {}
    *fuel = left;
    offset
}

/// Runs one slot, or gives up with `offset` at the instruction that would fault.
#[cfg_attr(not(debug_assertions), inline(always))]
fn step<W: Word + Copy, const DATA: u8, const JUMP: u8>(
    slot: &Slot<W>,
    cells: &mut [W],
    offset: &mut usize,
    fuel: &mut usize,
) -> Option<()> {
    let (data, jump) = const { (Data::ALL[DATA as usize], Jump::ALL[JUMP as usize]) };
    let Slot { a, b, x, y, z, .. } = *slot;
    if data == Data::None && jump == Jump::None {
        return None;
    }
    if data != Data::None {
        let cell = |address: W| cells.get(address.index()).copied();
        let (to, value) = match data {
            Data::AndCell => (a, cell(a)? & cell(b)?),
            Data::AndLiteral => (a, cell(a)? & b),
            Data::OrCell => (a, cell(a)? | cell(b)?),
            Data::OrLiteral => (a, cell(a)? | b),
            Data::XorCell => (a, cell(a)? ^ cell(b)?),
            Data::XorLiteral => (a, cell(a)? ^ b),
            Data::Not => (a, !cell(a)?),
            Data::MovCell => (a, cell(b)?),
            Data::MovLiteral | Data::None => (a, b),
            Data::AddCell => (a, cell(a)?.plus(cell(b)?)),
            Data::AddLiteral => (a, cell(a)?.plus(b)),
            Data::SubCell => (a, cell(a)?.minus(cell(b)?)),
            Data::Mmov => (cell(a)?, cell(cell(b)?)?),
        };
        *cells.get_mut(to.index())? = value;
        *offset = offset.wrapping_add(data.words());
        *fuel = fuel.wrapping_sub(1);
    }
    if jump != Jump::None {
        let cell = |address: W| cells.get(address.index()).copied();
        let (taken, target) = match jump {
            Jump::Always | Jump::None => (true, x),
            Jump::Indirect => (true, cell(x).filter(|&target| target <= y)?),
            Jump::Zero => (cell(y)? == W::ZERO, x),
            Jump::Within => (cell(y)?.minus(z) <= slot.span, x),
            Jump::Equal => (cell(y)? == cell(z)?, x),
            Jump::Less => (cell(y)? < cell(z)?, x),
        };
        *fuel = fuel.wrapping_sub(1);
        *offset = if taken { target.index() } else { offset.wrapping_add(jump.words()) };
    }
    Some(())
}
