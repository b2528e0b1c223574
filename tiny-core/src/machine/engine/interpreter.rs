//! The interpreter: it fetches each instruction, and counts the fuel.
//!
//! It is in two halves, which take turns. `compute` is a tight loop over the instructions that need
//! only the cells, and `serve` runs one of the others. Apart, each fits the registers of a
//! Cortex-M0, and their stack frames never add up.

use core::cmp::Ordering;

use super::probe::Probe;
use super::processor::Processor;
use super::semantics::{Cells, Next, Service, execute};
use crate::machine::effect::{BinaryOp, ByteSource, Notation};
use crate::machine::host::Host;
use crate::machine::isa::OperandKind::{Cell, Literal};
use crate::machine::isa::{self, LONGEST, Mnemonic, opcode_table};
use crate::machine::memory::{Memory, MemoryError};
use crate::machine::outcome::{Exit, FaultKind};
use crate::machine::word::Word;

/// Runs until an exit. Each instruction that completes, `HALT` included, takes one of the fuel.
#[inline]
pub(crate) fn interpret<W: Word, M: Memory<W> + ?Sized, H: Host + ?Sized>(
    code: &[W],
    memory: &mut M,
    processor: &mut Processor<W>,
    host: &mut H,
) -> Exit {
    loop {
        match compute(code, memory, processor, ()) {
            Pause::Exit(exit) => return exit,
            Pause::NearEnd => {}
            Pause::Serve(service) => {
                if let Err(exit) = serve(service, code, memory, processor, host) {
                    return exit;
                }
            }
        }
    }
}

/// Whether `DPRINT` works out its digits. For a huge unbounded word, that takes very long.
#[cfg(feature = "_stages")]
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Digits {
    Printed,
    Skipped,
}

/// Like [`interpret`], for the checks and the proofs.
#[cfg(feature = "_stages")]
pub(crate) fn interpret_probed<W: Word, M: Memory<W> + ?Sized, H: Host + ?Sized>(
    code: &[W],
    memory: &mut M,
    processor: &mut Processor<W>,
    host: &mut H,
    probe: impl Probe,
    digits: Digits,
) -> Exit {
    loop {
        let served = match compute(code, memory, processor, probe) {
            Pause::Exit(exit) => return exit,
            Pause::NearEnd => Ok(()),
            Pause::Serve(Service::PrintLiteral(Notation::Decimal)) if digits == Digits::Skipped => {
                processor.finish_service();
                Ok(())
            }
            Pause::Serve(Service::PrintCell(Notation::Decimal)) if digits == Digits::Skipped => {
                let loaded = memory.load(code[processor.offset + 1].clone());
                loaded.map(|_| processor.finish_service()).map_err(memory_fault)
            }
            Pause::Serve(service) => serve(service, code, memory, processor, host),
        };
        if let Err(exit) = served {
            return exit;
        }
    }
}

/// Why `compute` returned.
#[derive(Clone, Copy)]
enum Pause {
    Exit(Exit),
    /// The next instruction is for `serve`, and there is fuel for it.
    Serve(Service),
    /// It came to the last few words of the code, which it runs only at the start of a call.
    NearEnd,
}

const fn fault(kind: FaultKind) -> Pause {
    Pause::Exit(Exit::Fault(kind))
}

fn memory_fault(error: MemoryError) -> Exit {
    Exit::Fault(error.into())
}

/// Runs instructions that need only the cells.
#[inline(never)]
fn compute<W: Word, M: Memory<W> + ?Sized>(
    code: &[W],
    memory: &mut M,
    processor: &mut Processor<W>,
    probe: impl Probe,
) -> Pause {
    const JMP_CELL: usize = Mnemonic::Jmp.forms()[0].opcode as usize;
    const JMP_LITERAL: usize = Mnemonic::Jmp.forms()[1].opcode as usize;

    // `rest` is the code from the next instruction on. The loop checks once a step that it has room
    // for the longest instruction, so a shorter one at the end of the code runs from a padded copy.
    let padded;
    let start = processor.offset;
    let mut rest = match code.get(start..) {
        Some(rest @ [_, _, _, _, ..]) => rest,
        _ if processor.fuel == 0 => return Pause::Exit(Exit::OutOfFuel),
        Some(rest @ [opcode, ..]) if isa::size(opcode.index()) > rest.len() => {
            return fault(FaultKind::CutOff);
        }
        Some(rest @ [opcode, ..]) => {
            // After that one instruction, what is left of the copy is too short to run.
            let (second, last) = (&rest[rest.len() / 2], &rest[rest.len() - 1]);
            padded = [opcode.clone(), second.clone(), last.clone(), W::ZERO, W::ZERO];
            &padded
        }
        _ => return fault(FaultKind::RanOffEnd),
    };
    // As a signed number, the fuel takes one instruction less to count down and test.
    let mut fuel = processor.fuel.cast_signed();
    let mut cells = Cells { is_passive: memory.is_passive(), memory, processor, loads_made: 0 };

    let pause = loop {
        /// Moves `rest` on from an instruction. `$after` is the code that follows it.
        macro_rules! advance {
            ($executed:expr, $after:expr) => {
                match $executed {
                    Ok(Next::Following) => rest = $after,
                    Ok(Next::NotTaken) => {
                        if probe.watches_jumps() {
                            probe.jumped(
                                offset_of(rest, code, start),
                                offset_of($after, code, start),
                            );
                        }
                        rest = $after;
                    }
                    Ok(Next::Target(target)) if target < code.len() => {
                        if probe.watches_jumps() {
                            probe.jumped(offset_of(rest, code, start), target);
                        }
                        rest = &code[target..];
                    }
                    Ok(Next::Target(_)) => break fault(FaultKind::JumpOutOfRange),
                    Ok(Next::Serve(service)) => break Pause::Serve(service),
                    Err(kind) => break fault(kind),
                }
            };
        }

        if cells.loads_made != 0 {
            cells.loads_made = 0;
            cells.processor.forget_loads();
        }
        // Each step is paid for as it starts, and the one that the loop stops at is refunded.
        fuel = fuel.wrapping_sub(1);
        if fuel < 0 {
            break Pause::Exit(Exit::OutOfFuel);
        }
        let [opcode, _, _, _, ..] = rest else {
            // A loop or a subroutine often ends the code, and its `JMP` is worth running in place.
            match rest {
                [opcode, x] if opcode.index() == JMP_LITERAL => {
                    advance!(cells.jump(Literal, x), rest)
                }
                [opcode, x] if opcode.index() == JMP_CELL => advance!(cells.jump(Cell, x), rest),
                _ => break Pause::NearEnd,
            }
            continue;
        };

        macro_rules! dispatch {
            ($(
                $mnemonic:ident $spelling:literal $effect:ident $detail:tt
                { $($opcode:literal($($name:ident: $kind:ident),*))* }
            )*) => {
                match opcode.index() {
                    $($($opcode => {
                        #[allow(unused_variables, reason = "`serve` reads its own operand")]
                        let [_, $($name,)* after @ ..] = rest else { break Pause::NearEnd };
                        advance!(execute!(cells $effect $detail $(($kind $name))*), after)
                    })*)*
                    _ => break fault(FaultKind::UnknownOpcode),
                }
            };
        }
        opcode_table!(dispatch);
    };

    // After any other fault the host may mend a cell, which must then be read anew.
    if let Pause::Exit(Exit::Fault(kind)) = pause
        && !cells.is_passive
        && kind != FaultKind::MemoryNotReady
    {
        processor.forget_loads();
    }
    processor.offset = offset_of(rest, code, processor.offset);
    processor.fuel = fuel.wrapping_add(1).cast_unsigned();
    pause
}

/// Where `rest` starts. It is the end of `code`, or of the padded copy of the words from `start` on.
#[inline(always)]
fn offset_of<W>(rest: &[W], code: &[W], start: usize) -> usize {
    const PADDED: usize = LONGEST + 1;
    let is_in_code = rest.as_ptr_range().end == code.as_ptr_range().end;
    let end = if is_in_code { code.len() } else { start.wrapping_add(PADDED) };
    end.wrapping_sub(rest.len())
}

/// Runs the next instruction, which needs the host or the processor.
#[inline(never)]
fn serve<W: Word, M: Memory<W> + ?Sized, H: Host + ?Sized>(
    service: Service,
    code: &[W],
    memory: &mut M,
    processor: &mut Processor<W>,
    host: &mut H,
) -> Result<(), Exit> {
    // Only `HALT` has none.
    let operand = code.get(processor.offset.wrapping_add(1)).cloned().unwrap_or(W::ZERO);
    match service {
        Service::PrintCell(notation) | Service::PrintLiteral(notation) => {
            let is_cell = matches!(service, Service::PrintCell(_));
            // After a full output, a plain cell is read again, as the other engines read it.
            let is_read_once = is_cell
                && !memory.is_passive()
                && memory.as_plain_cells().is_none_or(|cells| operand.index() >= cells.len());
            let value = if is_read_once {
                processor.load_once(&mut 0, memory, operand).map_err(memory_fault)?
            } else if is_cell {
                memory.load(operand).map_err(memory_fault)?
            } else {
                operand
            };
            let printed = processor.print_in_place(host, notation, value);
            if is_read_once
                && matches!(printed, Ok(()) | Err(Exit::Fault(FaultKind::NotACharacter)))
            {
                processor.forget_loads();
            }
            printed?;
        }
        Service::Receive(source) => {
            let value = processor.receive(host, source)?;
            let stored = memory.store(operand, value.clone());
            stored.inspect_err(|_| processor.give_back(value)).map_err(memory_fault)?;
        }
        Service::Halt => {
            processor.fuel = processor.fuel.wrapping_sub(1);
            processor.halt();
            return Err(Exit::Halted);
        }
    }
    processor.finish_service();
    Ok(())
}
