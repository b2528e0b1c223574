//! Each mistake gives one error, at its token, and no other follows from it.

use proptest::collection::vec;
use proptest::sample::select;
use tiny_vm::asm::assemble;

use crate::support::{assert_reports, for_all};

fn assert_each(cases: &[(&str, &str, &str)]) {
    for (source, marked, words) in cases {
        assert_reports(source, &[(marked, words)]);
    }
}

#[test]
fn instructions() {
    assert_each(&[
        ("MOVE [0] 5 HALT", "MOVE", "did you mean `MOV`?"),
        ("a: JUMP a", "JUMP", "did you mean `JMP`?"),
        ("ret2: JMPP ret2", "JMPP", "did you mean `JMP`?"),
        ("FROB [0] 5 HALT", "FROB", "the instructions are `AND`"),
        ("again ADD [0] 1 JMP again", "again", "`again:`"),
        ("const A = 1 DPRINT A HALT", "const", "`.const`"),
        ("MOV 0 5 HALT", "0", "its forms are `MOV [a] [b]` and `MOV [a] b`"),
        ("MMOV 1 2 HALT", "1", "its only form is `MMOV [a] [b]`"),
        ("a: JEQ a 1 [2] HALT", "1", "second operand of `JEQ` must be a cell"),
        ("MOV [0]\nADD [0] 1 HALT", "MOV", "takes 2 operands, but has only 1"),
        ("MOV [0]\nHALT", "MOV", "has only 1"),
        ("add: MOV [0]\nadd [0] 1 JMP add", "MOV", "has only 1"),
        ("add: MOV\nadd [0] 1 JMP add", "MOV", "has none"),
        ("MOV [0]\nend: HALT", "MOV", "has only 1"),
        ("MOV [0]\n3: HALT", "MOV", "has only 1"),
        ("JMP halt", "JMP", "no label `halt`"),
        ("DPRINT", "DPRINT", "has none"),
        ("NOT [0] 1 2 HALT", "1", "`NOT` takes 1 operand"),
        ("MOV [0 5 HALT", "5", "expected `]`"),
        ("MOV [0) 5 HALT", ")", "expected `]`"),
        ("MOV [[0]] 5 HALT", "[", "`MMOV"),
        ("MOV [] 5 HALT", "]", "expected a value"),
        ("MOV [0] 2 * 3 HALT", "*", "only be added"),
        ("DPRINT \"hi\" HALT", "\"hi\"", "only `APRINT` takes text"),
        ("] HALT", "]", "expected an instruction"),
    ]);
}

#[test]
fn tokens() {
    assert_each(&[
        ("MOV [0] 1.5 HALT", "1.5", "not a number"),
        ("MOV [0] 0x HALT", "0x", "not a number"),
        ("APRINT 'ab' HALT", "'ab'", "exactly one character"),
        ("APRINT \"\\q\" HALT", "\"\\q\"", "the escapes are"),
        ("APRINT \"open\nHALT", "\"open", "never closed"),
        ("APRINT “hi there” HALT", "“hi there”", "plain quotes"),
        ("JMP end /* end: HALT", "/* end: HALT", "never ends"),
        ("# it's a comment\nHALT", "# it's a comment", "use `;`"),
        ("MOV [0] { N } HALT", "{ N }", "only in the macros"),
        ("\x1b[1;31mHALT", "\u{fffd}[1;31m", "colour code"),
        ("MOV [0] § HALT", "§", "unexpected character"),
    ]);
}

#[test]
fn names_and_values() {
    assert_each(&[
        ("loop: JMP lop", "lop", "did you mean `loop`?"),
        ("JMP nowhere", "nowhere", "define it"),
        ("a: a: JMP a", "a", "defined twice"),
        (".cell a .const a = 1 MOV [a] a HALT", "a", "defined twice"),
        (".cell n MOV n 1 HALT", "n", "`[n]` for what it holds, or `&n`"),
        ("a: JMP [a]", "a", "a label, not a cell"),
        (".const A = 1 DPRINT &A HALT", "&A", "no address"),
        (".const A = B .const B = A DPRINT A HALT", "A", "in terms of itself"),
        ("MOV [0] 256 HALT", "256", "add `.word u16`"),
        ("MOV [70000] 1 HALT", "70000", "add `.word u32`"),
        ("DPRINT 0x1_0000_0000_0000_0000 HALT", "0x1_0000_0000_0000_0000", "add `.word unbounded`"),
        ("MOV [0] -1 HALT", "-1", "255 acts as -1"),
        (".const BIG = 300 DPRINT BIG DPRINT BIG HALT", "BIG", "`BIG` is 300"),
        (".word u16 APRINT \"🦀🦀\" HALT", "\"🦀🦀\"", "add `.word u32`"),
        (".cell a[200] .cell b[57] MOV [a] [b] HALT", "b", "no room for 57 cells"),
        (".cell a[2] = 255 NOT [a] HALT", "a", "no room for 2 cells"),
        (".cell a[0] NOT [a] HALT", "0", "at least one"),
        (".cell a .cell b[&a] NOT [b] HALT", "&a", "must know the length"),
    ]);
    let far = format!("JMP end JMP end APRINT \"{}\" end: HALT", "x".repeat(200));
    assert_reports(&far, &[("end", "`end` is 404, which does not fit")]);
}

#[test]
fn directives() {
    assert_each(&[
        (".cel x NOT [x] HALT", ".cel", "did you mean `.cell`?"),
        (".wrod u16 DPRINT 300 HALT", ".wrod", "did you mean `.word`?"),
        (".word u64 DPRINT 300 HALT", "u64", "unknown word size"),
        (".word u16 .word u32 HALT", ".word u32", "contradicts"),
        (".const A 5 DPRINT A HALT", "5", "expected `=`"),
        (".cell\nMOV [0] 1 HALT", "cell", "expected a name"),
        (".allow unreachble HALT", "unreachble", "did you mean `unreachable`?"),
        (".include math CALL f HALT", "math", "a path in quotes"),
        (".data HALT", "data", "expected a value"),
        ("RET", "RET", "outside a subroutine"),
        ("HALT .end", ".end", "without a `.sub`"),
        ("CALL f HALT .sub f RET", ".sub f", "never ends"),
        ("CALL f HALT .sub f CALL g .sub g RET .end", ".sub g", "inside another"),
        ("CALL f HALT .sub f CALL g .sub g RET .end .end", ".sub g", "inside another"),
        ("CALL f HALT .sub f CALL g .end .sub g CALL f .end", "f", "recursive"),
        ("a: CALL a HALT", "a", "not a subroutine"),
        ("JMP f .sub f .end", "f", "`CALL f`"),
        ("CALL f JMP inner .sub f inner: JZ inner [0] .end", "inner", "local to it"),
        (".jumps index JMP [0]", "[0]", "use labels"),
        (".jumps index JMP 9 HALT", "9", "no instruction 9"),
        (".expect stops HALT", "stops", "expected `halts`"),
        (".expect [0] = 1 HALT", "=", "expected a comparison"),
        (".expect [256] < 1 HALT", "256", "does not fit"),
        (".expect [nothing] < 1 HALT", "nothing", "unknown name"),
        (".input [0] 5..=1 HALT", "5..=1", "empty"),
        (".input [0] .input [0] HALT", "[0]", "an input already"),
        (".word unbounded .input [0] HALT", "[0]", "needs a range"),
        ("CALL f HALT .sub f .expect halts .end", ".expect halts", "whole program"),
    ]);
}

#[test]
fn every_mistake_is_found_in_one_go() {
    let source = "MOVE [0] 5  ADDD [0] 1  MOV 0 5  MOV [0] 256  SUB [0]  JMP nowhere  HALTT";
    let marked = ["MOVE", "ADDD", "0", "256", "SUB", "nowhere", "HALTT"];
    assert_reports(source, &marked.map(|marked| (marked, "help: ")));
}

#[test]
fn errors_display_as_rustc_does() {
    let expected = "\
error: `x` is defined twice
 --> <source>:2:9
2 |     .const x = 1
  |            ^
 --> <source>:1:1
1 | x: HALT
  | ^ first defined here
help: rename one of them";
    assert_eq!(assemble("x: HALT\n\t.const x = 1").map(drop).unwrap_err().to_string(), expected);
}

#[test]
fn any_soup_of_tokens_gives_a_program_or_a_placed_error() {
    let tokens = r#"MOV JMP JZ JEQ MMOV APRINT RANDOM HALT halt CALL RET [ ] ( ) [0] [a] a b a: b: halt: 0 1 3 3: 300 - + & , = < ..= . "é" ' " {
        .sub .end .cell .const .data .word u16 unbounded .jumps index .input .expect halts steps output .allow .include .unchecked"#;
    for_all(6000, vec(select(tokens.split_whitespace().collect::<Vec<_>>()), 1..12), |tokens| {
        if let Err(errors) = assemble(&format!(".budget 5000 {}", tokens.join(" "))) {
            assert!(errors.iter().all(|error| error.location.is_some()), "{errors}");
        }
    });
}
