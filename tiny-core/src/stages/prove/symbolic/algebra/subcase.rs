//! One of the narrower cases that a case is split into.

use alloc::vec::Vec;

use super::conflict::{Alternative, Inequality, add_to, tightened};
use super::point::Point;
use super::polynomial::{AtomId, Monomial, Polynomial};

/// What is known in one of the narrower cases.
#[derive(Clone)]
pub(super) struct Subcase {
    pub(super) system: Vec<Inequality>,
    pub(super) alternatives: Vec<Alternative>,
    /// The equations by which atoms were taken out of the system, each as two inequalities.
    pub(super) solved: Vec<Inequality>,
    /// An entry for each time that the search tried to fix an atom at an end of its range.
    pub(super) tried_ends: Vec<AtomId>,
}

impl Subcase {
    pub(super) fn take_broken_alternative(&mut self, point: &Point) -> Option<Alternative> {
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
    pub(super) fn solve_an_equation(&mut self) -> bool {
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
