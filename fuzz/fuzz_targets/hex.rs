//! Any file gives diagnostics or words, and words that were read survive being written again.

#![no_main]

use std::fmt::LowerHex;

use tiny_core::asm::Assembler;
use tiny_core::{BigInt, Word};

fn read<W: Word + LowerHex>(file: &[u8]) {
    let assembler = Assembler::new().word_size(W::SIZE);
    match assembler.read_hex("fuzz", file).map(|program| program.code::<W>().unwrap()) {
        Ok(code) => {
            let written: String = code.iter().map(|word| format!("{word:#04x} ")).collect();
            assert_eq!(assembler.read_hex("written", written).unwrap().code(), Some(code));
        }
        Err(errors) => assert!(errors.to_string().contains("error: ")),
    }
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    read::<u8>(file);
    read::<u16>(file);
    read::<i16>(file);
    read::<i64>(file);
    read::<BigInt>(file);
});
