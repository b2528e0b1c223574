//! Runs each command that the manual shows, and compares its output with what the page quotes.

#![cfg(unix)]

use std::path::Path;
use std::process::Command;
use std::{env, fs};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A fenced block, and the last file that the text before it names.
struct Listing<'a> {
    file: Option<&'a str>,
    language: &'a str,
    text: &'a str,
}

fn listings(page: &str) -> Vec<Listing<'_>> {
    let pieces: Vec<_> = page.split("```").collect();
    let listings = pieces.chunks_exact(2).map(|pair| {
        let (language, text) = pair[1].split_once('\n').unwrap();
        let is_file = |name: &&str| name.ends_with(".rs") || name.ends_with(".tiny");
        Listing { file: pair[0].rsplit('`').find(is_file), language, text }
    });
    listings.collect()
}

/// Runs the lines that start with `$`, and returns how many there were.
fn replay(transcript: &str, directory: &Path) -> usize {
    let tools = [env!("CARGO_BIN_EXE_tiny"), env!("CARGO")]
        .map(|tool| Path::new(tool).parent().unwrap().display());
    let commands: Vec<_> = transcript.lines().filter_map(|line| line.strip_prefix("$ ")).collect();
    let actual = commands.iter().map(|command| {
        let output = Command::new("sh")
            .args(["-c", &format!("exec 2>&1; {command}")])
            .current_dir(directory)
            .env("PATH", format!("{}:{}:{}", tools[0], tools[1], env::var("PATH").unwrap()))
            .env(
                "CARGO_TARGET_DIR",
                Path::new(env!("CARGO_TARGET_TMPDIR")).join("downstream/target"),
            )
            .envs([("CARGO_NET_OFFLINE", "true"), ("CARGO_TERM_COLOR", "never"), ("NO_COLOR", "1")])
            .output();
        format!("$ {command}\n{}", String::from_utf8(output.unwrap().stdout).unwrap())
    });
    let actual: String = actual.collect();
    let trimmed = |text: &str| {
        text.trim_end().lines().map(|line| line.trim_end().to_owned()).collect::<Vec<_>>()
    };
    assert!(
        trimmed(&actual) == trimmed(transcript),
        "the page has:\n{transcript}\nand should have:\n{actual}"
    );
    commands.len()
}

/// The lines of a diff as they are before it or after it, which leaves out those with this sign.
fn side(diff: &str, other: char) -> String {
    diff.split_inclusive('\n')
        .filter(|line| !line.starts_with(other))
        .map(|line| &line[1..])
        .collect()
}

#[test]
fn the_tutorial_works_as_written() {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("downstream/fan");
    _ = fs::remove_dir_all(&directory);
    fs::create_dir_all(directory.join("src")).unwrap();
    let manifest = format!(
        "[package]\nname = 'fan'\nedition = '2024'\n[workspace]\n[dependencies]\ntiny-vm.path = '{ROOT}'\n\
         ed25519-compact = {{ version = '2', default-features = false }}"
    );
    fs::write(directory.join("Cargo.toml"), manifest).unwrap();
    fs::copy(Path::new(ROOT).join("Cargo.lock"), directory.join("Cargo.lock")).unwrap();

    // The page makes its key with OpenSSL, which the tests must not need.
    fs::copy(Path::new(ROOT).join("tests/data/keys/key.pem"), directory.join("key.pem")).unwrap();

    let mut commands = 0;
    for Listing { file, language, text } in listings(include_str!("../docs/tutorial.md")) {
        let file = || directory.join(file.unwrap());
        match language {
            "rust" | "tiny" => fs::write(file(), text).unwrap(),
            "diff" => {
                let (source, before) = (fs::read_to_string(file()).unwrap(), side(text, '+'));
                assert_eq!(source.matches(&before).count(), 1, "{text}");
                fs::write(file(), source.replace(&before, &side(text, '-'))).unwrap();
            }
            "console" => commands += replay(text, &directory),
            other => assert_eq!(other, "sh"),
        }
    }
    assert_eq!(commands, 10);
}

#[test]
fn the_other_pages_quote_real_output() {
    let mut commands = 0;
    for file in
        fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path())
    {
        if file.extension().is_some_and(|extension| extension == "md")
            && !file.ends_with("tutorial.md")
        {
            let page = fs::read_to_string(file).unwrap();
            let transcripts =
                listings(&page).into_iter().filter(|listing| listing.language == "console");
            commands +=
                transcripts.map(|listing| replay(listing.text, Path::new(ROOT))).sum::<usize>();
        }
    }
    assert_eq!(commands, 4);
}
