//! The atoms, and the rules that build terms of them. Each rule has its own test.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::polynomial::{AtomId, Monomial, Polynomial};
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::numbers::operator::Operator;
use crate::stages::prove::symbolic::circuit::Bit;

/// Atoms are worked on by recursion, so they may not nest without end.
const DEEPEST: u32 = 48;
/// The largest count for which a shift is a product or a quotient, unless the count is a constant.
const LONGEST_SHIFT: i128 = 64;

/// A number that is not a polynomial of others.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Atom {
    /// Any value within its bounds.
    Unknown,
    /// The first polynomial where the bit is true, and otherwise the second.
    Choice(Bit, Polynomial, Polynomial),
    /// A quotient that is rounded down. It is zero unless the divisor is positive.
    Floor(Polynomial, Polynomial),
    /// Two to this power, if that is from zero to `LONGEST_SHIFT`, and otherwise zero.
    Power(Polynomial),
    /// A bitwise operation, or a shift by a count that may be longer. It is zero for a negative count.
    Bitwise(Operator, Polynomial, Polynomial),
}

pub(super) struct Entry {
    pub(super) atom: Atom,
    /// The least and the most that it can be, on any path.
    pub(super) bounds: (i128, i128),
    depth: u32,
    is_choice_of_constants: bool,
}

/// All the atoms of a proof. Equal ones are made once.
#[derive(Default)]
pub(crate) struct Algebra {
    entries: Vec<Entry>,
    ids: BTreeMap<Atom, AtomId>,
    /// Memory for the rows of a linear system. Allocating it anew for each takes longer than solving it.
    pub(super) spare_rows: Vec<i128>,
}

impl Algebra {
    pub(super) fn entry(&self, atom: AtomId) -> &Entry {
        &self.entries[usize::from(atom) - 1]
    }

    fn add(&mut self, atom: Atom, bounds: (i128, i128)) -> Option<Polynomial> {
        if bounds.0 == i128::MIN {
            return None;
        } else if bounds.0 == bounds.1 {
            return Some(Polynomial::constant(bounds.0));
        } else if let Some(&id) = self.ids.get(&atom) {
            return Some(Polynomial::term(Monomial::of(id), 1));
        }
        let parts = match &atom {
            Atom::Unknown => None,
            Atom::Power(count) => Some([count, count]),
            Atom::Choice(_, a, b) | Atom::Floor(a, b) | Atom::Bitwise(_, a, b) => Some([a, b]),
        };
        let inner = parts.iter().flatten().flat_map(|part| part.atoms());
        let depth = inner.map(|id| self.entry(id).depth + 1).max().unwrap_or(0);
        let is_choice_of_constants =
            parts.is_some_and(|parts| parts.iter().all(|part| self.is_choice_of_constants(part)));
        if depth > DEEPEST {
            return None;
        }
        let id = AtomId::try_from(self.entries.len() + 1).ok()?;
        if atom != Atom::Unknown {
            self.ids.insert(atom.clone(), id);
        }
        self.entries.push(Entry { atom, bounds, depth, is_choice_of_constants });
        Some(Polynomial::term(Monomial::of(id), 1))
    }

    /// Whether the bits of its choices alone decide its value.
    pub(crate) fn is_choice_of_constants(&self, term: &Polynomial) -> bool {
        term.atoms().all(|id| self.entry(id).is_choice_of_constants)
    }

    /// If a term is one choice: its bit, and its two sides.
    pub(crate) fn as_choice(&self, term: &Polynomial) -> Option<(Bit, Polynomial, Polynomial)> {
        let Atom::Choice(test, yes, no) = &self.entry(term.as_atom()?).atom else { return None };
        Some((*test, yes.clone(), no.clone()))
    }

    /// The least and the most that a term can be, going by the bounds of its atoms.
    pub(crate) fn bounds(&self, term: &Polynomial) -> Option<(i128, i128)> {
        term.terms().iter().try_fold((0i128, 0i128), |sum, &(monomial, coefficient)| {
            let mut low = coefficient;
            let mut high = coefficient;
            for (least, most) in monomial.atoms().map(|id| self.entry(id).bounds) {
                let [a, b] = [low.checked_mul(least)?, low.checked_mul(most)?];
                let [c, d] = [high.checked_mul(least)?, high.checked_mul(most)?];
                low = a.min(b).min(c).min(d);
                high = a.max(b).max(c).max(d);
            }
            if monomial.is_square() {
                (low, high) = if coefficient < 0 { (low, high.min(0)) } else { (low.max(0), high) };
            }
            Some((
                sum.0.checked_add(low).filter(|&low| low != i128::MIN)?,
                sum.1.checked_add(high)?,
            ))
        })
    }

    /// A new number, of which only its bounds are known.
    pub(crate) fn unknown(&mut self, low: i128, high: i128) -> Option<Polynomial> {
        self.add(Atom::Unknown, (low, high))
    }

    pub(crate) fn choice(
        &mut self,
        test: Bit,
        yes: &Polynomial,
        no: &Polynomial,
    ) -> Option<Polynomial> {
        if test == Bit::TRUE || yes == no {
            return Some(yes.clone());
        } else if test == Bit::FALSE {
            return Some(no.clone());
        }
        let a = self.bounds(yes)?;
        let b = self.bounds(no)?;
        self.add(Atom::Choice(test, yes.clone(), no.clone()), (a.0.min(b.0), a.1.max(b.1)))
    }

    /// `n / d` rounded down, where `d` is positive.
    ///
    /// For a constant `d`, multiples of it move out of the quotient, and a common factor cancels.
    pub(super) fn floor(&mut self, n: &Polynomial, d: &Polynomial) -> Option<Polynomial> {
        let d = match d.as_constant() {
            Some(d @ 1..) => d,
            Some(_) => return Some(Polynomial::constant(0)),
            None => return self.floor_by_unknown(n, d),
        };
        let mut outside = Vec::new();
        let mut inside = Vec::new();
        for &(monomial, coefficient) in n.variable_terms() {
            if coefficient % d == 0 {
                outside.push((monomial, coefficient / d));
            } else {
                inside.push((monomial, coefficient));
            }
        }
        outside.push((Monomial::ONE, n.constant_term().div_euclid(d)));
        inside.push((Monomial::ONE, n.constant_term().rem_euclid(d)));

        let n = Polynomial::from_terms(inside)?;
        let common = n.common_factor(d);
        self.reduced_floor(n.scaled_down(common)?, d / common)?
            .plus(&Polynomial::from_terms(outside)?)
    }

    /// A common factor cancels. Where the divisor is then one atom that is always positive, multiples
    /// of it move out of the quotient.
    fn floor_by_unknown(&mut self, n: &Polynomial, d: &Polynomial) -> Option<Polynomial> {
        let common = n.common_factor(d.common_factor(0));
        let n = n.scaled_down(common)?;
        let d = d.scaled_down(common)?;
        let divisor = d.as_atom().filter(|&atom| self.entry(atom).bounds.0 > 0);
        let mut outside = Vec::new();
        let mut inside = Vec::new();
        for &(monomial, coefficient) in n.terms() {
            match divisor.and_then(|atom| monomial.without(atom)) {
                Some(rest) => outside.push((rest, coefficient)),
                None => inside.push((monomial, coefficient)),
            }
        }
        let n = Polynomial::from_terms(inside)?;
        let (low, high) = self.bounds(&n)?;
        self.add(Atom::Floor(n, d), (low.min(0), high.max(0)))?
            .plus(&Polynomial::from_terms(outside)?)
    }

    /// `n / d` rounded down, where nothing cancels.
    fn reduced_floor(&mut self, n: Polynomial, d: i128) -> Option<Polynomial> {
        if let Some((m, a)) = self.as_quotient(&n)
            && let Some(a) = a.as_constant()
        {
            return self.floor(&m, &Polynomial::constant(a.checked_mul(d)?));
        }
        let (low, high) = self.bounds(&n)?;
        self.add(Atom::Floor(n, Polynomial::constant(d)), (low.div_euclid(d), high.div_euclid(d)))
    }

    /// If a term is `m / a + k` for a constant `k`: the dividend `m + k * a`, and the divisor `a`.
    ///
    /// Where `a` is positive, the term is their quotient. So dividing it by `d` is the same as
    /// dividing that dividend by `a * d`.
    pub(super) fn as_quotient(&self, term: &Polynomial) -> Option<(Polynomial, Polynomial)> {
        let k = term.constant_term();
        let Atom::Floor(m, a) = &self.entry(term.offset(-k)?.as_atom()?).atom else { return None };
        Some((m.plus(&a.times(&Polynomial::constant(k))?)?, a.clone()))
    }

    /// `n` modulo a positive `d`, which is not negative.
    fn modulo(&mut self, n: &Polynomial, d: i128) -> Option<Polynomial> {
        let d = Polynomial::constant(d);
        n.minus(&self.floor(n, &d)?.times(&d)?)
    }

    /// The value in `smallest..=largest` that differs from `n` by a multiple of that range's size.
    pub(crate) fn wrapped(
        &mut self,
        n: &Polynomial,
        smallest: i128,
        largest: i128,
    ) -> Option<Polynomial> {
        self.modulo(&n.offset(-smallest)?, largest - smallest + 1)?.offset(smallest)
    }

    /// `n` where the bit is false, and `-n` where it is true.
    pub(crate) fn negated_if(&mut self, negates: Bit, n: &Polynomial) -> Option<Polynomial> {
        self.choice(negates, &n.negated(), n)
    }

    /// `n / d` rounded towards zero, or `n % d`, where `d` is not zero. The bits say whether `n` is
    /// negative, whether `d` is, and whether just one of them is.
    pub(crate) fn divided(
        &mut self,
        n: &Polynomial,
        operator: Operator,
        d: &Polynomial,
        signs: [Bit; 3],
    ) -> Option<Polynomial> {
        let dividend = self.negated_if(signs[0], n)?;
        let divisor = self.negated_if(signs[1], d)?;
        let magnitude = self.floor(&dividend, &divisor)?;
        let quotient = self.negated_if(signs[2], &magnitude)?;
        if operator == Operator::Divide { Some(quotient) } else { n.minus(&d.times(&quotient)?) }
    }

    /// `a operator b`, for the operators that need no comparison. It is `None` for the others.
    pub(crate) fn apply(
        &mut self,
        a: &Polynomial,
        operator: Operator,
        b: &Polynomial,
    ) -> Option<Polynomial> {
        match operator {
            Operator::Add => a.plus(b),
            Operator::Subtract => a.minus(b),
            Operator::Multiply => a.times(b),
            Operator::ShiftLeft | Operator::ShiftRight => {
                self.shifted(a, operator, b, self.bounds(b)?.1)
            }
            Operator::And | Operator::Or | Operator::Xor => self
                .as_arithmetic(a, operator, b)
                .or_else(|| self.as_arithmetic(b, operator, a))
                .or_else(|| self.bitwise(a.min(b), operator, a.max(b))),
            _ => None,
        }
    }

    /// `a << count` or `a >> count`, where the count is at most `longest`. If that is short, the shift
    /// is a product or a quotient.
    pub(crate) fn shifted(
        &mut self,
        a: &Polynomial,
        operator: Operator,
        count: &Polynomial,
        longest: i128,
    ) -> Option<Polynomial> {
        let power = match count.as_constant() {
            Some(count) => (0..120).contains(&count).then(|| Polynomial::constant(1i128 << count)),
            None if longest <= LONGEST_SHIFT => self.power_of_two(count),
            None => return self.bitwise(a, operator, count),
        }?;
        if operator == Operator::ShiftLeft { a.times(&power) } else { self.floor(a, &power) }
    }

    pub(super) fn power_of_two(&mut self, count: &Polynomial) -> Option<Polynomial> {
        let (low, high) = self.bounds(count)?;
        let least = if low >= 0 && high <= LONGEST_SHIFT { 1 << low } else { 0 };
        self.add(Atom::Power(count.clone()), (least, 1 << high.clamp(0, LONGEST_SHIFT)))
    }

    /// The bitwise operations that are arithmetic too: a mask of the low bits is a remainder, a flip
    /// of all bits is a negation, and two numbers with no bit in common add up.
    fn as_arithmetic(
        &mut self,
        a: &Polynomial,
        operator: Operator,
        b: &Polynomial,
    ) -> Option<Polynomial> {
        match (operator, b.as_constant()) {
            (Operator::And, Some(mask @ 0..)) if mask.checked_add(1)? & mask == 0 => {
                self.modulo(a, mask + 1)
            }
            (Operator::Xor, Some(-1)) => a.negated().offset(-1),
            (Operator::Or | Operator::Xor, _) => sum_if_disjoint(a, b, self.bounds(b)?),
            _ => None,
        }
    }

    fn bitwise(
        &mut self,
        a: &Polynomial,
        operator: Operator,
        b: &Polynomial,
    ) -> Option<Polynomial> {
        let interval = |(low, high): (i128, i128)| Interval { low: low.into(), high: high.into() };
        let left = interval(self.bounds(a)?);
        let right = interval(self.bounds(b)?);
        if operator == Operator::ShiftLeft && right.high > Integer::from(64i64) {
            return None;
        }
        let result = left.apply(operator, &right)?;
        let mut low = result.low.to::<i128>()?;
        let mut high = result.high.to::<i128>()?;
        if right.low.is_negative() && matches!(operator, Operator::ShiftLeft | Operator::ShiftRight)
        {
            low = low.min(0);
            high = high.max(0);
        }
        self.add(Atom::Bitwise(operator, a.clone(), b.clone()), (low, high))
    }
}

/// `a | b` and `a ^ b` as a sum, if the bounds of `b` keep it below every bit that `a` can have.
pub(crate) fn sum_if_disjoint(
    a: &Polynomial,
    b: &Polynomial,
    (low, high): (i128, i128),
) -> Option<Polynomial> {
    let zeros = a.terms().iter().map(|term| term.1.trailing_zeros()).min().unwrap_or(126);
    if low >= 0 && high >> zeros == 0 { a.plus(b) } else { None }
}
