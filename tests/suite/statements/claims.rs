//! What a proof says of formulas.

use tiny_core::__private::asm::Methods;
use tiny_vm::asm::{Assembler, assemble};

use crate::support::assert_reports;

/// The error that both methods give, or nothing after a proof.
#[track_caller]
fn assert_verdict(source: &str, expected: Option<(&str, &str)>) {
    for methods in [Methods::Enumeration, Methods::Symbolic] {
        let source = format!(".allow unused {source} HALT");
        let errors = Assembler::new().proving_by(methods).assemble("test", &source).err();
        let (Some(errors), Some((marked, words))) = (&errors, expected) else {
            assert!(errors.is_none() && expected.is_none(), "{source}: {errors:?}");
            continue;
        };
        let error = &errors[errors.len() - 1];
        let place = error.location.as_ref().unwrap();
        assert!(place.excerpt[place.marked.clone()].starts_with(marked), "{error}");
        assert!(
            error.message.starts_with("refuted") && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn an_overflow_is_refuted_at_its_operator() {
    let rows = [
        ("u8", "n + 1 - 1", "+", "255 + 1 is 256"),
        ("u8", "1 + (n | 0)", "+", "1 + 255 is 256"),
        ("u8", "wrap((n + 1) / 2)", "+", "255 + 1 is 256"),
        ("u8", "wrap(1 << n + 1)", "+", "255 + 1 is 256"),
        ("u8", "!(n & 0)", "!", "!0 is -1"),
        ("i16", "abs(n)", "abs", "abs(-32768) is 32768"),
        ("i16", "wrap(n / -1)", "/", "-32768 / -1 is 32768"),
    ];
    for (word, formula, marked, words) in rows {
        let source = format!(".word {word} .input n .output m .set m = {formula}");
        assert_verdict(&source, Some((marked, words)));
    }
}

#[test]
fn what_may_wrap_is_proved() {
    for formula in ["wrap(n * 3 + 1 - !n << 2)", "n & !0x0f", "n & !m", "n / (300 - 298)"] {
        assert_verdict(&format!(".input n .output m .set m = {formula}"), None);
    }
    assert_verdict(".output last .for i in 0..=255 .set last = i .end .expect last == 255", None);
}

#[test]
fn no_wrap_governs_only_instructions() {
    assert_verdict(".input n .expect no_wrap .set n = wrap(n + 1)", None);
    assert_verdict(".input n .expect no_wrap except [n] .set n = n + 1", Some(("+", "overflows")));
    assert_verdict(".input n .set n = n | 1 ADD [n] 1", None);
}

#[test]
fn the_forms_of_a_claim() {
    let head = ".state ring[3] 0..=3 .input i 0..=3 .input on: bool .table odd = 1, 3, 5, 7
                .set ring[0] = 3 - ring[0]";
    let rows = [
        ("sum(ring) <= 9", "sum(ring) <= 8"),
        ("sum(k in 1..3, ring[k]) == old(sum(ring) - ring[0])", "sum(ring) == old(sum(ring))"),
        ("all(k in 1..=2, ring[k] == old(ring[k]))", "all(k in 0..3, ring[k] == old(ring[k]))"),
        ("any(k in 0..4, k == i)", "any(k in 0..3, k == i)"),
        ("all(k in 3..3, false)", "any(k in 3..3, true)"),
        ("i < 3 => ring[i] <= 3", "ring[i] <= 3"),
        ("i == 3 || !(ring[i] > 3)", "!(ring[i] > 3)"),
        ("odd[i] == 2 * i + 1", "odd[i + 1] > 0"),
        ("on => !on => false", "(on => !on) => false"),
        ("clamp(i, 1, 2) >= 1", "clamp(i, 1, 2) == i"),
        ("wrap(i - 1) >= 0", "wrap(i - 1) < 255"),
    ];
    for (right, wrong) in rows {
        assert_verdict(&format!("{head} .expect {right}"), None);
        assert_verdict(&format!("{head} .expect {wrong}"), Some((".expect", "halts")));
    }
}

#[test]
fn a_claim_that_a_release_reads_otherwise_offers_both_spellings() {
    let rows = [
        (".input n 0..=2 .expect (n + 1) <= 3", "(n + 1)", "`[n + 1] <= 3`"),
        (".input steps .expect steps <= 9", "steps", "`[steps]` for the cell"),
        (".input old[3] .cell i .expect old[i] == 0", "old[i]", "`old([i])`"),
    ];
    for (source, marked, words) in rows {
        let source = format!(".allow unused {source} HALT");
        assert!(assemble(&source).is_err());
        assert_reports(&source, &[(marked, words)]);
    }
    assert_reports(".input n 0..=2 .expect (n + 1) * n <= 6 HALT", &[]);
    let released = ".cell steps .input [steps] .expect steps <= 9 HALT";
    assert!(assemble(released).is_ok());
    assert_reports(released, &[("steps", "ambiguous_name")]);
}
