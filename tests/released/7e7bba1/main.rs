//! What the second release promised, beyond the first: contracts, updates, async and images, and
//! the names that its source could use.
//!
//! Nothing in this folder is ever edited, and `SHA256SUMS` holds it to that. If a test here fails,
//! mend the product.

mod api;
mod command;
mod images;
mod names;

fn stored(name: &str) -> std::path::PathBuf {
    let checkout = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    checkout.join("tests/released/7e7bba1/stored").join(name)
}
