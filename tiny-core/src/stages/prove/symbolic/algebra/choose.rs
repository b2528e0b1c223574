//! Chooses the term on whose sign a case is split. Any choice would be sound.

use alloc::vec::Vec;

use super::point::Point;
use super::polynomial::{AtomId, Monomial, Polynomial, gcd};
use super::rules::{Algebra, Atom};
use super::subcase::Subcase;

/// A factor with up to so many values is tried at each of them before anything else.
const FEW_VALUES: i128 = 4;

/// A term for which `term >= 0` is tried first, or `None` if the point is a solution in whole numbers.
pub(super) fn term(algebra: &Algebra, case: &mut Subcase, point: &Point) -> Option<Polynomial> {
    if point.has_true_products() {
        return between_whole_numbers(case, point);
    }
    let factors = case.factors();
    let span = |atom| range(algebra, case, atom).map(|(low, high)| high.saturating_sub(low));
    let is_input = |atom| algebra.entry(atom).atom == Atom::Unknown;
    let narrowest = factors.iter().copied().min_by_key(|&atom| span(atom))?;
    if span(narrowest)? < FEW_VALUES {
        return at_an_end(algebra, case, point, narrowest);
    }
    let input =
        factors.iter().copied().filter(|&atom| is_input(atom)).min_by_key(|&atom| span(atom));
    where_factors_are_equal(case, point, &factors)
        .or_else(|| by_sign_of_cofactor(case, &factors))
        .or_else(|| at_an_end(algebra, case, point, input.unwrap_or(narrowest)))
}

fn term_of(atom: AtomId) -> Polynomial {
    Polynomial::term(Monomial::of(atom), 1)
}

/// The least and the most that the system's own bounds allow an atom.
fn range(algebra: &Algebra, case: &Subcase, atom: AtomId) -> Option<(i128, i128)> {
    let (mut low, mut high) = algebra.entry(atom).bounds;
    if let Some(bound) = case.opposite(&term_of(atom).negated()) {
        low = bound.term.constant_term().checked_neg()?;
    }
    if let Some(bound) = case.opposite(&term_of(atom)) {
        high = bound.term.constant_term();
    }
    Some((low, high))
}

/// Fixes a factor at its largest value, then at its least, and then where the point has it. Its
/// products are then linear, and the ends are where most mistakes show.
fn at_an_end(
    algebra: &Algebra,
    case: &mut Subcase,
    point: &Point,
    atom: AtomId,
) -> Option<Polynomial> {
    let (low, high) = range(algebra, case, atom)?;
    let value = point.value(&term_of(atom))?.floor();
    let tries = case.tried_ends.iter().filter(|&&tried| tried == atom).count();
    case.tried_ends.push(atom);
    if tries == 0 || value >= high {
        term_of(atom).offset(high.checked_neg()?)
    } else if tries == 1 || value <= low {
        term_of(atom).negated().offset(low)
    } else {
        term_of(atom).offset(value.checked_neg()?)
    }
}

/// Splits `a <= b` into `a == b` and `a < b`, if the point has the two equal.
fn where_factors_are_equal(
    case: &Subcase,
    point: &Point,
    factors: &[AtomId],
) -> Option<Polynomial> {
    let is_tight = |term: &&Polynomial| {
        term.variable_terms().len() > 1
            && term.atoms().all(|atom| factors.contains(&atom))
            && term.solved_for_one_of(factors).is_some()
            && point.value(term).and_then(|value| value.whole()) == Some(0)
    };
    case.system.iter().map(|known| &known.term).find(is_tight).map(Polynomial::negated)
}

/// Where the products of an inequality are `d * (a - b)`, tells `a < b`, `a == b` and `a > b` apart.
fn by_sign_of_cofactor(case: &Subcase, factors: &[AtomId]) -> Option<Polynomial> {
    let cofactor = |term: &Polynomial, factor| {
        let products = term.terms().iter().filter(|term| term.0.degree() > 1);
        let others =
            products.map(|&(product, coefficient)| Some((product.without(factor)?, coefficient)));
        let sum = Polynomial::from_terms(others.collect::<Option<Vec<_>>>()?)?;
        let is_difference = sum.is_linear() && sum.terms().len() > 1;
        is_difference.then(|| sum.scaled_down(sum.common_factor(0)))?
    };
    // Whether `sum >= 1` is still open.
    let is_open = |sum: &Polynomial| {
        let is_positive =
            case.opposite(&sum.negated()).is_some_and(|known| known.term.constant_term() < 0);
        let is_not = case.opposite(sum).is_some_and(|known| known.term.constant_term() <= 0);
        !is_positive && !is_not
    };
    let pairs =
        case.system.iter().flat_map(|known| factors.iter().map(|&factor| (&known.term, factor)));
    let sums = pairs.filter_map(|(term, factor)| cofactor(term, factor));
    sums.flat_map(|sum| [sum.negated(), sum]).find(is_open)?.offset(-1)
}

/// Cuts off a point that is not whole, along the narrowest direction in which it is not.
fn between_whole_numbers(case: &Subcase, point: &Point) -> Option<Polynomial> {
    let cut = |term: Polynomial| {
        let value = point.value(&term).filter(|value| value.whole().is_none())?;
        term.negated().offset(value.floor())
    };
    // The later atoms are quotients of the earlier ones, and have fewer values.
    let mut atoms = point.monomials.iter().rev().map(|&monomial| Polynomial::term(monomial, 1));
    let along_an_atom = atoms.find_map(cut)?;
    let directions = narrow_directions(case, &point.monomials).unwrap_or_default();
    directions.into_iter().find_map(cut).or(Some(along_an_atom))
}

/// Sums of the monomials, each of which has few values once those before it are fixed.
///
/// A remainder such as `n - 12 * q` has twelve values, where `n` and `q` each have millions, so a search
/// that splits on those would never end. This brings the sums that are bounded on both sides into
/// Hermite's triangular form, the narrowest first, and gives the variables of that form.
fn narrow_directions(case: &Subcase, monomials: &[Monomial]) -> Option<Vec<Polynomial>> {
    let mut rows = Vec::new();
    for term in case.system.iter().map(|known| &known.term) {
        if term.variable_terms().first().is_some_and(|first| first.1 > 0)
            && let Some(opposite) = case.opposite(term)
        {
            let width = term.constant_term().checked_add(opposite.term.constant_term())?;
            let row: Vec<_> =
                monomials.iter().map(|&monomial| term.coefficient(monomial)).collect();
            rows.push((width, row));
        }
    }

    let mut variables: Vec<_> =
        monomials.iter().map(|&monomial| Polynomial::term(monomial, 1)).collect();
    let mut free: Vec<_> = (0..monomials.len()).collect();
    let mut directions = Vec::new();
    for place in 0..rows.len() {
        // How many values a row leaves to the free variables.
        let values = |(width, row): &(i128, Vec<i128>)| {
            let step = free.iter().fold(0, |common, &column| gcd(common, row[column]));
            width.checked_div(step)
        };
        let candidates =
            (place..rows.len()).filter_map(|other| Some((values(&rows[other])?, other)));
        let Some((_, narrowest)) = candidates.min() else { break };
        rows.swap(place, narrowest);
        // Euclid's algorithm on the columns, until this row has only one of the free ones.
        loop {
            let row = &rows[place].1;
            let mut columns: Vec<_> =
                free.iter().copied().filter(|&column| row[column] != 0).collect();
            columns.sort_by_key(|&column| row[column].unsigned_abs());
            let [pivot, ref others @ ..] = columns[..] else { break };
            if others.is_empty() {
                free.retain(|&column| column != pivot);
                directions.push(variables[pivot].clone());
            }
            for &other in others {
                let times = rows[place].1[other].checked_div(rows[place].1[pivot])?;
                for (_, row) in &mut rows[place..] {
                    row[other] = row[other]
                        .checked_sub(row[pivot].checked_mul(times)?)
                        .filter(|&rest| rest != i128::MIN)?;
                }
                let added = variables[other].times(&Polynomial::constant(times))?;
                variables[pivot] = variables[pivot].plus(&added)?;
            }
        }
    }
    Some(directions)
}
