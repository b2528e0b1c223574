//! The instructions that statements become.

use tiny_vm::asm::assemble;

use crate::support::{bytes, read};

#[test]
fn they_are_what_a_person_would_write() {
    let rows = [
        (".set a = a + 1", "ADD [a] 1"),
        (".set a = 1 + a", "ADD [a] 1"),
        (".set a = 3 * (b - 1)", "MOV [a] [b] SUB [a] 1 MUL [a] 3"),
        (".set a = b - a", "MOV [5] [b] SUB [5] [a] MOV [a] [5]"),
        (".set a = ring[2] & !0x0f", "MOV [a] [ring + 2] AND [a] 0xf0"),
        (".set ring[a] = b", "STORE ring [a] [b]"),
        (".if a >= b NOT [a] .end", "JLS end [a] [b] NOT [a] end:"),
        (".if a < 3 NOT [a] .end", "JGT end [a] 2 NOT [a] end:"),
        ("top: .if a < b JMP top .end", "top: JLS top [a] [b]"),
        (".for i in 0..4 NOT [a] .end", ".cell i MOV [i] 0 top: NOT [a] ADD [i] 1 JLS top [i] 4"),
        (".while a < 9 NOT [a] .end", "JGT end [a] 8 top: NOT [a] JLS top [a] 9 end:"),
        (".if 1 > 2 NOT [a] .else NOT [b] .end", "NOT [b]"),
    ];
    for (statements, instructions) in rows {
        let [found, expected] = [statements, instructions]
            .map(|code| bytes(&format!(".cell a .cell b .cell ring[3] {code} HALT")));
        assert_eq!(found, expected, "{statements}");
    }
}

#[test]
fn a_block_that_is_left_out_takes_no_jump_with_it() {
    let source = ".input a .output b .expect (a < b => b == 9) && b > 0
                  .if a == 0 .set b = 9 .else if true .set b = a .else .let c = 1 .set b = c .end
                  HALT";
    assert!(assemble(source).is_ok());
}

#[test]
fn the_scripts_are_as_quick_as_their_versions_in_instructions() {
    let names = [
        "battery", "celsius", "checksum", "digits", "encoder", "median", "pid", "rescale", "smooth",
    ];
    let mut product = 1.0;
    for name in names {
        let [formulas, instructions] = ["examples/programs/scripts", "tests/data/in_instructions"]
            .map(|folder| assemble(&read(&format!("{folder}/{name}.tiny"))).unwrap());
        assert_eq!(formulas.warnings(), []);
        let ratio = formulas.max_steps().unwrap() as f64 / instructions.max_steps().unwrap() as f64;
        assert!(ratio <= 1.25, "{name}: {ratio}");
        product *= ratio;
    }
    let geometric_mean = product.powf(1.0 / names.len() as f64);
    assert!(geometric_mean <= 1.05, "{geometric_mean}");
}
