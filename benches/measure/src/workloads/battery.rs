//! The charge of a cell, from a curve.

use script::{Inputs, Outputs, State};

use super::{OutOfRange, Readings};

tiny_vm::tiny_module! { pub mod script { .native .include "../../examples/programs/scripts/battery.tiny" } }

/// Millivolts and percents.
const CURVE: [(u16, u16); 5] = [(3100, 0), (3550, 6), (3700, 35), (3850, 65), (4200, 100)];

pub fn inputs(readings: &mut Readings) -> Inputs {
    Inputs { reading: 3000 + readings.up_to(1300) }
}

#[inline]
pub fn by_hand(_: &mut State, inputs: Inputs) -> Result<Outputs, OutOfRange> {
    let reading = inputs.reading;
    if reading < CURVE[0].0 {
        return Ok(Outputs { charge: 0 });
    }
    for &[(left, base), (right, top)] in CURVE.array_windows() {
        if reading <= right {
            return Ok(Outputs {
                charge: (base + (reading - left) * (top - base) / (right - left)) as u8,
            });
        }
    }
    Ok(Outputs { charge: 100 })
}
