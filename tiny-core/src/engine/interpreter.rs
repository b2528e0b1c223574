//! The interpreter, which defines what every instruction means.
//!
//! It is written with macros and without `?`, so that it is quick unoptimised too: that is how
//! proofs run inside `tiny!`.

use super::processor::{Notation, Origin, Processor};
use crate::isa::opcode_table;
use crate::outcome::Exit;
use crate::{FaultKind, Host, Memory, Stop, Word};

/// Runs until an exit. Each instruction that completes, `HALT` included, takes one from `fuel`.
#[inline]
pub(crate) fn interpret<W: Word, M: Memory<W> + ?Sized, H: Host + ?Sized>(
    code: &[W],
    memory: &mut M,
    processor: &mut Processor<W>,
    host: &mut H,
    fuel: &mut usize,
) -> Exit {
    let mut offset = processor.offset;
    let mut left = *fuel;

    let exit = 'run: loop {
        macro_rules! fault {
            ($kind:expr) => {
                break 'run Exit::Fault($kind)
            };
        }
        macro_rules! or_fault {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(error) => fault!(error.into()),
                }
            };
        }
        macro_rules! read {
            (Literal $word:ident) => {
                $word.clone()
            };
            (Cell $word:ident) => {
                or_fault!(memory.load($word.clone()))
            };
        }
        macro_rules! write {
            ($address:ident, $value:expr) => {{
                let value = $value;
                or_fault!(memory.store($address.clone(), value))
            }};
        }
        macro_rules! jump_if {
            ($condition:expr, $($target:tt)*) => {
                if $condition {
                    let target = read!($($target)*).index();
                    if target >= code.len() {
                        fault!(FaultKind::JumpOutOfRange);
                    }
                    offset = target;
                    left -= 1;
                    continue 'run;
                }
            };
        }
        macro_rules! print {
            ($notation:ident, $($operand:tt)*) => {
                if let Err(exit) = processor.print(host, Notation::$notation, read!($($operand)*)) {
                    break 'run exit;
                }
            };
        }
        macro_rules! receive {
            ($origin:ident, $address:ident) => {{
                let value = match processor.receive(host, Origin::$origin) {
                    Ok(value) => value,
                    Err(exit) => break 'run exit,
                };
                if let Err(error) = memory.store($address.clone(), value.clone()) {
                    processor.give_back(value);
                    fault!(error.into());
                }
            }};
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
            (Jz $k:tt $x:tt $($a:tt)*) => { jump_if!(read!($($a)*) == W::ZERO, $k $x) };
            (Jeq $k:tt $x:tt Cell $a:tt $($b:tt)*) => { jump_if!(read!(Cell $a) == read!($($b)*), $k $x) };
            (Jls $k:tt $x:tt Cell $a:tt $($b:tt)*) => { jump_if!(read!(Cell $a) < read!($($b)*), $k $x) };
            (Jgt $k:tt $x:tt Cell $a:tt $($b:tt)*) => { jump_if!(read!(Cell $a) > read!($($b)*), $k $x) };
            (Aprint $($a:tt)*) => { print!(Character, $($a)*) };
            (Dprint $($a:tt)*) => { print!(Decimal, $($a)*) };
            (Aread Cell $a:ident) => { receive!(Input, $a) };
            (Random Cell $a:ident) => { receive!(Random, $a) };
            (Halt) => {{
                left -= 1;
                break 'run Exit::Stop(Stop::Halted);
            }};
        }
        macro_rules! dispatch {
            ($($opcode:literal $mnemonic:ident($($name:ident: $kind:ident),*))*) => {
                match code[offset].index() {
                    $($opcode => {
                        let next = offset + 1 $(+ operand_width!($name))*;
                        if next > code.len() {
                            fault!(FaultKind::CutOff);
                        }
                        let at = offset;
                        $(let at = at + 1; let $name = &code[at];)*
                        let _ = at;
                        execute!($mnemonic $($kind $name)*);
                        #[allow(unreachable_code, reason = "`HALT` has no next instruction")]
                        { offset = next; }
                    })*
                    _ => fault!(FaultKind::UnknownOpcode),
                }
            };
        }
        macro_rules! operand_width {
            ($name:ident) => {
                1
            };
        }

        if left == 0 {
            break Exit::Stop(Stop::OutOfFuel);
        }
        if offset >= code.len() {
            fault!(FaultKind::RanOffEnd);
        }
        opcode_table!(dispatch);
        left -= 1;
    };
    processor.offset = offset;
    *fuel = left;
    exit
}
