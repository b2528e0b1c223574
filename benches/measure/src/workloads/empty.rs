//! The contract of the PID, with no work.

use script::{Inputs, Outputs, State};

use super::{OutOfRange, Readings, check_readings};

tiny_vm::tiny_module! { pub mod script { .native .include "../firmware/sources/empty.tiny" } }

pub fn inputs(readings: &mut Readings) -> Inputs {
    let super::pid::script::Inputs { setpoint, measured, kp, ki, kd } =
        super::pid::inputs(readings);
    Inputs { setpoint, measured, kp, ki, kd }
}

#[inline]
pub fn by_hand(_: &mut State, inputs: Inputs) -> Result<Outputs, OutOfRange> {
    check_readings(inputs.setpoint, inputs.measured)?;
    Ok(Outputs { duty: 0 })
}
