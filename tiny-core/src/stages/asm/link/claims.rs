//! Evaluates `.input`, `.expect` and `.budget`.

use alloc::collections::BTreeMap;
use alloc::format;

use super::evaluate::lone_name;
use super::linker::Linker;
use crate::machine::isa::OperandKind;
use crate::program::claims::{Claims, Comparand, Expectation, InputCell};
use crate::program::diagnostic::Diagnostic;
use crate::program::integer::Integer;
use crate::program::source::Span;
use crate::program::value::Value;
use crate::program::wording::brief;
use crate::stages::asm::syntax::{BodyId, Clause, ClauseKind, Operand, Sum};

impl Linker<'_> {
    /// A cell that only a clause names is named all the same.
    pub(super) fn reserve_claimed_cells(&mut self) {
        for clause in &self.syntax.clauses {
            let operands = match &clause.kind {
                ClauseKind::Input(cell, _) => [Some(cell), None],
                ClauseKind::Compare(cell, _, other) => [Some(cell), Some(other)],
                _ => continue,
            };
            for cell in
                operands.into_iter().flatten().filter(|operand| operand.kind == OperandKind::Cell)
            {
                if let Some(address) = self.evaluate(clause.scope, &cell.sum, cell.kind) {
                    self.name_cells(&address, 1);
                    self.check_bounds(clause.scope, &cell.sum, &address, 1);
                }
            }
        }
    }

    pub(super) fn claims(&mut self) -> Claims {
        let mut claims = Claims::default();
        let mut inputs = BTreeMap::new();
        for clause in &self.syntax.clauses {
            if clause.scope == BodyId::MAIN {
                if self.claim(clause, &mut claims, &mut inputs).is_none() {
                    self.report.ensure_error("a claim could not be read");
                }
            } else {
                let error = Diagnostic::error(
                    clause.span,
                    "a proof is about the whole program, not one subroutine",
                );
                self.report.add(error.with_help("move this outside the `.sub`"));
            }
        }
        claims
    }

    fn claim(
        &mut self,
        clause: &Clause,
        claims: &mut Claims,
        inputs: &mut BTreeMap<Integer, Span>,
    ) -> Option<()> {
        let expectation = match &clause.kind {
            ClauseKind::Input(cell, range) => {
                let input = self.input(cell, range.as_ref())?;
                if let Some(first) = inputs.insert(input.address.clone(), cell.span) {
                    let error = Diagnostic::error(cell.span, "this cell is an input already");
                    return self.report.fail(
                        error.with_related(first, "first declared here").with_help("keep one"),
                    );
                }
                claims.inputs.push(input);
                return Some(());
            }
            ClauseKind::Budget(sum) => {
                claims.budget = claims.budget.max(Some(self.count(sum)?));
                return Some(());
            }
            ClauseKind::Halts => Expectation::Halts,
            ClauseKind::StepsAtMost(sum) => Expectation::StepsAtMost(self.count(sum)?),
            ClauseKind::Output(text) => Expectation::Output(text.clone()),
            ClauseKind::Compare(cell, relation, other) => {
                let (cell, word) =
                    (self.word(&cell.sum, cell.kind), self.word(&other.sum, other.kind)?);
                let other = if other.kind == OperandKind::Cell {
                    Comparand::Cell(word)
                } else {
                    Comparand::Literal(word)
                };
                Expectation::Compare { cell: cell?, relation: *relation, other }
            }
        };
        claims.expectations.push((expectation, clause.span));
        Some(())
    }

    fn input(&mut self, cell: &Operand, range: Option<&(Sum, Sum)>) -> Option<InputCell> {
        let address = self.word(&cell.sum, cell.kind);
        let (first, last) = match (range, self.linked.word_size.largest()) {
            (Some((from, to)), _) => {
                let ends =
                    (self.word(from, OperandKind::Literal), self.word(to, OperandKind::Literal));
                let (first, last) = ends.0.zip(ends.1)?;
                if first > last {
                    let error = Diagnostic::error(from.span().to(to.span()), "this range is empty");
                    return self.report.fail(error.with_help("put the lower end first"));
                }
                (first, last)
            }
            (None, Some(largest)) => (Integer::default(), largest.into()),
            (None, None) => {
                let error = Diagnostic::error(cell.span, "an unbounded input needs a range");
                return self.report.fail(error.with_help("write `.input [n] 1..=20`"));
            }
        };
        Some(InputCell {
            address: address?,
            first,
            last,
            span: cell.span,
            is_lone_name: lone_name(&cell.sum).is_some(),
        })
    }

    fn known(&mut self, sum: &Sum, kind: OperandKind) -> Option<Integer> {
        let value = self.evaluate(BodyId::MAIN, sum, kind)?;
        let value = self.settle(&value, sum.span())?;
        self.exact(value, sum.span(), "every value that a proof is about")
    }

    fn word(&mut self, sum: &Sum, kind: OperandKind) -> Option<Integer> {
        let value = Value::of(self.known(sum, kind)?);
        Some(self.fitting(value, sum.span(), lone_name(sum))?.known)
    }

    fn count(&mut self, sum: &Sum) -> Option<u64> {
        let count = self.known(sum, OperandKind::Literal)?;
        count.to().or_else(|| {
            let error =
                Diagnostic::error(sum.span(), format!("{} is no count of steps", brief(&count)));
            self.report.fail(error.with_help(format!("write a number from 0 to {}", u64::MAX)))
        })
    }
}
