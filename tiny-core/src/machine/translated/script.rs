//! The script that a module's `Translated` has in its room, and its calls.

use core::cell::Cell;
use core::fmt::{self, Debug};
use core::slice;
use core::sync::atomic::{Ordering, compiler_fence};

use super::check::count_slots;
use super::handlers;
use super::room::Room;
use super::slot::{Mailbox, Request, Slot, Slots};
use super::translate::Layout;
use crate::machine::contract::Runner;
use crate::machine::engine::{MOST_FUEL, Processor};
use crate::machine::host::Host;
use crate::machine::image::LoadError;
use crate::machine::image::loaded_script::{FieldShape, Limits, Signature, accept};
use crate::machine::outcome::{Exit, FaultKind};
use crate::machine::word::Word;

/// The script that firmware was built with.
#[derive(Clone, Copy, Debug)]
pub struct BuiltIn<W: 'static, const FIELDS: usize> {
    /// Its words.
    pub code: &'static [W],
    /// Where each field is, in the order of the signature.
    pub addresses: &'static [W; FIELDS],
    /// The fields that every script has.
    pub shapes: &'static [FieldShape<W>; FIELDS],
    /// Its worst case.
    pub max_steps: usize,
}

/// The cells of a field.
#[derive(Clone, Copy)]
struct Field<'r, W> {
    all: &'r [Cell<W>],
    /// Reaching it needs no check of a length.
    first: &'r Cell<W>,
}

/// A script in a room.
pub struct TranslatedScript<'r, W: 'static, const FIELDS: usize> {
    layout: Layout<'r, W>,
    /// All the room for code.
    words: &'r [Cell<W>],
    mailbox: &'r Mailbox<'r, W>,
    word_flags: &'r mut [bool],
    cell_flags: &'r mut [bool],
    fields: [Field<'r, W>; FIELDS],
    /// The other cells stay zero, or are set before each call.
    changed_cells: &'r [Cell<W>],
    max_steps: isize,
    is_loaded: bool,
}

impl<'r, W: Word + Copy, const FIELDS: usize> TranslatedScript<'r, W, FIELDS> {
    /// The most steps that a script may take. A jump forwards adds up to a room's slots to the fuel.
    pub const MOST_STEPS: u64 = (MOST_FUEL - i16::MAX as usize) as u64;

    /// With no script yet. `revert` gives it one.
    #[inline]
    pub fn new<const WORDS: usize, const CELLS: usize, const SLOTS: usize>(
        room: &'r mut Room<'r, W, WORDS, CELLS, SLOTS>,
    ) -> Self {
        let Room { slots, code, cells, zero, mailbox, word_flags, cell_flags } = room;
        let zero = &*zero;
        for slot in &mut *slots {
            *slot = Some(Slot::unused(handlers::ran_off_end, zero, mailbox));
        }
        Self {
            layout: Layout { slots: Slots(slots), code, cells, zero },
            words: code,
            mailbox,
            word_flags,
            cell_flags,
            fields: [Field { all: &[], first: zero }; FIELDS],
            changed_cells: &[],
            max_steps: 0,
            is_loaded: false,
        }
    }

    /// Takes the built-in script, which must fit the room.
    #[inline(never)]
    pub fn revert(&mut self, built_in: &BuiltIn<W, FIELDS>) {
        let mut words = built_in.addresses.iter().chain(built_in.code);
        let mut next = || words.next().copied().unwrap_or(W::ZERO);
        self.install(&mut next, built_in.shapes, built_in.code.len());
        self.max_steps = built_in.max_steps.cast_signed();
        self.is_loaded = false;
    }

    /// Takes an image that an `Updatable` of the same size would take, if it can be translated and
    /// its slots fit. Otherwise it stays as it is.
    #[inline]
    pub fn load(
        &mut self,
        bytes: &[u8],
        signature: Signature,
        shapes: &[FieldShape<W>; FIELDS],
        most_steps: u64,
    ) -> Result<(), LoadError> {
        self.cell_flags.fill(false);
        let limits = Limits { words: self.words.len(), steps: most_steps.min(Self::MOST_STEPS) };
        let accepted = accept(bytes, signature, shapes, limits, self.cell_flags)?;

        let mut words = accepted.words::<W>(FIELDS);
        let mut code = words.clone();
        (0..FIELDS).for_each(|_| _ = code.next());
        let is_start = self.word_flags.get_mut(..accepted.length).unwrap_or_default();
        let slots = count_slots(code, self.layout.cells.len(), is_start)
            .map_err(LoadError::Untranslatable)?;
        if slots > self.layout.slots.0.len() {
            return Err(LoadError::TooManySlots);
        }

        self.install(&mut || words.next().unwrap_or(W::ZERO), shapes, accepted.length);
        self.max_steps = accepted.max_steps.cast_signed();
        self.is_loaded = true;
        Ok(())
    }

    /// `next` gives the address of each field, and then so many words of code.
    #[inline(never)]
    fn install(
        &mut self,
        next: &mut dyn FnMut() -> W,
        shapes: &[FieldShape<W>; FIELDS],
        length: usize,
    ) {
        let Layout { cells, zero, .. } = self.layout;
        for (field, shape) in self.fields.iter_mut().zip(shapes) {
            let from_first = cells.get(next().index()..).unwrap_or_default();
            field.all = from_first.get(..shape.cells).unwrap_or_default();
            field.first = from_first.first().unwrap_or(zero);
        }
        self.layout.code = self.words.get(..length).unwrap_or_default();
        self.layout.code.iter().for_each(|word| word.set(next()));
        clear(cells);
        self.changed_cells = self.layout.translate();
    }

    /// Whether its script came from an image.
    pub const fn is_loaded(&self) -> bool {
        self.is_loaded
    }

    /// Clears the cells for a call.
    #[inline(always)]
    pub fn start(&self) -> &Self {
        clear(self.changed_cells);
        self
    }

    #[inline(always)]
    fn field<const LENGTH: usize>(&self, place: usize) -> Option<&'r [Cell<W>; LENGTH]> {
        let field = self.fields.get(place)?;
        if LENGTH == 1 {
            slice::from_ref(field.first).first_chunk()
        } else {
            field.all.first_chunk()
        }
    }

    /// Does what a slot has asked for, and returns where the run goes on and its fuel.
    #[inline(never)]
    fn serve<H: Host + ?Sized>(
        &self,
        slot: &'r Slot<'r, W>,
        request: Request,
        fuel: isize,
        host: &mut H,
    ) -> Result<(Option<&'r Slot<'r, W>>, isize), Exit> {
        let slots = &self.layout.slots;
        // Only jumps look at the fuel, so the run may have gone on a little too long.
        let steps_left_after =
            fuel.wrapping_sub(slots.index_of(slot).cast_signed()).wrapping_sub(1);
        if steps_left_after < 0 {
            return Err(Exit::OutOfFuel);
        }
        match request {
            Request::Print(notation) => {
                Processor::new().print(host, notation, slot.a.get().get())?
            }
            Request::Receive(source) => slot.to.get().set(Processor::new().receive(host, source)?),
            Request::Fault(kind) => return Err(Exit::Fault(kind)),
            Request::Jump => {
                let offset = slot.to.get().get().index();
                if offset >= self.layout.code.len() {
                    return Err(Exit::Fault(FaultKind::JumpOutOfRange));
                }
                let index =
                    slots.find(offset).ok_or(Exit::Fault(FaultKind::JumpIntoInstruction))?;
                return Ok((slots.get(index), steps_left_after.wrapping_add(index.cast_signed())));
            }
        }
        Ok((slot.next.get(), fuel))
    }
}

#[inline(always)]
fn clear<W: Word>(cells: &[Cell<W>]) {
    for cell in cells {
        cell.set(W::ZERO);
        // Otherwise this becomes a call of `memset`, which takes longer over the few cells of a script.
        compiler_fence(Ordering::SeqCst);
    }
}

impl<W: Word + Copy, const FIELDS: usize> Runner<W> for &TranslatedScript<'_, W, FIELDS> {
    #[inline(always)]
    fn store<const LENGTH: usize>(&mut self, field: usize, values: &[W; LENGTH]) {
        if let Some(cells) = self.field::<LENGTH>(field) {
            cells.iter().zip(values).for_each(|(cell, &value)| cell.set(value));
        }
    }

    #[inline(always)]
    fn run<H: Host + ?Sized>(&mut self, host: &mut H) -> Exit {
        let mut next = self.layout.slots.get(0);
        let mut fuel = self.max_steps;
        loop {
            if let Some(slot) = next {
                fuel = slot.run_from(fuel);
            }
            let Some((slot, request)) = self.mailbox.get() else {
                return if fuel < 0 { Exit::OutOfFuel } else { Exit::Halted };
            };
            self.mailbox.set(None);
            (next, fuel) = match self.serve(slot, request, fuel, host) {
                Ok(flow) => flow,
                Err(exit) => return exit,
            };
        }
    }

    #[inline(always)]
    fn load<const LENGTH: usize>(&self, field: usize) -> [W; LENGTH] {
        let mut values = [W::ZERO; LENGTH];
        if let Some(cells) = self.field::<LENGTH>(field) {
            values.iter_mut().zip(cells).for_each(|(value, cell)| *value = cell.get());
        }
        values
    }
}

impl<W, const FIELDS: usize> Debug for TranslatedScript<'_, W, FIELDS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TranslatedScript")
            .field("is_loaded", &self.is_loaded)
            .finish_non_exhaustive()
    }
}
