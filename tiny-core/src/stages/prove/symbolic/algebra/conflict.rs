//! Shows that some comparisons of terms cannot all hold, and which of them are to blame.
//!
//! Each monomial counts as a variable of its own, so the question is a linear one. What ties the
//! variables together is added as further inequalities: bounds, the two that define a quotient, and
//! products of inequalities that are already there.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;

use super::point::Point;
use super::polynomial::{AtomId, Monomial, Polynomial, gcd};
use super::rules::{Algebra, Atom};
use super::simplex::{Solution, solve};
use crate::collect::Gather;
use crate::stages::prove::symbolic::circuit::Bit;

const MOST_PRODUCTS: usize = 200;
/// What one polynomial costs to build, in the units of `simplex`.
pub(super) const TERM_COST: u64 = 60;

/// What a comparison says of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Negative,
    Zero,
}

/// A set of the bits that a [`Case`] assumes, by their positions.
pub(super) type Reasons = u128;

/// `term >= 0`, because of some bits.
#[derive(Clone)]
pub(super) struct Inequality {
    pub(super) term: Polynomial,
    pub(super) reasons: Reasons,
}

/// Either `otherwise` holds or, for the same reasons, no term of `then` is negative.
#[derive(Clone)]
pub(super) struct Alternative {
    pub(super) otherwise: Inequality,
    pub(super) then: Vec<Polynomial>,
}

/// One way for some bits to be true or false, and what that says of the terms.
pub(crate) struct Case<'a> {
    pub(super) algebra: &'a mut Algebra,
    /// A bit's value in this case, unless it has none yet.
    value: &'a mut dyn FnMut(Bit) -> Option<bool>,
    /// The bits that the inequalities rest on. Each is true in this case.
    assumed: Vec<Bit>,
    /// Each atom with its choices made.
    resolved: BTreeMap<AtomId, Inequality>,
    pub(super) inequalities: Vec<Inequality>,
    pub(super) alternatives: Vec<Alternative>,
    /// The atoms whose facts are among the inequalities.
    described: BTreeSet<AtomId>,
    /// The bits of the choices that were made, for the caller to explain in turn.
    pub(crate) chosen: Vec<Bit>,
    /// Whether the bit of some choice had no value.
    pub(crate) lacks_values: bool,
    /// A whole solution, if one was found. It is only a guess at an example, since the inequalities do
    /// not say everything.
    pub(crate) guess: Vec<(Polynomial, i128)>,
    /// How much work is left.
    pub(crate) work: u64,
}

impl<'a> Case<'a> {
    pub(crate) fn new(
        algebra: &'a mut Algebra,
        value: &'a mut dyn FnMut(Bit) -> Option<bool>,
        work: u64,
    ) -> Self {
        Self {
            algebra,
            value,
            work,
            assumed: Vec::new(),
            resolved: BTreeMap::new(),
            inequalities: Vec::new(),
            alternatives: Vec::new(),
            described: BTreeSet::new(),
            chosen: Vec::new(),
            lacks_values: false,
            guess: Vec::new(),
        }
    }

    /// Adds that a relation `holds` of a term or does not, `because` of some bits that are true.
    /// What cannot be worked out is left out, which only weakens the case.
    pub(crate) fn assume(
        &mut self,
        term: &Polynomial,
        relation: Relation,
        holds: bool,
        because: [Bit; 2],
    ) -> Option<()> {
        let Inequality { term, reasons } = self.resolve(term)?;
        let reasons = reasons | self.reason(because[0])? | self.reason(because[1])?;
        let below = term.negated().offset(-1)?;
        let above = term.offset(-1)?;
        self.describe(&term);
        match (relation, holds) {
            (Relation::Negative, true) => self.add(&below, reasons),
            (Relation::Negative, false) => self.add(&term, reasons),
            (Relation::Zero, true) => {
                [term.negated(), term].iter().for_each(|side| self.add(side, reasons))
            }
            (Relation::Zero, false) => {
                for (term, other) in [(below.clone(), above.clone()), (above, below)] {
                    self.alternatives.push(Alternative {
                        otherwise: tightened(&term, reasons),
                        then: vec![other],
                    });
                }
            }
        }
        Some(())
    }

    fn reason(&mut self, bit: Bit) -> Option<Reasons> {
        if bit == Bit::TRUE {
            return Some(0);
        }
        let position = self.assumed.iter().position(|&known| known == bit).unwrap_or_else(|| {
            self.assumed.push(bit);
            self.assumed.len() - 1
        });
        Reasons::checked_shl(1, position.try_into().ok()?)
    }

    fn add(&mut self, term: &Polynomial, reasons: Reasons) {
        add_to(&mut self.inequalities, term, reasons);
    }

    /// The same term with each choice replaced by the side that this case takes, and the reasons.
    fn resolve(&mut self, term: &Polynomial) -> Option<Inequality> {
        let mut terms = Vec::new();
        let mut reasons = 0;
        for &(monomial, coefficient) in term.terms() {
            let mut product = Polynomial::constant(coefficient);
            for atom in monomial.atoms() {
                self.work = self.work.checked_sub(TERM_COST)?;
                let factor = self.resolve_atom(atom)?;
                product = product.times(&factor.term)?;
                reasons |= factor.reasons;
            }
            terms.extend_from_slice(product.terms());
        }
        Some(Inequality { term: Polynomial::from_terms(terms)?, reasons })
    }

    fn resolve_atom(&mut self, id: AtomId) -> Option<Inequality> {
        if let Some(known) = self.resolved.get(&id) {
            return Some(known.clone());
        }
        let resolved = match self.algebra.entry(id).atom.clone() {
            Atom::Unknown => Inequality { term: Polynomial::term(Monomial::of(id), 1), reasons: 0 },
            Atom::Choice(test, yes, no) => {
                let value = (self.value)(test);
                self.lacks_values |= value.is_none();
                let (test, side) = if value? { (test, yes) } else { (!test, no) };
                self.chosen.push(test);
                let side = self.resolve(&side)?;
                Inequality { reasons: side.reasons | self.reason(test)?, ..side }
            }
            Atom::Floor(n, d) => {
                let n = self.resolve(&n)?;
                let d = self.resolve(&d)?;
                Inequality {
                    term: self.algebra.floor(&n.term, &d.term)?,
                    reasons: n.reasons | d.reasons,
                }
            }
            Atom::Power(count) => {
                let count = self.resolve(&count)?;
                Inequality { term: self.algebra.power_of_two(&count.term)?, ..count }
            }
            Atom::Bitwise(operator, a, b) => {
                let a = self.resolve(&a)?;
                let b = self.resolve(&b)?;
                Inequality {
                    term: self.algebra.apply(&a.term, operator, &b.term)?,
                    reasons: a.reasons | b.reasons,
                }
            }
        };
        self.resolved.insert(id, resolved.clone());
        Some(resolved)
    }

    /// Adds what is always true of the atoms of a term, and that the squares in it are not negative.
    fn describe(&mut self, term: &Polynomial) {
        let mut rest = term.clone();
        while let Some((square, left)) = rest.completed_square() {
            self.work = self.work.saturating_sub(TERM_COST * square.terms().len() as u64);
            self.add(&square, 0);
            rest = left;
        }
        for id in term.atoms() {
            if self.described.insert(id) {
                self.describe_atom(id);
            }
        }
    }

    fn describe_atom(&mut self, id: AtomId) -> Option<()> {
        let atom = Polynomial::term(Monomial::of(id), 1);
        let (low, high) = self.algebra.entry(id).bounds;
        self.add(&atom.offset(-low)?, 0);
        self.add(&atom.negated().offset(high)?, 0);
        if let Atom::Floor(n, d) = self.algebra.entry(id).atom.clone() {
            // The remainder is at least zero and less than the divisor, if that is positive.
            let remainder = n.minus(&d.times(&atom)?)?;
            let then = vec![d.minus(&remainder)?.offset(-1)?, remainder, d.offset(-1)?];
            if d.as_constant().is_some() {
                then.iter().for_each(|fact| self.add(fact, 0));
            } else {
                self.alternatives.push(Alternative { otherwise: tightened(&d.negated(), 0), then });
            }
            self.describe(&n);
            self.describe(&d);
            self.describe_sign(&atom, &n, &d);
            self.describe_second_division(&atom, &n, &d);
        }
        Some(())
    }

    /// Where `n` is not negative, its quotient is from zero to `n`. No sum of the other facts says so,
    /// unless the divisor is a constant and the bounds give the sign.
    fn describe_sign(
        &mut self,
        quotient: &Polynomial,
        n: &Polynomial,
        d: &Polynomial,
    ) -> Option<()> {
        if d.as_constant().is_none() || self.algebra.bounds(n)?.0 < 0 {
            let then = vec![quotient.clone(), n.minus(quotient)?];
            self.alternatives
                .push(Alternative { otherwise: tightened(&n.negated().offset(-1)?, 0), then });
        }
        Some(())
    }

    /// Two divisions in a row are one, if the first divisor is positive.
    fn describe_second_division(
        &mut self,
        quotient: &Polynomial,
        n: &Polynomial,
        d: &Polynomial,
    ) -> Option<()> {
        let (m, a) = self.algebra.as_quotient(n)?;
        let difference = self.algebra.floor(&m, &a.times(d)?)?.minus(quotient)?;
        let then = vec![difference.negated(), difference];
        self.alternatives.push(Alternative { otherwise: tightened(&a.negated(), 0), then });
        Some(())
    }

    /// Some of the assumed bits that cannot all be true, if it finds any.
    pub(crate) fn conflict(&mut self) -> Option<Vec<Bit>> {
        // The cheaper methods come first.
        let mut reasons = self.contradiction(Products::None);
        for products in [Products::Close, Products::All] {
            let alternatives = self.alternatives.iter().map(|alternative| &alternative.otherwise);
            let mut known = self.inequalities.iter().chain(alternatives);
            if reasons.is_none() && !known.all(|known| known.term.is_linear()) {
                reasons = self.contradiction(products);
            }
        }
        let reasons = reasons.or_else(|| self.split_cases())?;
        let blamed =
            self.assumed.iter().zip(0..Reasons::BITS).filter(|(_, at)| reasons >> at & 1 == 1);
        Some(blamed.map(|(&bit, _)| bit).collect())
    }

    /// Looks for a contradiction, taking up each alternative whose other side is impossible.
    fn contradiction(&mut self, products: Products) -> Option<Reasons> {
        loop {
            if let Some(reasons) = self.refute(None, products) {
                return Some(reasons);
            }
            let waiting = self.alternatives.len();
            for alternative in core::mem::take(&mut self.alternatives) {
                match self.refute(Some(&alternative.otherwise), products) {
                    Some(reasons) => {
                        let reasons = reasons | alternative.otherwise.reasons;
                        alternative.then.iter().for_each(|fact| self.add(fact, reasons));
                    }
                    None => self.alternatives.push(alternative),
                }
            }
            if self.alternatives.len() == waiting {
                return None;
            }
        }
    }

    fn refute(&mut self, extra: Option<&Inequality>, products: Products) -> Option<Reasons> {
        if let Some(extra) =
            extra.filter(|extra| extra.term.as_constant().is_some_and(|constant| constant < 0))
        {
            return Some(extra.reasons);
        }
        let system = self.inequalities.iter().chain(extra).cloned().collect();
        match self.relax(system, products)? {
            Relaxed::Contradiction(reasons) => Some(reasons),
            Relaxed::Point(_) => None,
        }
    }

    /// Products of two linear inequalities.
    pub(super) fn products(
        &mut self,
        system: &[Inequality],
        kept: Products,
    ) -> Option<Vec<Inequality>> {
        let monomials = system.iter().flat_map(|known| known.term.terms()).map(|term| term.0);
        let known: BTreeSet<_> = monomials.filter(|monomial| monomial.degree() > 1).gather();
        let multiplied: BTreeSet<_> = known.iter().flat_map(|monomial| monomial.atoms()).gather();
        let is_factor = |factor: &&Inequality| {
            factor.term.is_linear() && factor.term.atoms().all(|atom| multiplied.contains(&atom))
        };
        let factors: Vec<_> = system.iter().filter(is_factor).collect();

        let mut products = Vec::new();
        for (place, a) in factors.iter().enumerate() {
            for b in &factors[place..] {
                self.work = self.work.checked_sub(2 * TERM_COST)?;
                let Some(term) = a.term.times(&b.term) else { continue };
                let mut are_known = term
                    .terms()
                    .iter()
                    .filter(|term| term.0.degree() > 1)
                    .map(|term| known.contains(&term.0));
                let is_kept = if kept == Products::Close {
                    are_known.all(|is| is)
                } else {
                    are_known.any(|is| is)
                };
                if is_kept && products.len() < MOST_PRODUCTS {
                    products.push(Inequality { term, reasons: a.reasons | b.reasons });
                }
            }
        }
        // The simplex method prefers the earlier rows, and large factors are what makes it overflow.
        products.sort_by_cached_key(|product| {
            product.term.variable_terms().iter().map(|term| term.1.abs()).max()
        });
        Some(products)
    }

    /// Solves a system over the rationals, with each monomial as a variable of its own.
    pub(super) fn relax(
        &mut self,
        mut system: Vec<Inequality>,
        products: Products,
    ) -> Option<Relaxed> {
        if products != Products::None {
            let products = self.products(&system, products)?;
            system.extend(products);
        }
        let terms = system.iter().flat_map(|known| known.term.variable_terms());
        let monomials = Vec::from_iter(terms.map(|term| term.0).gather::<BTreeSet<_>>());
        // The simplex method's variables are the monomials less their least values.
        let least =
            |&monomial: &Monomial| Some(self.algebra.bounds(&Polynomial::term(monomial, 1))?.0);
        let least: Vec<_> = monomials.iter().map(least).collect::<Option<_>>()?;
        let width = 1 + monomials.len();
        let entries = &mut self.algebra.spare_rows;
        entries.clear();
        // Unoptimised, copying whole rows is far quicker than `resize`.
        let zeros = vec![0; width];
        system.iter().for_each(|_| entries.extend_from_slice(&zeros));
        for (Inequality { term, .. }, row) in system.iter().zip(entries.chunks_mut(width)) {
            row[0] = term.constant_term();
            for &(monomial, coefficient) in term.variable_terms() {
                let column = monomials.binary_search(&monomial).ok()?;
                row[0] = row[0]
                    .checked_add(coefficient.checked_mul(least[column])?)
                    .filter(|&sum| sum != i128::MIN)?;
                row[1 + column] = coefficient;
            }
        }
        let rows: Vec<_> = entries.chunks(width).collect();
        self.work = self.work.checked_sub(TERM_COST * rows.len() as u64)?;

        match solve(&rows, monomials.len(), &mut self.work)? {
            Solution::Contradiction(used) => {
                let reasons = used.iter().fold(0, |all, &row| all | system[row].reasons);
                Some(Relaxed::Contradiction(reasons))
            }
            Solution::Point(values) => Point::new(monomials, &values, &least).map(Relaxed::Point),
        }
    }
}

/// What a system comes to over the rationals.
pub(super) enum Relaxed {
    Contradiction(Reasons),
    Point(Point),
}

/// Which products of two linear inequalities are added to a system.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Products {
    None,
    /// Those with no new monomial of the second degree.
    Close,
    /// Those with any such monomial that is known.
    All,
}

/// The same inequality in its smallest terms. For integers, `2x - 1 >= 0` is `x - 1 >= 0`.
pub(super) fn tightened(term: &Polynomial, reasons: Reasons) -> Inequality {
    let common = term.variable_terms().iter().fold(0, |common, term| gcd(common, term.1)).max(1);
    Inequality { term: term.scaled_down(common).unwrap_or_else(|| term.clone()), reasons }
}

/// Adds `term >= 0` to a system, unless that says as much already.
pub(super) fn add_to(system: &mut Vec<Inequality>, term: &Polynomial, reasons: Reasons) {
    let inequality = tightened(term, reasons);
    let is_trivial = inequality.term.as_constant().is_some_and(|constant| constant >= 0);
    // Of two that differ only in their constants, the one with the smaller says more.
    let variables = inequality.term.variable_terms();
    let constant = inequality.term.constant_term();
    match system.iter_mut().find(|known| known.term.variable_terms() == variables) {
        Some(known) if constant < known.term.constant_term() => *known = inequality,
        None if !is_trivial => system.push(inequality),
        _ => {}
    }
}
