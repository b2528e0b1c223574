//! What source means.

use tiny_vm::asm::{Assembler, Jumps, assemble};
use tiny_vm::{BigInt, WordSize};

use crate::support::{assert_reports, bytes, directory, output};

#[test]
fn spellings() {
    for spelling in [
        "mov (3), 42",
        "Mov[3]0x2a",
        "MOV [1 + 2] '*'",
        "MOV\n[3]\n0b10_1010",
        "0 : MOV /* a /* b */ */ [3] 042 ; it's é",
        "MOV [3] 40 + 3 - 1 // end",
    ] {
        assert_eq!(bytes(spelling), [0x08, 3, 42], "{spelling}");
    }
    assert_eq!(
        bytes(r#".data '\n' '\'' '\x41' '\u{e9}' b'\xff' ';' 7u8"#),
        [10, 39, 65, 0xe9, 0xff, 59, 7]
    );
    assert_eq!(bytes("APRINT \"é;\""), [0x21, 0xc3, 0x21, 0xa9, 0x21, b';']);
    assert_eq!(
        assemble("APRINT \"é\" HALT .WORD U16").unwrap().code::<u16>().unwrap(),
        [0x21, 0xe9, 0xff]
    );
}

#[test]
fn keywords_and_mnemonics_are_good_names() {
    assert_eq!(bytes("loop: add: JZ add [0] JMP halt halt: halt"), [0x12, 0, 0, 0x0f, 5, 0xff]);
    assert_eq!(
        bytes(".cell add[2] .const not = 9 add [add + 1] not not [add]"),
        [0x0b, 1, 9, 0x06, 0]
    );
    assert_eq!(output(".sub add DPRINT 1 .end CALL add HALT"), "1");
}

#[test]
fn cells_take_the_lowest_addresses_that_are_not_otherwise_named() {
    let source = ".cell a .cell buffer[3] .cell b .cell led = 7 .cell c .cell pair[2] MOV [1] [4] \
                  HALT .input [3] 0..1 .allow unused";
    let program = assemble(source).unwrap();
    assert_eq!(
        ["a", "buffer", "b", "led", "c", "pair"].map(|name| program.cell::<u8>(name).unwrap()),
        [0, 8, 2, 7, 5, 11]
    );
    assert_eq!(
        bytes("MOV [0] END .const END = &buffer + SIZE .cell buffer[SIZE] .const SIZE = 16"),
        [0x08, 0, 17]
    );
}

#[test]
fn subroutines_nest_keep_their_names_and_may_come_first() {
    let source = r#"
        .sub twice  CALL once  CALL once  .end
        .sub once  .cell n  MOV [n] 2  loop: DPRINT [n]  SUB [n] 1  JGT loop [n] 0  RET  .end
        .cell n  MOV [n] 2
        loop: CALL twice  APRINT ' '  SUB [n] 1  JGT loop [n] 0  HALT"#;
    assert_eq!(output(source), "2121 2121 ");
    assert_reports(source, &[]);
}

#[test]
fn a_call_is_a_mov_and_a_jmp_and_uncalled_subroutines_take_no_room() {
    assert_eq!(
        bytes(".sub idle .cell own NOT [own] .end .sub f RET .end CALL f HALT"),
        [0x08, 0, 5, 0x0f, 6, 0xff, 0x0e, 0]
    );
    // The fence keeps unchecked code from running on into `f`.
    assert_eq!(bytes(".sub f .end CALL f"), [0x08, 0, 5, 0x0f, 6, 0xfe, 0x0e, 0]);
}

#[test]
fn jumps_can_count_instructions() {
    let source = "Mov [0] 3\nDprint [0]\nSub [0] 1\nJz 5 [0]\nJmp 1\nHalt";
    assert_eq!(output(&format!(".jumps index\n{source}")), "321");
    assert_eq!(bytes(source)[8..], [0x12, 5, 0, 0x0f, 1, 0xff]);
    let by_option = Assembler::new().jumps(Jumps::Index).assemble("test", source).unwrap();
    assert_eq!(by_option.code::<u8>().unwrap()[8..], [0x12, 13, 0, 0x0f, 3, 0xff]);
    assert_eq!(
        output(".jumps index  0: JMP 2  1: back: HALT  2: CALL f  JMP back  .sub f DPRINT 1 .end"),
        "1"
    );
}

#[test]
fn byte_code_may_pass_256_bytes() {
    assert_eq!(output(&format!("APRINT \"{}\" HALT", "x".repeat(300))).len(), 300);
}

#[test]
fn negative_numbers_stay_apart_in_lists() {
    let code = Assembler::new()
        .unchecked()
        .assemble("test", ".word unbounded .const A = 5 JZ 3 -1 .data 1 -2, -3 A - 1")
        .unwrap();
    assert_eq!(code.code::<BigInt>().unwrap(), [0x13, 3, -1, 1, -2, -3, 4].map(BigInt::from));
}

#[test]
fn a_program_answers_only_in_its_own_word() {
    let program =
        assemble(".word u16 .const BIG = 869 .cell x  start: MOV [x] BIG  end: HALT").unwrap();
    assert_eq!(
        (program.word_size(), program.code::<u8>(), program.cell::<u32>("x")),
        (WordSize::U16, None, None)
    );
    assert_eq!(
        (program.constant::<u16>("BIG"), program.label("end"), program.label("x")),
        (Some(869), Some(3), None)
    );
    assert_eq!(program.location(3).unwrap().to_string(), "<source>:1:62");
    let conflict =
        Assembler::new().word_size(WordSize::U32).assemble("test", ".word u16 HALT").unwrap_err();
    assert!(conflict[0].message.contains("contradicts"));
}

#[test]
fn includes_start_from_the_including_file() {
    let files = directory(&[
        ("main.tiny", b".include \"lib/a.tiny\" DPRINT A HALT"),
        ("lib/a.tiny", b".include \"b.tiny\" .const A = B + 1 .const SPARE = 0"),
        ("lib/b.tiny", b".const B = 6"),
        ("cycle.tiny", b".include \"lib/back.tiny\" HALT"),
        ("lib/back.tiny", b"\n.include \"../cycle.tiny\""),
        ("missing.tiny", b".include \"nowhere.tiny\" CALL from_there HALT"),
        ("split.tiny", b".include \"half.tiny\" 5 HALT"),
        ("half.tiny", b"MOV [0]"),
    ]);
    let assemble = |name| Assembler::new().assemble_file(files.path().join(name));
    let program = assemble("main.tiny").unwrap();
    assert_eq!((program.code::<u8>().unwrap(), program.warnings()), (vec![0x23, 7, 0xff], &[][..]));

    let [cycle] = &assemble("cycle.tiny").unwrap_err()[..] else { panic!() };
    assert!(
        cycle.message.ends_with("includes itself")
            && cycle.location.as_ref().unwrap().to_string().ends_with("back.tiny:2:10")
    );
    let [missing] = &assemble("missing.tiny").unwrap_err()[..] else { panic!() };
    assert!(missing.message.starts_with("cannot read"));
    assert_eq!(assemble("split.tiny").unwrap_err().len(), 2);
    assert_reports(
        ".include \"Cargo.toml\" HALT",
        &[("\"Cargo.toml\"", "no directory to include files from")],
    );
}

#[test]
fn data_that_is_cut_at_a_minus_says_so_unless_the_spacing_does() {
    let source = |data| format!(".word unbounded .const N = 9 DPRINT N HALT .data {data}");
    for data in ["'z' - 'a'", "N - 3 - 1", "5-3"] {
        crate::support::assert_reports(&source(data), &[("-", "starts another word")]);
    }
    crate::support::assert_reports(&source("1 -2, 3, - 4 N - 1"), &[]);
}

#[test]
fn a_name_is_the_same_however_its_accents_are_encoded() {
    let program = assemble(".cell caf\u{e9} NOT [cafe\u{301}] HALT").unwrap();
    assert_eq!((program.cell("cafe\u{301}"), program.warnings()), (Some(0u8), &[][..]));
}

#[test]
fn a_library_counts_once_and_other_text_each_time() {
    let with = |main: &str| {
        let files = directory(&[
            ("main", main.as_bytes()),
            ("lib", b".cell n .sub twice ADD [n] [n] .end"),
            ("a", b".include \"lib\" .sub a MOV [n] 1 CALL twice .end"),
            ("sub/b", b".include \"../lib\" CALL twice"),
            ("local", b".cell own"),
            ("labelled", b"x: JZ x [0]"),
            ("loose", b".unchecked .allow included_setting"),
            ("indexed", b".jumps index JMP 1 HALT"),
        ]);
        let text = |found: &[tiny_vm::asm::Diagnostic]| {
            Vec::from_iter(found.iter().map(|found| found.message.clone()))
        };
        match Assembler::new().assemble_file(files.path().join("main")) {
            Ok(program) => {
                let (code, mut output) = (program.code::<u8>().unwrap(), Vec::new());
                tiny_vm::Vm::new(&code).run_for(99, &mut output).unwrap();
                String::from_utf8(output).unwrap() + &text(program.warnings()).concat()
            }
            Err(errors) => text(&errors).concat(),
        }
    };
    let diamond =
        r#".include "a" CALL a .include "sub/b" .include "a" .include "sub/b" DPRINT [n] HALT"#;
    assert_eq!(with(diamond), "8");
    let local = r#"CALL f CALL g HALT .sub f .include "local" NOT [own] .end .sub g .include "local" DPRINT [own] .end"#;
    assert_eq!(with(local), "0");
    assert_eq!(with(r#".include "labelled" .include "labelled" HALT"#), "`x` is defined twice");

    assert!(with(r#".include "loose" HALT"#).contains("also turns off the flow checks"));
    assert!(
        with(r#"JMP 1 .include "indexed" .allow empty_loop, unreachable"#)
            .contains("meaning of numeric")
    );
    assert_eq!(with(r#".include "loose" .unchecked HALT"#) + &with(r#".include "indexed""#), "");
}
