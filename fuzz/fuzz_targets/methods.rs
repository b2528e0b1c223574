//! Enumeration and the symbolic method give one verdict, on programs that the input chooses.

#![no_main]

#[path = "../../tests/suite/methods/buffers.rs"]
mod buffers;
#[path = "../../tests/suite/methods/compare.rs"]
mod compare;
#[path = "../../tests/suite/methods/formulas.rs"]
mod formulas;
#[path = "../../tests/suite/methods/generator.rs"]
mod generator;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut choices = input.iter();
    let mut choose = |count| choices.next().map_or(0, |&byte| u32::from(byte) % count);
    let comparison =
        [compare::compare, compare::compare_formulas, compare::compare_buffers][choose(3) as usize];
    comparison(&mut choose, &mut compare::Tally::default());
});
