//! A PI controller, in the classic instructions.

use script::{Inputs, Outputs, State};

use super::{OutOfRange, Readings, check_readings};

tiny_vm::tiny_module! { pub mod script { .native .include "../programs/heater.tiny" } }

pub fn inputs(readings: &mut Readings) -> Inputs {
    Inputs { wanted: readings.up_to(4095), measured: readings.up_to(4095) }
}

#[inline]
pub fn by_hand(state: &mut State, inputs: Inputs) -> Result<Outputs, OutOfRange> {
    let Inputs { wanted, measured } = inputs;
    check_readings(wanted, measured)?;
    let drive = if measured < wanted {
        let error = wanted - measured;
        state.integral = (state.integral + error).min(script::WINDUP);
        (state.integral + 6 * error).min(30_000)
    } else {
        state.integral = state.integral.saturating_sub(measured - wanted);
        state.integral
    };
    Ok(Outputs { drive })
}
