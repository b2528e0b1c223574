//! What is checked once a program has assembled: its flow, then its claims.

mod explore;
mod flow;
mod lints;
mod proof;
mod refutation;
mod state;
mod suspects;
mod witness;

use alloc::vec::Vec;

use crate::asm::image::{Claims, Image};
use crate::asm::report::Report;
use crate::machine::{Word, WordSize};

/// A program under check, in words of its own size.
struct Subject<'a, W> {
    image: &'a Image,
    code: Vec<W>,
}

pub(crate) fn check(image: &mut Image, claims: &Claims, with_flow: bool, report: &mut Report) {
    let check = match image.word_size {
        WordSize::U8 => check_as::<u8>,
        WordSize::U16 => check_as::<u16>,
        WordSize::U32 => check_as::<u32>,
        #[cfg(feature = "unbounded")]
        WordSize::Unbounded => check_as::<num_bigint::BigInt>,
        #[cfg(not(feature = "unbounded"))]
        WordSize::Unbounded => return,
    };
    if let Some(proof) = check(image, claims, with_flow, report) {
        image.max_steps = Some(proof.max_steps);
        image.cells_used = image.cells_used.max(proof.cells_used);
    }
}

fn check_as<W: Word>(
    image: &Image,
    claims: &Claims,
    with_flow: bool,
    report: &mut Report,
) -> Option<proof::Proof> {
    let subject = Subject::<W> { image, code: image.code()? };
    let wants_proof = !claims.expectations.is_empty();
    if with_flow {
        let flow = flow::follow(&subject);
        suspects::judge(&subject, &flow, report);
        if !report.has_errors() {
            lints::warn(&subject, &flow, report);
        }
    }
    if wants_proof && !report.has_errors() { proof::prove(&subject, claims, report) } else { None }
}
