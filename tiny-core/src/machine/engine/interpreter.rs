//! The interpreter, which defines what every instruction means.
//!
//! It is in two halves, which take turns: `compute` is a tight loop over the instructions that need
//! only the cells, and `serve` runs one of the others. Apart, each fits the registers of a
//! Cortex-M0, and their stack frames never add up.

use super::processor::{ByteSource, Notation, Processor};
use crate::machine::host::Host;
use crate::machine::isa::{self, LONGEST, OperandKind, opcode_table};
use crate::machine::memory::{Memory, MemoryError};
use crate::machine::outcome::{Exit, FaultKind};
use crate::machine::word::Word;

/// Is told where each jump instruction leads, whether or not it is taken. A proof keeps one.
pub(crate) trait JumpLog: Copy {
    /// Whether `record` does anything, so that its arguments are worth working out.
    fn is_on(self) -> bool;

    /// The instruction at the offset `from` passed control to the offset `to`.
    fn record(self, from: usize, to: usize);
}

impl JumpLog for () {
    #[inline(always)]
    fn is_on(self) -> bool {
        false
    }

    #[inline(always)]
    fn record(self, _: usize, _: usize) {}
}

/// Runs until an exit. Each instruction that completes, `HALT` included, takes one of the fuel.
#[inline]
pub(crate) fn interpret<W: Word, M: Memory<W> + ?Sized, H: Host + ?Sized>(
    code: &[W],
    memory: &mut M,
    processor: &mut Processor<W>,
    host: &mut H,
) -> Exit {
    interpret_logged(code, memory, processor, host, ())
}

/// Like [`interpret`], and tells `log` of each jump.
#[inline]
pub(crate) fn interpret_logged<W: Word, M: Memory<W> + ?Sized, H: Host + ?Sized>(
    code: &[W],
    memory: &mut M,
    processor: &mut Processor<W>,
    host: &mut H,
    log: impl JumpLog,
) -> Exit {
    loop {
        if let Err(kind) = compute(code, memory, processor, log) {
            return Exit::Fault(kind);
        } else if let Err(exit) = serve(code, memory, processor, host) {
            return exit;
        }
    }
}

/// The same for a host that ignores the output, so that `DPRINT` need not work out any digits.
#[cfg(feature = "_stages")]
pub(crate) fn interpret_without_output<W: Word, M: Memory<W> + ?Sized, H: Host + ?Sized>(
    code: &[W],
    memory: &mut M,
    processor: &mut Processor<W>,
    host: &mut H,
    log: impl JumpLog,
) -> Exit {
    loop {
        if let Err(kind) = compute(code, memory, processor, log) {
            return Exit::Fault(kind);
        }
        let next = crate::machine::instruction::Instruction::decode(code, processor.offset).ok();
        if let Some(print) =
            next.filter(|next| next.mnemonic == isa::Mnemonic::Dprint && processor.fuel > 0)
        {
            if let Some(Err(error)) = print.cells().next().map(|cell| memory.load(cell.clone())) {
                return Exit::Fault(error.into());
            }
            (processor.offset, processor.fuel) =
                (processor.offset + print.size(), processor.fuel - 1);
        } else if let Err(exit) = serve(code, memory, processor, host) {
            return exit;
        }
    }
}

/// Runs the next instruction if it is one that `compute` does not.
#[inline(never)]
fn serve<W: Word, M: Memory<W> + ?Sized, H: Host + ?Sized>(
    code: &[W],
    memory: &mut M,
    processor: &mut Processor<W>,
    host: &mut H,
) -> Result<(), Exit> {
    enum Need {
        Print(Notation, OperandKind),
        Receive(ByteSource),
    }
    #[rustfmt::skip]
    macro_rules! need {
        (Aprint $kind:ident) => { Need::Print(Notation::Character, OperandKind::$kind) };
        (Dprint $kind:ident) => { Need::Print(Notation::Decimal, OperandKind::$kind) };
        (Aread Cell) => { Need::Receive(ByteSource::Input) };
        (Random Cell) => { Need::Receive(ByteSource::Random) };
        (Halt) => {{
            processor.fuel -= 1;
            processor.halt();
            return Err(Exit::Halted);
        }};
        ($($computed:tt)*) => { return Ok(()) };
    }

    let (opcode, operands) = match code.get(processor.offset..) {
        _ if processor.fuel == 0 => return Err(Exit::OutOfFuel),
        // Kept out of the `match` below, whose jump table would then cover every opcode.
        Some([opcode, ..]) if isa::size(opcode.index()) == 0 => {
            return Err(Exit::Fault(FaultKind::UnknownOpcode));
        }
        Some([opcode, operands @ ..]) => (opcode.index(), operands),
        _ => return Err(Exit::Fault(FaultKind::RanOffEnd)),
    };
    macro_rules! dispatch {
        ($($opcode:literal $mnemonic:ident($($name:ident: $kind:ident),*))*) => {
            match opcode {
                $($opcode => need!($mnemonic $($kind)*),)*
                _ => need!(),
            }
        };
    }
    let need = opcode_table!(dispatch);
    let operand = operands.first().cloned().ok_or(Exit::Fault(FaultKind::CutOff))?;
    let fault = |error: MemoryError| Exit::Fault(error.into());
    match need {
        Need::Print(notation, kind) => {
            // A plain cell is read again after a full output, as the other engines read it.
            let is_kept = !memory.is_passive()
                && memory.as_plain_cells().is_none_or(|cells| operand.index() >= cells.len());
            let value = match kind {
                OperandKind::Cell if is_kept => {
                    processor.load_once(&mut 0, memory, operand).map_err(fault)?
                }
                OperandKind::Cell => memory.load(operand).map_err(fault)?,
                OperandKind::Literal => operand,
            };
            let printed = processor.print_in_place(host, notation, value);
            if is_kept && matches!(printed, Ok(()) | Err(Exit::Fault(FaultKind::NotACharacter))) {
                processor.forget_loads();
            }
            printed?;
        }
        Need::Receive(source) => {
            let value = processor.receive(host, source)?;
            let stored = memory.store(operand, value.clone());
            stored.inspect_err(|_| processor.give_back(value)).map_err(fault)?;
        }
    }
    (processor.offset, processor.fuel) =
        (processor.offset.wrapping_add(2), processor.fuel.wrapping_sub(1));
    Ok(())
}

/// Runs instructions that need only the cells: at least one, if one is next and there is fuel.
///
/// It is written with macros and without `?`, so that it is quick unoptimised too. That is how
/// proofs run inside `tiny!`.
#[inline(never)]
fn compute<W: Word, M: Memory<W> + ?Sized>(
    code: &[W],
    memory: &mut M,
    processor: &mut Processor<W>,
    log: impl JumpLog,
) -> Result<(), FaultKind> {
    // One check a step finds room for the longest instruction, so the last few words of the code
    // run from a longer copy. One instruction in, too few are left of it for another, and the
    // last two are no `JMP`.
    let padded: [W; PADDED];
    let mut rest = match code.get(processor.offset..) {
        Some(rest @ [_, _, _, _, ..]) => rest,
        Some(rest @ [opcode, ..]) if processor.fuel != 0 => {
            if isa::size(opcode.index()) > rest.len() {
                return Err(FaultKind::CutOff);
            }
            let (second, last) = (&rest[rest.len() / 2], &rest[rest.len() - 1]);
            padded = [opcode.clone(), second.clone(), last.clone(), W::ZERO, W::ZERO];
            &padded
        }
        _ => return Ok(()),
    };
    // Signed, the fuel takes one instruction less to count down and test.
    let mut fuel = processor.fuel.cast_signed();
    let mut outcome = Ok(());
    // The loads that the present instruction has made of a memory that is not passive.
    let (is_passive, mut made) = (memory.is_passive(), 0);

    'run: loop {
        macro_rules! or_stop {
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
        macro_rules! read {
            (Literal $word:ident) => {
                $word.clone()
            };
            (Cell $word:ident) => {
                or_stop!(if is_passive {
                    memory.load($word.clone())
                } else {
                    processor.load_once(&mut made, memory, $word.clone())
                })
            };
        }
        macro_rules! write {
            ($address:ident, $value:expr) => {{
                let value = $value;
                or_stop!(memory.store($address.clone(), value))
            }};
        }
        macro_rules! jump_if {
            ($condition:expr, $($target:tt)*) => {
                if $condition {
                    let target = read!($($target)*).index();
                    if target >= code.len() {
                        outcome = Err(FaultKind::JumpOutOfRange);
                        break 'run;
                    }
                    if log.is_on() {
                        log.record(offset_of(rest, code, processor.offset), target);
                    }
                    rest = &code[target..];
                    continue 'run;
                } else if log.is_on() {
                    let from = offset_of(rest, code, processor.offset);
                    log.record(from, from + isa::size(rest[0].index()));
                }
            };
        }
        #[rustfmt::skip]
        macro_rules! execute {
            (And Cell $a:ident $($b:tt)*) => { write!($a, read!(Cell $a) & read!($($b)*)) };
            (Or Cell $a:ident $($b:tt)*) => { write!($a, read!(Cell $a) | read!($($b)*)) };
            (Xor Cell $a:ident $($b:tt)*) => { write!($a, read!(Cell $a) ^ read!($($b)*)) };
            (Add Cell $a:ident $($b:tt)*) => { write!($a, read!(Cell $a).plus(read!($($b)*))) };
            (Sub Cell $a:ident $($b:tt)*) => { write!($a, read!(Cell $a).minus(read!($($b)*))) };
            (Not Cell $a:ident) => { write!($a, !read!(Cell $a)) };
            (Mov Cell $a:ident $($b:tt)*) => { write!($a, read!($($b)*)) };
            (Mmov Cell $a:ident Cell $b:ident) => {{
                let (to, from) = (read!(Cell $a), read!(Cell $b));
                write!(to, read!(Cell from))
            }};
            (Jmp $($x:tt)*) => { jump_if!(true, $($x)*) };
            (Jz $k:tt $x:tt Literal $a:tt) => { jump_if!(*$a == W::ZERO, $k $x) };
            (Jz $k:tt $x:tt $($a:tt)*) => { jump_if!(read!($($a)*) == W::ZERO, $k $x) };
            (Jeq $k:tt $x:tt Cell $a:tt $($b:tt)*) => { jump_if!(read!(Cell $a) == read!($($b)*), $k $x) };
            (Jls $k:tt $x:tt Cell $a:tt $($b:tt)*) => { jump_if!(read!(Cell $a) < read!($($b)*), $k $x) };
            (Jgt $k:tt $x:tt Cell $a:tt $($b:tt)*) => { jump_if!(read!(Cell $a) > read!($($b)*), $k $x) };
            ($($served:tt)*) => { break 'run };
        }

        if made != 0 {
            made = 0;
            processor.forget_loads();
        }
        // Each step is paid for as it starts, and the one that the loop stops at is refunded.
        fuel = fuel.wrapping_sub(1);
        if fuel < 0 {
            break;
        }
        let [opcode, _, _, _, ..] = rest else {
            // Most code that does not end in `HALT` ends in a loop's `JMP` or a `RET`.
            let [opcode, x] = rest else { break };
            match opcode.index() {
                isa::JMP_LITERAL => execute!(Jmp Literal x),
                isa::JMP_CELL => execute!(Jmp Cell x),
                _ => {}
            }
            break;
        };
        macro_rules! dispatch {
            ($($opcode:literal $mnemonic:ident($($name:ident: $kind:ident),*))*) => {
                match opcode.index() {
                    $($opcode => {
                        let [_, $($name,)* after @ ..] = rest else { break };
                        execute!($mnemonic $($kind $name)*);
                        rest = after;
                    })*
                    _ => break,
                }
            };
        }
        #[allow(unreachable_code, unused_variables, reason = "the arms that are left to `serve`")]
        {
            opcode_table!(dispatch);
        }
    }

    // After any other fault the host may mend a cell, which must then be read anew.
    if !is_passive && outcome.is_err_and(|kind| kind != FaultKind::MemoryNotReady) {
        processor.forget_loads();
    }
    processor.offset = offset_of(rest, code, processor.offset);
    processor.fuel = fuel.wrapping_add(1).cast_unsigned();
    outcome
}

/// The length of the copy that the last few words of the code run from.
const PADDED: usize = LONGEST + 1;

/// Where `rest` starts. It is the end of `code`, or of a padded copy of the words from `copied` on.
#[inline(always)]
fn offset_of<W>(rest: &[W], code: &[W], copied: usize) -> usize {
    let is_in_code = rest.as_ptr_range().end == code.as_ptr_range().end;
    let end = if is_in_code { code.len() } else { copied.wrapping_add(PADDED) };
    end.wrapping_sub(rest.len())
}
