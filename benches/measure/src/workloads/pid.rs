//! A fixed-point PID.

use script::{Inputs, Outputs, State};

use super::{OutOfRange, Readings, check_readings};

tiny_vm::tiny_module! { pub mod script { .native .include "../../examples/programs/scripts/pid.tiny" } }

pub fn inputs(readings: &mut Readings) -> Inputs {
    let [kp, ki, kd] = [0; 3].map(|_| readings.bits() as u8);
    Inputs { setpoint: readings.up_to(4095), measured: readings.up_to(4095), kp, ki, kd }
}

#[inline]
pub fn by_hand(state: &mut State, inputs: Inputs) -> Result<Outputs, OutOfRange> {
    let Inputs { setpoint, measured, kp, ki, kd } = inputs;
    check_readings(setpoint, measured)?;
    let error = i32::from(setpoint) - i32::from(measured);
    state.integral = (state.integral + error).clamp(-20_000, 20_000);
    let sum = i32::from(kp) * error
        + i32::from(ki) * state.integral
        + i32::from(kd) * (error - state.previous);
    state.previous = error;
    Ok(Outputs { duty: (sum >> 8).clamp(0, 1023) as u16 })
}
