//! What the tests share.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use tempfile::TempDir;
use tiny_vm::asm::{Assembler, Diagnostic, assemble};
use tiny_vm::{Stop, Vm};

pub fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

pub fn read(relative: &str) -> String {
    std::fs::read_to_string(path(relative)).unwrap()
}

/// A seeded property test.
pub fn for_all<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(132),
        failure_persistence: None,
        max_shrink_iters: 64,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        test(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// The bytes of a fragment, which need not be a whole program.
pub fn bytes(source: &str) -> Vec<u8> {
    Assembler::new().unchecked().assemble("test", source).unwrap().code().unwrap()
}

pub fn output(source: &str) -> String {
    let (code, mut output) = (assemble(source).unwrap().code::<u8>().unwrap(), Vec::new());
    assert_eq!(Vm::new(&code).run_for(1_000_000, &mut output), Ok(Stop::Halted));
    String::from_utf8(output).unwrap()
}

pub fn diagnostics(source: &str) -> Vec<Diagnostic> {
    assemble(source).map_or_else(|errors| errors.to_vec(), |program| program.warnings().to_vec())
}

/// Asserts exactly these diagnostics: for each, the text that it marks and a part of what it says.
#[track_caller]
pub fn assert_reports(source: &str, expected: &[(&str, &str)]) {
    let found = diagnostics(source);
    let all = found.iter().map(|found| format!("{found}\n")).collect::<String>();
    assert_eq!(found.len(), expected.len(), "for {source:?}:\n{all}");
    for (found, (marked, words)) in found.iter().zip(expected) {
        let place =
            found.location.as_ref().map_or("", |place| &place.excerpt[place.marked.clone()]);
        assert_eq!(place, *marked, "for {source:?}:\n{all}");
        let said = Diagnostic::to_string(found)
            .lines()
            .filter(|line| !line.contains(" | "))
            .collect::<String>();
        assert!(said.contains(words), "no {words:?} for {source:?}:\n{all}");
    }
}

/// A directory that holds these files.
pub fn directory(files: &[(&str, &[u8])]) -> TempDir {
    let directory = tempfile::tempdir().unwrap();
    for (name, contents) in files {
        let file = directory.path().join(name);
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(file, contents).unwrap();
    }
    directory
}

pub fn command(files: &TempDir, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tiny"));
    command
        .args(arguments.split(' ').map(|argument| argument.replace('~', " ")))
        .current_dir(files)
        .env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// The status, standard output and standard error. A `~` in an argument is a space.
pub fn tiny_in(files: &TempDir, arguments: &str, input: &[u8]) -> (i32, String, String) {
    let mut child = command(files, arguments).spawn().unwrap();
    // The command may end without reading.
    let _ = child.stdin.take().unwrap().write_all(input);
    let ended = child.wait_with_output().unwrap();
    (
        ended.status.code().unwrap(),
        String::from_utf8_lossy(&ended.stdout).into(),
        String::from_utf8(ended.stderr).unwrap(),
    )
}

pub fn tiny(arguments: &str, input: &[u8]) -> (i32, String, String) {
    tiny_in(&directory(&[]), arguments, input)
}

#[track_caller]
pub fn assert_fails((status, output, errors): (i32, String, String), expected: i32, words: &str) {
    assert!(
        status == expected && output.is_empty() && errors.contains(words),
        "status {status}, {output:?} and:\n{errors}"
    );
}

pub fn success(output: &str, errors: &str) -> (i32, String, String) {
    (0, output.into(), errors.into())
}
