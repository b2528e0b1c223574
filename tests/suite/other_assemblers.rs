//! Source from people who are used to another assembler.

use tiny_vm::asm::{Assembler, assemble};
use tiny_vm::{Stop, Vm};

use crate::support::{assert_reports, diagnostics, output, read};

#[test]
fn each_unknown_instruction_is_reported_and_nothing_else() {
    let cases: [(_, &[_]); 8] = [
        ("NEG [0] 2\nROR [0] 1\nJNE 0 [0] 1\nHALT", &["NEG", "ROR", "JNE"]),
        ("neg [0] 2 ror [0] 1 nop jne 0 [0] 1 halt", &["neg", "ror", "nop", "jne"]),
        ("HALT 2\nBOGUS", &["2", "BOGUS"]),
        ("HALT 2 BOGUS", &["2", "BOGUS"]),
        ("frob [0]\ntwiddle\nMOV 0 1\nHALT", &["frob", "twiddle", "0"]),
        ("CMP [0] sum\nJNZ dont [0]\nHALT", &["CMP", "JNZ"]),
        (".cell mod .const N = 1\nFROB [mod] N, N\nHALT", &["FROB"]),
        (".bogus 1\nFROB\nHALT", &[".bogus", "FROB"]),
    ];
    for (source, marked) in cases {
        assert_reports(source, &marked.iter().map(|&word| (word, "")).collect::<Vec<_>>());
    }
}

#[test]
fn no_hint_names_another_condition() {
    assert_reports("JE 0 [0] 1 HALT", &[("JE", "did you mean `JEQ`?")]);
    assert_reports("JQE 0 [0] 1 HALT", &[("JQE", "did you mean `JEQ`?")]);
    assert_reports("JGZ 0 [0] HALT", &[("JGZ", "`JZ` (if zero)")]);
    assert_reports("JC 0 HALT", &[("JC", "`JZ` (if zero)")]);
}

/// `[a]` and `[b]` after the instruction of this name, and whether it jumps.
fn meaning(name: &str, a: u8, b: u8) -> (u8, Option<u8>, bool) {
    let computes = |a| (a, Some(b), false);
    let jumps = |condition| (a, Some(b), condition);
    match name {
        "NOP" | "PUSH" => computes(a),
        "CLR" => computes(0),
        "INC" => computes(a.wrapping_add(1)),
        "DEC" => computes(a.wrapping_sub(1)),
        "NEG" => computes(a.wrapping_neg()),
        "XCHG" => (b, Some(a), false),
        "CMP" => jumps(a == b),
        "JNZ" => jumps(a != 0),
        "JNE" => jumps(a != b),
        "JGE" => jumps(a >= b),
        "JLE" => jumps(a <= b),
        "POP" => computes(!99),
        _ => panic!("no test for `{name}`"),
    }
}

#[test]
fn each_recipe_of_the_manual_is_the_hint_and_works() {
    let page = read("docs/language.md");
    let table =
        page.split("### What other assemblers have").nth(1).unwrap().split("\n#").next().unwrap();
    let rows: Vec<_> =
        table.lines().filter_map(|row| row.strip_prefix("| `")?.strip_suffix("` |")).collect();
    let hints = read("tiny-core/src/stages/asm/parse/recipes.rs");
    assert_eq!(rows.len(), hints.lines().filter(|line| line.starts_with("    (\"")).count());
    for row in rows {
        let ((name, rest), code) =
            (row.split_once("` | ").unwrap(), row.rsplit('`').next().unwrap());
        let purpose = rest.split(" | ").next().unwrap();
        assert_eq!(
            diagnostics(&format!("{name} [0]"))[0].help,
            Some(format!("to {purpose}, write `{code}`"))
        );

        let source = format!(
            ".cell a .cell b .cell t .cell top .cell jumped {code} HALT x: MOV [jumped] 1 HALT"
        );
        let code =
            Assembler::new().unchecked().assemble("recipe", source).unwrap().code::<u8>().unwrap();
        for (a, b) in [(0, 9), (9, 9), (201, 7), (255, 255), (7, 200)] {
            let mut cells: [u8; 256] =
                std::array::from_fn(|address| !u8::try_from(address).unwrap());
            cells[..5].copy_from_slice(&[a, b, 77, 100, 0]);
            let mut vm = Vm::with_memory(&code, &mut cells);
            assert_eq!(vm.run_for(10_000, &mut ()), Ok(Stop::Halted));
            let (new_a, new_b, jumps) = meaning(name, a, b);
            assert_eq!(
                (cells[0], new_b.and(Some(cells[1])), cells[4] == 1),
                (new_a, new_b, jumps),
                "{name}"
            );
            match name {
                "STORE" => assert_eq!(cells[usize::from(b)], a),
                "PUSH" => assert_eq!((cells[100], cells[3]), (a, 101)),
                _ => assert_eq!(cells[3], if name == "POP" { 99 } else { 100 }),
            }
        }
    }
}

#[test]
fn the_dialect_of_tiny_asm_gets_one_error() {
    let cases = [
        ("$x = [_]\nMOV $x 5\nDPRINT $x\nHALT", "$x"),
        ("top: NOT [0]\nJZ :top [0]\nJMP :top", "JZ :top"),
        ("#include lib/math.asm\nHALT", "#include lib/math.asm"),
        ("@call(f, 1)\nHALT\n@start(f, 1)\n@end()", "@call"),
        ("JMP :halt\nhalt: DPRINT 2 HALT", "JMP :halt"),
        ("jmp :halt\nhalt: dprint 2 halt", "jmp :halt"),
    ];
    for (source, marked) in cases {
        assert_reports(source, &[(marked, "TINY.ASM")]);
    }
    assert_eq!(output("JZ jmp [0] JMP halt jmp: halt halt: DPRINT 2 HALT"), "");
}

#[test]
fn a_rust_path_is_one_mistake() {
    assert_reports(
        "MOV [0] u8::MAX MOV [core::u8::MAX] 1 HALT",
        &[("u8::MAX", "Rust path"), ("core::u8::MAX", "Rust path")],
    );
}

#[test]
fn a_caret_stands_under_its_token() {
    let shown = assemble("APRINT \"日本e\u{301}\" 語 HALT").unwrap_err().to_string();
    assert!(shown.contains(&format!("\n  | {}^^\n", " ".repeat(15))), "{shown}");
}
