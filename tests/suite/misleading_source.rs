//! Source that is valid, but probably does not mean what its author thinks.

use tiny_vm::asm::assemble;

use crate::support::{assert_fails, assert_reports, bytes, directory, tiny_in};

#[test]
fn round_brackets_in_a_claim_are_a_cell() {
    let program =
        |claim, code| format!(".const MIN = 10 .cell x .expect {claim} {code} DPRINT MIN HALT");
    for side in ["(MIN + 1)", "(MIN)", "(11)"] {
        let claim = format!("[x] >= {side}");
        assert_reports(&program(claim, "MOV [x] 3"), &[(side, "the cell at this address")]);
    }
    assert_reports(&program("(7) <= [x]".into(), "MOV [x] 3"), &[("(7)", "not a number")]);
    assert_reports(&program("(x) == 3".into(), "MOV [x] 3"), &[]);
    assert_reports(&program("[x] >= (11)".into(), "MOV (x) 3"), &[]);
    assert_reports(&program("[x] >= (MIN - 9) * 2".into(), "MOV [x] 3"), &[]);
}

#[test]
fn a_cell_in_an_address_is_no_index() {
    let program = |address| {
        format!(".allow unused .const BASE = 1 .cell i .cell tab[3] .cell j[2] NOT {address} HALT")
    };
    for address in ["[tab + i]", "[i + tab]", "[&tab + i]", "[BASE + i]", "[tab + 1 - i]"] {
        assert_reports(
            &program(address),
            &[(if address.contains('-') { "- i" } else { "i" }, "not what `i` holds")],
        );
    }
    assert_reports(&program("[tab + j]"), &[("j", "not what `j` holds")]);
    for address in ["[tab + &i]", "[BASE + tab]", "[tab + 2]", "[i]"] {
        assert_reports(&program(address), &[]);
    }
    let claim = ".cell i .cell tab[3] .expect [tab + i] == 0 HALT";
    assert_reports(claim, &[("i", "not what `i` holds")]);
}

#[test]
fn data_is_not_in_the_cells() {
    let program = |code| {
        format!(".allow unused .cell i .cell to .cell y {code} HALT table: .data 10, 20 end:")
    };
    let read = "MOV [to] &y MMOV [to] [i]";
    assert_reports(&program(format!("ADD [i] table {read}")), &[("table", "offset in the code")]);
    let indirect = format!("MOV [y] table - 1 ADD [i] [y] {read}");
    assert_reports(&program(indirect), &[("table - 1", "offset in the code")]);
    assert_reports(
        &program(".const T = table MOV [y] [T + 1]".into()),
        &[("T + 1", "cannot read")],
    );
    assert_reports(&program(format!("ADD [i] end - table {read}")), &[]);
    assert_reports(&program("DPRINT table".into()), &[]);
}

#[test]
fn an_operator_has_no_space_in_it() {
    assert_reports(".cell x .expect [x] & &x == 0 HALT", &[]);
    assert_reports(".expect [0] < = 255 HALT", &[("< =", "the one operator `<=`")]);
    assert_reports(".expect [0] == 0 & & [1] == 0 HALT", &[("& &", "`&&`")]);
    assert_reports(".expect steps < = 1 HALT", &[("< =", "`<=`")]);
    assert_reports(".input [0] 0.. =5 .expect halts HALT", &[(".. =", "`..=`")]);
    let from_tokens = tiny_vm::tiny! { .cell x .expect [x] & &x <= 0 && [x] >> 1 != 1 HALT };
    assert_eq!(from_tokens, [0xff]);
}

#[test]
fn a_mnemonic_is_a_good_name_in_data_and_ranges() {
    let names = ".const add = 1 .const halt = 2 .const not = 3 .const call = 4";
    let words = |data| bytes(&format!("{names} .data {data}"));
    assert_eq!(words("0 add"), [0, 1]);
    assert_eq!(words("0 add not 7 call"), [0, 1, 3, 7, 4]);
    assert_eq!(words("0 halt + 1 halt 9"), [0, 3, 2, 9]);
    // Where it can start an instruction, it does.
    assert_eq!(words("0 add [5] 6 halt"), [0, 0x0b, 5, 6, 0xff]);
    for range in ["add..=5", "halt..5", "not - 1..=halt"] {
        assemble(&format!("{names} .input [0] {range} .expect [0] > 0 HALT")).unwrap();
    }
    assert_eq!(bytes(".cell ADD[4] .cell NOT[2] NOT [NOT + 1] NOT [ADD]"), [6, 5, 6, 0]);
}

#[test]
fn a_number_in_brackets_is_not_an_index() {
    let program = |code| {
        format!(
            ".allow unused .table t = 10, 20, 30, 40 .cell a .cell b[4] .cell fixed = 9 {code} HALT"
        )
    };
    for (code, marked, words) in [
        ("LOAD [a] t[2]", "[2]", "`MOV [i] 2`"),
        ("LOAD [a] t [len(t) - 1]", "[len(t) - 1]", "what cell 3 holds"),
        (".const K = 2 STORE b[K] 7", "[K]", "`[b + 2]`"),
        ("MOV [fixed] 1 LOAD [a] b (9)", "(9)", "what cell 9 holds"),
        ("LOAD [a] t [fixed + 1]", "[fixed + 1]", "the cell at this address"),
        ("LOAD [a] t [a + 1]", "a + 1", "outside `a`"),
    ] {
        assert_reports(&program(code), &[(marked, words)]);
    }
    for code in [
        "LOAD [a] t [a]",
        "LOAD [a] t [b + 1]",
        "LOAD [a] t [fixed]",
        "MOV [2] 1 LOAD [a] t [2]",
        ".const I = 2 AREAD [I] STORE b [I] 7",
        ".input [2] 0..4 LOAD [a] t [2]",
    ] {
        assert_reports(&program(code), &[]);
    }
}

#[test]
fn a_list_may_hold_other_values_than_it_seems_to() {
    for list in [".table d =", ".data"] {
        let program = |values| format!(".word i16 .allow unused .const K = 5 HALT {list} {values}");
        assert_reports(
            &program("-2 -1 0 +1 +2"),
            &[("+", "this `+` adds"), ("+", "this `+` adds")],
        );
        for (values, marked) in [
            ("1,000, 2,500", "1,000"),
            ("7, 1,500", "1,500"),
            ("1,500 2,500", "1,500"),
            ("12,050", "12,050"),
        ] {
            assert_reports(&program(values), &[(marked, "two words of data")]);
        }
        for values in [
            "100,200,300",
            "1,20,300, 4",
            "100,200,\n300,400",
            "001,002",
            "K + 1, K+2",
            "1, 000",
            "0x1,0x2, 3",
        ] {
            assert_reports(&program(values), &[]);
        }
    }
}

#[test]
fn a_not_in_a_claim_flips_bits() {
    let program = |word, claim| {
        format!(
            ".word {word} .cell f .cell n .input [f]: bool .input [n] 0..=9 .expect {claim} || [n] <= 9 DPRINT [f] HALT"
        )
    };
    for (word, claim, marked) in [
        ("u8", "![f] != 0", "![f]"),
        ("u8", "(![f] | [n]) != 0", "![f]"),
        ("u8", "[n] == !old[n]", "!old[n]"),
        ("i16", "![n] == 1", "![n]"),
        ("unbounded", "![f] == [n]", "![f]"),
    ] {
        assert_reports(&program(word, claim), &[(marked, "flips every bit")]);
    }
    for (word, claim) in [
        ("u8", "![f] & 1 == 0"),
        ("u8", "![n] & 255 == 255 - [n]"),
        ("i16", "![n] == -1 - [n]"),
        ("u8", "!([f] == 0)"),
    ] {
        assert_reports(&program(word, claim), &[]);
    }
}

#[test]
fn a_claim_sees_the_last_value_of_an_input() {
    let program = |more, code| {
        format!(
            ".cell n .cell b[2] .cell ok .input [n] .input b[..] .output [ok] {more} MOV [ok] 1 {code} HALT"
        )
    };
    let claim = ".expect [n] <= 10";
    assert_reports(&program(claim, "MOV [n] 0"), &[(claim, "write `old[n]`")]);
    let claim = ".expect [b + 1] == 0";
    assert_reports(&program(claim, "STORE b [ok] 0"), &[(claim, "write `old[b + 1]`")]);
    assert_reports(&program(".output [n] .expect [n] <= 10", "MOV [n] 0"), &[]);
    assert_reports(&program(".expect [n] <= 10 .expect [n] <= old[n]", "MOV [n] 0"), &[]);
    assert_reports(&program(".expect [n] <= 255", ""), &[]);
    assert_reports(".cell n .input [n] .expect [n] <= 10 MOV [n] 0 HALT", &[]);
}

#[test]
fn wrap_is_to_the_word_and_not_to_a_type() {
    let timer = |word, now, elapsed| {
        format!(
            ".word {word} .input now{now} .input last{now} .output due .set due = {elapsed} > 9 HALT"
        )
    };
    let plain = "wrap(now - last)";
    assert_reports(&timer("u32", ": u16", plain), &[(plain, "add `& 0xffff`")]);
    assert_reports(&timer("i64", ": u32", plain), &[(plain, "add `& 0xffffffff`")]);
    assert_reports(
        &timer("i32", ": u16", "wrap(now - last) % 65536"),
        &[(plain, "add `& 0xffff`")],
    );
    let clause =
        ".word i32 .input now: u16 .state last: u16 .ensures wrap(now - old(last)) < 65536 HALT";
    assert_reports(clause, &[("wrap(now - old(last))", "add `& 0xffff`")]);
    assert_reports(&timer("u32", ": u32", plain), &[]);
    assert_reports(&timer("u32", ": u16 0..=999", plain), &[]);
    for masked in
        ["(wrap(now - last) & 0xffff)", "(0xffff & wrap(now - last))", "wrap(now - last) % 65536"]
    {
        assert_reports(&timer("u32", ": u16", masked), &[]);
    }
}

#[test]
fn a_let_in_a_block_does_not_set_a_field() {
    let program = |code| format!(".input x .state total {code} HALT");
    assert_reports(&program(".if x > 1 .let total = x .end"), &[("total", "is a new cell")]);
    assert_reports(&program(".let total = x"), &[]);
    assert_reports(
        &program(".if x > 1 .let total = x DPRINT [total] .end"),
        &[("total", "is a new cell")],
    );
    assert_reports(&program(".sub f .let total = x DPRINT [total] .end CALL f"), &[]);
    assert_reports(&program(".sub f .let total = x .end CALL f"), &[("total", "is a new cell")]);
    let inner = ".let best = 0 .if x > 1 .let best = x .end .set total = best";
    assert_reports(&program(inner), &[("best", "is a new cell")]);
    assert_reports(&program(".let a = 0 .if x > 1 .let a = x .set total = a .end"), &[]);
    for pointer in [".set total = &a", "MOV [total] &a"] {
        let source =
            format!(".input x .state total .let a = 0 .if x > 1 .let a = x {pointer} .end HALT");
        assert_reports(&source, &[]);
    }
}

#[test]
fn a_cell_is_read_after_its_let() {
    let program = |code| format!(".input x 0..=9 .state total {code} HALT");
    assert_reports(&program(".let a = b + 1 .let b = x .set total = a"), &[("b", "not set yet")]);
    assert_reports(&program(".for i in 0..3 .let s = s + x .end"), &[("s", "not set yet")]);
    assert_reports(&program(".let total = total / 2"), &[]);
    assert_reports(&program(".expect b == x .sub f .set total = b .end .let b = x CALL f"), &[]);

    let outer = program(".if x > 1 .include \"b.tiny\" .let x = 1 .end");
    let files = directory(&[("a.tiny", outer.as_bytes()), ("b.tiny", b".set total = x")]);
    assert_fails(tiny_in(&files, "check a.tiny", b""), 1, "not set yet");
}

#[test]
fn a_formula_may_have_its_parts_mixed_up() {
    let program = |code| format!(".word i16 .input x .output y {code} HALT");
    assert_reports(&program(".set y = clamp(x, 100, 0)"), &[("clamp", "the wrong way round")]);
    assert_reports(&program(".set y = max(min(x, 0), 100)"), &[]);
    assert_reports(&program(".set y = !x != 0"), &[("!", "flips every bit")]);
    assert_reports(&program(".set y = !x != -1"), &[]);
}

#[test]
fn a_constant_may_have_the_name_of_a_claim() {
    let program = |claim, code| format!(".const STEPS = 100 .expect {claim} {code} HALT");
    for code in ["DPRINT STEPS", ".let x = STEPS DPRINT [x]"] {
        let source = program("STEPS <= 9", code);
        assert_reports(&source, &[("STEPS", "or write `steps` for the claim")]);
        assert_eq!(assemble(&source).is_ok(), !code.contains(".let"));
        assert_reports(&program("steps <= STEPS", code), &[]);
        assert_reports(&program("STEPS > 9", code), &[]);
    }
    assert_reports(".enum Output = Off, On .output o .expect Output::On == o .set o = 1 HALT", &[]);
}

#[test]
fn an_output_is_set_somewhere() {
    assert_reports(".allow unused .cell o .output [o] HALT", &[]);
    assert_reports(".cell n .cell o .input [n] .output [o] HALT", &[("[o]", "`o` is never set")]);
    assert_reports(".cell o[3] .output o[..] HALT", &[("o[..]", "`o` is never set")]);
    assert_reports(".cell o[3] .output o[..] MOV [o + 2] 1 HALT", &[]);
    assert_reports(".cell n .input [n] .output [n] HALT", &[]);
    assert_reports(".cell o .cell p .output [o] MOV [p] &o MMOV [p] [p] HALT", &[]);
}
