//! Evaluates `.expect` and `.budget`, and gathers them with the ports into the claims.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::vec;
use alloc::vec::Vec;

use super::evaluate::{Placement, lone_name};
use super::linker::Linker;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::brief;
use crate::ir::claims::{Claims, Expectation};
use crate::ir::condition::{Moment, Node};
use crate::ir::value::Value;
use crate::limits;
use crate::machine::isa::OperandKind;
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::stages::asm::syntax::{
    BodyId, Clause, ClauseKind, Expression, PortKind, Postfix, Selection, Sum,
};

impl Linker<'_> {
    /// A cell that only a clause names is named all the same.
    pub(super) fn reserve_claimed_cells(&mut self) {
        for clause in &self.syntax.clauses {
            let cells = match &clause.kind {
                ClauseKind::Port(port) => match &port.cells {
                    Selection::One(cell) => vec![&cell.sum],
                    _ => continue,
                },
                ClauseKind::NoWrap(excused) => {
                    Vec::from_iter(excused.iter().filter_map(|cells| match cells {
                        Selection::One(cell) => Some(&cell.sum),
                        _ => None,
                    }))
                }
                ClauseKind::Holds(pieces) => {
                    Vec::from_iter(pieces.iter().filter_map(|(piece, _)| match piece {
                        Postfix::Cell(_, cell) => Some(&cell.sum),
                        _ => None,
                    }))
                }
                _ => continue,
            };
            for cell in cells {
                if let Some(address) = self.evaluate(clause.scope, cell, OperandKind::Cell) {
                    self.name_cells(&address, 1);
                    self.check_bounds(clause.scope, cell, &address, 1);
                }
            }
        }
    }

    pub(super) fn claims(&mut self) -> Claims {
        let mut claims = Claims::default();
        let mut inputs = BTreeMap::new();
        // The inputs come first, since their ranges bound the claims.
        let (ports, others): (Vec<_>, Vec<_>) = self
            .syntax
            .clauses
            .iter()
            .partition(|clause| matches!(clause.kind, ClauseKind::Port(_)));
        let has_contract = ports.iter().any(
            |clause| matches!(&clause.kind, ClauseKind::Port(port) if port.kind != PortKind::Input),
        );
        for clause in ports.into_iter().chain(others) {
            if let (ClauseKind::Port(port), true) = (&clause.kind, has_contract) {
                self.declare_field(port);
            }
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
        inputs: &mut BTreeMap<Integer, usize>,
    ) -> Option<()> {
        let expectation = match &clause.kind {
            ClauseKind::Port(port) => return self.port(port, clause.span, claims, inputs),
            ClauseKind::Budget(sum) => {
                claims.budget = claims.budget.max(Some(self.count(sum)?));
                return Some(());
            }
            ClauseKind::Halts => Expectation::Halts,
            ClauseKind::NoWrap(selections) => {
                let excused = selections.iter().map(|cells| {
                    let (low, count) = self.select(cells)?;
                    Some(Interval { high: low.add_multiple(1, &(count - 1).into())?, low })
                });
                Expectation::NoWrap(excused.collect::<Option<_>>()?)
            }
            ClauseKind::StepsAtMost(sum) => Expectation::StepsAtMost(self.count(sum)?),
            ClauseKind::Output(text) => Expectation::Output(text.clone()),
            ClauseKind::Holds(pieces) => {
                let start = |address: &Integer| {
                    inputs.get(address).map(|&input| claims.inputs[input].range.clone())
                };
                Expectation::Holds(self.condition(pieces, start)?)
            }
        };
        claims.expectations.push((expectation, clause.span));
        Some(())
    }

    /// `start` gives the range of an input.
    fn condition(
        &mut self,
        pieces: &[(Postfix, Span)],
        start: impl Fn(&Integer) -> Option<Interval>,
    ) -> Option<Vec<Node>> {
        let mut node = |piece: &Postfix| match piece {
            Postfix::Value(sum) => self.known(sum, OperandKind::Literal).map(Node::Number),
            Postfix::Cell(moment, cell) => Some(Node::Cell(*moment, self.address(&cell.sum)?)),
            Postfix::Apply(operator) => Some(Node::Apply(*operator)),
        };
        let nodes: Vec<_> = pieces.iter().map(|(piece, _)| node(piece)).collect();
        let nodes: Vec<_> = nodes.into_iter().collect::<Option<_>>()?;

        let word = Interval::of_word(self.linked.word_size);
        let mut stack = Vec::new();
        for (node, &(_, span)) in nodes.iter().zip(pieces) {
            let Some(word) = &word else { break };
            let bounds = match node {
                Node::Number(number) => Some(Interval::exactly(number.clone())),
                Node::Cell(Moment::Start, address) => {
                    start(address).or(Some(Interval::exactly(Integer::ZERO)))
                }
                Node::Cell(Moment::End, _) => Some(word.clone()),
                Node::Apply(operator) => {
                    let right = stack.pop()?;
                    Interval::apply(&stack.pop()?, *operator, &right)
                }
            };
            stack.push(bounds.filter(|bounds| bounds.bits() <= limits::CLAIM_BITS).or_else(
                || {
                    let error = Diagnostic::error(
                        span,
                        format!("this could pass {} bits", limits::CLAIM_BITS),
                    );
                    self.report.fail(error.with_help(
                        "limit an operand, as in `1 << min([n], 31)`, or use `old[n]` of a narrow `.input`",
                    ))
                },
            )?);
        }
        Some(folded(nodes))
    }

    pub(super) fn known(&mut self, sum: &Sum, kind: OperandKind) -> Option<Integer> {
        let value = self.evaluate(BodyId::MAIN, sum, kind)?;
        let value = self.settle(&value, sum.span())?;
        self.exact(value, sum.span(), "every value that a proof is about")
    }

    pub(super) fn address(&mut self, sum: &Sum) -> Option<Integer> {
        let value = Value::of(self.known(sum, OperandKind::Cell)?);
        let address = self.fitting(value, sum.span(), lone_name(sum))?.known;
        self.has_room(&address, 1, sum.span()).map(|()| address)
    }

    /// The value of an expression that must fit a word.
    pub(super) fn word(&mut self, expression: &Expression) -> Option<Integer> {
        let (span, value) =
            (expression.last()?.1, self.expression(BodyId::MAIN, expression, Placement::Done)?);
        let value = Value::of(self.exact(value, span, "every value that a proof is about")?);
        let name =
            if let [(Postfix::Value(sum), _)] = &expression[..] { lone_name(sum) } else { None };
        Some(self.fitting(value, span, name)?.known)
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

/// Works out what is made of numbers alone.
fn folded(nodes: Vec<Node>) -> Vec<Node> {
    let mut folded = Vec::with_capacity(nodes.len());
    for node in nodes {
        if let ([.., Node::Number(left), Node::Number(right)], Node::Apply(operator)) =
            (&folded[..], &node)
            && let Ok(result) = left.apply(*operator, right)
        {
            folded.splice(folded.len() - 2.., [Node::Number(result)]);
        } else {
            folded.push(node);
        }
    }
    folded
}
