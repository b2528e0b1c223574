//! `tiny sim` beside `Script::call`, on each example that has a contract.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use rand_pcg::Pcg64;
use tiny_vm::rand_core::{Rng, SeedableRng};
use tiny_vm::tiny_module;

use super::rows;
use crate::support::{directory, path, read, tiny_in};

const TICKS: usize = 300;

type Row = BTreeMap<String, String>;

struct Dice(Pcg64);

impl Dice {
    /// One value in four is an end of the range.
    fn within<T: TryFrom<i64, Error: Debug>>(&mut self, low: i64, high: i64) -> T {
        let value = match self.0.next_u32() % 8 {
            0 => low,
            1 => high,
            _ => low + (self.0.next_u64() % (high - low + 1) as u64) as i64,
        };
        value.try_into().unwrap()
    }

    fn flag(&mut self) -> bool {
        self.within::<u8>(0, 1) == 1
    }

    fn array<T: TryFrom<i64, Error: Debug>, const N: usize>(&mut self, high: i64) -> [T; N] {
        std::array::from_fn(|_| self.within(0, high))
    }
}

/// The columns of a generated struct, from the way that it prints.
fn columns(value: impl Debug) -> Row {
    let text = format!("{value:#?}").replace("true", "1").replace("false", "0");
    let mut row = Row::new();
    let mut element = ("", 0);
    for line in text.lines().filter(|line| line.starts_with(' ')) {
        let line = line.trim().trim_end_matches(',');
        match line.split_once(": ") {
            Some((name, "[")) => element = (name, 0),
            Some((name, value)) => _ = row.insert(name.into(), value.into()),
            None if line == "]" => {}
            None => {
                row.insert(format!("{}[{}]", element.0, element.1), line.into());
                element.1 += 1;
            }
        }
    }
    row
}

/// Each tick is its inputs, and then the state and the outputs that the call left.
fn assert_agrees(file: &str, ticks: &[[Row; 3]]) {
    let line = |cells: Vec<&str>| cells.join(",") + "\n";
    let mut log = line(ticks[0][0].keys().map(String::as_str).collect());
    log.extend(
        ticks.iter().map(|[inputs, ..]| line(inputs.values().map(String::as_str).collect())),
    );
    let files = directory(&[("script.tiny", read(file).as_bytes()), ("log.csv", log.as_bytes())]);
    let (status, output, errors) = tiny_in(&files, "sim script.tiny --inputs log.csv", b"");
    assert_eq!((status, errors.as_str()), (0, ""));

    let simulated = rows(&output);
    assert_eq!(simulated.len(), ticks.len());
    for (tick, (found, parts)) in (1..).zip(simulated.iter().zip(ticks)) {
        let mut expected: Row = parts.iter().flat_map(Row::clone).collect();
        expected.insert("tick".into(), tick.to_string());
        assert_eq!(*found, expected);
    }
}

macro_rules! examples {
    ($dice:ident, $($name:ident $file:tt { $($inputs:tt)* })*) => {
        const FILES: &[&str] = &[$($file),*];
        $(
            tiny_module! { mod $name { .include $file } }

            #[test]
            fn $name() {
                let mut $dice = Dice(Pcg64::seed_from_u64(132));
                let mut script = $name::Script::new();
                let ticks = (0..TICKS).map(|_| {
                    let inputs = $name::Inputs { $($inputs)* };
                    let outputs = script.call(inputs).unwrap();
                    [columns(inputs), columns(script.state()), columns(outputs)]
                });
                assert_agrees($file, &ticks.collect::<Vec<_>>());
            }
        )*
    };
}

examples! { dice,
    barometer "examples/programs/scripts/barometer.tiny" {
        raw_pressure: dice.within(0, 0xff_ffff),
        raw_temperature: dice.within(0, 0xff_ffff),
        trim: dice.array(65535),
    }
    battery "examples/programs/scripts/battery.tiny" { reading: dice.within(0, 5000) }
    celsius "examples/programs/scripts/celsius.tiny" { raw: dice.within(0, 65535) }
    checksum "examples/programs/scripts/checksum.tiny" { frame: dice.array(255), length: dice.within(0, 32) }
    digits "examples/programs/scripts/digits.tiny" { uptime: dice.within(0, 0xffff_ffff) }
    encoder "examples/programs/scripts/encoder.tiny" { a: dice.flag(), b: dice.flag() }
    median "examples/programs/scripts/median.tiny" { sample: dice.within(0, 65535) }
    pid "examples/programs/scripts/pid.tiny" {
        setpoint: dice.within(0, 4095),
        measured: dice.within(0, 4095),
        kp: dice.within(0, 255),
        ki: dice.within(0, 255),
        kd: dice.within(0, 255),
    }
    rescale "examples/programs/scripts/rescale.tiny" {
        x: dice.within(0, 65535),
        low: dice.within(0, 65535),
        high: dice.within(0, 65535),
        top: dice.within(0, 65535),
    }
    smooth "examples/programs/scripts/smooth.tiny" { sample: dice.within(-32768, 32767) }
    average "examples/programs/contracts/average.tiny" { sample: dice.within(0, 4095) }
    crossing "examples/programs/contracts/crossing.tiny" { car_on_main: dice.flag(), car_on_side: dice.flag() }
    limiter "examples/programs/contracts/limiter.tiny" { now: dice.within(0, 0xffff_ffff), wanted: dice.within(0, 255) }
    room "examples/programs/contracts/room.tiny" { power: dice.within(0, 100), outside: dice.within(-2000, 3000) }
    thermostat "examples/programs/contracts/thermostat.tiny" {
        target: dice.within(500, 3000),
        temperature: dice.within(-2000, 6000),
    }
    unstuff "examples/programs/contracts/unstuff.tiny" { frame: dice.array(5), length: dice.within(1, 32) }
}

#[test]
fn no_example_is_left_out() {
    let files = ["scripts", "contracts"]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(path("examples/programs").join(folder)).unwrap());
    let files: BTreeSet<_> = files.map(|entry| entry.unwrap().path()).collect();
    assert_eq!(files, FILES.iter().map(|file| path(file)).collect());
}
