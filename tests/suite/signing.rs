//! `tiny sign` and `tiny check --key`, with keys that OpenSSL made.

use std::fs;
use std::process::Command;

use tempfile::TempDir;
use tiny_vm::{ImageError, SignatureError, SignedImage};

use crate::support::{assert_fails, directory, path, read, tiny_in};

/// Runs some lines in a shell, and returns what they print.
fn shell(files: &TempDir, lines: &str) -> String {
    let output = Command::new("sh").args(["-ec", lines]).current_dir(files).output().unwrap();
    assert!(output.status.success(), "{lines}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// A folder with the keys of `tests/data/keys`, `night.tvm` and `night.signed`.
fn signed_files() -> TempDir {
    let files =
        directory(&[("night.tiny", b".input heat .output speed .set speed = heat / 2 HALT")]);
    for key in fs::read_dir(path("tests/data/keys")).unwrap().map(Result::unwrap) {
        fs::copy(key.path(), files.path().join(key.file_name())).unwrap();
    }
    for arguments in
        ["asm night.tiny -o night.tvm", "sign night.tvm --key key.pem --serial 7 -o night.signed"]
    {
        assert_eq!(tiny_in(&files, arguments, b"").0, 0);
    }
    files
}

fn contents(files: &TempDir, name: &str) -> Vec<u8> {
    fs::read(files.path().join(name)).unwrap()
}

#[test]
fn the_stored_file_opens_and_is_still_what_the_command_writes() {
    let files = signed_files();
    let stored = fs::read(path("tests/data/images/night.signed")).unwrap();
    assert_eq!(contents(&files, "night.signed"), stored);

    let padded = [&stored[..], &[0xff; 9]].concat();
    let signed =
        SignedImage::verify(&padded, |message, signature| [message, signature].concat() == stored)
            .unwrap();
    assert_eq!(
        (signed.serial(), signed.image(), signed.as_bytes()),
        (7, &contents(&files, "night.tvm")[..], &stored[..])
    );
    assert_eq!(stored.len(), signed.image().len() + SignedImage::OVERHEAD);
    assert_eq!(SignedImage::stated_length(&stored[..44]), Some(stored.len()));
    assert_eq!(
        SignedImage::verify(&stored, |_, _| false).unwrap_err(),
        SignatureError::WrongSignature
    );

    let mut damaged = stored;
    damaged[50] ^= 1;
    let error = SignedImage::verify(&damaged, |_, _| panic!("the CRC comes first")).unwrap_err();
    assert_eq!(error, SignatureError::Image(ImageError::Damaged));
}

#[test]
#[ignore = "needs OpenSSL 3, which .ci/run installs"]
fn openssl_verifies_a_signature_by_following_the_manual() {
    let manual = read("docs/updates.md");
    let block = manual.split("```sh\n").filter_map(|rest| rest.split("```").next());
    let lines = block.into_iter().find(|block| block.contains("pkeyutl")).unwrap();
    assert_eq!(shell(&signed_files(), lines), "Signature Verified Successfully\n");
}

#[test]
fn check_takes_only_the_right_key_and_an_unchanged_file() {
    let files = signed_files();
    for key in ["public.pem", "key.pem"] {
        let (status, _, report) = tiny_in(&files, &format!("check night.signed --key {key}"), b"");
        assert!(status == 0 && report.starts_with("serial 7; the signature is good\n"), "{report}");
        assert!(report.contains("worst case: 3 steps"), "{report}");
    }
    assert!(
        tiny_in(&files, "check night.signed", b"")
            .2
            .starts_with("serial 7; the signature is not checked")
    );
    assert_fails(
        tiny_in(&files, "check night.signed --key other.pem", b""),
        1,
        "not that of this key",
    );
    for unsigned in ["night.tvm", "night.tiny"] {
        assert_fails(
            tiny_in(&files, &format!("check {unsigned} --key public.pem"), b""),
            1,
            "is not signed",
        );
    }
    let mut raised = contents(&files, "night.signed");
    raised[8] = 8;
    assert_fails(
        tiny_in(&files, "check - --key public.pem", &raised),
        1,
        "or the file was changed",
    );
    assert_fails(
        tiny_in(&files, "check - --key public.pem", &raised[..raised.len() - 1]),
        1,
        "cut off",
    );
}

#[test]
fn the_other_commands_read_the_image_in_a_signed_file() {
    let files = signed_files();
    fs::copy(files.path().join("night.signed"), files.path().join("update")).unwrap();
    assert_eq!(tiny_in(&files, "disasm update", b""), tiny_in(&files, "disasm night.tvm", b""));
    assert_eq!(tiny_in(&files, "check night.tiny --fits update", b"").0, 0);
}

#[test]
fn a_key_is_read_however_it_was_saved() {
    let files = signed_files();
    let key = read("tests/data/keys/key.pem");
    let utf16 = format!("\u{feff}{key}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        key.replace('\n', "\r\n"),
        format!("\u{feff}{key}\n\n"),
        key.trim().replace('\n', " \n  "),
    ];
    for saved in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        assert_eq!(tiny_in(&files, "sign night.tvm --key - --serial 7 -o again", &saved).0, 0);
        assert_eq!(contents(&files, "again"), contents(&files, "night.signed"));
    }
}

#[test]
fn a_mistake_is_named_and_no_message_shows_a_key() {
    let files = signed_files();
    let key = read("tests/data/keys/key.pem");
    let secret = key.lines().find(|line| line.starts_with("MC4")).unwrap();
    fs::write(files.path().join("cut.pem"), key.replace(&secret[60..], "")).unwrap();
    let rows = [
        (
            "sign night.tvm --serial 1 --key public.pem".into(),
            1,
            "is a public key, which cannot sign",
        ),
        ("sign night.tvm --serial 1 --key encrypted.pem".into(), 1, "is an encrypted key"),
        (
            "sign night.tvm --serial 1 --key p256.pem".into(),
            1,
            "another algorithm, and not an Ed25519 key",
        ),
        ("sign night.tvm --serial 1 --key x25519.pem".into(), 1, "another algorithm"),
        ("sign night.tvm --serial 1 --key cut.pem".into(), 1, "is a damaged key"),
        ("sign key.pem --serial 1 --key night.tvm".into(), 1, "is not a key in PEM"),
        (
            "sign night.tiny --serial 1 --key key.pem".into(),
            1,
            "`tiny asm FILE -o FILE.tvm` makes one",
        ),
        ("sign night.signed --serial 8 --key key.pem".into(), 1, "signed already"),
        ("sign night.tvm --serial 1 --key key.pem -o key.pem".into(), 2, "would replace the input"),
        ("sign night.tvm --serial 0 --key key.pem".into(), 2, "--serial"),
        (format!("sign night.tvm --serial 1 --key {}", key.replace(' ', "~")), 2, "a key itself"),
        (format!("public-key {secret}"), 2, "a key itself"),
        ("check key.pem".into(), 1, "is a private key, and not a program"),
        ("check key.pem --from hex".into(), 1, "is a private key, and not a program"),
        ("asm key.pem --from bin".into(), 1, "is a private key, and not a program"),
        ("check includes.tiny".into(), 1, "`key.pem` is a private key"),
    ];
    fs::write(files.path().join("includes.tiny"), ".include \"key.pem\" HALT").unwrap();
    for (arguments, status, words) in rows {
        let outcome = tiny_in(&files, &arguments, b"");
        assert!(!outcome.2.contains(&secret[24..40]), "{}", outcome.2);
        assert_fails(outcome, status, words);
    }
}

#[test]
fn only_an_image_that_a_device_could_load_is_signed() {
    let files = signed_files();
    assert_eq!(tiny_in(&files, "asm night.tiny --no-check -o unproved.tvm", b"").0, 0);
    let signed = tiny_in(&files, "sign unproved.tvm --key key.pem --serial 1_000", b"");
    assert_fails(signed, 1, "it has no proof");
}

#[test]
fn a_signed_file_is_known_by_its_start_and_a_stray_key_is_not_quoted() {
    let files = signed_files();
    let mut file = contents(&files, "night.signed");
    fs::write(files.path().join("update.bin"), &file).unwrap();
    assert_eq!(tiny_in(&files, "check update.bin", b"").0, 0);
    assert_fails(tiny_in(&files, "check -", &file), 1, "pass `--from image`");
    file[5] = 1;
    assert_eq!(SignedImage::verify(&file, |_, _| true).unwrap_err(), SignatureError::Malformed);

    let key = String::from_utf8(contents(&files, "key.pem")).unwrap().replace(' ', "~");
    let (status, _, errors) = tiny_in(&files, &format!("check night.tvm {key}"), b"");
    assert!(status == 2 && !errors.contains("MC4C"), "{errors}");
}

#[test]
fn the_example_firmware_has_the_public_half_of_its_key() {
    let private = read("examples/firmware/keys/example-private.pem");
    let printed = crate::support::tiny("public-key -", private.as_bytes()).1;
    assert!(
        printed.len() > 32 * 5
            && read("examples/firmware/keys/example-public.rs").ends_with(&printed)
    );
}
