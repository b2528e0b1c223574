#![cfg_attr(any(doc, doctest), doc = tiny_macros::manual_page!("README.md"))]
#![cfg_attr(not(any(doc, doctest)), doc = "Tiny assembly inside Rust.")]
#![no_std]
#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]

mod macros;

pub use tiny_core::*;

#[doc(hidden)]
pub use tiny_macros as __macros;

/// The manual. Start with the [tutorial](manual::tutorial).
#[cfg(any(doc, doctest))]
pub mod manual {
    // Its listings build on each other's files, so `tests/transcripts.rs` runs them.
    #[cfg(not(doctest))]
    #[doc = tiny_macros::manual_page!("docs/tutorial.md")]
    pub mod tutorial {}

    #[doc = tiny_macros::manual_page!("docs/language.md")]
    pub mod language {}

    #[doc = tiny_macros::manual_page!("docs/contracts.md")]
    pub mod contracts {}

    #[doc = tiny_macros::manual_page!("docs/macros.md")]
    pub mod macros {}

    #[doc = tiny_macros::manual_page!("docs/checks.md")]
    pub mod checks {}

    #[doc = tiny_macros::manual_page!("docs/simulation.md")]
    pub mod simulation {}

    #[doc = tiny_macros::manual_page!("docs/embedding.md")]
    pub mod embedding {}

    #[doc = tiny_macros::manual_page!("docs/updates.md")]
    pub mod updates {}

    #[doc = tiny_macros::manual_page!("docs/command.md")]
    pub mod command {}

    #[doc = tiny_macros::manual_page!("docs/turing.md")]
    pub mod turing {}

    #[doc = tiny_macros::manual_page!("docs/performance.md")]
    pub mod performance {}

    #[doc = tiny_macros::manual_page!("docs/architecture.md")]
    pub mod architecture {}

    crate::tiny_module! {
        /// What [`tiny_module!`](crate::tiny_module) generates for the script in its documentation.
        pub mod ramp {
            .const STEP = 5
            /// In percent.
            .input  wanted 0..=100
            .state  speed 0..=100 = 20
            .output speed
            .expect speed <= old(speed) + STEP

            .set speed = min(speed + STEP, wanted)
            HALT
        }
    }
}

// The doctests fail if they take this formula for Rust.
#[cfg(doctest)]
crate::tiny_module! {
    mod formula_in_a_comment {
        /// Worked out as:
        ///
        ///     level = level + 1
        .cell level  .output [level]  HALT
    }
}
