//! The words that only rustc knows, and what they have to do with one another.
//!
//! Each is a sum of Rust values and a number. Words are free, to be tried with every value, until
//! one is a linear combination of those before it: then it follows from them.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use crate::machine::Word;
use crate::program::linked::Linked;
use crate::program::value::{Unknown, Value};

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
        let sum = self
            .terms
            .iter()
            .fold(self.constant, |sum, &(earlier, factor)| sum + factor * word(earlier));
        W::from_wide(sum / self.divisor).filter(|_| sum % self.divisor == 0)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    Rust(usize),
    Word(usize),
    One,
}

/// A sum that is zero. Factors stay within 64 bits, so that no formula overflows.
type Equation = BTreeMap<Symbol, i64>;

pub(super) fn rust_words(linked: &Linked) -> Vec<RustWord> {
    let mut offsets = BTreeMap::<_, Vec<usize>>::new();
    for (&offset, value) in &linked.rust_words {
        offsets.entry((&value.known, &value.unknowns)).or_default().push(offset);
    }
    let mut groups: Vec<_> = offsets.into_values().collect();
    groups.sort_unstable();
    let mut pivots = BTreeMap::new();
    let word = |(index, offsets): (usize, Vec<usize>)| {
        let equation = equation(index, &linked.rust_words[&offsets[0]]);
        RustWord {
            offsets,
            formula: equation.and_then(|equation| eliminate(index, equation, &mut pivots)),
        }
    };
    groups.into_iter().enumerate().map(word).collect()
}

fn equation(word: usize, value: &Value) -> Option<Equation> {
    let mut equation = Equation::from([(Symbol::Word(word), -1), (Symbol::One, value.known.to()?)]);
    for &(unknown, factor) in &value.unknowns {
        let Unknown::Rust(id) = unknown else { return None };
        let sum = equation.entry(Symbol::Rust(id.first_alike)).or_default();
        *sum = sum.checked_add(factor)?;
    }
    Some(equation)
}

/// Gaussian elimination of the Rust values. After an overflow the word stays free, which is sound.
fn eliminate(
    word: usize,
    mut equation: Equation,
    pivots: &mut BTreeMap<Symbol, Equation>,
) -> Option<Formula> {
    equation.retain(|_, factor| *factor != 0);
    while let (&symbol @ Symbol::Rust(_), &factor) = equation.first_key_value()? {
        let Some(pivot) = pivots.get(&symbol) else {
            pivots.insert(symbol, equation);
            return None;
        };
        for own in equation.values_mut() {
            *own = own.checked_mul(pivot[&symbol])?;
        }
        for (&symbol, other) in pivot {
            let own = equation.entry(symbol).or_default();
            *own = own.checked_sub(other.checked_mul(factor)?)?;
        }
        equation.retain(|_, factor| *factor != 0);
    }
    let own = i128::from(equation.remove(&Symbol::Word(word))?);
    let mut formula = Formula { divisor: own.abs(), constant: 0, terms: Vec::new() };
    for (symbol, factor) in equation {
        let factor = -own.signum() * i128::from(factor);
        match symbol {
            Symbol::Word(earlier) => formula.terms.push((earlier, factor)),
            _ => formula.constant = factor,
        }
    }
    Some(formula)
}
