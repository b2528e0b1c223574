//! A `Translated` gives what an `Updatable` gives, on scripts that the input chooses and damages.

#![no_main]

#[path = "../../tests/suite/translated/compare.rs"]
mod compare;
#[path = "../../tests/suite/methods/generator.rs"]
#[allow(dead_code, reason = "only its code is used, and not its claims")]
mod generator;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut choices = input.iter();
    let mut choose = |count| choices.next().map_or(0, |&byte| u32::from(byte) % count);
    compare::compare(&mut choose, &mut compare::Tally::default());
});
