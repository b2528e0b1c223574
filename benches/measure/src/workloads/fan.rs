//! A fan that follows a temperature, in the classic instructions.

use script::{Inputs, Outputs, State};

use super::{OutOfRange, Readings, check_readings};

tiny_vm::tiny_module! { pub mod script { .native .include "../../examples/firmware/fan/fan.tiny" } }

pub fn inputs(readings: &mut Readings) -> Inputs {
    Inputs { temperature: readings.up_to(4095), setpoint: readings.up_to(4095) }
}

#[inline]
pub fn by_hand(state: &mut State, inputs: Inputs) -> Result<Outputs, OutOfRange> {
    let Inputs { temperature, setpoint } = inputs;
    check_readings(temperature, setpoint)?;
    let wanted = (temperature.saturating_sub(setpoint) * 4).min(script::FULL);
    state.speed =
        wanted.min(state.speed + script::SLEW).max(state.speed.saturating_sub(script::SLEW));
    Ok(Outputs { speed: state.speed, alarm: (temperature >= script::TOO_HOT).into() })
}
