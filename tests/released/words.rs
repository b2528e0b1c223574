//! The released examples assemble to the released words, and those words still open.

use std::fs;

use tiny_vm::asm::Assembler;
use tiny_vm::turing::{Machine, Options};
use tiny_vm::{Stop, Vm, Word, WordSize, include_tiny};

use crate::stored;

fn assert_words<W: Word + Into<u32> + Copy>(name: &str, from_macro: &[W]) {
    let hex = fs::read_to_string(stored(&format!("{name}.hex"))).unwrap();
    let released: Vec<_> =
        hex.split_whitespace().map(|word| u32::from_str_radix(&word[2..], 16).unwrap()).collect();
    let from_source = Assembler::new().assemble_file(stored(&format!("{name}.tiny"))).unwrap();
    let from_hex = Assembler::new().word_size(W::SIZE).read_hex(name, hex).unwrap();
    for code in [from_macro, &from_source.code().unwrap(), &from_hex.code().unwrap()] {
        assert_eq!(code.iter().map(|&word| word.into()).collect::<Vec<u32>>(), released, "{name}");
    }
}

#[test]
fn source_keeps_its_words() {
    assert_words("beaver", &include_tiny!("tests/released/stored/beaver.tiny"));
    assert_words("fizzbuzz", &include_tiny!("tests/released/stored/fizzbuzz.tiny"));
    assert_words("pi", &include_tiny!("tests/released/stored/pi.tiny"));
    assert_words("primes", &include_tiny!("tests/released/stored/primes.tiny"));
    assert_words("rot13", &include_tiny!("tests/released/stored/rot13.tiny"));
    assert_words("routines", &include_tiny!("tests/released/stored/routines.tiny"));
    assert_words("sort", &include_tiny!("tests/released/stored/sort.tiny"));
}

#[test]
fn stored_bytecode_opens_and_runs() {
    let assembler = Assembler::new().word_size(WordSize::U32);
    let pi = assembler.read_bin("pi", fs::read(stored("pi.bin")).unwrap()).unwrap();
    assert_words::<u32>("pi", &pi.code().unwrap());

    let hex = fs::read(stored("routines.hex")).unwrap();
    let code = Assembler::new().read_hex("routines", hex).unwrap().code::<u8>().unwrap();
    let mut output = Vec::new();
    assert_eq!(Vm::new(&code).run_for(10_000, &mut output), Ok(Stop::Halted));
    assert_eq!(output, b"90 22 180 11 ");
}

#[test]
fn stored_machines_keep_their_meaning() {
    for (name, start, ones) in [("increment.tm", "1 0 1 1", 2), ("beaver.tm", "", 13)] {
        let machine = Machine::parse(name, fs::read(stored(name)).unwrap()).unwrap();
        let compiled = machine.compile(start, &Options::new()).unwrap();
        let tape = compiled.run(Some(100_000), |_| {}).unwrap().tape;
        assert_eq!(tape.iter().filter(|&&symbol| symbol == "1").count(), ones);
    }
}
