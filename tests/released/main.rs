//! What the first release promised: its stored programs keep their words, and code written
//! against it keeps building and working.
//!
//! Nothing in this folder is ever edited, and `SHA256SUMS` holds it to that. If a test here fails,
//! mend the product. A later release gets a folder of its own.

mod api;
mod command;
mod words;

fn stored(name: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/stored").join(name)
}
