//! What the build says of clauses.

use tiny_vm::asm::assemble;

use crate::support::{assert_reports, diagnostics, read};

fn example(name: &str) -> String {
    read(&format!("examples/programs/contracts/{name}.tiny"))
}

#[test]
fn the_examples_are_proved() {
    for name in ["average", "crossing", "limiter", "room", "thermostat", "unstuff"] {
        assert_eq!(assemble(&example(name)).unwrap().warnings(), [], "{name}");
    }
}

#[test]
fn a_wrong_version_is_refuted_where_it_breaks() {
    let rows = [
        ("limiter", "min(wrap(now - then), FULL)", "min(now - then, FULL)", "-", "overflows"),
        ("limiter", "min(wrap(now - then), FULL)", "wrap(now - then)", "+", "overflows"),
        ("average", ".invariant total == sum(ring)", "", "", "rule it out with an `.invariant`"),
        ("average", "0..=N * 4095", "0..=N * 4095 = 1", ".invariant", "[total] = 1"),
        (
            "crossing",
            "side: Lamp = Lamp::Red",
            "side: Lamp = Lamp::Green",
            ".invariant",
            "initial state",
        ),
        (
            "crossing",
            " || side == Lamp::Amber",
            "",
            ".invariant",
            "note: state: [main] = 0, [side] = 1",
        ),
        (
            "thermostat",
            "temperature < 3500",
            "temperature <= 3500",
            ".ensures",
            "[temperature] = 3500",
        ),
        ("unstuff", "size > length - at", "size > length - at + 1", "", "note: inputs:"),
    ];
    for (name, right, wrong, marked, words) in rows {
        let error = diagnostics(&example(name).replace(right, wrong)).pop().expect(wrong);
        let place = error.location.as_ref().unwrap();
        assert!(place.excerpt[place.marked.clone()].starts_with(marked), "{error}");
        assert!(
            error.message.starts_with("refuted") && error.to_string().contains(words),
            "{error}"
        );
    }
}

const FIELDS: &str =
    ".allow unused .word u32 .input n .input data[2] .state s .output out .cell spare top: HALT";

#[test]
fn a_mistake_in_a_clause_is_an_error() {
    let rows = [
        (".requires s > 0", "s", "is about the inputs"),
        (".invariant n > 0", "n", "is about the state"),
        (".invariant old(s) == s", "old(s)", "has no `old`"),
        (".ensures old(out) == 0", "out", "no old value"),
        (".ensures spare == 0", "spare", "only the fields"),
        (".ensures [3] == 0", "[3]", "only the fields"),
        (".ensures [data + 2] == 0", "[data + 2]", "only the fields"),
        (".ensures out != &n", "&n", "no address or label"),
        (".const A = &n .const B = A + 1 .ensures out != B", "B", "no address or label"),
        (".const A = top .table t = A .ensures out != t[n]", "A", "no address or label"),
        (".ensures out != top", "top", "no address or label"),
        (".table t = top .const A = t[0] .ensures out != A", "A", "no address or label"),
        (".cell z[top + 1] .ensures out != len(z)", "len(z)", "no address or label"),
        (".ensures out == [data + n]", "n", "not what it holds"),
        (".ensures out == [data + &n]", "&n", "no address or label"),
        (".ensures data[2] == 0", "2", "use an index from 0 to 1"),
        (".ensures n * n * n * n >= 0", "n * n * n * n", "too large for an `i128`"),
        (
            ".ensures all(i in 0..n % 4, i < 4)",
            ".ensures all(i in 0..n % 4, i < 4)",
            "must be constants",
        ),
        (".ensures all(i in 0..5000000, i >= 0)", "i >= 0", "limit of 4000000 parts"),
        (".requires n > 5 .requires n * n < 30", ".requires n * n < 30", "no input in range"),
        (".name heater", "heater", "text in quotes"),
        (".name \"\"", ".name \"\"", "from 1 to 256 characters"),
        (".name \"a\" .name \"b\"", ".name \"b\"", "another name"),
    ];
    for (clause, marked, words) in rows {
        assert_reports(&format!("{FIELDS} {clause}"), &[(marked, words)]);
    }
    assert_reports(".input n .requires n > 0 HALT", &[(".requires n > 0", "the script has none")]);
    let long = format!("{FIELDS}\n{}", ".invariant all(i in 0..700000, s < i)\n".repeat(16));
    assert_reports(&long, &[("i", "limit of 4000000 parts")]);
    let many = format!("{FIELDS}\n{}", ".ensures true\n".repeat(256));
    assert_reports(&many, &[(".ensures true", "limit of 255 clauses")]);
}

#[test]
fn an_input_is_what_the_caller_gave_unless_it_is_an_output_too() {
    let script = ".input a 0..=9 .input b 0..=9 .output b .set b = b + a .set a = 0 HALT";
    assert_reports(&format!("{script} .requires b > 0 .ensures b == old(b) + a"), &[]);
    assert!(assemble(&format!("{script} .ensures a == 0")).is_err());
}
