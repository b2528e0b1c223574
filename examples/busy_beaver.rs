//! Embeds a Turing machine. Its source is the output of
//! `tiny turing examples/programs/beaver.tm --emit source`.

use tiny_vm::{Vm, include_tiny};

const BEAVER: &[u8] = &include_tiny!("examples/programs/beaver.tiny");

/// The source declares the tape from this cell on.
const TAPE: usize = 4;

fn main() -> Result<(), tiny_vm::Fault> {
    let mut vm = Vm::new(BEAVER);
    vm.run(&mut ())?;
    let ones = vm.memory()[TAPE..].iter().filter(|&&symbol| symbol == 1).count();
    println!("{ones} ones after {} Tiny steps", vm.steps());
    Ok(())
}
