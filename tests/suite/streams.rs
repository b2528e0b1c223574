//! The command on streams and files that are out of the ordinary.
#![cfg(unix)]

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::fs::{MetadataExt, symlink};
use std::os::unix::net::UnixStream;
use std::process::Stdio;
use std::time::Duration;

use crate::support::{command, directory, tiny_in};

/// A stream whose far end, for the command, is non-blocking.
fn impatient() -> (UnixStream, OwnedFd) {
    let (near, far) = UnixStream::pair().unwrap();
    far.set_nonblocking(true).unwrap();
    (near, far.into())
}

/// Long enough for the command to find its stream not ready. The tests pass if it is not.
fn dawdle() {
    std::thread::sleep(Duration::from_millis(200));
}

#[test]
fn it_waits_for_late_input() {
    let files = directory(&[("echo.tiny", b"a: AREAD [0] APRINT [0] JMP a")]);
    for (arguments, expected) in
        [("run echo.tiny --fuel 99", "NOT [0]\nHALT"), ("asm -", "0x06 0x00 0xff\n")]
    {
        let (mut near, far) = impatient();
        let child = command(&files, arguments).stdin(far).spawn().unwrap();
        near.write_all(b"NOT [0]\n").unwrap();
        dawdle();
        near.write_all(b"HALT").unwrap();
        drop(near);
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.code(), &ended.stdout[..]), (Some(0), expected.as_bytes()));
    }
}

const LONG: &[u8] = b".word u32 a: APRINT 'y' ADD [0] 1 JLS a [0] 500000 HALT";

#[test]
fn it_waits_for_a_slow_reader() {
    let (files, (mut near, far)) = (directory(&[("long.tiny", LONG)]), impatient());
    let mut child = command(&files, "run long.tiny --fuel 9999999").stdout(far).spawn().unwrap();
    dawdle();
    assert_eq!(near.read_to_end(&mut Vec::new()).unwrap(), 500_000);
    assert!(child.wait().unwrap().success());
}

#[test]
fn only_the_reader_of_standard_output_may_end_it_with_success() {
    let files = directory(&[("long.tiny", LONG)]);
    for (is_merged, status) in [(false, 3), (true, 0)] {
        let (_, gone) = std::io::pipe().unwrap();
        let output = if is_merged { gone.try_clone().unwrap().into() } else { Stdio::null() };
        let mut traced = command(&files, "run long.tiny --fuel 9999999 --trace");
        assert_eq!(traced.stdout(output).stderr(gone).status().unwrap().code(), Some(status));
    }
    for arguments in ["asm long.tiny", "run long.tiny --fuel 9999999", "--help"] {
        let read_only = File::open(files.path().join("long.tiny")).unwrap();
        assert!(!command(&files, arguments).stdout(read_only).output().unwrap().status.success());
    }
}

#[test]
fn an_output_file_is_written_through_its_links() {
    let files =
        directory(&[("p.tiny", b"HALT"), ("old", b"something longer"), ("log", b"first\n")]);
    let at = |name: &str| files.path().join(name);
    symlink("new", at("dangling")).unwrap();
    symlink("log", at("to_log")).unwrap();
    fs::hard_link(at("old"), at("twin")).unwrap();
    fs::hard_link(at("p.tiny"), at("source")).unwrap();
    for (named, other) in [("dangling", "new"), ("twin", "old")] {
        assert_eq!(tiny_in(&files, &format!("asm p.tiny -o {named}"), b"").0, 0);
        assert_eq!(fs::read_to_string(at(other)).unwrap(), "0xff\n");
    }
    assert!(at("dangling").is_symlink() && fs::metadata(at("old")).unwrap().nlink() == 2);
    assert_eq!(tiny_in(&files, "asm p.tiny -o source", b"").0, 2);

    let mut log = File::options().append(true).open(at("log")).unwrap();
    assert!(
        command(&files, "asm p.tiny -o to_log")
            .stdout(log.try_clone().unwrap())
            .status()
            .unwrap()
            .success()
    );
    log.write_all(b"last\n").unwrap();
    assert_eq!(fs::read_to_string(at("log")).unwrap(), "first\n0xff\nlast\n");
}

#[test]
fn no_name_reaches_the_terminal_unescaped() {
    let files = directory(&[("a\x1b[2J.tiny", b".include \"b\\x1b[2J\""), ("e\x1b[2J.hex", b"")]);
    for arguments in [
        "check a\x1b[2J.tiny",
        "check gone\x1b[2J.hex",
        "run e\x1b[2J.hex --fuel 9",
        "turing a\x1b[2J.tiny",
        "asm e\x1b[2J.hex -o no/\x1b[2J",
    ] {
        let errors = tiny_in(&files, arguments, b"").2;
        assert!(
            errors.contains("\\u{1b}[2J") && !errors.contains('\x1b') && !errors.contains("\\\\u"),
            "{errors}"
        );
    }
}
