//! Splits a case into narrower ones, until each is contradictory or one has a whole solution.
//!
//! Every split is `term >= 0` or `term <= -1`, of which one holds for any whole numbers. So a proof
//! does not rest on the choice of the term, which `choose` makes.

use alloc::vec::Vec;

use super::choose;
use super::conflict::{
    Alternative, Case, Inequality, Products, Reasons, Relaxed, TERM_COST, add_to, tightened,
};
use super::point::Point;
use super::polynomial::{AtomId, Monomial, Polynomial};

/// How often one case may be split in two.
const MOST_SPLITS: u32 = 48;

/// What is known in one of the narrower cases.
#[derive(Clone)]
pub(super) struct Subcase {
    pub(super) system: Vec<Inequality>,
    alternatives: Vec<Alternative>,
    /// The equations by which atoms were taken out of the system, each as two inequalities.
    solved: Vec<Inequality>,
    /// An entry for each time that the search tried to fix an atom at an end of its range.
    pub(super) tried_ends: Vec<AtomId>,
}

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

impl Subcase {
    fn take_broken_alternative(&mut self, point: &Point) -> Option<Alternative> {
        let is_broken = |Alternative { otherwise, then }: &Alternative| {
            !point.meets(&otherwise.term) && !then.iter().all(|fact| point.meets(fact))
        };
        Some(self.alternatives.remove(self.alternatives.iter().position(is_broken)?))
    }

    /// The atoms that are factors of some product.
    pub(super) fn factors(&self) -> Vec<AtomId> {
        let monomials = self.system.iter().flat_map(|known| known.term.terms()).map(|term| term.0);
        let mut atoms: Vec<_> =
            monomials.filter(|monomial| monomial.degree() > 1).flat_map(Monomial::atoms).collect();
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }

    /// The inequality that bounds the same sum as `term` does, from the other side.
    pub(super) fn opposite(&self, term: &Polynomial) -> Option<&Inequality> {
        let negated = term.negated();
        self.system.iter().find(|known| known.term.variable_terms() == negated.variable_terms())
    }

    /// If two inequalities say what a factor equals, puts that in its place everywhere. Products then
    /// get simpler, or cancel.
    fn solve_an_equation(&mut self) -> bool {
        let factors = self.factors();
        let equation = self.system.iter().find_map(|known| {
            let (atom, value) = known.term.solved_for_one_of(&factors)?;
            let opposite =
                self.opposite(&known.term).filter(|other| other.term == known.term.negated())?;
            Some((atom, value, [known.clone(), opposite.clone()]))
        });
        let Some((atom, value, sides)) = equation else { return false };
        let because = sides[0].reasons | sides[1].reasons;
        self.solved.extend(sides);

        // What cannot be worked out is left out, which only weakens the case.
        for Inequality { term, reasons } in core::mem::take(&mut self.system) {
            if !term.atoms().any(|own| own == atom) {
                add_to(&mut self.system, &term, reasons);
            } else if let Some(term) = term.substituted(atom, &value) {
                add_to(&mut self.system, &term, reasons | because);
            }
        }
        let substituted = |Alternative { otherwise, then }: &Alternative| {
            Some(Alternative {
                otherwise: tightened(
                    &otherwise.term.substituted(atom, &value)?,
                    otherwise.reasons | because,
                ),
                then: then.iter().filter_map(|fact| fact.substituted(atom, &value)).collect(),
            })
        };
        self.alternatives = self.alternatives.iter().filter_map(substituted).collect();
        true
    }
}
