//! The predecoded engine: faster than the interpreter, for some RAM.

use super::handlers::{CHAIN, run_chain};
use super::slot::Slot;
use crate::machine::effect::{ByteSource, Notation};
use crate::machine::engine::fast_path::FastPath;
use crate::machine::engine::processor::Processor;
use crate::machine::engine::semantics::Service;
use crate::machine::host::Host;
use crate::machine::memory::Memory;
use crate::machine::outcome::Exit;
use crate::machine::word::Word;

/// The engine that [`Vm::predecoded`](crate::Vm::predecoded) switches to.
#[derive(Clone, Copy, Debug)]
pub struct Predecoded<'slots, W = u8> {
    slots: &'slots [Slot<W>],
}

impl<'slots, W: Word + Copy> Predecoded<'slots, W> {
    pub(crate) fn new(code: &[W], slots: &'slots mut [Slot<W>]) -> Self {
        // An indirect jump that lands on a slot is then within the code.
        let length = code.len().min(slots.len());
        let slots = &mut slots[..length];
        for (offset, slot) in slots.iter_mut().enumerate() {
            *slot = Slot::decode(code, offset);
        }
        Self { slots }
    }
}

impl<W: Word + Copy> FastPath<W> for Predecoded<'_, W> {
    #[inline]
    fn advance<const METERED: bool, M: Memory<W>, H: Host + ?Sized>(
        &self,
        memory: &mut M,
        processor: &mut Processor<W>,
        host: &mut H,
    ) -> Result<(), Exit> {
        let mut offset = processor.offset;
        let mut fuel = processor.fuel;
        let outcome = loop {
            let (Some(slot), 1..) = (self.slots.get(offset), fuel) else { break Ok(()) };
            if let Some(service) = Service::of_kind(slot.kind) {
                match serve(service, slot.jump.target, memory, processor, host) {
                    Some(Ok(())) => (offset, fuel) = (offset.wrapping_add(2), fuel.wrapping_sub(1)),
                    Some(Err(Exit::Halted)) => {
                        fuel = fuel.wrapping_sub(1);
                        break Err(Exit::Halted);
                    }
                    unfinished => break unfinished.unwrap_or(Ok(())),
                }
            } else {
                let allowed = CHAIN.min(fuel);
                let (stopped, left) = run_chain(self.slots, memory, offset, allowed);
                if left == allowed {
                    break Ok(());
                }
                offset = stopped;
                fuel = fuel.wrapping_sub(allowed).wrapping_add(left);
            }
        };
        processor.offset = offset;
        processor.fuel = fuel;
        outcome
    }
}

/// Runs a slot that needs the host. `None` if its cell is not plain RAM, and so is left to the
/// interpreter.
#[inline(always)]
fn serve<W: Word + Copy, M: Memory<W>, H: Host + ?Sized>(
    service: Service,
    operand: W,
    memory: &mut M,
    processor: &mut Processor<W>,
    host: &mut H,
) -> Option<Result<(), Exit>> {
    let mut receive =
        |source, cell: &mut W| processor.receive(host, source).map(|value| *cell = value);
    let (notation, value) = match service {
        Service::Read => return Some(receive(ByteSource::Input, memory.resident_cell(operand)?)),
        Service::Draw => return Some(receive(ByteSource::Random, memory.resident_cell(operand)?)),
        Service::Halt => {
            processor.halt();
            return Some(Err(Exit::Halted));
        }
        Service::PrintCell => (Notation::Character, *memory.resident_cell(operand)?),
        Service::PrintLiteral => (Notation::Character, operand),
        Service::DigitsOfCell => (Notation::Decimal, *memory.resident_cell(operand)?),
        Service::DigitsOfLiteral => (Notation::Decimal, operand),
    };
    Some(processor.print_in_place(host, notation, value))
}
