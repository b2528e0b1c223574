//! Links only if nothing here can panic: the panic handler calls a function that does not exist.
//!
//! It is never run. The optimiser sees none of the code, cells, fuel or host.

#![no_std]
#![no_main]

use core::hint::black_box;

use firmware::{Uart, entry, exit};
use heapless::{Deque, LinearMap};
use measure::Opaque;
use tiny_vm::{
    Detached, EmbeddedIo, Engine, Host, Image, Io, Memory, MemoryError, Slot, Vm, Word,
    tiny_module, verify,
};

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn a_panic_is_reachable() -> !;
    }
    a_panic_is_reachable()
}

tiny_module! { mod sort { .native .include "../../examples/programs/sort.tiny" } }
tiny_module! { mod pi { .native .include "../../examples/programs/pi.tiny" } }

/// A contract with a buffer, a computed address and a subroutine, in both forms and at one size.
macro_rules! contracts {
    ($word:ident: $($name:ident $(.$native:ident)?),*) => {$(
        tiny_module! {
            mod $name {
                $(.$native)? .word $word
                .cell sample  .cell at  .cell ring[4]  .cell to  .cell from
                .input [sample] 0..=99  .state [at] 0..=3  .state ring[..] 0..=99  .output ring[..]
                CALL keep  ADD [at] 1  AND [at] 3  DPRINT [at]  JGT never [at] 3  HALT
                never: .data 0x06, 200, 0xff
                .sub keep  MOV [to] &ring  ADD [to] [at]  MOV [from] &sample  MMOV [to] [from]  .end
            }
        }

        let (mut script, mut updatable) = ($name::Script::new(), $name::Updatable::<64, 16>::new());
        let inputs = black_box($name::Inputs::default());
        let host = &mut Opaque;
        _ = black_box((black_box(&mut script).call_with(inputs, host), script.restore(black_box(script.state()))));
        _ = black_box(black_box(&mut updatable).load(black_box(&[]), black_box(0)));
        _ = black_box(black_box(&mut updatable).call_with(inputs, host));
    )*};
}

/// A `Translated` has the handlers of every instruction, whatever its built-in script is.
macro_rules! translated {
    ($($word:ident)*) => {$({
        tiny_module! { mod script { .word $word  .input sample 0..=99  .state ring[4] 0..=99  .output ring  HALT } }

        let mut room = script::Room::<64, 16, 32>::new();
        let mut script = script::Translated::new(&mut room);
        _ = black_box(black_box(&mut script).load(black_box(&[]), black_box(0)));
        _ = black_box(black_box(&mut script).call_with(black_box(script::Inputs::default()), &mut Opaque));
        black_box(&mut script).revert();
    })*};
}

tiny_module! { mod fan { .native .include "../../examples/firmware/fan/fan.tiny" } }

tiny_module! {
    mod arithmetic {
        .native .word i32
        .table gains = -3, 1, 4
        .cell x  .cell by  .cell i  .cell y  .cell past[3]  .cell flags[2]
        .input [x]: i16  .input [by]: u8 1..=40  .input [i]: u8 0..=2  .input flags[..]: bool
        .state past[..]  .output [y]  .output flags[..]: bool
        LOAD [y] gains [i]  MUL [y] [x]  DIV [y] [by]  SHL [y] [by]  STORE past [i] [y]
        MOD [y] [by]  SHR [y] [by]  LOAD [y] past [i]  HALT
    }
}

tiny_module! {
    mod clauses {
        .word i32
        .table gains = -3, 1, 4
        .input x  .input by: i8  .state past[3]  .output y
        .requires x / by >= x % by || gains[by] << min(by, 9) > x >> by
        .invariant sum(past) >= 0 && all(i in 0..3, abs(past[i]) * past[i] >= 0)
        .ensures y == 0 || past[y] == old(past[x]) / y
        .set y = 0
        HALT
    }
}

fn call_and_load() {
    let mut device = clauses::Updatable::<64, 16>::new();
    _ = black_box(black_box(&mut device).load(black_box(&[]), black_box(0)));
    _ = black_box(black_box(&mut device).restore(black_box(clauses::State::default())));
    _ = black_box(black_box(&mut device).call(black_box(clauses::Inputs::default())));
    translated!(u8 u16 u32 i16 i32 i64);
    contracts!(u8: narrow, native_narrow.native);
    contracts!(u16: middle);
    contracts!(u32: wide, native_wide.native);
    contracts!(i16: signed, native_signed.native);
    contracts!(i32: wide_signed);
    contracts!(i64: widest, native_widest.native);
    _ = black_box(
        black_box(&mut arithmetic::Script::new()).call(black_box(arithmetic::Inputs::default())),
    );
    _ = black_box(
        black_box(&mut arithmetic::Updatable::<64, 16>::new())
            .call(black_box(arithmetic::Inputs::default())),
    );
    _ = black_box(black_box(&mut fan::Script::new()).call(black_box(fan::Inputs::default())));
    _ = black_box(tiny_vm::SignedImage::verify(black_box(&[]), |_, _| black_box(true)));
    _ = black_box(tiny_vm::SignedImage::stated_length(black_box(&[])));
    if let Ok(image) = black_box(Image::parse(black_box(&[]))) {
        image.code::<u16>().into_iter().flatten().for_each(|word| _ = black_box(word));
        black_box((image.cell_count(), image.max_steps()));
    }
}

/// A memory of the host's own, whose loads the machine remembers.
struct Pins;

impl<W: Word> Memory<W> for Pins {
    fn load(&mut self, address: W) -> Result<W, MemoryError> {
        black_box(Ok(address))
    }

    fn store(&mut self, _: W, _: W) -> Result<(), MemoryError> {
        black_box(Err(MemoryError::NotReady))
    }
}

#[inline(never)]
fn drive<W: Word, M: Memory<W>, E: Engine<W>>(vm: &mut Vm<'_, W, M, E>, host: &mut dyn Host) {
    let vm = black_box(vm);
    _ = black_box(vm.run(host));
    _ = black_box(vm.run_for(black_box(0), host));
    _ = black_box(vm.run_observed(black_box(0), host, |step| _ = black_box(step)));
}

fn word_size<W: Word + Copy>(host: &mut dyn Host) {
    let code = black_box(&[][..]);
    let zero = W::from(0);
    _ = black_box(verify::<W>(code));
    drive(&mut Vm::new(code), host);
    drive(&mut Vm::new(code).predecoded(black_box(&mut [Slot::EMPTY][..])), host);
    drive(&mut Vm::with_memory(code, [zero; 16]), host);
    drive(&mut Vm::with_memory(code, &mut [zero][..]), host);
    drive(&mut Detached::new(Pins).attach_mut(code), host);
    if !cfg!(feature = "without-map") {
        drive(&mut Vm::with_memory(code, LinearMap::<W, W, 8>::new()), host);
    }
}

#[entry]
fn main() -> ! {
    let (mut output, mut queue, mut bytes) =
        (heapless::Vec::<u8, 8>::new(), Deque::<u8, 8>::new(), &[0][..]);
    let mut uart = EmbeddedIo::new(Uart::start()).duplex();
    let mut opaque = Opaque;
    let mut planted = |byte| assert!(!cfg!(feature = "planted-panic") || byte != 0);
    let hosts: [&mut dyn Host; 3] = [
        &mut Io::new(&mut output).input(&mut queue),
        &mut Io::new(&mut opaque).input(&mut bytes).random_max(black_box(25)),
        &mut uart,
    ];
    black_box::<&mut dyn Host>(&mut planted);
    for host in black_box(hosts) {
        word_size::<u8>(host);
        // One machine is enough to show that a panic is found, and is quicker to build.
        if cfg!(feature = "planted-panic") {
            exit(true);
        }
        word_size::<u16>(host);
        word_size::<u32>(host);
        word_size::<i16>(host);
        word_size::<i32>(host);
        word_size::<i64>(host);
        drive(&mut arithmetic::vm(), host);
        drive(&mut sort::vm(), host);
        drive(&mut pi::vm_with_memory(&mut [0][..]), host);
    }
    call_and_load();
    exit(true)
}
