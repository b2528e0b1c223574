//! Assembles a program at compile time, and runs it without a heap.

use tiny_vm::{Vm, heapless, tiny};

const MULTIPLY: &[u8] = &tiny! {
    .cell a  .cell b  .cell product
    .expect output "5*7=35"

          MOV [a] 5
          MOV [b] 7
          DPRINT [a]  APRINT '*'  DPRINT [b]  APRINT '='
    loop: ADD [product] [a]
          SUB [b] 1
          JGT loop [b] 0
          DPRINT [product]
          HALT
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut output = heapless::Vec::<u8, 16>::new();
    Vm::new(MULTIPLY).run(&mut output)?;
    println!("{}", str::from_utf8(&output)?);
    Ok(())
}
