//! Reports its own flash, RAM and stack on a Cortex-M. A feature chooses what it runs, and the
//! difference from a build with none is what that costs.

#![no_std]
#![no_main]

use core::hint::black_box;

use ed25519_compact::{PublicKey, Signature};
use firmware::{Uart, entry, exit};
use measure::{Opaque, report, stack_used};
use tiny_vm::{Engine, Host, SignedImage, Slot, Vm};

measure::exit_on_panic!();

tiny_vm::tiny_module! { mod primes { .native .include "../programs/primes.tiny" } }

tiny_vm::tiny_module! {
    mod fan {
        .cell temperature  .cell speed  .cell alarm
        .input [temperature] 0..=125  .state [speed] 0..=100 = 20  .output [speed]  .output [alarm] 0..=1
              JLS cool [temperature] 100
              MOV [alarm] 1
              MOV [temperature] 100
        cool: MOV [speed] [temperature]
              HALT
    }
}

#[entry]
fn main() -> ! {
    let code = black_box(&primes::CODE[..]);
    // The host, and the routine that zeroes the cells, are the firmware's own in every build.
    _ = black_box((Opaque.write_byte(black_box(0)), Opaque.read_byte(), Opaque.random_byte()));
    black_box(&mut [0u64; 32]);
    let (ram, stack) = if cfg!(feature = "interpreter") {
        run(&mut Vm::new(code))
    } else if cfg!(feature = "predecoded") {
        let mut slots = [Slot::EMPTY; primes::CODE.len()];
        let (ram, stack) = run(&mut Vm::new(code).predecoded(&mut slots));
        (ram + size_of_val(&slots), stack)
    } else if cfg!(feature = "native") {
        run(&mut primes::vm())
    } else if cfg!(feature = "updatable") {
        let mut fan = fan::Updatable::<128, 32>::new();
        (size_of_val(&fan), stack_used(&mut || load_and_call(&mut fan, code)))
    } else if cfg!(feature = "signature") {
        (0, stack_used(&mut || check_signature(code)))
    } else if cfg!(feature = "verify") {
        (0, stack_used(&mut || _ = black_box(tiny_vm::verify(code))))
    } else {
        (0, stack_used(&mut || ()))
    };

    let mut uart = Uart::start();
    report(&mut uart, "flash", flash_used());
    report(&mut uart, "ram", ram);
    report(&mut uart, "stack", stack);
    exit(true)
}

/// The RAM beyond the cells, and the stack of a whole run, printing included.
fn run<E: Engine<u8>>(vm: &mut Vm<'_, u8, [u8; 256], E>) -> (usize, usize) {
    #[inline(never)]
    fn to_the_end<E: Engine<u8>>(vm: &mut Vm<'_, u8, [u8; 256], E>) {
        _ = black_box(vm.run_for(black_box(u64::MAX), &mut Opaque));
    }
    let stack = stack_used(&mut || to_the_end(vm));
    (size_of_val(vm) - size_of_val(vm.memory()), stack)
}

#[inline(never)]
fn load_and_call(fan: &mut fan::Updatable<128, 32>, image: &[u8]) {
    let fan = black_box(fan);
    _ = black_box(fan.load(image, black_box(500)));
    _ = black_box(fan.call(fan::Inputs { temperature: black_box(45) }));
}

/// The signature is wrong, which takes as much work to find out as that it is right.
#[inline(never)]
fn check_signature(file: &[u8]) {
    let key =
        PublicKey::new(black_box(include!("../../../../examples/firmware/keys/example-public.rs")));
    let is_authentic = |message: &[u8], signature: &[u8; 64]| {
        key.verify(message, &Signature::new(*signature)).is_ok()
    };
    _ = black_box(SignedImage::verify(file, is_authentic));
    // The file is no image, so the call above does not get this far.
    black_box(is_authentic(file, &black_box([1; 64])));
}

/// Flash starts at zero, and ends with the initial values of statics.
fn flash_used() -> usize {
    unsafe extern "C" {
        static __sidata: u8;
        static __sdata: u8;
        static __edata: u8;
    }
    (&raw const __sidata).addr() + (&raw const __edata).addr() - (&raw const __sdata).addr()
}
