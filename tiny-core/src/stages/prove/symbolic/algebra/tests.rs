//! Each rule, for all values of a few small atoms.

use alloc::vec::Vec;

use rand_core::{Rng, SeedableRng};

use super::conflict::{Case, Products, Relation, tightened};
use super::polynomial::Polynomial;
use super::rules::{Algebra, Atom};
use super::simplex::refutes;
use crate::numbers::operator::Operator;
use crate::stages::prove::symbolic::circuit::{Bit, Circuit};

/// Three unknowns, and some terms of them with every sign and small factor.
struct World {
    algebra: Algebra,
    terms: Vec<Polynomial>,
}

const RANGES: [(i128, i128); 3] = [(-4, 3), (0, 3), (-2, 2)];

/// A value for each unknown.
fn points() -> impl Iterator<Item = [i128; 3]> {
    let [xs, ys, zs] = RANGES.map(|(low, high)| low..=high);
    xs.flat_map(move |x| {
        let zs = zs.clone();
        ys.clone().flat_map(move |y| zs.clone().map(move |z| [x, y, z]))
    })
}

impl World {
    fn new() -> Self {
        let mut algebra = Algebra::default();
        let [x, y, z] = RANGES.map(|(low, high)| algebra.unknown(low, high).unwrap());
        let mut terms = Vec::from([-4, -1, 0, 1, 2, 3, 4, 6, 7].map(Polynomial::constant));
        let scaled =
            |term: &Polynomial, factor: i128| term.times(&Polynomial::constant(factor)).unwrap();
        terms.extend([
            scaled(&x, 4),
            scaled(&x, 6).offset(-9).unwrap(),
            scaled(&z, 2).plus(&y).unwrap(),
        ]);
        terms.extend([x.times(&z).unwrap(), y.offset(1).unwrap(), y.offset(-1).unwrap(), x, y, z]);
        Self { algebra, terms }
    }

    /// The value of a term, from the definitions of its atoms. `bits` are the true ones.
    fn value(algebra: &Algebra, term: &Polynomial, point: [i128; 3], bits: &[Bit]) -> i128 {
        let of = |term| Self::value(algebra, term, point, bits);
        let atom = |id| {
            let entry = algebra.entry(id);
            let value = match &entry.atom {
                Atom::Unknown => point[usize::from(id) - 1],
                Atom::Choice(test, yes, no) => of(if bits.contains(test) { yes } else { no }),
                Atom::Floor(n, d) => {
                    if of(d) > 0 {
                        of(n).div_euclid(of(d))
                    } else {
                        0
                    }
                }
                Atom::Power(count) => match of(count) {
                    count @ 0..=64 => 1 << count,
                    _ => 0,
                },
                Atom::Bitwise(operator, a, b) => exact(of(a), *operator, of(b)).unwrap_or(0),
            };
            assert!(
                (entry.bounds.0..=entry.bounds.1).contains(&value),
                "{:?} is {value}",
                entry.atom
            );
            value
        };
        term.terms()
            .iter()
            .map(|&(monomial, factor)| factor * monomial.atoms().map(atom).product::<i128>())
            .sum()
    }

    /// Holds what `build` makes of each pair of terms to `expected`, wherever that has a value.
    fn check(
        build: impl Fn(&mut Algebra, &Polynomial, &Polynomial) -> Option<Polynomial>,
        expected: impl Fn(i128, i128) -> Option<i128>,
    ) {
        let Self { mut algebra, terms } = Self::new();
        let mut checked = 0;
        for (a, b) in terms.iter().flat_map(|a| terms.iter().map(move |b| (a, b))) {
            let Some(built) = build(&mut algebra, a, b) else { continue };
            let (low, high) = algebra.bounds(&built).unwrap();
            for point in points() {
                let [left, right] = [a, b].map(|term| Self::value(&algebra, term, point, &[]));
                let true_signs =
                    signs().into_iter().zip([left < 0, right < 0, (left < 0) != (right < 0)]);
                let bits: Vec<_> =
                    true_signs.filter_map(|(bit, is_true)| is_true.then_some(bit)).collect();
                let found = Self::value(&algebra, &built, point, &bits);
                assert!((low..=high).contains(&found));
                if let Some(expected) = expected(left, right) {
                    assert_eq!(found, expected, "of {a:?} and {b:?} at {point:?}");
                    checked += 1;
                }
            }
        }
        assert!(checked > 10_000);
    }
}

fn signs() -> [Bit; 3] {
    let mut circuit = Circuit::new();
    [0; 3].map(|samples| circuit.free(samples))
}

fn exact(a: i128, operator: Operator, b: i128) -> Option<i128> {
    match operator {
        Operator::Add => Some(a + b),
        Operator::Subtract => Some(a - b),
        Operator::Multiply => Some(a * b),
        Operator::Divide => a.checked_div(b),
        Operator::Remainder => a.checked_rem(b),
        Operator::And => Some(a & b),
        Operator::Or => Some(a | b),
        Operator::Xor => Some(a ^ b),
        Operator::ShiftLeft => (b >= 0).then(|| a << b),
        _ => (b >= 0).then(|| a >> b),
    }
}

fn check_operators(operators: &[Operator]) {
    for &operator in operators {
        World::check(|algebra, a, b| algebra.apply(a, operator, b), |a, b| exact(a, operator, b));
    }
}

#[test]
fn sums_and_products_keep_their_values() {
    check_operators(&[Operator::Add, Operator::Subtract, Operator::Multiply]);
}

#[test]
fn the_order_of_factors_and_brackets_do_not_show() {
    let [.., x, y, z] = &World::new().terms[..] else { unreachable!() };
    let multiplied_out = z.times(x).unwrap().plus(&y.times(x).unwrap());
    assert_eq!(x.times(&y.plus(z).unwrap()), multiplied_out);
}

#[test]
fn a_shift_is_a_product_or_a_quotient() {
    check_operators(&[Operator::ShiftLeft, Operator::ShiftRight]);
}

#[test]
fn a_shift_keeps_its_value_for_counts_on_both_sides_of_the_longest() {
    let World { mut algebra, terms } = World::new();
    let x = &terms[15];
    let y = &terms[16];
    for operator in [Operator::ShiftLeft, Operator::ShiftRight] {
        for (added, longest) in
            (60..=66).flat_map(|added| (62..=70).map(move |longest| (added, longest)))
        {
            let count = y.offset(added).unwrap();
            let Some(shifted) = algebra.shifted(x, operator, &count, longest) else { continue };
            for point @ [x, y, _] in points() {
                let found = World::value(&algebra, &shifted, point, &[]);
                let count = y + added;
                assert!(count > longest || Some(found) == exact(x, operator, count));
            }
        }
    }
}

#[test]
fn a_mask_of_the_low_bits_is_a_remainder() {
    check_operators(&[Operator::And]);
}

#[test]
fn a_flip_negates_and_numbers_with_no_common_bit_add_up() {
    check_operators(&[Operator::Or, Operator::Xor]);
}

#[test]
fn multiples_leave_a_quotient_and_common_factors_cancel() {
    World::check(Algebra::floor, |n, d| Some(if d > 0 { n.div_euclid(d) } else { 0 }));
}

#[test]
fn multiples_of_an_unknown_divisor_leave_a_quotient_only_if_it_is_positive() {
    for lowest in [-1, 0, 1] {
        let mut algebra = Algebra::default();
        let [x, d] = [(-4, 3), (lowest, 3)].map(|(low, high)| algebra.unknown(low, high).unwrap());
        let n = x.times(&d).unwrap().plus(&d.times(&d).unwrap()).unwrap().minus(&x).unwrap();
        let quotient = algebra.floor(&n, &d).unwrap();
        for point @ [x, d, _] in (-4..=3).flat_map(|x| (lowest..=3).map(move |d| [x, d, 0])) {
            let expected = if d > 0 { (x * d + d * d - x).div_euclid(d) } else { 0 };
            assert_eq!(World::value(&algebra, &quotient, point, &[]), expected);
        }
    }
}

#[test]
fn two_divisions_in_a_row_are_one() {
    for (first, added) in [(2, 0), (3, 1), (4, -5)] {
        let build = |algebra: &mut Algebra, n: &Polynomial, d: &Polynomial| {
            let inner = algebra.floor(n, &Polynomial::constant(first))?.offset(added)?;
            algebra.floor(&inner, d)
        };
        World::check(build, |n, d| (d > 0).then(|| (n.div_euclid(first) + added).div_euclid(d)));
    }
}

#[test]
fn division_rounds_towards_zero() {
    for operator in [Operator::Divide, Operator::Remainder] {
        World::check(
            |algebra, n, d| algebra.divided(n, operator, d, signs()),
            |n, d| exact(n, operator, d),
        );
    }
}

#[test]
fn wrapping_keeps_the_low_bits() {
    World::check(|algebra, a, b| algebra.wrapped(&a.times(b)?, 0, 7), |a, b| Some((a * b) & 7));
    World::check(
        |algebra, a, b| algebra.wrapped(&a.times(b)?, -4, 3),
        |a, b| Some((a * b) << 125 >> 125),
    );
}

#[test]
fn a_choice_is_one_of_its_sides() {
    World::check(
        |algebra, a, b| algebra.choice(signs()[0], a, b),
        |a, b| Some(if a < 0 { a } else { b }),
    );
}

#[test]
fn tightening_keeps_the_whole_solutions() {
    let World { algebra, terms } = World::new();
    for term in terms.iter().flat_map(|term| (-7..7).map(|constant| term.offset(constant).unwrap()))
    {
        for point in points() {
            let holds = |term| World::value(&algebra, term, point, &[]) >= 0;
            assert_eq!(holds(&tightened(&term, 0).term), holds(&term), "{term:?}");
        }
    }
}

/// Checks all that a case says of a term, and the products of that. Returns the plain facts.
fn check_facts(algebra: &mut Algebra, term: &Polynomial) -> Vec<Polynomial> {
    let mut value = |_| None;
    let mut case = Case::new(algebra, &mut value, u64::MAX);
    // This assumption is always true, and makes the case describe the term.
    case.assume(&term.offset(100_000).unwrap(), Relation::Negative, false, [Bit::TRUE; 2]).unwrap();
    let products = case.products(&case.inequalities.clone(), Products::All).unwrap();
    let Case { inequalities, alternatives, .. } = case;
    for point in points() {
        let holds = |term| World::value(algebra, term, point, &[]) >= 0;
        assert!(inequalities.iter().chain(&products).all(|fact| holds(&fact.term)), "{term:?}");
        for either in &alternatives {
            assert!(holds(&either.otherwise.term) || either.then.iter().all(holds), "{term:?}");
        }
    }
    inequalities.into_iter().map(|fact| fact.term).collect()
}

#[test]
fn the_facts_about_a_quotient_and_their_products_always_hold() {
    let World { mut algebra, terms } = World::new();
    for (n, d) in terms[9..].iter().flat_map(|n| terms.iter().map(move |d| (n, d))) {
        let product = algebra.floor(n, d).unwrap().times(&terms[16]).unwrap();
        check_facts(&mut algebra, &product);
    }
}

#[test]
fn the_facts_about_a_second_division_hold_whatever_the_divisors_signs() {
    let World { mut algebra, terms } = World::new();
    let x = &terms[15];
    let divisors = [5, 11, 13, 14, 16, 17].map(|place| &terms[place]);
    for (first, second) in divisors.iter().flat_map(|first| divisors.map(|second| (first, second)))
    {
        for added in [-2, 0, 1] {
            let inner = algebra.floor(x, first).unwrap().offset(added).unwrap();
            let outer = algebra.floor(&inner, second).unwrap();
            check_facts(&mut algebra, &outer);
        }
    }
}

#[test]
fn a_completed_square_is_not_negative() {
    let World { mut algebra, terms } = World::new();
    let square = |term: &Polynomial| term.times(term).unwrap();
    for (a, b) in terms[9..].iter().flat_map(|a| terms.iter().map(move |b| (a, b))) {
        for term in [square(a).minus(&square(b)), a.times(b), square(a).plus(b)] {
            check_facts(&mut algebra, &term.unwrap());
        }
    }
    let difference = square(&terms[15].minus(&terms[16]).unwrap());
    assert!(check_facts(&mut algebra, &difference.negated()).contains(&difference));
}

#[test]
fn an_equation_that_is_solved_and_put_in_changes_no_value_where_it_holds() {
    let World { algebra, terms } = World::new();
    let pairs = || terms.iter().flat_map(|a| terms.iter().map(move |b| (a, b)));
    let mut checked = 0;
    for equation in pairs().map(|(a, b)| a.minus(b).unwrap()) {
        let Some((atom, value)) = equation.solved_for_one_of(&[1, 2, 3]) else { continue };
        let solutions =
            points().filter(|&point| World::value(&algebra, &equation, point, &[]) == 0);
        let solutions: Vec<_> = solutions.collect();
        for before in terms[9..].iter().flat_map(|a| [a.clone(), a.times(a).unwrap()]) {
            let after = before.substituted(atom, &value).unwrap();
            assert!(after.atoms().all(|other| other != atom));
            for &point in &solutions {
                let [before, after] =
                    [&before, &after].map(|term| World::value(&algebra, term, point, &[]));
                assert_eq!(before, after, "by {equation:?} at {point:?}");
                checked += 1;
            }
        }
    }
    assert!(checked > 10_000);
}

#[test]
fn only_a_sum_that_is_always_negative_refutes() {
    let rows = [[-2, 1], [1, -1]];
    assert_eq!(refutes(&rows, &[(0, 1), (1, 1)]), Some(true));
    for weights in [&[(0, 1)][..], &[(0, 1), (1, 2)], &[(0, -1), (1, -1)], &[(0, 0)]] {
        assert_eq!(refutes(&rows, weights), Some(false));
    }
    assert_eq!(refutes(&[[1, 0]], &[(0, -1)]), Some(false));
}

#[test]
fn the_comparisons_that_a_conflict_blames_have_no_solution() {
    let World { mut algebra, mut terms } = World::new();
    let mut rng = rand_pcg::Pcg32::seed_from_u64(1);
    let mut circuit = Circuit::new();
    let test = circuit.free(0);
    let mut below = |count: usize| rng.next_u32() as usize % count;
    let bits = [0; 3].map(|samples| circuit.free(samples));
    for _ in 0..60 {
        let a = &terms[9 + below(terms.len() - 9)];
        let b = &terms[below(18)];
        let built = match below(5) {
            0 => algebra.choice(test, a, b),
            1 => a.times(b),
            2 if algebra.bounds(a).unwrap().1 < 64 => algebra.apply(b, Operator::ShiftRight, a),
            2 => None,
            _ => algebra.floor(a, b),
        };
        terms.extend(built);
    }
    let mut found = 0;
    let mut missed = 0;
    for _ in 0..1500 {
        let comparisons = bits.map(|bit| {
            let term = terms[below(terms.len())].minus(&terms[below(terms.len())]).unwrap();
            (bit, term, [Relation::Negative, Relation::Zero][below(2)], below(2) == 0)
        });
        let mut value = |_| Some(true);
        let mut case = Case::new(&mut algebra, &mut value, 1_000_000);
        for (bit, term, relation, holds) in &comparisons {
            case.assume(term, *relation, *holds, [*bit, Bit::TRUE]);
        }
        let conflict = case.conflict();
        let blamed = conflict.clone().unwrap_or([&bits[..], &[test]].concat());
        // Unless the choice is blamed, the conflict must not depend on it.
        let ways: &[&[Bit]] = if blamed.contains(&test) { &[&[test]] } else { &[&[test], &[]] };
        let has_solution = ways.iter().any(|way| {
            points().any(|point| {
                comparisons.iter().filter(|comparison| blamed.contains(&comparison.0)).all(
                    |(_, term, relation, holds)| {
                        let value = World::value(&algebra, term, point, way);
                        *holds == if *relation == Relation::Zero { value == 0 } else { value < 0 }
                    },
                )
            })
        });
        assert!(conflict.is_none() || !has_solution, "{comparisons:?}");
        found += usize::from(conflict.is_some());
        missed += usize::from(conflict.is_none() && !has_solution);
    }
    assert!(found > 3 * missed && found > 400, "it found {found} conflicts, and missed {missed}");
}
