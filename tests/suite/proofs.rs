//! Proofs, against brute force on the VM.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use tiny_vm::asm::{Diagnostic, assemble};
use tiny_vm::{FaultKind, Host, InputError, OutputError, Stop, Vm};

use crate::support::{assert_reports, bytes, for_all};

fn worst(source: &str) -> u64 {
    assemble(source).unwrap().max_steps().unwrap()
}

#[test]
fn each_kind_of_claim_is_proved_or_refuted() {
    let double =
        ".cell n .cell twice .input [n] 1..=20 MOV [twice] [n] ADD [twice] [n] DPRINT 7 HALT";
    for claim in [
        "halts",
        "steps <= 4",
        "steps < 5",
        "[twice] <= 40",
        "[twice] > [n]",
        "[twice] != 3",
        "[n] >= 1",
        "[9] == 0",
        "output \"7\"",
    ] {
        assert_eq!(worst(&format!("{double} .expect {claim}")), 4);
    }
    let refuted = [
        ("steps <= 3", "takes 4 steps"),
        ("[twice] < 40", "halts with [twice] = 40"),
        ("[twice] == [n]", "[twice] = 2 and [n] = 1"),
        ("output \"77\"", "the output is \"7\", not \"77\""),
        ("output \"\"", "the output is \"7\", not \"\""),
    ];
    for (claim, words) in refuted {
        assert_reports(
            &format!("{double} .expect {claim}"),
            &[(&format!(".expect {claim}"), words)],
        );
    }
    assert_eq!(assemble(double).unwrap().max_steps(), None);
}

#[test]
fn a_refutation_shows_where_the_run_goes_wrong() {
    assert_reports(
        ".expect halts .input [0] 2..4 JMP [0] HALT",
        &[("JMP [0]", "jump outside the code")],
    );
    assert_reports(
        ".expect halts a: RANDOM [0] JEQ a [0] 7 HALT",
        &[("RANDOM [0]", "draws: RANDOM = 7, and so on")],
    );
    assert_reports(
        ".expect halts AREAD [0] a: JEQ a [0] 'q' HALT",
        &[("JEQ a [0] 'q'", "draws: AREAD = 113")],
    );
    assert_reports(
        ".expect halts a: CALL f JMP a .sub f ADD [0] 1 .end",
        &[("JMP a", "never halts")],
    );
    assert_reports(
        ".expect output \"a\" a: APRINT 'a' JMP a",
        &[(".expect output \"a\"", "starts with \"aaa")],
    );
    assert_reports(
        ".word u16 .expect halts MOV [0] 0xd800 APRINT [0] HALT",
        &[("APRINT [0]", "not a Unicode character")],
    );
    assert_reports(
        ".word u32 .expect steps <= 9 a: ADD [0] 1 JGT a [0] 0 HALT",
        &[(".expect steps <= 9", "still running")],
    );
}

#[test]
fn the_one_looping_pair_in_65536_is_found() {
    let source = ".cell a .cell b .input [a] .input [b] .expect halts
        XOR [a] 201 XOR [b] 77 OR [a] [b] stuck: JZ stuck [a] HALT";
    assert_reports(source, &[("JZ stuck [a]", "inputs: [a] = 201, [b] = 77")]);
}

#[test]
fn multiplication_halts_for_every_pair_within_the_default_budget() {
    let source = ".input [0] .input [1] .expect halts
        loop: JEQ done [1] [3] ADD [3] 1 ADD [2] [0] JMP loop done: HALT";
    assert_eq!(worst(source), 4 * 255 + 2);
}

#[test]
fn equal_states_merge() {
    assert_eq!(
        worst(&format!(".expect halts .budget 1_000_000 {} HALT", "RANDOM [0] ".repeat(10))),
        11
    );
}

#[test]
fn wide_and_unbounded_words_are_proved_too() {
    assert_eq!(
        worst(
            ".word u32 .input [70_000] 1..=3 .expect [70_000] == 0 a: SUB [70_000] 1 JGT a [70_000] 0 HALT"
        ),
        7
    );
    assert_eq!(
        worst(
            ".word unbounded .input [-1] -3..=-1 .expect [-1] == 0 a: ADD [-1] 1 JLS a [-1] 0 HALT"
        ),
        7
    );
}

#[test]
fn a_spent_budget_is_undecided_and_a_larger_one_decides() {
    let source = ".input [0] .expect halts a: SUB [0] 1 JGT a [0] 0 HALT";
    assert_reports(&format!(".budget 1000 {source}"), &[(".expect halts", "undecided")]);
    assert_eq!(worst(&format!(".budget 1_000_000 {source}")), 513);
}

/// Programs with one input, whose draws are cut to one bit so that brute force can try them all.
fn programs() -> impl Strategy<Value = String> {
    let (cell, target) = (|| 0..3u8, || 0..8usize);
    let operand = || {
        prop_oneof![
            cell().prop_map(|cell| format!("[{cell}]")),
            (0..4u8).prop_map(|value| value.to_string())
        ]
    };
    let line = prop_oneof![
        6 => (select(&["ADD", "SUB", "XOR", "MOV", "AND"][..]), cell(), operand()).prop_map(|(op, a, b)| format!("{op} [{a}] {b}")),
        5 => (select(&["JEQ", "JLS", "JGT"][..]), target(), cell(), operand()).prop_map(|(op, x, a, b)| format!("{op} l{x} [{a}] {b}")),
        2 => (select(&["RANDOM", "AREAD"][..]), cell()).prop_map(|(op, a)| format!("{op} [{a}] AND [{a}] 1")),
        1 => (target(), cell()).prop_map(|(x, a)| format!("MOV [3] l{x} JZ [3] [{a}]")),
        1 => cell().prop_map(|a| format!("JEQ 255 [{a}] 3")),
    ];
    vec(line, 7).prop_map(|lines| {
        let labelled = lines.iter().enumerate().map(|(label, line)| format!("l{label}: {line}\n"));
        format!(".unchecked .allow unused .budget 300_000 .input [0] 0..=3 .expect [1] < 200\n{}l7: HALT\n", labelled.collect::<String>())
    })
}

/// Hands out some draws, and then stops the run at the next.
struct Draws<'a>(&'a [u8]);

impl Host for Draws<'_> {
    fn write_byte(&mut self, _: u8) -> Result<(), OutputError> {
        Ok(())
    }

    fn read_byte(&mut self) -> Result<Option<u8>, InputError> {
        Ok(self.random_byte())
    }

    fn random_byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }
}

type Machine<'a> = Vm<'a, u8, [u8; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Found {
    Halts { steps: u64 },
    AtDraw,
    StillRunning,
    Fails,
}

fn run(vm: &mut Machine<'_>, draws: &[u8], most_steps: u64) -> Found {
    match vm
        .run_for(most_steps.saturating_sub(vm.steps()), &mut Draws(draws))
        .map_err(|fault| fault.kind())
    {
        Ok(Stop::Halted) if vm.memory()[1] < 200 => Found::Halts { steps: vm.steps() },
        Ok(Stop::OutOfFuel) => Found::StillRunning,
        Ok(Stop::WaitingForInput) | Err(FaultKind::NoRandomSource) => Found::AtDraw,
        _ => Found::Fails,
    }
}

/// The gravest end of any run, trying every draw down to some depth.
fn brute_force(mut vm: Machine<'_>, draws: &[u8], depth: usize, most_steps: u64) -> Found {
    match run(&mut vm, draws, most_steps) {
        Found::AtDraw if depth > 0 => [0, 1]
            .map(|bit| brute_force(vm.clone(), &[bit], depth - 1, most_steps))
            .into_iter()
            .max()
            .unwrap(),
        found => found,
    }
}

/// Reads the inputs and draws back from the message, as a user would, and runs them.
fn assert_replays(code: &[u8], refutation: &Diagnostic, most_steps: Option<u64>) {
    let listed = |title| {
        refutation
            .notes
            .iter()
            .filter_map(move |note| note.strip_prefix(title))
            .flat_map(|list| list.split(", "))
    };
    let numbers = |item: &str| {
        item.split([' ', '(']).filter_map(|word| word.parse().ok()).collect::<Vec<usize>>()
    };
    let input = numbers(listed("inputs: ").next().unwrap())[0] as u8;
    let draws = listed("draws: ").map(numbers).filter(|item| !item.is_empty());
    let draws: Vec<_> =
        draws.flat_map(|item| vec![item[0] as u8; item.get(1).copied().unwrap_or(1)]).collect();

    let mut vm = Vm::with_memory(code, [input, 0, 0, 0]);
    let mut at_draws = Vec::new();
    let mut found = run(&mut vm, &[], 20_000);
    for draw in draws {
        assert_eq!(found, Found::AtDraw, "{refutation}");
        at_draws.push(apart_from_drawn_cell(&vm));
        let most = vm.steps() + 20_000;
        found = run(&mut vm, &[draw], most);
    }
    match (most_steps, found) {
        (Some(most), _) => assert!(vm.steps() > most, "{refutation}"),
        (None, Found::AtDraw) => {
            assert!(at_draws.contains(&apart_from_drawn_cell(&vm)), "{refutation}")
        }
        (None, _) if refutation.message.contains("never halts") => {
            assert_eq!(found, Found::StillRunning, "{refutation}")
        }
        (None, _) => assert_eq!(found, Found::Fails, "{refutation}"),
    }
}

fn apart_from_drawn_cell(vm: &Machine<'_>) -> (usize, [u8; 4]) {
    let mut cells = *vm.memory();
    cells[usize::from(vm.code()[vm.offset() + 1])] = 0;
    (vm.offset(), cells)
}

#[test]
fn verdicts_agree_with_brute_force() {
    let (proved, refuted) = (Cell::new(0), Cell::new(0));
    for_all(2500, programs(), |source| {
        let code = bytes(&source);
        let truth = |depth, most_steps| {
            (0..=3)
                .map(|input| {
                    brute_force(Vm::with_memory(&code, [input, 0, 0, 0]), &[], depth, most_steps)
                })
                .max()
                .unwrap()
        };
        match assemble(&source) {
            Ok(program) => {
                proved.set(proved.get() + 1);
                let steps = program.max_steps().unwrap();
                let found = truth(10, steps + 1);
                assert!(
                    found == Found::Halts { steps } || found == Found::AtDraw,
                    "{found:?}, not {steps} steps, for\n{source}"
                );
                assert_eq!(worst(&format!("{source} .expect steps <= {steps}")), steps);
                let tighter =
                    assemble(&format!("{source} .budget 3_000_000 .expect steps <= {}", steps - 1))
                        .unwrap_err();
                assert_replays(&code, &tighter[0], Some(steps - 1));
            }
            Err(errors) if errors[0].message.starts_with("refuted") => {
                refuted.set(refuted.get() + 1);
                assert_replays(&code, &errors[0], None);
            }
            Err(errors) => assert!(errors[0].message.starts_with("undecided"), "{errors}"),
        }
    });
    assert!(proved.get() > 700 && refuted.get() > 700, "{proved:?} proved and {refuted:?} refuted");
}

#[test]
fn a_cell_that_is_only_assumed_zero_is_a_warning() {
    let cases = [
        (".cell n MOV [r] [n]", "n", "`[n]` is never set and is not an input"),
        ("JZ a [7] a: NOT [9]", "7", "`[7]` is never set"),
        (".cell buf[2] .input [buf] MOV [r] [buf + 1]", "[buf]", "only the first of the 2 cells"),
        (
            ".cell b[3] .input [b] 0..=0 .input [b + 1] 0..=0 OR [r] [b + 2]",
            "b + 2",
            "`[b + 2]` is never",
        ),
        (".cell n MOV [8] &r MOV [9] &n MMOV [8] [9]", "&n", "`[n]` is never set"),
        (".cell n .input [9] 20..=21 MMOV [9] [9] MOV [r] [n]", "n", "`[n]` is never set"),
    ];
    for (source, marked, words) in cases {
        assert_reports(&format!(".cell r .expect [r] == 0 {source} HALT"), &[(marked, words)]);
    }
    assert_reports(
        ".cell buf[2] .cell sum .input [buf + 0] .expect halts ADD [sum] [buf] HALT",
        &[],
    );
    assert_reports(
        ".cell b[2] .expect halts MOV [9] &b ADD [9] 1 MMOV [9] [9] DPRINT [b + 1] HALT",
        &[],
    );
}

#[test]
fn a_run_that_fills_much_memory_is_no_harder_to_watch() {
    let fill = ".word u32 .expect halts MOV [0] 9 a: ADD [0] 1 MMOV [0] [1] JLS a [0] 60000";
    assert_eq!(worst(&format!("{fill} HALT")), 179_975);
    let count = "b: ADD [99_999] 1 JLS b [99_999] 200_000";
    assert_eq!(worst(&format!("{fill} {count} HALT")), 579_975);
}

#[test]
fn a_refutation_lists_only_the_inputs_that_matter() {
    let inputs: String = (0..3000).map(|cell| format!(".input [b + {cell}] 0..=1 ")).collect();
    let source = format!(".word u16 .cell b[3000] {inputs} .expect [b + 2998] == 0 HALT");
    let words = "inputs: [b + 2998] = 1, 2999 inputs at the low end";
    assert_reports(&source, &[(".expect [b + 2998] == 0", words)]);
}

#[test]
fn printing_that_no_claim_is_about_costs_one_step() {
    let print = format!(".word unbounded .budget 50_000 a: DPRINT {}", "9".repeat(19_999));
    assert_eq!(worst(&format!("{print} ADD [0] 1 JLS a [0] 100 HALT .expect halts")), 301);
}
