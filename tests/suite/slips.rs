//! Source that is valid, but probably does not mean what its author thinks.

use tiny_vm::asm::assemble;

use crate::support::{assert_reports, bytes};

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
