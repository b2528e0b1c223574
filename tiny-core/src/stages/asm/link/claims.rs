//! Evaluates `.input`, `.expect` and `.budget`.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::vec;
use alloc::vec::Vec;

use super::evaluate::lone_name;
use super::linker::Linker;
use super::names::Meaning;
use crate::machine::isa::OperandKind;
use crate::program::claims::{Claims, Expectation, InputCell};
use crate::program::condition::{Moment, Node};
use crate::program::diagnostic::Diagnostic;
use crate::program::integer::Integer;
use crate::program::interval::Interval;
use crate::program::limits;
use crate::program::source::Span;
use crate::program::value::Value;
use crate::program::wording::brief;
use crate::stages::asm::syntax::{Atom, BodyId, Clause, ClauseKind, Piece, Selection, Sum, Term};

impl Linker<'_> {
    /// A cell that only a clause names is named all the same.
    pub(super) fn reserve_claimed_cells(&mut self) {
        for clause in &self.syntax.clauses {
            let cells = match &clause.kind {
                ClauseKind::Input(Selection::One(cell), _) => vec![&cell.sum],
                ClauseKind::Holds(pieces) => {
                    Vec::from_iter(pieces.iter().filter_map(|(piece, _)| match piece {
                        Piece::Cell(_, sum) => Some(sum),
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
        let (first, others): (Vec<_>, Vec<_>) = self
            .syntax
            .clauses
            .iter()
            .partition(|clause| matches!(clause.kind, ClauseKind::Input(..)));
        for clause in first.into_iter().chain(others) {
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
            ClauseKind::Input(cells, range) => {
                let (selected, range) =
                    (self.select(cells), self.range(cells.span(), range.as_ref()));
                let ((first, count), range) = selected.zip(range)?;
                if claims.inputs.len() as u64 + count > limits::INPUTS {
                    let message = format!("this passes the limit of {} inputs", limits::INPUTS);
                    return self.report.fail(
                        Diagnostic::error(cells.span(), message)
                            .with_help("prove a shorter buffer"),
                    );
                }
                let is_lone_name =
                    matches!(cells, Selection::One(cell) if lone_name(&cell.sum).is_some());
                for index in 0..count {
                    let address = first.add_multiple(1, &index.into())?;
                    if let Some(&earlier) = inputs.get(&address) {
                        let error =
                            Diagnostic::error(cells.span(), "this cell is an input already");
                        let error =
                            error.with_related(claims.inputs[earlier].span, "first declared here");
                        return self.report.fail(error.with_help("keep one"));
                    }
                    inputs.insert(address.clone(), claims.inputs.len());
                    claims.inputs.push(InputCell {
                        address,
                        range: range.clone(),
                        span: cells.span(),
                        is_lone_name,
                    });
                }
                return Some(());
            }
            ClauseKind::Budget(sum) => {
                claims.budget = claims.budget.max(Some(self.count(sum)?));
                return Some(());
            }
            ClauseKind::Halts => Expectation::Halts,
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

    /// The first address, and the count of cells.
    fn select(&mut self, cells: &Selection) -> Option<(Integer, u64)> {
        let name = match cells {
            Selection::One(cell) => return Some((self.word(&cell.sum, cell.kind)?, 1)),
            Selection::Buffer(name, _) => name,
        };
        let id = self.names.resolve(BodyId::MAIN, &name.text, name.span, self.report)?;
        if !matches!(self.names[id].meaning, Meaning::Cell { .. }) {
            let error = Diagnostic::error(name.span, format!("`{}` is no buffer", name.text));
            return self
                .report
                .fail(error.with_help(format!("declare it with `.cell {}[8]`", name.text)));
        }
        let first = Term { factor: 1, atom: Atom::Name(name.text.clone()), span: name.span };
        let (first, &count) = (
            self.word(&Sum { first, rest: [].into() }, OperandKind::Cell)?,
            self.cells.lengths.get(&id)?,
        );
        self.has_room(&first, count, name.span).map(|()| (first, count))
    }

    /// The values that the cells at `span` may have.
    fn range(&mut self, span: Span, range: Option<&(Sum, Sum)>) -> Option<Interval> {
        match (range, self.linked.word_size.largest()) {
            (Some((from, to)), _) => {
                let ends =
                    (self.word(from, OperandKind::Literal), self.word(to, OperandKind::Literal));
                let (low, high) = ends.0.zip(ends.1)?;
                if low > high {
                    let error = Diagnostic::error(from.span().to(to.span()), "this range is empty");
                    return self.report.fail(error.with_help("put the lower end first"));
                }
                Some(Interval { low, high })
            }
            (None, Some(largest)) => Some(Interval { low: Integer::ZERO, high: largest.into() }),
            (None, None) => {
                let error = Diagnostic::error(span, "an unbounded input needs a range");
                self.report.fail(error.with_help("write `.input [n] 1..=20`"))
            }
        }
    }

    /// `start` gives the range of an input.
    fn condition(
        &mut self,
        pieces: &[(Piece, Span)],
        start: impl Fn(&Integer) -> Option<Interval>,
    ) -> Option<Vec<Node>> {
        let mut node = |piece: &Piece| match piece {
            Piece::Value(sum) => self.known(sum, OperandKind::Literal).map(Node::Number),
            Piece::Cell(moment, sum) => {
                Some(Node::Cell(*moment, self.word(sum, OperandKind::Cell)?))
            }
            Piece::Apply(operator) => Some(Node::Apply(*operator)),
        };
        let nodes: Vec<_> = pieces.iter().map(|(piece, _)| node(piece)).collect();
        let nodes: Vec<_> = nodes.into_iter().collect::<Option<_>>()?;

        let word = self
            .linked
            .word_size
            .largest()
            .map(|largest| Interval { low: Integer::ZERO, high: largest.into() });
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
                        "narrow an operand, as in `1 << ([n] % 32)`, or the range of its `.input`",
                    ))
                },
            )?);
        }
        Some(folded(nodes))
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
