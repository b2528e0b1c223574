//! Every released flag, with the output and status that scripts rely on.

use std::fs;
use std::process::{Command, Stdio};

use crate::stored;

/// The status, standard output and standard error, with `source` in the file `p.tiny`.
fn tiny(arguments: &str, source: &str) -> (i32, String, String) {
    let directory = tempfile::tempdir().unwrap();
    fs::write(directory.path().join("p.tiny"), source).unwrap();
    fs::copy(stored("increment.tm"), directory.path().join("m.tm")).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_tiny"));
    command.args(arguments.split(' ')).current_dir(&directory).stdin(Stdio::null());
    let ended = command.output().unwrap();
    let [output, errors] =
        [ended.stdout, ended.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    (ended.status.code().unwrap(), output, errors)
}

#[test]
fn results_keep_their_form() {
    let cases = [
        ("run p.tiny --fuel 9 --set n=5 --set 1=2", ".cell n ADD [n] [1] DPRINT [n] HALT", "7"),
        ("run p.tiny --fuel 9 --from hex --word u16", "23 0x365 ff", "869"),
        ("run p.tiny --fuel 9 --jumps index", "JMP 1 DPRINT 2 HALT", "2"),
        ("run p.tiny --fuel 9 --random-max 0 --seed 1", "RANDOM [0] DPRINT [0] HALT", "0"),
        ("run p.tiny --fuel 9 --memory-limit 1 --word unbounded", "DPRINT -3 HALT", "-3"),
        ("asm p.tiny --no-check", "MOV [0] 5", "0x08 0x00 0x05\n"),
        ("asm p.tiny --no-check --format bin -o -", "APRINT 'a'", "!a"),
        ("asm p.tiny --format listing", "NOT [1] HALT", "0: NOT [1]\n2: HALT\n"),
        ("disasm p.tiny --from hex", "99", ".unchecked\n0: .data 153\n"),
        ("turing m.tm --tape 1 --fuel 9999 --layout mmov-free", "", "1 0\n"),
        ("turing m.tm --tape 0 --fuel 9999 --word u16 --tape-cells 9", "", "1\n"),
    ];
    for (arguments, source, output) in cases {
        assert_eq!(tiny(arguments, source), (0, output.into(), String::new()), "{arguments}");
    }
    for form in ["source", "hex"] {
        let (status, program, _) = tiny(&format!("turing m.tm --layout classic --emit {form}"), "");
        assert_eq!((status, tiny(&format!("asm p.tiny --from {form}"), &program).0), (0, 0));
    }
}

#[test]
fn traces_dumps_and_verdicts_keep_their_form() {
    let shown = tiny("run p.tiny --fuel 9 --trace --dump", ".cell n a: MOV [n] 5 JZ a [n] HALT").2;
    let expected = "    0: MOV [0] 5                [0] = 5\n    3: JZ 0 [0]\n    6: HALT\n";
    assert_eq!(shown, format!("{expected}steps: 3\n[0] = 5\n"));
    assert!(tiny("turing m.tm --tape 1 --fuel 9999 --dump", "").2.starts_with("steps: "));
    let verdict = "p.tiny:1:1: proved `.expect halts`\nworst case: 1 step\n";
    assert_eq!(tiny("check p.tiny", ".expect halts HALT"), (0, String::new(), verdict.into()));
}

#[test]
fn statuses_keep_their_meaning() {
    let cases = [
        ("run p.tiny --fuel 9", "AREAD [0] HALT", 0),
        ("run p.tiny --fuel 9", "MOVE", 1),
        ("run", "", 2),
        ("run p.tiny --fuel 9 --no-check", "JMP 9", 3),
        ("run p.tiny --fuel 9", "a: NOT [0] JMP a", 4),
    ];
    for (arguments, source, status) in cases {
        assert_eq!(tiny(arguments, source).0, status, "{arguments}: {source}");
    }
}
