//! A program of statements does what a direct evaluation does, and gets the verdict of brute force.

#![no_main]

#[path = "../../tests/suite/statements/model/mod.rs"]
mod model;

libfuzzer_sys::fuzz_target!(|choices: &[u8]| {
    model::compare(choices);
});
