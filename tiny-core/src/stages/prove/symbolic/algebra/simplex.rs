//! Whether some linear inequalities have a solution in the rationals that are not negative.
//!
//! This is the dual simplex method with Bland's rule, in exact integers. It need not be trusted:
//! where it finds no solution it gives a weighted sum of the inequalities, which `refutes` checks.

use alloc::borrow::Cow;
use alloc::vec;
use alloc::vec::Vec;

use super::polynomial::gcd;

/// `row[0] + row[1] * x1 + row[2] * x2 + … >= 0`.
pub(super) type Row = Vec<i128>;

pub(super) enum Solution {
    /// The numerator and the denominator of each variable.
    Point(Vec<(i128, i128)>),
    /// The rows with these indices contradict each other.
    Contradiction(Vec<usize>),
}

/// `denominator * variable = row[0] + row[1] * (the first free variable) + …`.
struct Equation<'a> {
    variable: usize,
    denominator: i128,
    /// Most rows are never changed, so each is copied only when it first is.
    row: Cow<'a, [i128]>,
}

/// `None` after an overflow, or if `work`, which counts multiplications, runs out.
pub(super) fn solve(
    rows: &[impl AsRef<[i128]>],
    variables: usize,
    work: &mut u64,
) -> Option<Solution> {
    // Each row's value is one more variable, numbered after the real ones. The free variables are
    // zero, and the aim is that no other is negative.
    let mut free: Vec<usize> = (0..variables).collect();
    let numbered = rows.iter().zip(variables..);
    let mut equations: Vec<_> = numbered
        .map(|(row, variable)| Equation { variable, denominator: 1, row: row.as_ref().into() })
        .collect();
    loop {
        *work = work.checked_sub((equations.len() + variables) as u64)?;
        let negative = (0..equations.len()).filter(|&at| equations[at].row[0] < 0);
        let Some(leaving) = negative.min_by_key(|&at| equations[at].variable) else {
            let mut point = vec![(0, 1); variables];
            for equation in equations.iter().filter(|equation| equation.variable < variables) {
                point[equation.variable] = (equation.row[0], equation.denominator);
            }
            return Some(Solution::Point(point));
        };
        let Equation { variable, denominator, row } = &equations[leaving];
        let raising = (0..variables).filter(|&column| row[1 + column] > 0);
        if let Some(entering) = raising.min_by_key(|&column| free[column]) {
            pivot(&mut equations, leaving, 1 + entering, work)?;
            core::mem::swap(&mut equations[leaving].variable, &mut free[entering]);
        } else {
            // No free variable can raise this one, so its equation has the weights.
            let weights = free.iter().zip(&row[1..]).map(|(&free, &factor)| (free, -factor));
            let weights: Vec<_> = weights
                .chain([(*variable, *denominator)])
                .filter_map(|(variable, weight)| Some((variable.checked_sub(variables)?, weight)))
                .filter(|&(_, weight)| weight != 0)
                .collect();
            return refutes(rows, &weights)?
                .then(|| Solution::Contradiction(weights.iter().map(|used| used.0).collect()));
        }
    }
}

/// Solves one equation for the variable in a column, and puts that into the others.
fn pivot(
    equations: &mut [Equation<'_>],
    solved: usize,
    column: usize,
    work: &mut u64,
) -> Option<()> {
    let own = &mut equations[solved];
    let denominator = own.row[column];
    let mut row: Row = own.row.iter().map(|factor| -factor).collect();
    row[column] = own.denominator;

    for (at, other) in equations.iter_mut().enumerate() {
        let factor = other.row[column];
        if at == solved || factor == 0 {
            continue;
        }
        *work = work.checked_sub(4 * row.len() as u64)?;
        let common = gcd(factor, denominator);
        let factor = factor / common;
        let scale = denominator / common;
        other.denominator = other.denominator.checked_mul(scale)?;
        let mut common = other.denominator;
        let entries = other.row.to_mut();
        entries[column] = 0;
        for (entry, &added) in entries.iter_mut().zip(&row) {
            if *entry != 0 || added != 0 {
                let sum = entry.checked_mul(scale)?.checked_add(added.checked_mul(factor)?)?;
                *entry = if sum == i128::MIN { return None } else { sum };
                common = if common == 1 { 1 } else { gcd(sum, common) };
            }
        }
        if common > 1 {
            other.denominator /= common;
            entries.iter_mut().for_each(|entry| *entry /= common);
        }
    }
    (equations[solved].denominator, equations[solved].row) = (denominator, row.into());
    Some(())
}

/// Whether a sum of rows, with these weights, is negative wherever no variable is.
pub(super) fn refutes(rows: &[impl AsRef<[i128]>], weights: &[(usize, i128)]) -> Option<bool> {
    let mut sum = vec![0i128; rows.first()?.as_ref().len()];
    for &(index, weight) in weights {
        for (total, entry) in sum.iter_mut().zip(rows[index].as_ref()) {
            *total = total.checked_add(entry.checked_mul(weight)?)?;
        }
    }
    Some(
        weights.iter().all(|used| used.1 > 0)
            && sum[0] < 0
            && sum[1..].iter().all(|&factor| factor <= 0),
    )
}
