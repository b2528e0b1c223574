//! Proofs of arithmetic: `no_wrap`, formulas at real widths, and bounds on the steps.

use tiny_core::__private::asm::Methods;
use tiny_vm::asm::{Assembler, assemble};

use crate::support::{assert_reports, diagnostics, directory, read, tiny_in};

fn script(name: &str) -> String {
    read(&format!("tests/data/in_instructions/{name}.tiny"))
}

#[test]
fn the_scripts_are_proved_with_their_worst_cases() {
    let expected = [
        ("pid", 21),
        ("rescale", 10),
        ("smooth", 8),
        ("celsius", 7),
        ("battery", 39),
        ("checksum", 1986),
        ("encoder", 9),
        ("median", 115),
        ("digits", 8),
    ];
    for (name, steps) in expected {
        let program = assemble(&script(name)).unwrap();
        assert_eq!((program.max_steps(), program.warnings()), (Some(steps), &[][..]), "{name}");
    }
}

#[test]
fn a_wrong_script_is_refuted_where_it_breaks() {
    let cases = [
        ("pid", "SHR [duty] 8", "SHL [duty] 9", ".expect [duty] ==", "halts with"),
        ("rescale", "JLS within [x] [high]", "JMP within", "SUB [span] [low]", "wraps"),
        (
            "celsius",
            "17500   SHR [degrees] 16",
            "35000 SHR [degrees] 17",
            "MUL [degrees]",
            "* 35000 is",
        ),
        ("battery", "len(millivolts)", "6", "LOAD [right]", "index out of range"),
        ("encoder", "no_wrap except [position]", "no_wrap", "ADD [position]", "does not fit `i16`"),
        ("median", "MOD [head] 5", "MOD [head] 6", ".state [head]", "from 4 to 5"),
    ];
    for (name, right, wrong, place, words) in cases {
        let errors = diagnostics(&script(name).replace(right, wrong));
        let error = errors.iter().find(|error| error.message.contains(words)).expect(words);
        let location = error.location.as_ref().unwrap();
        assert!(location.excerpt[location.marked.clone()].starts_with(place), "{error}");
        assert!(error.message.starts_with("refuted"), "{error}");
    }
}

#[test]
fn formulas_are_proved_however_they_are_written() {
    let cases = [
        (
            "u32",
            "MOV [3] [0] ADD [3] [1] MUL [3] [2]",
            "[3] == ([2] * [1] + [0] * [2]) % (1 << 32)",
        ),
        (
            "u32",
            "JZ a [1] MOV [3] [0] DIV [3] [1] MOV [4] [0] MOD [4] [1] a:",
            "[1] == 0 || [1] * [3] + [4] == [0]",
        ),
        ("i32", "JZ a [1] MOV [3] [0] MOD [3] [1] a:", "[1] == 0 || abs([3]) < abs([1])"),
        (
            "u32",
            "MOV [3] [0] DIV [3] 3600 DIV [3] 24 ADD [3] 4 MOD [3] 7",
            "[3] == ([0] / 86400 + 4) % 7",
        ),
        ("i32", "SHR [0] 17 SHR [1] 17 MUL [0] [0] MUL [1] [1] ADD [0] [1]", "[0] >= 0"),
        ("i32", "", "[0] < 0 || [0] << 32 << min([1] & 127, 64) >= [0] || [2] * 0 == 0"),
        ("i32", "SHR [0] 18 SHR [1] 18 SUB [0] [1] MUL [0] [0]", "[0] >= 0"),
        ("i32", "", "[0] * [0] + [1] * [1] >= 2 * [0] * [1]"),
        ("i32", "MOV [3] [0] DIV [3] 1000", "[3] * [0] >= 0"),
        (
            "i32",
            "SHR [0] 8 AND [1] 0x7fff ADD [1] 1 SUB [3] [0] DIV [3] [1]",
            "[3] == -([0] / [1])",
        ),
        (
            "u32",
            "JZ a [1] MOV [3] [0] DIV [3] [1] DIV [3] 6 a:",
            "[1] == 0 || [3] == [0] / (6 * [1])",
        ),
        (
            "u32",
            "SHR [0] 16 SHR [1] 24 AND [2] 7 MOV [3] [0] SHL [3] [2] MUL [3] [1]",
            "[3] == [0] * [1] << min([2], 31)",
        ),
        (
            "u32",
            "SHR [0] 6 MOV [3] [0] DIV [3] 10_000 SHL [3] 16 MOV [4] [0] MOD [4] 10_000 OR [3] [4]",
            "([3] >> 16) * 10_000 + ([3] & 0xffff) == [0]",
        ),
        ("u32", "AND [0] 0xffff MOV [3] [0] MUL [3] 52429 SHR [3] 19", "[3] == [0] / 10"),
        (
            "i32",
            "SHR [0] 16 SHR [1] 16 AND [2] 255 MOV [3] [1] SUB [3] [0] MUL [3] [2] SHR [3] 8 ADD [3] [0]",
            "[3] >= min([0], [1]) && [3] <= max([0], [1])",
        ),
    ];
    for (word, code, claim) in cases {
        let head = ".allow unused, unset .input [0] .input [1] .input [2]";
        assert_reports(&format!(".word {word} {head} .expect {claim} {code} HALT"), &[]);
    }
}

#[test]
fn a_slip_at_one_value_of_a_wide_sum_is_found() {
    let filter = ".word i32 .input [0] -32768..=32767 .input [1] -32768..=32767 .expect no_wrap
        .expect [2] == min((18727 * [0] - 6763 * [1]) / 16384, 32767)
        MOV [2] [0] MUL [2] 18727 MOV [3] [1] MUL [3] -6763 ADD [2] [3] DIV [2] 16384
        JLS fits [2] 32767 MOV [2] 32767 fits: HALT";
    assert_reports(filter, &[]);
    let errors = assemble(&filter.replace("fits [2] 32767", "fits [2] 32766")).unwrap_err();
    assert!(errors.to_string().contains("is 32767 and the right side is 32766"), "{errors}");
}

#[test]
fn each_instruction_that_can_wrap_is_held_to_no_wrap() {
    let cases = [
        ("u8", "0..=255", "ADD [0] 1", "255 + 1 is 256"),
        ("u16", "0..=9", "SUB [0] 1", "0 - 1 is -1"),
        ("u32", "0..=2", "MUL [0] 0x8000_0000", "2 * 2147483648 is 4294967296"),
        ("i16", "-32768..=0", "DIV [0] -1", "-32768 / -1 is 32768"),
        ("i32", "0..=1", "SHL [0] 31", "1 << 31 is 2147483648"),
        ("u8", "0..=1", "SHL [0] 200", "1 << 200 does not fit"),
    ];
    for methods in [Methods::Enumeration, Methods::Symbolic] {
        for (word, range, code, words) in cases {
            let prove = |claim| {
                let source =
                    format!(".word {word} .input [0] {range} .expect {claim} {code} NOT [0] HALT");
                Assembler::new().proving_by(methods).assemble("test", &source)
            };
            assert!(prove("no_wrap except [1]").unwrap_err()[0].message.contains(words), "{code}");
            assert_eq!(prove("no_wrap except [1], [0]").unwrap().max_steps(), Some(3), "{code}");
        }
    }
}

/// Only two factors of a large number take the longest way.
const FACTORS: &str = ".word u32 .budget 8_000_000 .input [0] 2..=65535 .input [1] 2..=65535
    MUL [0] [1] JEQ found [0] 2_147_483_647 HALT found: NOT [0] NOT [0] HALT";

#[test]
fn a_worst_case_that_is_too_hard_to_find_is_bounded() {
    for claim in ["halts", "steps <= 100_000", "steps <= 5"] {
        assert_eq!(assemble(&format!("{FACTORS} .expect {claim}")).unwrap().max_steps(), Some(5));
    }
    let errors = assemble(&format!("{FACTORS} .expect steps <= 4")).unwrap_err();
    assert!(errors[0].message.starts_with("undecided"), "{errors}");

    let files = directory(&[("a.tiny", format!("{FACTORS} .expect halts").as_bytes())]);
    assert!(tiny_in(&files, "check a.tiny", b"").2.contains("worst case: at most 5 steps"));
}

#[test]
fn an_excused_cell_is_named_like_any_other() {
    let by_address = ".cell a .input [a] .expect no_wrap except [0] ADD [a] 1 HALT";
    assert_reports(by_address, &[("ADD [a] 1", "wraps")]);
    let past_the_end = ".cell b[4] .expect no_wrap except [b + 4] NOT [b] HALT";
    assert!(diagnostics(past_the_end)[0].message.contains("outside `b`"));
}
