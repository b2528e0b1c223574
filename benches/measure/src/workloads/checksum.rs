//! The CRC-8 of a frame.

use script::{Inputs, Outputs, State};

use super::{OutOfRange, Readings};

tiny_vm::tiny_module! { pub mod script { .native .include "../../examples/programs/scripts/checksum.tiny" } }

pub fn inputs(readings: &mut Readings) -> Inputs {
    Inputs { frame: [0; 32].map(|_| readings.bits() as u8), length: readings.up_to(32) as u8 }
}

#[inline]
pub fn by_hand(_: &mut State, inputs: Inputs) -> Result<Outputs, OutOfRange> {
    let mut crc = 0;
    for byte in inputs.frame.get(..inputs.length.into()).ok_or(OutOfRange(1))? {
        crc ^= byte;
        for _ in 0..8 {
            crc = if crc & 1 == 1 { crc >> 1 ^ 0x8c } else { crc >> 1 };
        }
    }
    Ok(Outputs { crc })
}
