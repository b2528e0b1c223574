//! Generated programs do what a direct evaluation does, and get the verdict of brute force.

use std::cell::RefCell;

use proptest::collection::vec;
use proptest::prelude::any;

use super::model::{Compared, compare};
use crate::support::for_all;

/// Asserts that enough of the programs were compared in each way.
fn compare_programs(count: u32) {
    let total = RefCell::new(Compared::default());
    for_all(count, vec(any::<u8>(), 1500), |choices| {
        let Compared { runs, proofs, refutations } = compare(&choices);
        let mut total = total.borrow_mut();
        total.runs += runs;
        total.proofs += proofs;
        total.refutations += refutations;
    });
    let Compared { runs, proofs, refutations } = total.into_inner();
    let tally = format!("{runs} runs, {proofs} proofs and {refutations} refutations");
    println!("{tally}");
    let count = count as usize;
    assert!(runs > 24 * count && proofs > count / 2 && refutations > count / 4, "{tally}");
}

#[test]
fn hundreds_of_programs_agree_with_the_model() {
    compare_programs(300);
}

#[test]
#[ignore = "takes minutes"]
fn thousands_of_programs_agree_with_the_model() {
    compare_programs(10_000);
}
