//! Joins the algebra to the circuit.
//!
//! The bit of each comparison is given a meaning, such as "this term is negative". A second SAT
//! solver sees only the logic above those bits. Each solution that it finds is a case for the
//! algebra, and each conflict in that is a clause for the solver, until no case is left.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use super::algebra::{Algebra, Case, Polynomial, Relation};
use super::circuit::{Bit, Circuit, Gate, Kind, Samples};
use super::sat::Sat;
use super::sweep::Input;
use crate::stages::prove::costs::{effort, symbolic as cost};

/// The most pairs of terms that one equality is pushed into.
const MOST_PAIRS: usize = 2_000;

/// Wherever `premise` is true, `bit` is true exactly if the relation holds of the term.
#[derive(PartialEq)]
struct Meaning {
    premise: Bit,
    bit: Bit,
    term: Polynomial,
    relation: Relation,
}

pub(super) struct WholeWords {
    pub(super) algebra: Algebra,
    /// By gate.
    meanings: BTreeMap<usize, Vec<Meaning>>,
    logic: Sat,
    charged: u64,
    /// Bits that are always true, and whose meanings are part of every question.
    pub(super) facts: Vec<Bit>,
    /// Each input with its term, in the order of the terms.
    pub(super) inputs: Vec<(Polynomial, Input)>,
    /// Values for some of those, with which the last case that had no conflict may come about.
    guess: Vec<(Polynomial, i128)>,
}

impl WholeWords {
    pub(super) fn new() -> Self {
        Self {
            algebra: Algebra::default(),
            meanings: BTreeMap::new(),
            logic: Sat::new(),
            charged: 0,
            facts: Vec::new(),
            inputs: Vec::new(),
            guess: Vec::new(),
        }
    }

    pub(super) fn spent(&self) -> u64 {
        self.charged + self.logic.spent()
    }

    /// Notes that `bit` says whether a relation holds of a term, wherever `premise` is true. Returns
    /// a bit that says the same there, and is a constant if the term alone settles it.
    pub(super) fn explain(
        &mut self,
        premise: Bit,
        bit: Bit,
        term: Polynomial,
        relation: Relation,
    ) -> Bit {
        self.charged += cost::MEANING;
        match (relation, self.algebra.bounds(&term)) {
            _ if bit.gate() == Bit::FALSE.gate() => return bit,
            (Relation::Negative, Some((_, ..0))) | (Relation::Zero, Some((0, 0))) => {
                return Bit::TRUE;
            }
            (Relation::Negative, Some((0.., _))) | (Relation::Zero, Some((1.., _) | (_, ..0))) => {
                return Bit::FALSE;
            }
            _ => {}
        }
        // The gates of a counter or an index are simple, and say more than the algebra could.
        if !self.algebra.is_choice_of_constants(&term) {
            let known = self.meanings.entry(bit.gate()).or_default();
            let meaning = Meaning { premise, bit, term, relation };
            if !known.iter().rev().take(8).any(|known| *known == meaning) {
                known.push(meaning);
            }
        }
        bit
    }

    /// Notes that a term is not negative, wherever `premise` is true.
    pub(super) fn add_fact(&mut self, circuit: &mut Circuit, premise: Bit, term: Polynomial) {
        let bit = circuit.free(Samples::MAX);
        if self.explain(premise, !bit, term, Relation::Negative) == !bit {
            self.facts.push(bit);
        }
    }

    /// A bit that is true where the choices in two terms lead to the very same term, so that they
    /// are equal. That spares comparing the bits of a value that has only been moved about.
    pub(super) fn are_same(
        &mut self,
        circuit: &mut Circuit,
        a: &Polynomial,
        b: &Polynomial,
    ) -> Bit {
        let mut known = BTreeMap::new();
        let are_same = self.push_into_choices(circuit, a, b, &mut known);
        self.charged += cost::MEANING * known.len() as u64;
        are_same
    }

    fn push_into_choices(
        &self,
        circuit: &mut Circuit,
        a: &Polynomial,
        b: &Polynomial,
        known: &mut BTreeMap<[Polynomial; 2], Bit>,
    ) -> Bit {
        let pair = [a.clone(), b.clone()];
        if a == b {
            return Bit::TRUE;
        } else if let Some(&bit) = known.get(&pair) {
            return bit;
        }
        let (test, sides) = match (self.algebra.as_choice(a), self.algebra.as_choice(b)) {
            _ if known.len() >= MOST_PAIRS => return Bit::FALSE,
            (Some((test, yes, no)), _) => (test, [[yes, b.clone()], [no, b.clone()]]),
            (None, Some((test, yes, no))) => (test, [[a.clone(), yes], [a.clone(), no]]),
            (None, None) => return Bit::FALSE,
        };
        let [yes, no] = sides.map(|[a, b]| self.push_into_choices(circuit, &a, &b, known));
        let bit = circuit.choose(test, yes, no);
        known.insert(pair, bit);
        bit
    }

    /// Whether it can show, within so much `work`, that the bits and the `premises` are never all true.
    pub(super) fn rules_out(
        &mut self,
        circuit: &Circuit,
        bits: &[Bit],
        premises: &[Bit],
        work: u64,
    ) -> bool {
        let bits = &[bits, premises, &self.facts].concat();
        let deadline = self.spent().saturating_add(work.min(effort::ALGEBRA_QUESTION));
        let mut missing = bits.to_vec();
        loop {
            for bit in missing.drain(..) {
                let left = deadline.saturating_sub(self.spent());
                let is_cut = |gate| self.meanings.contains_key(&gate);
                if self.logic.encode(circuit, bit, &is_cut, left).is_none() {
                    return false;
                }
            }
            match self.logic.solve(bits, deadline.saturating_sub(self.spent())) {
                Some(true) => {}
                answer => return answer.is_some(),
            }
            let work = deadline.saturating_sub(self.spent()).min(effort::ALGEBRA_CASE);
            match self.find_conflict(circuit, bits, &mut missing, work) {
                Some(conflict) => self.logic.add_clause(conflict.into_iter().map(|bit| !bit)),
                None if missing.is_empty() => return false,
                None => {}
            }
        }
    }

    /// After `rules_out` has failed: bits that are all true where the inputs have the guessed values.
    pub(super) fn take_guess(&mut self) -> Vec<Bit> {
        let mut guessed = Vec::new();
        for (term, value) in core::mem::take(&mut self.guess) {
            if let Ok(at) = self.inputs.binary_search_by(|input| input.0.cmp(&term)) {
                guessed.extend(self.inputs[at].1.having(value));
            }
        }
        guessed
    }

    /// Gives the algebra the comparisons that make the bits true in the solver's solution. Any bit
    /// whose value it needs, and which the solver does not have yet, goes into `missing`.
    fn find_conflict(
        &mut self,
        circuit: &Circuit,
        bits: &[Bit],
        missing: &mut Vec<Bit>,
        work: u64,
    ) -> Option<Vec<Bit>> {
        let Self { algebra, meanings, logic, charged, guess, .. } = self;
        let mut unknown_tests = Vec::new();
        let allowed = work / cost::ALGEBRA_UNIT;
        let mut value = |bit| {
            logic.value(bit).or_else(|| {
                unknown_tests.push(bit);
                None
            })
        };
        let mut case = Case::new(algebra, &mut value, allowed);
        let mut pending = bits.to_vec();
        let mut seen = BTreeSet::new();
        while let Some(bit) = pending.pop().or_else(|| case.chosen.pop()) {
            if !seen.insert(bit.gate()) {
                continue;
            }
            *charged += cost::INSPECTED_GATE;
            let Some(meanings) = meanings.get(&bit.gate()) else {
                pending.extend(deciding_inputs(&circuit.gates[bit.gate()], logic));
                continue;
            };
            for &Meaning { premise, bit, ref term, relation } in meanings {
                *charged += cost::INSPECTED_GATE;
                match (logic.value(premise), logic.value(bit)) {
                    (None, _) => missing.push(premise),
                    (Some(true), Some(holds)) => {
                        _ = case.assume(term, relation, holds, [premise, bit.negated_if(!holds)])
                    }
                    _ => {}
                }
            }
        }
        let conflict =
            if missing.is_empty() && !case.lacks_values { case.conflict() } else { None };
        *charged += cost::ALGEBRA_UNIT * (allowed - case.work);
        *guess = case.guess;
        missing.append(&mut unknown_tests);
        conflict
    }
}

/// Inputs whose values, in the solver's solution, are enough to give a gate its own.
fn deciding_inputs(gate: &Gate, logic: &Sat) -> Vec<Bit> {
    let [a, b, c] = gate.inputs;
    let is_true = |bit| logic.value(bit) == Some(true);
    match gate.kind {
        Kind::Free => [].into(),
        Kind::And if !is_true(a) => [a].into(),
        Kind::And if !is_true(b) => [b].into(),
        Kind::And | Kind::Xor => [a, b].into(),
        Kind::Choice => [a, if is_true(a) { b } else { c }].into(),
        Kind::Majority => [a, b, c].into(),
    }
}
