//! Both provers give the verdict of brute force on generated contracts.

use std::cell::Cell;
use std::fmt::{self, Display};

use proptest::prelude::*;
use tiny_core::__private::asm::Methods;
use tiny_vm::asm::Assembler;

use crate::support::for_all;

/// What a clause can look at. `n` is an input, which the script overwrites.
const NAMES: [&str; 6] = ["n", "s", "t", "old(s)", "old(t)", "out"];
const TABLE: [i64; 3] = [2, 0, 3];

type Values = [i64; 6];

#[derive(Clone, Debug)]
enum Number {
    Constant(i64),
    Name(usize),
    Table(Box<Number>),
    Binary(Box<Number>, char, Box<Number>),
}

/// `left sign right`, or that something else is so too.
#[derive(Clone, Debug)]
struct Clause(Number, &'static str, Number, Option<Box<Clause>>);

impl Number {
    fn value(&self, values: Values) -> Option<i64> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::Name(place) => Some(values[*place]),
            Self::Table(index) => TABLE.get(usize::try_from(index.value(values)?).ok()?).copied(),
            Self::Binary(left, sign, right) => {
                let left = left.value(values)?;
                let right = right.value(values)?;
                match sign {
                    '+' => Some(left + right),
                    '-' => Some(left - right),
                    '*' => Some(left * right),
                    _ => left.checked_div(right),
                }
            }
        }
    }
}

impl Clause {
    fn holds(&self, values: Values) -> bool {
        let Some((left, right)) = self.0.value(values).zip(self.2.value(values)) else {
            return false;
        };
        let is_true = match self.1 {
            "<=" => left <= right,
            ">=" => left >= right,
            _ => left != right,
        };
        is_true || self.3.as_ref().is_some_and(|other| other.holds(values))
    }
}

impl Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => write!(out, "{value}"),
            Self::Name(place) => write!(out, "{}", NAMES[*place]),
            Self::Table(index) => write!(out, "table[{index}]"),
            Self::Binary(left, sign, right) => write!(out, "({left} {sign} {right})"),
        }
    }
}

impl Display for Clause {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {} {}", self.0, self.1, self.2)?;
        self.3.iter().try_for_each(|other| write!(out, " || {other}"))
    }
}

fn clause(names: std::ops::Range<usize>) -> impl Strategy<Value = Clause> {
    let name = names.prop_map(Number::Name);
    let leaf = prop_oneof![(-1..6i64).prop_map(Number::Constant), name.clone()];
    let sign = prop::sample::select(&['+', '-', '*', '/']);
    let binary = (name.clone(), sign, leaf.clone())
        .prop_map(|(left, sign, right)| Number::Binary(left.into(), sign, right.into()));
    let element = name.prop_map(|index| Number::Table(index.into()));
    let number = prop_oneof![3 => leaf, 3 => binary, 1 => element];
    let comparison = (number.clone(), prop::sample::select(&["<=", ">=", "!="]), number);
    (comparison.clone(), prop::option::weighted(0.8, comparison)).prop_map(
        |((a, sign, b), other)| {
            Clause(a, sign, b, other.map(|(a, sign, b)| Clause(a, sign, b, None).into()))
        },
    )
}

type Step = fn(i64, i64, i64) -> (i64, i64);

/// Each body, and the `s` and `t` that it leaves, given `n`, `s` and `t`. An `s` over 4 is out of range.
const BODIES: [(&str, Step); 4] = [
    ("", |_, s, t| (s, t)),
    (".set s = max(s, n)", |n, s, t| (s.max(n), t)),
    (".let was = s .set s = t .set t = was", |_, s, t| (t, s)),
    (".set s = t + n / 3", |n, _, t| (t + n / 3, t)),
];

#[test]
fn both_provers_agree_with_brute_force() {
    let proofs = Cell::new(0);
    let contracts = (clause(0..1), clause(1..3), clause(0..6), 0..BODIES.len(), 0..5i64);
    for_all(600, contracts, |(requires, invariant, ensures, body, first)| {
        let (code, step) = BODIES[body];
        let word = if first % 2 == 0 { "i16" } else { "i64" };
        let source = format!(
            ".word {word} .allow unused .table table = 2, 0, 3 .input n 0..=4 .state s 0..=4 = {first} .state t 0..=4
             .output out .requires {requires} .invariant {invariant} .ensures {ensures}
             {code} .set out = s - n .set n = 4 HALT"
        );
        let inputs: Vec<_> = (0..5).filter(|&n| requires.holds([n; 6])).collect();
        let is_kept = |s, t| s <= 4 && invariant.holds([0, s, t, 0, 0, 0]);
        let is_call_right = |n, old_s, old_t| {
            let (s, t) = step(n, old_s, old_t);
            is_kept(s, t) && ensures.holds([n, s, t, old_s, old_t, s - n])
        };
        let mut states = (0..25).map(|both| (both / 5, both % 5)).filter(|&(s, t)| is_kept(s, t));
        let is_right = !inputs.is_empty()
            && is_kept(first, 0)
            && states.all(|(s, t)| inputs.iter().all(|&n| is_call_right(n, s, t)));
        for methods in [Methods::Enumeration, Methods::Symbolic] {
            match Assembler::new().proving_by(methods).assemble("test", &source) {
                Ok(program) => {
                    assert!(is_right, "{methods:?} gave a false proof of {source}");
                    let image = program.image().unwrap();
                    assert_eq!(
                        Assembler::new().read_image("test", &image).unwrap().image(),
                        Some(image)
                    );
                }
                Err(errors) => {
                    assert!(!is_right && errors.to_string().contains("error: refuted"), "{errors}")
                }
            }
        }
        proofs.set(proofs.get() + usize::from(is_right));
    });
    assert!((60..540).contains(&proofs.get()), "{} proofs", proofs.get());
}
