//! Traces, profiles and graphs show the statement, and no cell or label that the source lacks.

use crate::support::{directory, tiny_in};

const SOURCE: &str = ".let a = 2
.let b = 7
.set a = b - a
.if a != b && a < 9
    .set b = 0
.end
HALT
";

fn tiny(arguments: &str) -> String {
    let files = directory(&[("a.tiny", SOURCE.as_bytes())]);
    let (status, output, errors) = tiny_in(&files, &format!("{arguments} a.tiny"), b"");
    assert_eq!(status, 0, "{errors}");
    let lines = [output, errors].concat();
    lines.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

#[test]
fn in_a_trace_and_a_dump() {
    let text = tiny("run --fuel 99 --trace --dump --names");
    let statement = "a.tiny:3 .set a = b - a";
    assert!(
        text.contains(&format!("{statement} … 7\n{statement} … 5\n{statement} [a] = 5\n")),
        "{text}"
    );
    assert!(text.ends_with("steps: 9\n[a] = 5\n"), "{text}");
}

#[test]
fn in_a_profile() {
    let text = tiny("run --fuel 99 --profile");
    assert!(text.contains("\n3 33.3% a.tiny:3 .set a = b - a\n"), "{text}");
}

#[test]
fn in_a_graph() {
    let text = tiny("graph");
    for label in ["a != b: true", "a != b: false", "a < 9: true", "a < 9: false"] {
        assert_eq!(text.matches(label).count(), 1, "{text}");
    }
    assert!(text.contains("at0 -> at19 [label=\" a != b: true\"]"), "{text}");
}
