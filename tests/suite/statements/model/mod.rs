//! Random programs of statements, and a direct evaluation that shares no code with the assembler.
//!
//! The fuzz target `statements` uses this module too.

mod evaluate;
mod generate;
mod spell;
mod syntax;

use std::fmt::Debug;

use tiny_core::__private::asm::Methods;
use tiny_vm::asm::Assembler;
use tiny_vm::{BigInt, Stop, Vm, Word};

use evaluate::{End, Run};
use syntax::{GLOBALS, Program, RING};

/// How far the comparison of one program got.
#[derive(Default)]
pub struct Compared {
    pub runs: usize,
    pub proofs: usize,
    pub refutations: usize,
}

/// Makes a program from any bytes, and holds its runs and its verdicts to the direct evaluation.
pub fn compare(choices: &[u8]) -> Compared {
    let program = generate::program(choices);
    let source = program.to_string();
    let inputs = program.all_inputs();
    let runs: Vec<_> = inputs.iter().map(|&inputs| evaluate::run(&program, inputs)).collect();
    let mut compared = Compared::default();
    let assembled = match Assembler::new().unchecked().assemble("model", &source) {
        Ok(assembled) => assembled,
        // Bytes cannot jump past offset 255.
        Err(errors) if program.word.name == "u8" && errors.to_string().contains("`.word u16`") => {
            return compared;
        }
        Err(errors) => panic!("{errors}\n{source}"),
    };
    let compare_run = match program.word.name {
        "u8" => compare_run::<u8>,
        "u16" => compare_run::<u16>,
        "u32" => compare_run::<u32>,
        "i16" => compare_run::<i16>,
        "i32" => compare_run::<i32>,
        "i64" => compare_run::<i64>,
        _ => compare_run::<BigInt>,
    };
    for (&inputs, run) in inputs.iter().zip(&runs).filter(|(_, run)| run.end != End::TooLarge) {
        compare_run(&assembled, &source, inputs, run);
        compared.runs += 1;
    }
    if compared.runs == runs.len() {
        let is_right = runs.iter().all(|run| run.end == End::Halted && !run.has_overflowed);
        compare_verdicts(&program, is_right, &mut compared);
    }
    compared
}

fn compare_run<W>(assembled: &tiny_vm::asm::Program, source: &str, inputs: [i128; 3], run: &Run)
where
    W: Word + TryFrom<i128, Error: Debug>,
{
    let word = |value: i128| W::try_from(value).unwrap();
    let address = |name| assembled.cell::<W>(name).unwrap().to_string().parse::<usize>().unwrap();
    let code = assembled.code::<W>().unwrap();
    let mut cells: [W; 256] = std::array::from_fn(|_| word(0));
    for (name, value) in GLOBALS.into_iter().zip(inputs) {
        cells[address(name)] = word(value);
    }
    let mut vm = Vm::with_memory(&code, cells);
    let mut output = Vec::new();
    let stop = vm.run_for(1_000_000, &mut output);
    let context = format!("from {inputs:?} in\n{source}");
    assert_eq!(String::from_utf8(output).unwrap(), run.output, "{context}");
    if run.end == End::Fault {
        return assert!(stop.is_err(), "no fault {context}");
    }
    assert_eq!(stop.ok(), Some(Stop::Halted), "{context}");
    let globals = GLOBALS.map(address).into_iter();
    let ring = (0..RING.len()).map(|index| address("ring") + index);
    let found: Vec<_> = globals.chain(ring).map(|cell| vm.memory()[cell].to_string()).collect();
    let expected: Vec<_> = run.cells[..RING.end].iter().map(i128::to_string).collect();
    assert_eq!(found, expected, "{context}");
}

fn compare_verdicts(program: &Program, is_right: bool, compared: &mut Compared) {
    let source = program.with_claims();
    for methods in [Methods::Enumeration, Methods::Symbolic] {
        match Assembler::new().proving_by(methods).assemble("model", &source) {
            Ok(_) => {
                assert!(is_right, "{methods:?} gave a false proof of\n{source}");
                compared.proofs += 1;
            }
            Err(errors) if errors.to_string().contains("error: refuted") => {
                assert!(!is_right, "{methods:?}: {errors}\n{source}");
                compared.refutations += 1;
            }
            Err(errors) => {
                let text = errors.to_string();
                // A claim's shift is sized for any count that its cell could hold.
                let is_undecided =
                    text.contains("error: undecided") || text.contains("pass 512 bits");
                assert!(is_undecided, "{methods:?}: {errors}\n{source}");
            }
        }
    }
}
