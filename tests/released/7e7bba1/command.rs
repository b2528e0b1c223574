//! Every flag that this release added, with the output and status that scripts rely on.

use std::fs;
use std::process::{Command, Stdio};

use crate::stored;

/// The status, standard output and standard error, with `source` in the file `p.tiny`.
fn tiny(arguments: &str, source: &str) -> (i32, Vec<u8>, String) {
    let directory = tempfile::tempdir().unwrap();
    fs::write(directory.path().join("p.tiny"), source).unwrap();
    fs::write(directory.path().join("m.tm"), "1RB1LB_1LA1RZ").unwrap();
    fs::copy(stored("window-u8.tvm"), directory.path().join("w.tvm")).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_tiny"));
    command.args(arguments.split(' ')).current_dir(&directory).stdin(Stdio::null());
    let ended = command.output().unwrap();
    (ended.status.code().unwrap(), ended.stdout, String::from_utf8(ended.stderr).unwrap())
}

#[test]
fn results_keep_their_form() {
    let window = fs::read_to_string(stored("window.tiny")).unwrap();
    let image = fs::read(stored("window-u8.tvm")).unwrap();
    let echo = "AREAD [0] RANDOM [1] ADD [0] [1] DPRINT [0] HALT";
    let cases: [(&str, &str, &[u8]); 7] = [
        ("asm p.tiny --format image", &window, &image),
        ("asm w.tvm --from image --format image", "", &image),
        ("run p.tiny --fuel 9 --input 4,5 --draws 3", echo, b"7"),
        ("run p.tiny --fuel 9 --from hex", "const char p[] = { 0x23, 0x07, 0xff };", b"7"),
        ("graph p.tiny", "HALT", b"digraph"),
        ("graph p.tiny --format mermaid", "HALT", b"flowchart"),
        ("turing m.tm --fuel 9999 --picture -", "", b"\x89PNG"),
    ];
    for (arguments, source, start) in cases {
        let (status, output, errors) = tiny(arguments, source);
        assert!(status == 0 && output.starts_with(start), "{arguments}: {errors}");
    }
}

#[test]
fn reports_keep_their_form() {
    let cases = [
        ("run w.tvm --fuel 9 --set samples+1=5 --dump --names", "[total] = 12"),
        ("run w.tvm --fuel 9 --profile", "share"),
        ("check w.tvm", "worst case: 6 steps"),
        ("check w.tvm", ".state [total] 1..=200 = 7"),
        ("check w.tvm --profile", "the longest run: tiny run w.tvm"),
    ];
    for (arguments, words) in cases {
        let (status, _, errors) = tiny(arguments, "");
        assert!(status == 0 && errors.contains(words), "{arguments}: {errors}");
    }
}
