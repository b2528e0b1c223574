//! Each mistake gets one error, at its place.

use tiny_vm::asm::assemble;

use crate::support::{assert_fails, assert_reports, directory, output, tiny_in};

/// Each row is some source, the text that its error marks, and a part of what the error says.
#[track_caller]
fn assert_errors(rows: &[(&str, &str, &str)]) {
    for (source, marked, words) in rows {
        let head = ".allow unused, unset .cell x .cell ring[4] .table curve = 1, 2";
        let source = format!("{head}\n{source}\nHALT");
        assert!(assemble(&source).is_err(), "{source}");
        assert_reports(&source, &[(marked, words)]);
    }
}

#[test]
fn in_a_formula() {
    assert_errors(&[
        (".if x = 3 .end", "=", "write `==` to compare"),
        (".if x .end", "x", "a number is not a condition"),
        (".if 1 < x < 3 .end", "<", "cannot be chained"),
        (".set x = x + 256", "256", "does not fit a `u8` word"),
        (".set x = x + (200 + 100)", "200 + 100", "does not fit a `u8` word"),
        (".set x = ring[4]", "4", "use an index from 0 to 3"),
        (".set x = ring", "ring", "needs an index"),
        (".set x = old(x)", "old(x)", "belongs in a claim"),
        (".set x = sum(ring)", "sum(ring)", "with a `.for` loop"),
        (".set x = pow(x, 2)", "pow", "the functions are"),
        (".set x = clamp(x, 1)", ")", "`clamp(x, low, high)`"),
    ]);
}

#[test]
fn in_a_target() {
    assert_errors(&[
        (".set curve[x] = 1", "curve", "is a table"),
        (".const K = 1 .set K = 2", "K", "only a cell or an element"),
        (".for i in 0..3 .set i = 1 .end", "i", "variable of a `.for`"),
        (".for i in 0..3 ADD [i] 1 .end", "[i]", "variable of a `.for`"),
        (".let y: u8 = 1", ":", "has no type"),
    ]);
}

#[test]
fn around_a_block() {
    assert_errors(&[
        (".if x < 3", ".if x < 3", "close it with `.end`"),
        ("JMP inner .if x < 3 inner: .end", "inner", "cannot jump into"),
        (".if x < 3 .expect x == 0 .end", ".expect x == 0", "cannot be inside a block"),
        (".if x < 3 .input x .end", ".input x", "cannot be inside a block"),
        (".if x < 3 .sub f RET .end .end", ".sub f", "cannot start inside a block"),
        (".if x < 1 .let y = 1 .end .set x = y", "y", "local to a block"),
        (".for i in 0..3 .end .set x = i", "i", "local to a block"),
        (".if x < 1 .let x = x + 1 .end", "x", "not set yet"),
        (".if x < 1 .end if", "if", "does not name what it closes"),
        (".set ring[x] += 1", "+", "expected `=`"),
        (".enum Lamp = Red .set x = Lmap::Red", "Lmap", "did you mean `Lamp`?"),
        (".expect halts && x < 3", "halts", "an `.expect` of its own"),
        (".word i64 .expect [0] == (0)", "(0)", "could group"),
        (
            ".image version 1, cells 9, steps 9 .output x .set x = 1",
            ".image version 1, cells 9, steps 9",
            "no statements",
        ),
        (".if false .if x > 1 JMP nope .end .end", "nope", "unknown name"),
        (".set x = 1 JMP 0", "0", "must be a label"),
        (".const T = end + 0 .set x = 1 JMP T end:", "T", "must be a label"),
        (".jumps index .set x = 1", ".jumps index", "cannot count instructions"),
    ]);
}

#[test]
fn in_the_spelling_of_another_language() {
    assert_errors(&[
        ("x = 1", "x", "`.set x = …`"),
        ("if x < 3 { x = 1 }", "if", "`.if x < 3` … `.else` … `.end`"),
        ("top: JGE top [x] 3", "JGE", "`.if [a] >= [b]  JMP x  .end`"),
        (".set x += 1", "+", "`.set level = level + 1`"),
        (".while x < 3 break .end", "break", "put a label after the loop's `.end`"),
        (".if x < 3 .endif", ".endif", "did you mean `.end`?"),
    ]);
}

#[test]
fn with_an_enum() {
    assert_errors(&[
        (".enum Lamp = Red, Red", "Red", "defined twice"),
        (".enum Lamp = Red .set x = Lamp::Blue", "Lamp::Blue", "no such variant"),
        (".enum Lamp = Red .set x = Red", "Red", "`Lamp::Red`"),
        (".enum Lamp = Red, HALT", "HALT", "a variant or an instruction"),
    ]);
}

#[test]
fn past_a_limit() {
    let blocks = |depth| ".if x < 3\n".repeat(depth) + &".end\n".repeat(depth);
    let brackets = |depth| format!(".set x = {}x{}", "1 + (".repeat(depth), ")".repeat(depth));
    for source in [blocks(128), brackets(127)] {
        assemble(&format!(".word u16 .cell x {source} HALT")).unwrap();
    }
    let rows = [
        (blocks(100_000), "blocks nest more than 128 deep"),
        (brackets(100_000), "nests more than 128 deep"),
        (format!(".set x = {}x", "!".repeat(100_000)), "nests more than 128 deep"),
        (format!(".if {}true .end", "x < 1 => ".repeat(100_000)), "nests more than 128 deep"),
        (".expect all(i in 0..3000, all(j in 0..3000, x != i + j))".into(), "4000000"),
    ];
    for (source, words) in rows {
        let errors = assemble(&format!(".word u16 .cell x {source} HALT")).map(drop).unwrap_err();
        assert!(errors.len() == 1 && errors[0].message.contains(words), "{}", errors[0]);
    }
}

#[test]
fn a_long_formula_has_no_limit_of_its_own() {
    let source = format!(".word u32 .let x = 1 .set x = x{} HALT", " + 1".repeat(50_000));
    assert_eq!(assemble(&source).unwrap().code::<u32>().unwrap().len(), 3 + 3 * 50_000 + 1);
}

#[test]
fn a_field_cannot_share_its_name_with_a_constant() {
    assert_reports(".const n = 3 .input n .expect n == 3 HALT", &[("n", "defined twice")]);
}

#[test]
fn no_form_reaches_a_let_before_it_is_set() {
    for early in [".set x = 5", ".set [x] = 5", "DPRINT [x]", ".let _y = [x]"] {
        let source = format!(".let x = 7 .if x > 0 {early} .let x = 1 DPRINT [x] .end HALT");
        assert_reports(&source, &[("x", "is not set yet")]);
    }
}

#[test]
fn flipping_the_bits_of_a_truth_gets_a_warning() {
    let stored = ".let a = 1 .let ok = a < 2 .let bad = !ok DPRINT [bad] HALT";
    assert_reports(stored, &[("!", "write `ok == 0`")]);
    let clause = ".input go 0..=1 .output y 0..=1 .ensures !y != go .set y = go HALT";
    assert_reports(clause, &[("!", "flips every bit")]);
}

#[test]
fn a_range_that_runs_backwards_gets_a_warning() {
    for part in [
        ".expect all(i in 3..0, b[i] == 7)",
        ".ensures all(i in 3..0, b[i] == 7)",
        ".for i in 3..0 .set b[i] = 7 .end",
    ] {
        assert_reports(&format!(".state b[4] {part} HALT"), &[("3..0", "runs backwards")]);
        let inclusive = format!(".state b[4] {} HALT", part.replace("3..0", "1..=0"));
        assert_reports(&inclusive, &[("1..=0", "runs backwards")]);
        let empty = format!(".const N = 0 .state b[4] {} HALT", part.replace("3..0", "1..=N"));
        assert_reports(&empty, &[]);
    }
}

#[test]
fn a_block_ends_in_its_own_file() {
    for (outer, inner) in [
        (".if [0] > 0 .include \"b.tiny\"", ".end"),
        (".include \"b.tiny\" .else .end", ".if [0] > 0"),
    ] {
        let outer = format!("{outer} HALT");
        let files = directory(&[("a.tiny", outer.as_bytes()), ("b.tiny", inner.as_bytes())]);
        assert_fails(tiny_in(&files, "check a.tiny", b""), 1, "starts in another file");
    }
}

#[test]
fn a_long_chain_of_constants_keeps_its_type_and_its_exact_value() {
    let chain = |first: &str, rest: &str| {
        let links = (1..=300).map(|n| format!(".const C{n} = C{}{rest} ", n - 1));
        format!(".const C0 = {first} {}", links.collect::<String>())
    };
    assert_eq!(output(&(chain("true", " & true") + ".let y = !C300 DPRINT [y] HALT")), "0");
    assert_eq!(output(&(chain("100", "") + ".let y = C300 * C300 / 100 DPRINT [y] HALT")), "100");
}

#[test]
fn a_refutation_spells_a_signed_wrap_as_the_source_does() {
    let source = ".word i16 .input a .expect wrap(a + 1) > a HALT";
    assert_reports(source, &[(".expect wrap(a + 1) > a", "in `wrap([a] + 1) > [a]`")]);
}

#[test]
fn a_label_is_still_one_under_another_name() {
    assert_reports(".const A = end .const B = A .let x = 1 DPRINT [x] JMP B end: HALT", &[]);
    let by_index = ".jumps index .const T = wrap(start) JMP T start: DPRINT 1 DPRINT 2 HALT";
    assert_eq!(output(by_index), "12");
}

#[test]
fn a_part_that_is_never_worked_out_has_its_names_checked() {
    for part in [
        ".const _A = false && nope > 1",
        ".const _A = true || nope[0] > 1",
        ".expect all(i in 0..0, i < nope)",
        ".expect all(i in 0..200, any(j in 0..0, sum(nope) > j))",
    ] {
        assert_reports(&format!("{part} HALT"), &[("nope", "unknown name")]);
    }
    assert_reports(".const N = 2 .expect all(i in 0..0, i < N) HALT", &[]);
}

#[test]
fn a_comparison_is_not_the_end_of_a_range() {
    assert_reports(".state n 0..=100 == 20 HALT", &[("100 == 20", "expected a number")]);
}

#[test]
fn a_mask_with_a_truth_in_it_is_a_number_in_either_order() {
    let source = ".word i16 .const F = true .const A = 4 | F .const B = F | 4
        .let a = !A .let b = !B DPRINT [a] DPRINT [b] HALT";
    let code = tiny_vm::asm::assemble(source).unwrap().code::<i16>().unwrap();
    let mut output = Vec::new();
    tiny_vm::Vm::new(&code).run_for(100, &mut output).unwrap();
    assert_eq!(output, b"-6-6");
}

#[test]
fn an_enum_cannot_take_a_built_in_name() {
    assert_reports(".enum u8 = A, B .output p: u8 .set p = 1 HALT", &[("u8", "a built-in type")]);
}
