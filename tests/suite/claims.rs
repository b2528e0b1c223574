//! Claims as expressions.

use tiny_core::__private::asm::Methods;
use tiny_vm::asm::{Assembler, assemble};

use crate::support::assert_reports;

/// The verdict of each method on `[0] = 200` and `[1] = 7`, which the program then swaps.
fn holds(word: &str, claim: &str) -> bool {
    let source = format!(
        ".word {word} .allow unused .const old = 1 .const TWO = 2 .cell far = 9 .input [0] 200..=200 .input [1] 7..=7
        .expect {claim} MOV [2] [0] MOV [0] [1] MOV [1] [2] HALT"
    );
    let verdict = |methods| match Assembler::new().proving_by(methods).assemble("test", &source) {
        Ok(_) => true,
        Err(errors) if errors[0].message.starts_with("refuted") => false,
        Err(errors) => panic!("{errors}"),
    };
    assert!(
        word == "unbounded" || verdict(Methods::Symbolic) == verdict(Methods::Enumeration),
        "{claim}"
    );
    verdict(Methods::Enumeration)
}

#[test]
#[allow(clippy::precedence, reason = "precedence is what is tested")]
fn operators_are_rusts() {
    macro_rules! as_in_rust {
        ($a:ident $b:ident: $($expression:expr),*) => {$({
            let ($a, $b) = (7i128, 200i128);
            let text = stringify!($expression).replace('a', "[0]").replace('b', "[1]");
            for word in ["u8", "unbounded"] {
                assert!(holds(word, &format!("({text}) == {}", $expression)), "{text}");
                assert!(!holds(word, &format!("({text}) == {} + 1", $expression)), "{text}");
            }
        })*};
    }
    as_in_rust! { a b:
        a + b * b - a, a - b - 1, -b / a, -b % a, b / -a, b % -a, -b >> a - 4, a << 3 + b % 9,
        a | b ^ a & 6, !a & b, -a ^ b, a - -b, (a - b) & 255, a * b % 256, (a + b) * (a - b), b << 100 >> a
    }
    assert!(holds("u32", "[1] << 480 > [1] << 479 && ([1] << 300) / ([1] << 290) == 1024"));
}

#[test]
fn old_is_the_cell_before_the_run() {
    assert!(holds("u8", "[0] == old[1] && [1] == OLD[0] && old[2] == 0 && [2] == old[0]"));
    assert!(!holds("u8", "[0] == old[0]"));
    // Runs that meet in one state at a draw still differ in what they started from.
    let source = ".input [0] 0..=1 .expect old[0] == 0 MOV [0] 0 RANDOM [1] HALT";
    assert_reports(source, &[(".expect old[0] == 0", "inputs: [0] = 1")]);
}

#[test]
fn released_claims_keep_their_meaning() {
    for claim in [
        "(0) == 7",
        "[0] < (old)",
        "(TWO - 1) == (TWO)",
        "[0] == &far - TWO",
        "[0] == old + 6",
        "(&far) == 0",
    ] {
        assert!(holds("u8", claim), "{claim}");
    }
    assert!(holds(
        "u8",
        "(0) == 7 && 200 == (1) && (1) + 6 == [0] && [0] == (1 + 6) * 1 && [0] > (1 << 2)"
    ));
}

#[test]
fn what_has_no_value_refutes_unless_it_is_guarded() {
    for claim in
        ["1 / [3] == 0", "1 % [3] == 0", "1 << -[0] == 0", "1 >> -[0] >= 0", "!(1 / [3] == 0)"]
    {
        assert!(!holds("u8", claim) && !holds("u8", &format!("{claim} || [0] == 7")), "{claim}");
        assert!(
            holds("u8", &format!("[3] == 0 || {claim}"))
                && holds("u8", &format!("!([3] > 0 && {claim})"))
        );
    }
}

#[test]
fn a_refutation_shows_each_side() {
    let cases = [
        (
            "[p] == old[a] * (old[a] + 1)",
            "in `[p] == old[a] * (old[a] + 1)`, the left side is 0 and the right side is 12",
        ),
        ("[a] == 3 && [p] > 2 + 2", "in `[p] > 4`, the left side is 0 and the right side is 4"),
        ("[a] < 3 || [p] > 0", "the right side is 3note: in `[p] > 0`"),
        ("[a] / [p] == 0", "the left side divides by zero"),
    ];
    for (claim, words) in cases {
        let source = format!(".cell a .cell p .input [a] 3..=3 .expect {claim} HALT");
        assert_reports(&source, &[(&format!(".expect {claim}"), words)]);
    }
}

#[test]
fn a_buffer_is_an_input_as_a_whole() {
    let source =
        ".cell data[3] .input data[..] 0..=9 .expect [data] + [data + 1] + [data + 2] <= 27 HALT";
    assert_reports(source, &[]);
    assert!(
        assemble(&source.replace("27", "26")).unwrap_err().to_string().contains("[data + 2] = 9")
    );
    assert_reports(".cell b[2] .input [b + 1] .input b[..] HALT", &[("b[..]", "an input already")]);
    assert_reports(".const B = 2 .input B[..] HALT", &[("B", "is not a buffer")]);
    assert_reports(".cell b[2] .input b[..1] HALT", &[("[", "taken whole")]);
}

#[test]
fn mistakes_in_a_claim_are_errors_at_their_token() {
    let cases = [
        ("1 < [0] < 3", "<", "cannot be chained"),
        ("[0] && [1] == 1", "&&", "takes comparisons"),
        ("([0] < 1) + 1 == 1", "+", "takes numbers"),
        ("[0] + 1", "[0] + 1", "expected a comparison"),
        ("[0] = 1", "=", "expected a comparison"),
        ("([0] == 1", "1", "expected `)`"),
        ("1 << [0] > 0", "1 << [0]", "could pass 512 bits"),
        ("(1 << 500) * [0] > 0", "(1 << 500) * [0]", "could pass 512 bits"),
    ];
    for (claim, marked, words) in cases {
        assert_reports(&format!(".word u16 .expect {claim} HALT"), &[(marked, words)]);
    }
    assert_reports(".word u16 .input [0] 0..=99 .expect 1 << old[0] << ([1] & 63) > 0 HALT", &[]);
    let deep = assemble(&format!(".expect {} HALT", "(".repeat(100_000))).unwrap_err();
    assert!(deep[0].message.contains("nests more than 128 deep"));
    assert_reports(&format!(".expect [0] {} == 0 HALT", "+ [0] ".repeat(50_000)), &[]);
}
