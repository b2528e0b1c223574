//! The two methods of proof, against each other and on programs at real widths.

mod algebra;
mod buffers;
mod compare;
mod formulas;
pub mod generator;
mod hard_proofs;

use tiny_core::__private::asm::Methods;
use tiny_vm::asm::{Assembler, assemble};
use tiny_vm::rand_core::{Rng, SeedableRng};

use crate::support::{assert_reports, path, read};

type Comparison = fn(&mut dyn FnMut(u32) -> u32, &mut compare::Tally) -> Option<()>;

/// `TINY_PROGRAMS=5000` tries more.
fn assert_agreement(comparison: Comparison) -> compare::Tally {
    let count = std::env::var("TINY_PROGRAMS").map_or(300, |count| count.parse().unwrap());
    let mut tally = compare::Tally::default();
    for seed in 0..count {
        let mut rng = rand_pcg::Pcg32::seed_from_u64(seed.into());
        comparison(&mut |count| rng.next_u32() % count, &mut tally);
    }
    println!("{tally:?}");
    assert!(
        tally.proved > count
            && tally.refuted > count
            && tally.undecided + tally.bounded < count / 4,
        "{tally:?}"
    );
    tally
}

#[test]
fn the_methods_agree() {
    assert_agreement(compare::compare);
}

#[test]
fn the_methods_agree_on_formulas() {
    assert!(assert_agreement(compare::compare_formulas).needles > 300);
}

#[test]
fn the_methods_agree_on_buffers() {
    assert!(assert_agreement(compare::compare_buffers).needles > 50);
}

#[test]
fn the_examples_are_proved_with_their_worst_cases() {
    let expected = [
        ("satadd", 5),
        ("heater", 29),
        ("crc", 427),
        ("sort", 94),
        ("multiply32", 227),
        ("popcount", 194),
        ("divide", 162),
        ("slew", 602),
        ("math_multiply", 71),
        ("math_divide", 151),
        ("math_shift_left", 38),
        ("math_shift_right", 65),
    ];
    for (name, steps) in expected {
        let file = path(&format!("examples/programs/proofs/{name}.tiny"));
        let program = Assembler::new().assemble_file(file).unwrap();
        assert_eq!((program.max_steps(), program.warnings()), (Some(steps), &[][..]), "{name}");
    }
    let needle = read("examples/programs/proofs/needle.tiny");
    assert_reports(&needle, &[(".expect [ok] == 1", "inputs: [a] = 2544402914, [b] = 305419896")]);
}

fn worst(source: &str, methods: Methods) -> u64 {
    Assembler::new().proving_by(methods).assemble("test", source).unwrap().max_steps().unwrap()
}

#[test]
fn the_worst_case_is_exact_where_no_run_takes_the_longest_path() {
    // Each detour is taken for one parity, so never both: the graph's longest path has 13 steps.
    let detours = "MOV [1] [0] AND [1] 1 JZ a [1] NOT [2] NOT [2] NOT [2] NOT [2]
        a: JGT b [1] 0 NOT [3] NOT [3] NOT [3] b: DPRINT 1 HALT";
    let source = |range| format!(".word u32 .input [0] {range} .expect halts {detours}");
    assert_eq!(worst(&source(""), Methods::Symbolic), 10);
    assert_eq!(worst(&source("0..=9"), Methods::Enumeration), 10);
}

#[test]
fn an_induction_covers_only_what_every_trip_keeps() {
    // The claim holds for the first 40 trips, and through a cell that only then starts to change.
    let source = ".word u16 .input [0] 0..=50 .expect [1] < 5
        a: JZ end [0] SUB [0] 1 ADD [2] 1 ADD [1] [3] JLS a [2] 40 MOV [3] 1 JMP a end: HALT";
    for methods in [Methods::Symbolic, Methods::Induction] {
        let errors = Assembler::new().proving_by(methods).assemble("test", source).unwrap_err();
        assert!(errors[0].message.starts_with("refuted"), "{errors}");
        assert_eq!(worst(&source.replace("< 5", "< 11"), methods), 274);
    }
}

#[test]
fn wide_inputs_meet_faults_loops_draws_and_pointers() {
    let wide = |code| {
        format!(".word u32 .input [0] .input [1] .expect halts XOR [0] 0x12345 ADD [0] [1] {code}")
    };
    assert_reports(&wide("a: JEQ a [0] 777_777 HALT"), &[("JEQ a [0] 777_777", "never halts")]);
    assert_reports(
        &wide("JEQ [1] [0] 777_777 HALT .unchecked"),
        &[("JEQ [1] [0] 777_777", "jump outside")],
    );
    assert_reports(
        &wide("JEQ a [0] 0xd800 HALT a: APRINT [0] HALT"),
        &[("APRINT [0]", "not a Unicode")],
    );
    let draws = "RANDOM [1] AND [1] 3 ADD [0] [1] AREAD [2] XOR [3] [2] ".repeat(10);
    assert_eq!(worst(&format!(".expect [0] <= 30 {draws} HALT"), Methods::Both), 51);
    assert_reports(
        &format!(".expect [0] < 30 {draws} HALT"),
        &[(".expect [0] < 30", "draws: RANDOM")],
    );
    let copy = ".word u32 .input [0] 9..=9_999_999 .input [1] .expect [2] == [1]
        MOV [3] 1 MMOV [0] [3] MOV [3] 2 MMOV [3] [0] HALT";
    assert_eq!(worst(copy, Methods::Both), 5);
}

#[test]
fn undecided_points_at_what_was_too_hard() {
    let countdown = |word, budget| {
        format!(
            ".word {word} .budget {budget} .input [0] .expect halts a: SUB [0] 1 JGT a [0] 0 HALT"
        )
    };
    assert_reports(
        &countdown("u32", 3_000_000),
        &[("JGT a [0] 0", "this loop can still go round")],
    );
    let product = read("examples/programs/proofs/multiply32.tiny");
    let claim = ".expect [product] == old[a] * old[b] % (1 << 32)";
    assert_reports(
        &format!("{product} .budget 5_000_000 {claim}"),
        &[(claim, "this claim is too hard")],
    );
    let endless = ".word u32 .budget 1_000_000 .expect halts a: ADD [0] 1 JGT a [0] 0 HALT";
    assert!(!assemble(endless).unwrap_err().to_string().contains("write `.budget"));
}

#[test]
fn a_suggested_budget_will_do() {
    let source =
        ".word u16 .input [0] 0..=3000 .expect output \"\" a: JZ b [0] SUB [0] 1 JMP a b: HALT";
    let errors = assemble(&format!("{source} .budget 10_000")).unwrap_err();
    let directive = errors[0].help.as_ref().unwrap().split('`').nth(1).unwrap();
    assert_eq!(worst(&format!("{source} {directive}"), Methods::Both), 9002);
    let figure: u64 = directive.replace(".budget ", "").replace('_', "").parse().unwrap();
    assert!(figure < 5 * 3000 * 9002 / 2, "{directive}");
}

#[test]
fn the_budget_stops_a_merge_that_would_build_millions_of_gates() {
    let source = read("tests/data/files/scatter.tiny") + ".budget 40_000_000";
    let errors = assemble(&source).unwrap_err();
    assert!(errors[0].message.starts_with("undecided"), "{errors}");
    // Only enumeration is beyond any budget.
    assert!(errors[0].help.as_ref().unwrap().starts_with("try `.budget"), "{errors}");
}
