//! The first listing of `docs/embedding.md`.

#![no_std]
#![no_main]

use tiny_vm::{Stop, Vm, tiny};

const COUNTDOWN: &[u8] = &tiny! {
          MOV [0] 3
    loop: DPRINT [0]
          SUB [0] 1
          JGT loop [0] 0
          HALT
};

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut send = |byte| semihosting::print!("{}", char::from(byte));
    let halted = Vm::new(COUNTDOWN).run(&mut send) == Ok(Stop::Halted);
    semihosting::process::exit(i32::from(!halted))
}
