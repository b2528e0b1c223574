//! The median of the last five samples.

use script::{Inputs, Outputs, State};

use super::{OutOfRange, Readings};

tiny_vm::tiny_module! { pub mod script { .native .include "../../examples/programs/scripts/median.tiny" } }

pub fn inputs(readings: &mut Readings) -> Inputs {
    Inputs { sample: readings.bits() }
}

#[inline]
pub fn by_hand(state: &mut State, inputs: Inputs) -> Result<Outputs, OutOfRange> {
    state.ring[usize::from(state.head)] = inputs.sample;
    state.head = (state.head + 1) % 5;
    // An insertion sort, as in the script. `sort_unstable` would take kilobytes.
    let mut sorted = state.ring;
    for taken in 1..5 {
        let value = sorted[taken];
        let mut place = taken;
        while place > 0 && sorted[place - 1] >= value {
            sorted[place] = sorted[place - 1];
            place -= 1;
        }
        sorted[place] = value;
    }
    Ok(Outputs { median: sorted[2] })
}
