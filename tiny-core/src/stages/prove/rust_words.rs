//! The words that only rustc knows, and what they have to do with one another.
//!
//! Each is a sum of Rust values and a number. Words are free, to be tried with every value, until
//! one is a linear combination of those before it: then it follows from them.

use alloc::vec;
use alloc::vec::Vec;

use crate::ir::linked::Linked;
use crate::ir::value::{Unknown, Value};
use crate::machine::Word;
use crate::numbers::integer::Integer;

/// The words that hold one value.
pub(super) struct RustWord {
    pub(super) offsets: Vec<usize>,
    /// `None` if it is free.
    pub(super) formula: Option<Formula>,
}

/// `divisor * word == constant + Σ factor * earlier word`, over free words. The divisor is positive.
pub(super) struct Formula {
    pub(super) divisor: i128,
    pub(super) constant: i128,
    pub(super) terms: Vec<(usize, i128)>,
}

impl Formula {
    /// `None` if no word is the result, so that rustc would refuse these values.
    pub(super) fn solve<W: Word>(&self, word: impl Fn(usize) -> i128) -> Option<W> {
        // Each product fits an `i128`, but their sum may not.
        let mut sum = Integer::from(self.constant);
        for &(earlier, factor) in &self.terms {
            sum = sum.add_multiple(1, &(factor * word(earlier)).into())?;
        }
        let sum: i128 = sum.to()?;
        if sum % self.divisor == 0 { W::from_wide(sum / self.divisor) } else { None }
    }
}

pub(super) fn rust_words(linked: &Linked) -> Vec<RustWord> {
    let mut words: Vec<(&Value, Vec<usize>)> = Vec::new();
    for (&offset, value) in &linked.rust.words {
        match words
            .iter_mut()
            .find(|(other, _)| (&other.known, &other.unknowns) == (&value.known, &value.unknowns))
        {
            Some((_, offsets)) => offsets.push(offset),
            None => words.push((value, vec![offset])),
        }
    }
    let mut pivots = Vec::new();
    let word = |(index, (value, offsets)): (usize, (&Value, _))| RustWord {
        offsets,
        formula: equation(index, value)
            .and_then(|equation| eliminate(index, equation, &mut pivots)),
    };
    words.into_iter().enumerate().map(word).collect()
}

/// A sum of words that is zero, and has Rust values in it until they are eliminated.
fn equation(word: usize, value: &Value) -> Option<Equation> {
    let mut equation = Equation(vec![(Term::Word(word), -1), (Term::One, value.known.to()?)]);
    for &(unknown, factor) in &value.unknowns {
        let Unknown::Rust(id) = unknown else { return None };
        equation.add(Term::Rust(id.first_alike), factor)?;
    }
    Some(equation)
}

#[derive(Clone, Copy, PartialEq)]
enum Term {
    Rust(usize),
    Word(usize),
    One,
}

/// Its factors stay within 64 bits, so that no formula overflows.
struct Equation(Vec<(Term, i64)>);

impl Equation {
    fn factor(&self, key: Term) -> i64 {
        self.0.iter().find(|term| term.0 == key).map_or(0, |term| term.1)
    }

    fn add(&mut self, key: Term, factor: i64) -> Option<()> {
        let sum = self.factor(key).checked_add(factor)?;
        self.0.retain(|term| term.0 != key);
        self.0.extend((sum != 0).then_some((key, sum)));
        Some(())
    }
}

/// Gaussian elimination of the Rust values. After an overflow the word stays free, which is sound.
fn eliminate(
    word: usize,
    mut equation: Equation,
    pivots: &mut Vec<(Term, Equation)>,
) -> Option<Formula> {
    for (key, pivot) in pivots.iter() {
        let own = equation.factor(*key);
        let other = pivot.factor(*key);
        if own != 0 {
            equation
                .0
                .iter_mut()
                .try_for_each(|term| term.1.checked_mul(other).map(|scaled| term.1 = scaled))?;
            pivot.0.iter().try_for_each(|&(key, factor)| {
                equation.add(key, factor.checked_mul(own)?.checked_neg()?)
            })?;
        }
    }
    if let Some(&(key, _)) = equation.0.iter().find(|term| matches!(term.0, Term::Rust(_))) {
        pivots.push((key, equation));
        return None;
    }
    let own = i128::from(equation.factor(Term::Word(word)));
    let moved = |factor: i64| -own.signum() * i128::from(factor);
    let terms = equation.0.iter().filter_map(|&(key, factor)| match key {
        Term::Word(earlier) if earlier != word => Some((earlier, moved(factor))),
        _ => None,
    });
    Some(Formula {
        divisor: own.abs(),
        constant: moved(equation.factor(Term::One)),
        terms: terms.collect(),
    })
}
