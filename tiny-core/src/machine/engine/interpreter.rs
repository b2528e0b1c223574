//! The interpreter: it fetches each instruction, and counts the fuel.
//!
//! It is in two halves, which take turns. `compute` is a tight loop over the instructions that need
//! only the cells, and `serve` runs one of the others. Apart, each fits the registers of a
//! Cortex-M0, and their stack frames never add up.

use core::cmp::Ordering;

use super::opcodes::OpcodeClass;
use super::probe::Probe;
use super::processor::Processor;
use super::semantics::{Service, buffer_address, execute, table_entry};
use crate::machine::effect::BinaryOp::*;
use crate::machine::effect::{ByteSource, Notation, compares};
use crate::machine::host::Host;
use crate::machine::isa::{LONGEST, Mnemonic, opcode_table};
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
        if let Err(kind) = compute(code, memory, processor, ()) {
            return Exit::Fault(kind);
        } else if halts(code, processor) {
            return Exit::Halted;
        } else if let Err(exit) = serve(code, memory, processor, host) {
            return exit;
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
        if let Err(kind) = compute(code, memory, processor, probe) {
            return Exit::Fault(kind);
        } else if probe.has_refused() {
            return Exit::OutOfFuel;
        } else if halts(code, processor) {
            return Exit::Halted;
        }
        let skipped = (digits == Digits::Skipped && processor.fuel > 0)
            .then(|| crate::machine::instruction::Instruction::decode(code, processor.offset).ok())
            .flatten()
            .filter(|next| next.mnemonic == Mnemonic::Dprint);
        if let Some(print) = skipped {
            if let Some(Err(error)) = print.cells().next().map(|cell| memory.load(cell.clone())) {
                return memory_fault(error);
            }
            processor.finish_service();
        } else if let Err(exit) = serve(code, memory, processor, host) {
            return exit;
        }
    }
}

/// Runs a `HALT`, if one is next. Every call of a script ends in one, so it does not wait for `serve`.
#[inline(always)]
fn halts<W: Word>(code: &[W], processor: &mut Processor<W>) -> bool {
    let halts = processor.fuel > 0
        && matches!(code.get(processor.offset), Some(next) if next.index() == HALT);
    if halts {
        processor.fuel = processor.fuel.wrapping_sub(1);
        processor.halt();
    }
    halts
}

fn memory_fault(error: MemoryError) -> Exit {
    Exit::Fault(error.into())
}

const fn opcode(mnemonic: Mnemonic, form: usize) -> usize {
    mnemonic.forms()[form].opcode as usize
}

const HALT: usize = opcode(Mnemonic::Halt, 0);
const JMP_CELL: usize = opcode(Mnemonic::Jmp, 0);
const JMP_LITERAL: usize = opcode(Mnemonic::Jmp, 1);

/// Runs instructions that need only the cells: at least one, if one is next and there is fuel.
#[inline(never)]
fn compute<W: Word, M: Memory<W> + ?Sized>(
    code: &[W],
    memory: &mut M,
    processor: &mut Processor<W>,
    probe: impl Probe,
) -> Result<(), FaultKind> {
    // `rest` is the code from the next instruction on. The loop checks once a step that it has room
    // for the longest instruction, so a shorter one at the end of the code runs from a padded copy.
    let padded;
    let mut rest = match code.get(processor.offset..) {
        Some(rest @ [_, _, _, _, ..]) => rest,
        _ if processor.fuel == 0 => return Ok(()),
        Some(rest @ [opcode, ..])
            if OpcodeClass::of(opcode.index()).computed_words() > rest.len() =>
        {
            return Err(FaultKind::CutOff);
        }
        Some(rest @ [opcode, ..]) => {
            padded = pad(opcode, rest);
            &padded
        }
        _ => return Ok(()),
    };
    // As a signed number, the fuel takes one instruction less to count down and test.
    let mut fuel = processor.fuel.cast_signed();
    // How many loads the present instruction has made, if the memory is not passive.
    let is_passive = memory.is_passive();
    let mut loads_made = 0u8;
    let room = memory.largest_value_bytes();
    let mut outcome = Ok(());

    // These macros are the steps that `execute!` in `semantics.rs` is written in. They are not
    // functions because they leave the loop, and because proofs run this unoptimised.
    'run: loop {
        macro_rules! serve {
            () => {
                break 'run
            };
        }
        macro_rules! or_fault {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(error) => {
                        outcome = Err(error.into());
                        break 'run;
                    }
                }
            };
        }
        macro_rules! address {
            ($address:expr) => {{
                let address = $address;
                if W::HAS_INVALID_ADDRESSES && address.is_below_zero() {
                    or_fault!(Err(FaultKind::AddressOutOfRange))
                }
                address
            }};
        }
        macro_rules! load {
            ($address:expr) => {
                or_fault!(if is_passive {
                    memory.load(address!($address))
                } else {
                    loads_made = loads_made.wrapping_add(1);
                    processor.load_once(loads_made, memory, address!($address))
                })
            };
        }
        macro_rules! store {
            ($address:expr, $value:expr) => {{
                let value = $value;
                or_fault!(memory.store(address!($address), value))
            }};
        }
        macro_rules! apply {
            ($op:expr, $left:ident, $right:ident, $to:ident) => {{
                if probe.watches_arithmetic()
                    && !probe.allows(
                        offset_of(rest, code, processor.offset),
                        $to,
                        &$left,
                        $op,
                        &$right,
                    )
                {
                    break 'run;
                }
                or_fault!($op.apply($left, $right, room))
            }};
        }
        macro_rules! complement {
            ($value:expr) => {{
                let value = $value;
                if probe.watches_arithmetic()
                    && !probe.allows_not(offset_of(rest, code, processor.offset), &value)
                {
                    break 'run;
                }
                !value
            }};
        }
        macro_rules! look_up {
            ($function:ident, $descriptor:ident, $index:ident) => {
                or_fault!($function(code, $descriptor, $index))
            };
        }
        // The target's cell is read only if the jump is taken.
        macro_rules! jump_if {
            ($condition:expr, $target:expr) => {
                if $condition {
                    let target = $target.index();
                    if target >= code.len() {
                        outcome = Err(FaultKind::JumpOutOfRange);
                        break 'run;
                    }
                    if probe.watches_jumps() {
                        probe.jumped(offset_of(rest, code, processor.offset), target);
                    }
                    rest = &code[target..];
                    continue 'run;
                } else if probe.watches_jumps() {
                    let from = offset_of(rest, code, processor.offset);
                    probe.jumped(from, from + OpcodeClass::of(rest[0].index()).computed_words());
                }
            };
        }

        if loads_made != 0 {
            loads_made = 0;
            processor.forget_loads();
        }
        // Each step is paid for as it starts, and the one that the loop stops at is refunded.
        fuel = fuel.wrapping_sub(1);
        if fuel < 0 {
            break;
        }
        let [opcode, _, _, _, ..] = rest else {
            // A loop or a subroutine often ends the code, and its `JMP` is worth running in place.
            let [opcode, x] = rest else { break };
            match opcode.index() {
                JMP_LITERAL => execute!(Jump() (Literal x)),
                JMP_CELL => execute!(Jump() (Cell x)),
                _ => {}
            }
            break;
        };

        macro_rules! dispatch {
            ($(
                $mnemonic:ident $spelling:literal $effect:ident $detail:tt
                { $($opcode:literal $version:ident($($name:ident: $kind:ident),*))* }
            )*) => {
                match opcode.index() {
                    $($($opcode => {
                        let [_, $($name,)* after @ ..] = rest else { break };
                        execute!($effect $detail $(($kind $name))*);
                        rest = after;
                    })*)*
                    _ => break,
                }
            };
        }
        #[allow(unreachable_code, unused_variables, reason = "the arms that are left to `serve`")]
        {
            opcode_table!(dispatch);
        }
    }

    // After any other fault the host may fix a cell, which must then be read anew.
    if let Err(kind) = outcome
        && !is_passive
        && kind != FaultKind::MemoryNotReady
    {
        processor.forget_loads();
    }
    processor.offset = offset_of(rest, code, processor.offset);
    processor.fuel = fuel.wrapping_add(1).cast_unsigned();
    outcome
}

/// The last one to three words of the code, made long enough for the loop to read.
///
/// `[ADD, a, b]` becomes `[ADD, a, b, 0, 0]`, and `[NOT, a]` becomes `[NOT, a, a, 0, 0]`. The middle
/// and the last word always exist, so taking those needs no branch, and the instruction ignores a word
/// that is not its own. After that one instruction, what is left of the copy is too short to run.
#[inline(always)]
fn pad<W: Word>(opcode: &W, last_words: &[W]) -> [W; LONGEST + 1] {
    let middle = &last_words[last_words.len() / 2];
    let last = &last_words[last_words.len() - 1];
    [opcode.clone(), middle.clone(), last.clone(), W::ZERO, W::ZERO]
}

/// Where `rest` starts. It is the end of `code`, or of the padded copy of the words from `start` on.
#[cfg_attr(not(debug_assertions), inline(always))]
fn offset_of<W>(rest: &[W], code: &[W], start: usize) -> usize {
    const PADDED: usize = LONGEST + 1;
    let is_in_code = rest.as_ptr_range().end == code.as_ptr_range().end;
    let end = if is_in_code { code.len() } else { start.wrapping_add(PADDED) };
    end.wrapping_sub(rest.len())
}

/// Finds out why `compute` returned, unless that was for a `HALT`, and runs the next instruction if that needs a [`Service`].
#[inline(never)]
fn serve<W: Word, M: Memory<W> + ?Sized, H: Host + ?Sized>(
    code: &[W],
    memory: &mut M,
    processor: &mut Processor<W>,
    host: &mut H,
) -> Result<(), Exit> {
    let (opcode, operands) = match code.get(processor.offset..) {
        _ if processor.fuel == 0 => return Err(Exit::OutOfFuel),
        Some([opcode, operands @ ..]) => (opcode.index(), operands),
        _ => return Err(Exit::Fault(FaultKind::RanOffEnd)),
    };
    let service = match OpcodeClass::of(opcode) {
        OpcodeClass::Unknown => return Err(Exit::Fault(FaultKind::UnknownOpcode)),
        OpcodeClass::Served(service) => service,
        // `compute` came to the last few words of the code, and will now run them.
        OpcodeClass::TwoWords | OpcodeClass::ThreeWords | OpcodeClass::FourWords => return Ok(()),
    };
    let operand = operands.first().cloned().ok_or(Exit::Fault(FaultKind::CutOff))?;
    let is_literal = matches!(service, Service::PrintLiteral | Service::DigitsOfLiteral);
    if W::HAS_INVALID_ADDRESSES && !is_literal && operand.is_below_zero() {
        return Err(Exit::Fault(FaultKind::AddressOutOfRange));
    }
    if let Service::Read | Service::Draw = service {
        let is_read = matches!(service, Service::Read);
        let value = processor
            .receive(host, if is_read { ByteSource::Input } else { ByteSource::Random })?;
        let stored = memory.store(operand, value.clone());
        stored.inspect_err(|_| processor.give_back(value)).map_err(memory_fault)?;
    } else {
        print(service, operand, memory, processor, host)?;
    }
    processor.finish_service();
    Ok(())
}

#[inline(always)]
fn print<W: Word, M: Memory<W> + ?Sized, H: Host + ?Sized>(
    service: Service,
    operand: W,
    memory: &mut M,
    processor: &mut Processor<W>,
    host: &mut H,
) -> Result<(), Exit> {
    let is_cell = matches!(service, Service::PrintCell | Service::DigitsOfCell);
    let is_decimal = matches!(service, Service::DigitsOfCell | Service::DigitsOfLiteral);
    // After a full output, a plain cell is read again, as the other engines read it.
    let is_read_once = is_cell
        && !memory.is_passive()
        && memory.as_plain_cells().is_none_or(|cells| operand.index() >= cells.len());
    let value = if is_read_once {
        processor.load_once(1, memory, operand).map_err(memory_fault)?
    } else if is_cell {
        memory.load(operand).map_err(memory_fault)?
    } else {
        operand
    };
    let notation = if is_decimal { Notation::Decimal } else { Notation::Character };
    let printed = processor.print_in_place(host, notation, value);
    if is_read_once && matches!(printed, Ok(()) | Err(Exit::Fault(FaultKind::NotACharacter))) {
        processor.forget_loads();
    }
    printed
}
