//! `tiny check` on several files, and in formats that programs read.

use serde_json::{Value, json};

use crate::support::{assert_fails, directory, tiny_in};

const WRONG: &str = "// é\n/* é */ MOV [0] 300\nHALT";

fn check(arguments: &str) -> (i32, String, String) {
    let files = directory(&[
        ("good.tiny", b".input a 0..=9 .output b .set b = a + 1 HALT"),
        ("warns.tiny", b".cell idle\nHALT"),
        ("wrong.tiny", WRONG.as_bytes()),
    ]);
    tiny_in(&files, &format!("check {arguments}"), b"")
}

#[test]
fn a_failure_does_not_hide_the_later_files() {
    let (status, _, errors) = check("wrong.tiny absent.tiny good.tiny");
    assert_eq!(status, 1);
    for words in ["wrong.tiny:2:17", "cannot read `absent.tiny`", "worst case", "2 of 3 files"] {
        assert!(errors.contains(words), "{errors}");
    }
}

#[test]
fn warnings_fail_only_when_they_are_denied() {
    assert_eq!(check("warns.tiny good.tiny").0, 0);
    assert_eq!(check("good.tiny --deny-warnings").0, 0);
    assert_fails(check("warns.tiny good.tiny --deny-warnings"), 1, "1 of 2 files failed");
}

#[test]
fn a_short_message_is_one_line() {
    let (status, _, errors) = check("good.tiny warns.tiny wrong.tiny --message-format short");
    let starts: Vec<_> =
        errors.lines().map(|line| line.split(' ').take(2).collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(starts, ["warns.tiny:1:7: warning:", "wrong.tiny:2:17: error:"]);
    assert_eq!(status, 1);
}

#[test]
fn json_has_a_line_for_each_message() {
    let (status, output, _) = check("warns.tiny wrong.tiny absent.tiny --message-format json");
    let lines: Vec<Value> =
        output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let [warning, error, unplaced, end] = &lines[..] else { panic!("{output}") };
    assert_eq!(warning["message"]["code"]["code"], "unused");
    assert_eq!(warning["message"]["level"], "warning");

    let span = &error["message"]["spans"][0];
    let [start, end_byte] = ["byte_start", "byte_end"].map(|key| span[key].as_u64().unwrap());
    assert_eq!(&WRONG[start as usize..end_byte as usize], "300");
    let place = ["file_name", "line_start", "column_start", "column_end"].map(|key| &span[key]);
    assert_eq!(json!(place), json!(["wrong.tiny", 2, 17, 20]));
    assert!(error["message"]["rendered"].as_str().unwrap().contains("^^^"));

    assert_eq!(unplaced["message"]["spans"], json!([]));
    assert_eq!((status, end), (1, &json!({ "reason": "build-finished", "success": false })));
}

#[test]
fn a_message_with_no_place_still_names_its_file() {
    let (_, _, errors) = check("absent.tiny --message-format short");
    assert!(errors.starts_with("absent.tiny: error: "), "{errors}");
    let (_, output, _) = check("absent.tiny --message-format json");
    assert!(output.contains(r#""target":{"src_path":"absent.tiny"}"#), "{output}");
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_does_not_hide_a_failure() {
    let files = directory(&[("good.tiny", b"HALT"), ("wrong.tiny", WRONG.as_bytes())]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = crate::support::command(&files, "check good.tiny wrong.tiny");
    let status = command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
    assert_eq!(status.code(), Some(1));
}
