//! `tiny check NEW --fits OLD` agrees with `load`, and names each difference.

use tiny_vm::asm::assemble;

use crate::images::forged;
use crate::support::{assert_fails, directory, read, tiny_in};

tiny_vm::tiny_module! {
    mod device {
        .cell heat  .cell speed  .cell log[2]  .cell alarm
        .input [heat] 0..=100  .state [speed] 0..=50 = 20  .state log[..]  .output [speed]  .output [alarm] 0..=1
        MOV [alarm] 0  HALT
    }
}

const OLD: &str = ".cell heat .cell speed .cell log[2] .cell alarm
    .input [heat] 0..=100 .state [speed] 0..=50 = 20 .state log[..] .output [speed] .output [alarm] 0..=1 HALT";

#[test]
fn it_agrees_with_load_and_names_each_difference() {
    let cases: [(&str, &str, &[&str]); 11] = [
        ("= 20", "= 7", &[]),
        (".cell heat", ".cell heat = 9", &[]),
        (".output [speed]", ".output [speed]: u8", &[]),
        ("[alarm] 0..=1", "[alarm]: bool MUL [heat] 2 DPRINT 1", &[]),
        ("0..=100", "0..=120", &["`heat` is an input in 0..=120, and was an input in 0..=100"]),
        (".input", ".state", &["`heat` is state in 0..=100, and was an input in 0..=100"]),
        (".output [speed]", "", &["`speed` is not an output, and was an output in 0..=255"]),
        ("log[2]", "log[3]", &["`log` is a buffer of 3, and was a buffer of 2"]),
        ("alarm", "siren", &["`alarm` is missing", "`siren` is new"]),
        (
            ".output [alarm]",
            ".state [alarm] 0..=1 .output [alarm]",
            &["`alarm` is state in 0..=1, and was neither an input nor state"],
        ),
        (
            "log[..] .output [speed]",
            "log[..] 0..=255 .output [speed] 0..=255 .word u16",
            &["the word is `u16`, and was `u8`"],
        ),
    ];
    let image = |source: &str| assemble(source).unwrap().image().unwrap();
    for (from, to, expected) in cases {
        let new = OLD.replace(from, to);
        assert_eq!(
            device::Updatable::<9, 16>::new().load(&image(&new), 9).is_ok(),
            expected.is_empty(),
            "{new}"
        );

        let files = directory(&[
            ("new.tiny", new.as_bytes()),
            ("new.tvm", &image(&new)),
            ("old.tiny", OLD.as_bytes()),
            ("old.img", &image(OLD)),
        ]);
        for arguments in ["check new.tiny --fits old.img", "check new.tvm --fits old.tiny"] {
            let (status, _, report) = tiny_in(&files, arguments, b"");
            let named: Vec<_> =
                report.lines().filter_map(|line| line.trim().strip_prefix("- ")).collect();
            assert_eq!(
                (status, &named[..]),
                (i32::from(!expected.is_empty()), expected),
                "{report}"
            );
            assert_eq!(report.contains("`call_with`"), to.contains("DPRINT"), "{report}");
            assert_eq!(report.contains("has version 2"), to.contains("MUL"), "{report}");
        }
    }
}

#[test]
fn both_must_have_a_contract() {
    let files = directory(&[("a.tiny", OLD.as_bytes()), ("b.tiny", b"HALT")]);
    for arguments in ["check a.tiny --fits b.tiny", "check b.tiny --fits a.tiny"] {
        assert_fails(tiny_in(&files, arguments, b""), 1, "`b.tiny` has no contract");
    }
    assert_fails(
        tiny_in(&files, "check a.tiny --fits a.tiny --no-check", b""),
        2,
        "cannot be used with",
    );
    assert_fails(tiny_in(&files, "check a.tiny --fits c.tvm", b""), 1, "cannot read `c.tvm`");
}

#[test]
fn an_image_fits_though_it_cannot_be_proved_again() {
    let source = read("tests/data/files/needs-its-claim.tiny");
    let image = assemble(&source).unwrap().image().unwrap();
    let files = directory(&[("a.tiny", source.as_bytes()), ("a.tvm", &image)]);
    let (status, _, report) = tiny_in(&files, "check a.tvm --fits a.tiny --budget 2_000_000", b"");
    assert_eq!(status, 0, "{report}");
    for words in ["not proved again", "`--budget", "claims at most 98 steps", "fits `a.tiny`"] {
        assert!(report.contains(words), "{report}");
    }
    assert!(!report.contains("worst case"), "{report}");
}

#[test]
fn a_budget_can_be_raised_for_an_image() {
    let source =
        ".word u16 .cell n .cell i .input [n] 0..=99 .output [i] 0..=99 .budget 900_000_000
        top: JEQ done [i] [n] ADD [i] 1 JMP top done: HALT";
    let files = directory(&[("a.tvm", &assemble(source).unwrap().image().unwrap())]);
    let report = |budget: &str| tiny_in(&files, &format!("check a.tvm --budget {budget}"), b"");
    assert!(matches!(report("1000"), (0, _, report) if report.contains("not proved again")));
    assert!(
        matches!(report("9_000_000"), (0, _, report) if report.contains("worst case: 299 steps"))
    );
}

#[test]
fn an_image_that_understates_its_version_does_not_fit() {
    let source = ".cell n .input [n] 0..=9 .output [n] MUL [n] 2 HALT";
    let image = forged(assemble(source).unwrap().image().unwrap(), 4, &[1]);
    let files = directory(&[("a.tiny", source.as_bytes()), ("a.tvm", &image)]);
    for arguments in ["check a.tvm", "check a.tvm --fits a.tiny"] {
        assert_fails(
            tiny_in(&files, arguments, b""),
            1,
            "it has version 1, but one of its instructions needs version 2",
        );
    }
}
