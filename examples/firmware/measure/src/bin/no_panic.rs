//! Links only if nothing here can panic: the panic handler calls a function that does not exist.
//!
//! It is never run. The optimiser sees none of the code, cells, fuel or host.

#![no_std]
#![no_main]

use core::hint::black_box;

use firmware::{Uart, entry, exit};
use heapless::{Deque, LinearMap};
use measure::Opaque;
use tiny_vm::{EmbeddedIo, Engine, Host, Io, Memory, Slot, Vm, Word, tiny_module, verify};

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn a_panic_is_reachable() -> !;
    }
    a_panic_is_reachable()
}

tiny_module! { mod sort { .native .include "../../programs/sort.tiny" } }
tiny_module! { mod pi { .native .include "../../programs/pi.tiny" } }

#[inline(never)]
fn drive<W: Word, M: Memory<W>, E: Engine<W>>(vm: &mut Vm<'_, W, M, E>, host: &mut dyn Host) {
    let vm = black_box(vm);
    _ = black_box(vm.run(host));
    _ = black_box(vm.run_for(black_box(0), host));
    _ = black_box(vm.run_observed(black_box(0), host, |step| _ = black_box(step)));
}

fn word_size<W: Word + Copy>(host: &mut dyn Host) {
    let (code, zero) = (black_box(&[][..]), W::from(0));
    _ = black_box(verify::<W>(code));
    drive(&mut Vm::new(code), host);
    drive(&mut Vm::new(code).predecoded(black_box(&mut [Slot::EMPTY][..])), host);
    drive(&mut Vm::with_memory(code, [zero; 16]), host);
    drive(&mut Vm::with_memory(code, &mut [zero][..]), host);
    if !cfg!(feature = "without-map") {
        drive(&mut Vm::with_memory(code, LinearMap::<W, W, 8>::new()), host);
    }
}

#[entry]
fn main() -> ! {
    let (mut output, mut queue, mut bytes) =
        (heapless::Vec::<u8, 8>::new(), Deque::<u8, 8>::new(), &[0][..]);
    let (mut uart, mut opaque) = (EmbeddedIo::new(Uart::start()).duplex(), Opaque);
    let mut planted = |byte| assert!(!cfg!(feature = "planted-panic") || byte != 0);
    let hosts: [&mut dyn Host; 3] = [
        &mut Io::new(&mut output).input(&mut queue),
        &mut Io::new(&mut opaque).input(&mut bytes).random_max(black_box(25)),
        &mut uart,
    ];
    black_box::<&mut dyn Host>(&mut planted);
    for host in black_box(hosts) {
        word_size::<u8>(host);
        word_size::<u16>(host);
        word_size::<u32>(host);
        drive(&mut sort::vm(), host);
        drive(&mut pi::vm_with_memory(&mut [0][..]), host);
    }
    exit(true)
}
