//! Scripts to measure. Each module has the `script`, a source of `inputs`, and the same function
//! `by_hand`, with the same checks of its ranges.

pub mod battery;
pub mod checksum;
pub mod empty;
pub mod fan;
pub mod heater;
pub mod median;
pub mod pid;

/// The input at this position is out of its range.
pub struct OutOfRange(pub u8);

/// Checks two readings of a 12-bit converter.
#[inline]
fn check_readings(first: u16, second: u16) -> Result<(), OutOfRange> {
    match (first, second) {
        (4096.., _) => Err(OutOfRange(0)),
        (_, 4096..) => Err(OutOfRange(1)),
        _ => Ok(()),
    }
}

/// Random inputs, which are the same in every run.
pub struct Readings {
    seed: u32,
    has_strays: bool,
}

impl Readings {
    pub const IN_RANGE: Self = Self { seed: 1, has_strays: false };
    /// About one in a hundred is just beyond its range.
    pub const WITH_STRAYS: Self = Self { seed: 1, has_strays: true };

    pub fn bits(&mut self) -> u16 {
        self.seed = self.seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (self.seed >> 16) as u16
    }

    pub fn up_to(&mut self, most: u16) -> u16 {
        if self.bits() < u16::MAX / 100 && self.has_strays {
            return most + 1;
        }
        ((u32::from(self.bits()) * (u32::from(most) + 1)) >> 16) as u16
    }
}
