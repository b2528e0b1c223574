//! One small program for each error and warning of the macros, beside what rustc says of it.
//!
//! `TRYBUILD=overwrite cargo test --test ui` renews the `.stderr` files.

#[test]
fn errors_and_warnings() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
