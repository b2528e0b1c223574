//! Claims that only one of the special methods decides, and several false claims at once.

use tiny_vm::asm::assemble;

use crate::support::{assert_reports, diagnostics, read};

fn hard(name: &str) -> String {
    read(&format!("tests/data/hard/{name}.tiny"))
}

fn example(name: &str) -> String {
    read(&format!("examples/programs/contracts/{name}.tiny"))
}

#[track_caller]
fn assert_refuted(source: &str, words: &str) {
    let errors = assemble(source).unwrap_err();
    assert!(
        errors[0].message.starts_with("refuted") && errors.to_string().contains(words),
        "{errors}"
    );
}

#[test]
fn a_negative_number_is_scaled_by_any_ratio() {
    for (times, over) in [(7, 12), (5, 9), (9, 5), (100, 255), (3, 1000), (33, 4096), (60, 1001)] {
        let script = |quotient| {
            format!(
                ".word i32 .input n -8_000_000..=8_000_000 .output q .expect q == {quotient}
                 .set q = n / {over} * {times} + n % {over} * {times} / {over} HALT"
            )
        };
        assert_reports(&script(format!("n * {times} / {over}")), &[]);
        assert_refuted(&script(format!("(n * {times} + 1) / {over}")), "inputs: [n] = ");
    }
    assert_reports(&hard("signed-scale"), &[]);
}

#[test]
fn two_roundings_give_back_a_level_unless_it_was_scaled_down() {
    assert_reports(&hard("round-trip"), &[]);
    assert_refuted(
        &hard("round-trip").replace("[small] > [large]", "[small] > [large] + 1"),
        "[back]",
    );
}

#[test]
fn a_claim_about_few_inputs_is_tried_on_all_their_values() {
    assert_reports(&hard("one-input"), &[]);
    assert_refuted(&hard("one-input").replace(" 9704,", " 9714,"), "[angle] = ");
}

#[test]
fn a_claim_that_fails_only_at_the_ends_of_its_ranges_is_refuted() {
    assert_refuted(&hard("needle"), "[a] = 20000");
    let largest_divisor = ".word u32 .input n 0..=4_000_000 .input d 1..=50_000 .output q
        .expect q * d <= n && n < q * d + d  .set q = n / min(d, 49_999) HALT";
    assert_refuted(largest_divisor, "[d] = 50000");
    let corner =
        ".word u32 .input a 3..=60_000 .input b 7..=60_000 .input c 5..=60_000 .input d 9..=60_000
        .output y .expect y != (60_000 * 7 ^ 5 * 60_000) * 3 + 67 || a <= b || c >= d
        .set y = wrap((a * b ^ c * d) * 3 + 67) HALT";
    assert_refuted(corner, "inputs: ");
}

#[test]
fn a_running_total_is_proved_at_any_length() {
    let difference = ".ensures total == old(total) - old(ring[head]) + sample";
    for length in [17, 64, 256] {
        let source = example("average").replace("N = 64", &format!("N = {length}"));
        assert_reports(&format!("{source} {difference}"), &[]);
    }
    assert_refuted(
        &example("average").replace("+ sample", "+ min(sample, 4094)"),
        "[sample] = 4095",
    );

    let shifted = ".word u32 .const N = 40 .input sample 0..=1000 .state past[N] 0..=1000
        .state total 0..=N * 1000 .invariant total == sum(past)
        .set total = total - past[N - 1] + sample
        .for i in 1..N .set past[N - i] = past[N - 1 - i] .end
        .set past[0] = sample HALT";
    assert_reports(shifted, &[]);
    assert_refuted(&shifted.replace("1..N ", "2..N "), ".invariant");
}

#[test]
fn nested_loops_are_followed_by_their_indices() {
    assert_eq!(assemble(&example("unstuff")).unwrap().max_steps(), Some(516));
    let slip =
        example("unstuff").replace(".if frame[from] == 0", ".if from != 29 && frame[from] == 0");
    assert_refuted(&slip, ".expect status");
}

#[test]
fn each_false_claim_is_reported() {
    let source = ".word i32 .input a 0..=100 .output y
        .expect y < 90 .expect y >= 0 .expect y != 7 .ensures y > 0 .set y = a HALT";
    let mut marked: Vec<_> = diagnostics(source)
        .iter()
        .map(|error| {
            error
                .location
                .as_ref()
                .map(|place| place.excerpt[place.marked.clone()].to_string())
                .unwrap()
        })
        .collect();
    marked.sort();
    assert_eq!(marked, [".ensures y > 0", ".expect y != 7", ".expect y < 90"]);

    // A fault breaks every claim, so it is the last that is reported.
    let faulty = ".input a .output y .expect y < 9 .expect y < 8 .set y = 200 / a HALT";
    assert_eq!(diagnostics(faulty).len(), 1);
}

#[test]
fn the_advice_for_undecided_fits_its_cause() {
    let fields = ".word u32 .budget 8_000_000 .input a 2..=65535 .input b 2..=65535 .output y";
    let rows = [
        (".set y = 9 / (a * b ^ 2_147_483_647) HALT", "/", "limit its operands"),
        (
            ".expect a * b != 2_147_483_647 .set y = 0 HALT",
            ".expect a * b != 2_147_483_647",
            "seldom helps",
        ),
    ];
    for (code, marked, words) in rows {
        assert_reports(&format!("{fields} {code}"), &[(marked, words)]);
    }
}
