//! `.tm` files that are nearly right, or meant for another simulator.

use tiny_vm::turing::{Layout, Machine, Options};

fn warnings(source: &str) -> Vec<String> {
    Machine::parse("m.tm", source).unwrap().warnings().iter().map(ToString::to_string).collect()
}

#[test]
fn a_likely_slip_is_warned_of() {
    let cases = [
        ("a 1 x a R\na 0 0 halt R", "may be swapped"),
        ("go 1 og 2 R\ngo 0 done 0 R", "did you mean `go`?"),
        ("scan 1 scna 2 R", "did you mean `scan`?"),
        ("q0 1 q7 1 R\nq0 0 accept 0 R", "`q7` has no transitions"),
        ("a 1 a 0 R\na _ halt _ R", "add `.symbols _ 0 1`"),
        ("a 1 a 0 R\na B halt B R", "add `.symbols B 0 1`"),
        ("a * a 1 R\na 0 halt 0 R", "neither \"any\" nor \"keep\""),
        ("a 1 * 2 R\na 0 done 0 R", "does not mean the same one"),
        ("1RB1LB_1LA0LC_1RZ1LD", "`D` is past the machine's 3 states"),
        ("1RB1LA1LA1RZ", "put `_` between the states"),
    ];
    for (source, words) in cases {
        let found = warnings(source);
        assert!(found.len() == 1 && found[0].contains(words), "{source}: {found:#?}");
    }
}

#[test]
fn an_ordinary_machine_is_not() {
    for source in [
        "q0 1 q1 1 R\nq1 0 q2 1 L",
        "a 0 accept 0 R\na 1 reject 1 R",
        ".symbols 0 _ *\na _ a * R\na * halt _ R",
        ".halt og done\ngo 1 og 2 R\ngo 0 done 0 R",
        "A 0 B 1 R\nB 0 H 1 L",
        "a 0 b a R\nb 0 c b R",
        "1RB1LB_1LA1RH",
        "1RB---_1LA1RZ",
    ] {
        assert_eq!(warnings(source), [""; 0], "{source}");
    }
}

#[test]
fn a_row_of_a_table_is_its_machine() {
    for row in ["1RB1LB_1LA1RZ Halt 6 4", "1RB1LB_1LA1RZ,Halt,6,4", "1RB1LB_1LA1RZ\t6"] {
        let compiled = Machine::parse("m.tm", row).unwrap().compile("", &Options::new()).unwrap();
        let run = compiled.run(Some(9999), |_| {}).unwrap();
        assert_eq!((run.tape.join(" "), compiled.machine_steps(&run)), ("1 1 1 1".into(), 6));
    }
}

#[test]
fn another_simulators_machine_gets_one_error() {
    let cases = [
        ("; Morphett\n0 _ _ l 1\n0 * * r 0 !\n1 0 1 * halt", "Morphett"),
        (
            "input: '1'\nblank: ' '\nstart state: a\ntable:\n  a:\n    1: {write: 0, R: b}\n  b:",
            "turingmachine.io",
        ),
        (
            "// even\nname: Even\ninit: q0\naccept: qA\n\nq0,0\nq1,0,>\n",
            "turingmachinesimulator.com",
        ),
        ("<?xml version=\"1.0\"?><structure>\n<type>turing</type>\n</structure>", "JFLAP"),
        ("(a,0)->(b,1,R)\n(a,1)->(a,1,L)\n(b,0)->(h,1,R)", "does not read"),
    ];
    for (source, format) in cases {
        let errors = Machine::parse("m.tm", source).unwrap_err();
        let shown = errors.to_string();
        assert!(
            errors.len() == 1
                && shown.contains(format)
                && shown.contains("state symbol next-state"),
            "{shown}"
        );
    }
    for (source, words) in
        [("1RB1LB 1LA1RZ", "no spaces"), ("1RB1LB_1LA1RZ\n1RB1RZ_1LB1LA", "several machines")]
    {
        assert!(
            Machine::parse("m.tm", source).unwrap_err().to_string().contains(words),
            "{source}"
        );
    }
}

#[test]
fn the_last_state_and_the_machines_own_steps_are_known() {
    let parity = Machine::parse(
        "m.tm",
        "even 1 odd 1 R\nodd 1 even 1 R\neven 0 accept 0 R\nodd 0 reject 0 R",
    )
    .unwrap();
    for layout in [Layout::Compact, Layout::Classic, Layout::MmovFree] {
        for (tape, state, steps) in [("1 1", "accept", 3), ("1 1 1", "reject", 4)] {
            let compiled = parity.compile(tape, &Options::new().layout(layout)).unwrap();
            let run = compiled.run(Some(99_999), |_| {}).unwrap();
            assert_eq!((run.state, compiled.machine_steps(&run)), (state, steps), "{layout}");
        }
    }
}
