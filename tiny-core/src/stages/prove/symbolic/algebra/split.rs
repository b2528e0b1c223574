//! Splits a case into narrower ones, until each is contradictory or one has a whole solution.
//!
//! Every split is `term >= 0` or `term <= -1`, of which one holds for any whole numbers. So a proof
//! does not rest on the choice of the term, which `choose` makes.

use alloc::vec::Vec;

use super::choose;
use super::conflict::{Case, Products, Reasons, Relaxed, TERM_COST, add_to};
use super::subcase::Subcase;

/// How often one case may be split in two.
const MOST_SPLITS: u32 = 48;

impl Case<'_> {
    pub(super) fn split_cases(&mut self) -> Option<Reasons> {
        let whole = Subcase {
            system: self.inequalities.clone(),
            alternatives: self.alternatives.clone(),
            solved: Vec::new(),
            tried_ends: Vec::new(),
        };
        let mut splits = MOST_SPLITS;
        self.refute_subcase(whole, &mut splits)
    }

    fn refute_subcase(&mut self, mut case: Subcase, splits: &mut u32) -> Option<Reasons> {
        while case.solve_an_equation() {
            self.work = self.work.checked_sub(4 * TERM_COST * case.system.len() as u64)?;
        }
        let is_linear = case.system.iter().all(|known| known.term.is_linear());
        let products = if is_linear { Products::None } else { Products::Close };
        let point = match self.relax([&case.system[..], &case.solved].concat(), products)? {
            Relaxed::Contradiction(reasons) => return Some(reasons),
            Relaxed::Point(point) => point,
        };
        *splits = splits.checked_sub(1)?;
        self.work = self.work.checked_sub(2 * TERM_COST * case.system.len() as u64)?;

        let (term, if_negative, own_reasons) =
            if let Some(open) = case.take_broken_alternative(&point) {
                (open.otherwise.term, open.then, open.otherwise.reasons)
            } else if let Some(term) = choose::term(self.algebra, &mut case, &point) {
                (term, Vec::new(), 0)
            } else {
                self.guess = point.atoms();
                return None;
            };
        let mut other = case.clone();
        add_to(&mut case.system, &term, 0);
        add_to(&mut other.system, &term.negated().offset(-1)?, 0);
        for fact in &if_negative {
            add_to(&mut other.system, fact, own_reasons);
        }
        Some(self.refute_subcase(case, splits)? | self.refute_subcase(other, splits)?)
    }
}
