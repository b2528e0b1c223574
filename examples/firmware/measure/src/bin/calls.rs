//! A native `call` beside the same algorithm and range checks written by hand.
//!
//! `budget` reads the size of each function from the ELF file. Run, this checks that the two agree,
//! and on RV32 counts their instructions.

#![no_std]
#![no_main]

use core::hint::black_box;

use firmware::{Uart, entry, exit};
use measure::{report, retired};

measure::exit_on_panic!();

tiny_vm::tiny_module! { mod fan { .native .include "../scripts/fan.tiny" } }
tiny_vm::tiny_module! { mod heater { .native .include "heater.tiny" } }

// Between calls, a script is its state alone.
const _: () = assert!(
    size_of::<fan::Script>() == size_of::<u16>() && size_of::<heater::Script>() == size_of::<u16>()
);

/// Which reading is out of range.
enum Reading {
    First,
    Second,
}

fn check(first: u16, second: u16) -> Result<(), Reading> {
    match (first, second) {
        (4096.., _) => Err(Reading::First),
        (_, 4096..) => Err(Reading::Second),
        _ => Ok(()),
    }
}

#[inline(never)]
#[unsafe(no_mangle)]
fn fan_by_hand(speed: &mut u16, temperature: u16, setpoint: u16) -> Result<fan::Outputs, Reading> {
    check(temperature, setpoint)?;
    let wanted = (temperature.saturating_sub(setpoint) * 4).min(fan::FULL);
    *speed = wanted.min(*speed + fan::SLEW).max(speed.saturating_sub(fan::SLEW));
    Ok(fan::Outputs { speed: *speed, alarm: (temperature >= fan::TOO_HOT).into() })
}

#[inline(never)]
#[unsafe(no_mangle)]
fn fan_script(
    script: &mut fan::Script,
    temperature: u16,
    setpoint: u16,
) -> Result<fan::Outputs, fan::Error> {
    script.call(fan::Inputs { temperature, setpoint })
}

#[inline(never)]
#[unsafe(no_mangle)]
fn heater_by_hand(
    integral: &mut u16,
    wanted: u16,
    measured: u16,
) -> Result<heater::Outputs, Reading> {
    check(wanted, measured)?;
    let drive = if measured < wanted {
        let error = wanted - measured;
        *integral = (*integral + error).min(heater::WINDUP);
        (*integral + 6 * error).min(30_000)
    } else {
        *integral = integral.saturating_sub(measured - wanted);
        *integral
    };
    Ok(heater::Outputs { drive })
}

#[inline(never)]
#[unsafe(no_mangle)]
fn heater_script(
    script: &mut heater::Script,
    wanted: u16,
    measured: u16,
) -> Result<heater::Outputs, heater::Error> {
    script.call(heater::Inputs { wanted, measured })
}

type Tick<S, R> = fn(&mut S, u16, u16) -> R;

const CALLS: usize = 1000;

/// The result of a call, and its instructions with the few that read the counter around it.
#[inline(never)]
fn counted<S, R>(call: Tick<S, R>, state: &mut S, [first, second]: [u16; 2]) -> (R, usize) {
    let call = black_box(call);
    let start = retired();
    let result = call(state, first, second);
    (result, retired().wrapping_sub(start))
}

fn compare<S, O: PartialEq, E>(
    name: &str,
    (script, mut own): (Tick<S, Result<O, E>>, S),
    (by_hand, mut plain): (Tick<u16, Result<O, Reading>>, u16),
) {
    let around = counted(|(), _, _| (), &mut (), [0; 2]).1;
    let (mut seed, mut totals) = (1u32, [0; 2]);
    for _ in 0..CALLS {
        // One reading in a hundred is out of range.
        let readings = [0; 2].map(|_| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (((seed >> 16) * 4137) >> 16) as u16
        });
        let ((a, first), (b, second)) =
            (counted(script, &mut own, readings), counted(by_hand, &mut plain, readings));
        if a.ok() != b.ok() {
            exit(false);
        }
        totals = [totals[0] + first - around, totals[1] + second - around];
    }
    totals.into_iter().for_each(|total| report(&mut Uart::start(), name, total));
}

#[entry]
fn main() -> ! {
    compare("fan", (fan_script, fan::Script::new()), (fan_by_hand, fan::State::default().speed));
    compare("heater", (heater_script, heater::Script::new()), (heater_by_hand, 0));
    exit(true)
}
