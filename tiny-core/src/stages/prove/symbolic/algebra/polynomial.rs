//! Polynomials with integer coefficients, in a normal form.

use alloc::rc::Rc;
use alloc::vec::Vec;

const MOST_TERMS: usize = 32;

/// Names an atom. It is never zero.
pub(super) type AtomId = u16;

/// A product of up to four atoms, sixteen bits for each, with the smallest in the lowest bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Monomial(u64);

impl Monomial {
    /// The product of no atoms.
    pub(super) const ONE: Self = Self(0);

    pub(super) fn of(atom: AtomId) -> Self {
        Self(atom.into())
    }

    pub(super) fn atoms(self) -> impl Iterator<Item = AtomId> {
        (0..self.degree()).map(move |place| (self.0 >> (AtomId::BITS * place)) as AtomId)
    }

    pub(super) fn degree(self) -> u32 {
        (u64::BITS - self.0.leading_zeros()).div_ceil(AtomId::BITS)
    }

    pub(super) fn is_square(self) -> bool {
        self.atoms().step_by(2).eq(self.atoms().skip(1).step_by(2))
    }

    /// The product of its other factors, if the atom is one of them.
    pub(super) fn without(self, atom: AtomId) -> Option<Self> {
        let place = self.atoms().position(|own| own == atom)?;
        let mut others = self.atoms().enumerate().filter(|&(other, _)| other != place);
        others.try_fold(Self::ONE, |product, (_, atom)| product.times(Self::of(atom)))
    }

    fn times(self, other: Self) -> Option<Self> {
        if self.0 == 0 || other.0 == 0 {
            return Some(Self(self.0 | other.0));
        }
        let mut atoms: Vec<_> = self.atoms().chain(other.atoms()).collect();
        atoms.sort_unstable();
        let packed =
            atoms.iter().rev().fold(0, |packed, &atom| packed << AtomId::BITS | u64::from(atom));
        (atoms.len() <= 4).then_some(Self(packed))
    }
}

/// A sum of monomials with their coefficients, in order and with no coefficient of zero. So two
/// polynomials are the same function exactly if they are equal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Polynomial(Rc<[(Monomial, i128)]>);

impl Polynomial {
    pub(crate) fn constant(value: impl Into<i128>) -> Self {
        Self::term(Monomial::ONE, value.into())
    }

    pub(super) fn term(monomial: Monomial, coefficient: i128) -> Self {
        Self(if coefficient == 0 { [].into() } else { [(monomial, coefficient)].into() })
    }

    pub(super) fn from_terms(terms: impl IntoIterator<Item = (Monomial, i128)>) -> Option<Self> {
        let mut sum = Vec::<(Monomial, i128)>::new();
        for (monomial, coefficient) in terms {
            match sum.binary_search_by_key(&monomial.0, |term| term.0.0) {
                Ok(at) => sum[at].1 = sum[at].1.checked_add(coefficient)?,
                Err(at) => sum.insert(at, (monomial, coefficient)),
            }
        }
        sum.retain(|term| term.1 != 0);
        // Without the one value that has no negation, no later step can overflow unnoticed.
        (sum.len() <= MOST_TERMS && sum.iter().all(|term| term.1 != i128::MIN))
            .then(|| Self(sum.into()))
    }

    pub(super) fn terms(&self) -> &[(Monomial, i128)] {
        &self.0
    }

    /// Its terms without the constant one.
    pub(super) fn variable_terms(&self) -> &[(Monomial, i128)] {
        match &*self.0 {
            [(Monomial::ONE, _), rest @ ..] => rest,
            all => all,
        }
    }

    pub(super) fn constant_term(&self) -> i128 {
        if let [(Monomial::ONE, constant), ..] = *self.0 { constant } else { 0 }
    }

    pub(crate) fn as_constant(&self) -> Option<i128> {
        self.variable_terms().is_empty().then(|| self.constant_term())
    }

    pub(super) fn coefficient(&self, monomial: Monomial) -> i128 {
        self.0.iter().find(|term| term.0 == monomial).map_or(0, |term| term.1)
    }

    /// `self - other`, if that is a constant.
    pub(crate) fn distance_from(&self, other: &Self) -> Option<i128> {
        let is_parallel = self.variable_terms() == other.variable_terms();
        self.constant_term().checked_sub(other.constant_term()).filter(|_| is_parallel)
    }

    /// If it is linear: one of these atoms, and what that equals where the polynomial is zero.
    pub(super) fn solved_for_one_of(&self, atoms: &[AtomId]) -> Option<(AtomId, Self)> {
        if !self.is_linear() {
            return None;
        }
        let is_unit = |&&atom: &&AtomId| self.coefficient(Monomial::of(atom)).abs() == 1;
        let atom = *atoms.iter().rfind(is_unit)?;
        let alone = Self::term(Monomial::of(atom), 1);
        let value = if self.coefficient(Monomial::of(atom)) == 1 {
            alone.minus(self)
        } else {
            alone.plus(self)
        };
        Some((atom, value?))
    }

    /// The same with `value` in the place of an atom.
    pub(super) fn substituted(&self, atom: AtomId, value: &Self) -> Option<Self> {
        let mut terms = Vec::new();
        for &(mut monomial, coefficient) in self.0.iter() {
            let mut power = Self::constant(coefficient);
            while let Some(rest) = monomial.without(atom) {
                monomial = rest;
                power = power.times(value)?;
            }
            terms.extend_from_slice(power.times(&Self::term(monomial, 1))?.terms());
        }
        Self::from_terms(terms)
    }

    pub(super) fn as_atom(&self) -> Option<AtomId> {
        match *self.0 {
            [(monomial, 1)] if monomial.degree() == 1 => monomial.atoms().next(),
            _ => None,
        }
    }

    /// Each atom that occurs in it, perhaps more than once.
    pub(super) fn atoms(&self) -> impl Iterator<Item = AtomId> {
        self.0.iter().flat_map(|term| term.0.atoms())
    }

    pub(super) fn is_linear(&self) -> bool {
        self.0.last().is_none_or(|term| term.0.degree() <= 1)
    }

    pub(crate) fn plus(&self, other: &Self) -> Option<Self> {
        Self::from_terms(self.0.iter().chain(other.0.iter()).copied())
    }

    pub(crate) fn minus(&self, other: &Self) -> Option<Self> {
        self.plus(&other.negated())
    }

    pub(crate) fn negated(&self) -> Self {
        Self(self.0.iter().map(|&(monomial, coefficient)| (monomial, -coefficient)).collect())
    }

    pub(super) fn offset(&self, constant: i128) -> Option<Self> {
        self.plus(&Self::constant(constant))
    }

    /// The greatest common divisor of its coefficients, and of another number.
    pub(super) fn common_factor(&self, other: i128) -> i128 {
        self.0.iter().fold(other, |common, term| gcd(common, term.1))
    }

    /// Each coefficient divided by a positive number, and rounded down.
    pub(super) fn scaled_down(&self, divisor: i128) -> Option<Self> {
        Self::from_terms(self.0.iter().map(|term| (term.0, term.1.div_euclid(divisor))))
    }

    /// If it has the square of an atom: the square that comes of completing that, and a multiple of
    /// what is then left. For `x² - 2xy + 3y²` they are `(x - y)²` and `8y²`.
    pub(super) fn completed_square(&self) -> Option<(Self, Self)> {
        let quadratic =
            Self::from_terms(self.0.iter().copied().filter(|term| term.0.degree() <= 2))?;
        let &(square, factor) =
            quadratic.0.iter().find(|term| term.0.degree() == 2 && term.0.is_square())?;
        let atom = square.atoms().next()?;
        let with_atom = quadratic.0.iter().filter_map(|term| Some((term.0.without(atom)?, term.1)));
        let slope = Self::from_terms(with_atom.chain([(Monomial::of(atom), factor)]))?;
        let rest = quadratic
            .times(&Self::constant(factor.checked_mul(4)?))?
            .minus(&slope.times(&slope)?)?;
        let root = slope.scaled_down(slope.common_factor(0))?;
        Some((root.times(&root)?, rest))
    }

    pub(super) fn times(&self, other: &Self) -> Option<Self> {
        let mut products = Vec::with_capacity(self.0.len() * other.0.len());
        for (a, a_coefficient) in self.0.iter() {
            for (b, b_coefficient) in other.0.iter() {
                products.push((a.times(*b)?, a_coefficient.checked_mul(*b_coefficient)?));
            }
        }
        Self::from_terms(products)
    }
}

/// The greatest common divisor, which is not negative. Neither number may be `i128::MIN`.
pub(super) fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.abs()
}
