//! A solution over the rationals. It only guides the search, so no proof rests on it.

use alloc::vec::Vec;

use super::polynomial::{Monomial, Polynomial, gcd};

/// A numerator, and a positive denominator.
#[derive(Clone, Copy)]
pub(super) struct Fraction(i128, i128);

impl Fraction {
    pub(super) fn floor(self) -> i128 {
        self.0.div_euclid(self.1)
    }

    pub(super) fn whole(self) -> Option<i128> {
        (self.0 % self.1 == 0).then(|| self.floor())
    }

    /// `self + factor * other`.
    fn add_multiple(self, factor: i128, other: Self) -> Option<Self> {
        let common = gcd(self.1, other.1);
        let own = self.0.checked_mul(other.1 / common)?;
        let added = other.0.checked_mul(self.1 / common)?.checked_mul(factor)?;
        Some(Self(own.checked_add(added)?, self.1.checked_mul(other.1 / common)?))
    }
}

/// A value for each of some monomials. That of a product may differ from the product of its atoms' values.
pub(super) struct Point {
    /// In order.
    pub(super) monomials: Vec<Monomial>,
    values: Vec<Fraction>,
}

impl Point {
    /// The `values` are counted from the `least` of each monomial.
    pub(super) fn new(
        monomials: Vec<Monomial>,
        values: &[(i128, i128)],
        least: &[i128],
    ) -> Option<Self> {
        let value = |(&(numerator, denominator), &least)| {
            Fraction(numerator, denominator).add_multiple(least, Fraction(1, 1))
        };
        Some(Self {
            monomials,
            values: values.iter().zip(least).map(value).collect::<Option<_>>()?,
        })
    }

    fn monomial(&self, monomial: Monomial) -> Option<Fraction> {
        Some(self.values[self.monomials.binary_search(&monomial).ok()?])
    }

    /// `None` if the term has a monomial that has no value here.
    pub(super) fn value(&self, term: &Polynomial) -> Option<Fraction> {
        let mut sum = Fraction(term.constant_term(), 1);
        for &(monomial, coefficient) in term.variable_terms() {
            sum = sum.add_multiple(coefficient, self.monomial(monomial)?)?;
        }
        Some(sum)
    }

    /// Whether `term >= 0` is known to hold.
    pub(super) fn meets(&self, term: &Polynomial) -> bool {
        self.value(term).is_some_and(|value| value.0 >= 0)
    }

    /// Whether each product is a whole number, and the product of its atoms.
    pub(super) fn has_true_products(&self) -> bool {
        let whole = |monomial| self.monomial(monomial)?.whole();
        self.monomials.iter().filter(|monomial| monomial.degree() > 1).all(|&monomial| {
            let mut factors = monomial.atoms().map(|atom| whole(Monomial::of(atom)));
            let product = factors.try_fold(1i128, |product, factor| product.checked_mul(factor?));
            product.is_some() && product == whole(monomial)
        })
    }

    /// Each atom with its value, rounded down.
    pub(super) fn atoms(&self) -> Vec<(Polynomial, i128)> {
        let all = self.monomials.iter().zip(&self.values);
        let atoms = all.filter(|(monomial, _)| monomial.degree() == 1);
        atoms.map(|(&atom, value)| (Polynomial::term(atom, 1), value.floor())).collect()
    }
}
