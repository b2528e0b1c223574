//! The published vectors, and the results of an independent model.

use serde_json::Value;
use tiny_vm::asm::{Assembler, Program};
use tiny_vm::{BigInt, HeapMemory, Stop, Vm, Word, WordSize, include_tiny, tiny};

use crate::support::{path, read};

pub fn published<W: Word>(name: &str) -> Vec<W> {
    let text = read(&format!("tests/data/conformance/published/{name}.hex"));
    Assembler::new().word_size(W::SIZE).read_hex(name, text).unwrap().code().unwrap()
}

fn assert_runs(code: &[u8], expected: &str, steps: u64) {
    let (mut vm, mut output) = (Vm::new(code), heapless::Vec::<u8, 16>::new());
    assert_eq!(vm.run(&mut output), Ok(Stop::Halted));
    assert_eq!((&output[..], vm.steps()), (expected.as_bytes(), steps));
}

#[test]
fn add() {
    const ADD: [u8; 12] = tiny! { MOV [0] 5  MOV [1] 7  ADD [0] [1]  DPRINT [0]  HALT };
    assert_eq!(ADD, [0x08, 0, 5, 0x08, 1, 7, 0x0a, 0, 1, 0x22, 0, 0xff]);
    assert_eq!(ADD[..], published::<u8>("add"));
    assert_eq!(ADD, include_tiny!("tests/data/conformance/published/add.tiny"));
    assert_runs(&ADD, "12", 5);
}

#[test]
fn multiply() {
    const MULTIPLY: [u8; 38] = tiny! {
        MOV [0] 5  MOV [1] 7  MOV [2] 0  MOV [3] 0
        DPRINT [0]  APRINT 42  DPRINT [1]  APRINT 61
        JEQ 32 [1] [3]  ADD [3] 1  ADD [2] [0]  JMP 20
        MOV [0] [2]  DPRINT [0]  HALT
    };
    assert_eq!(MULTIPLY[..], published::<u8>("multiply"));
    assert_eq!(MULTIPLY, include_tiny!("tests/data/conformance/published/multiply.tiny"));
    assert_runs(&MULTIPLY, "5*7=35", 40);
}

#[test]
fn the_ones_to_twos_listing() {
    const LISTING: [u8; 84] = include_tiny!("tests/data/conformance/published/ones-to-twos.tiny");
    assert_eq!(LISTING[..], published::<u8>("ones-to-twos"));
    let mut vm = Vm::new(&LISTING);
    assert_eq!(vm.run(&mut ()), Ok(Stop::Halted));
    assert_eq!((&vm.memory()[4..8], vm.steps()), (&[2, 2, 2, 0][..], 52));
}

fn assert_case<W: Word>(program: &Program, case: &Value) {
    let source = case["source"].as_str().unwrap();
    let code = program.code::<W>().unwrap();
    assert_eq!(format!("{code:?}").replace(' ', ""), case["code"].to_string(), "{source}");

    let (mut vm, mut output) = (Vm::with_memory(&code, HeapMemory::new()), Vec::new());
    assert_eq!(vm.run(&mut output), Ok(Stop::Halted), "{source}");
    let memory: Vec<_> = vm.memory().iter().map(|(address, value)| [address, value]).collect();
    assert_eq!(format!("{memory:?}").replace(' ', ""), case["memory"].to_string(), "{source}");
    assert_eq!(String::from_utf8(output).unwrap(), case["output"], "{source}");
    assert_eq!(vm.steps(), case["steps"], "{source}");
}

#[test]
fn the_generated_cases_pass_the_checks_and_match_the_model() {
    let cases = read("tests/data/conformance/random.jsonl");
    assert_eq!(cases.lines().count(), 160);
    for case in cases.lines().map(|line| line.parse::<Value>().unwrap()) {
        let size = case["word"].as_str().unwrap().parse().unwrap();
        let program = Assembler::new()
            .word_size(size)
            .assemble("case", case["source"].as_str().unwrap())
            .unwrap();
        match size {
            WordSize::U8 => assert_case::<u8>(&program, &case),
            WordSize::U16 => assert_case::<u16>(&program, &case),
            WordSize::U32 => assert_case::<u32>(&program, &case),
            _ => assert_case::<BigInt>(&program, &case),
        }
    }
}

#[test]
fn the_benchmark_programs_pass_the_checks_and_give_their_results() {
    let known = [
        ("mix", "48 184", 12_540_125),
        ("primes", "54 24", 12_253_905),
        ("sort", "0 255 225", 9_113_608),
        ("crc8", "202", 11_223_015),
    ];
    for (name, output, steps) in known {
        let program =
            Assembler::new().assemble_file(path(&format!("benches/programs/{name}.tiny"))).unwrap();
        assert_eq!(program.warnings(), []);
        assert_runs(&program.code().unwrap(), output, steps);
    }
}
