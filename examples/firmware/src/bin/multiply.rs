//! The least that firmware needs: a program in flash, a machine on the stack, and a closure.

#![no_std]
#![no_main]

use firmware::{Uart, entry, exit};
use tiny_vm::{Stop, Vm, tiny};

const MULTIPLY: &[u8] = &tiny! {
    .cell a  .cell b  .cell product
    .expect output "5*7=35\n"

          MOV [a] 5
          MOV [b] 7
          DPRINT [a]  APRINT '*'  DPRINT [b]  APRINT '='
    loop: JZ done [b]
          ADD [product] [a]
          SUB [b] 1
          JMP loop
    done: DPRINT [product]  APRINT '\n'
          HALT
};

#[entry]
fn main() -> ! {
    let mut uart = Uart::start();
    let end = Vm::new(MULTIPLY).run(&mut |byte| uart.send(byte));
    exit(end == Ok(Stop::Halted))
}
