//! Turns the expression of a claim into a condition, with addresses and numbers in place of names.

use alloc::format;
use alloc::vec::Vec;

use super::fields::Ports;
use super::known;
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::source::Span;
use crate::ir::condition::{Moment, Node};
use crate::limits;
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::numbers::operator::Operator;
use crate::stages::asm::resolve::evaluator::Evaluator;
use crate::stages::asm::syntax::{Expression, ExpressionKind};

pub(super) fn condition(
    claim: &Expression,
    ports: &Ports,
    values: &mut Evaluator<'_>,
) -> Option<Vec<Node>> {
    let mut builder = Builder { values, ports, nodes: Vec::new() };
    builder.push(claim, Moment::End)?;
    Some(builder.nodes)
}

struct Builder<'b, 'a> {
    values: &'b mut Evaluator<'a>,
    ports: &'b Ports,
    nodes: Vec<Node>,
}

/// What is known of a part whose nodes have been pushed.
struct Part {
    /// `None` if the words are unbounded, and it depends on a cell.
    bounds: Option<Interval>,
    kind: PartKind,
}

#[derive(Clone, Copy, PartialEq)]
enum PartKind {
    /// A cell whose declared range is `0..=1`.
    Flag,
    /// The `!` at this place, of such a cell.
    ComplementOfFlag(Span),
    /// The `!` at this place, of any other number.
    Complement(Span),
    Other,
}

impl Builder<'_, '_> {
    fn push(&mut self, expression: &Expression, moment: Moment) -> Option<Part> {
        let span = expression.span;
        match &expression.kind {
            ExpressionKind::Term(_) => {
                let number = known::constant(expression, self.values)?;
                self.push_number(number, span)
            }
            ExpressionKind::Cell(cell) => {
                let address = known::address(&cell.sum, self.values)?;
                Some(self.push_cell(address, moment))
            }
            ExpressionKind::Old(inner) => self.push(inner, Moment::Start),
            ExpressionKind::Not(inner, _) => {
                let inner = self.push(inner, moment)?;
                let kind = match inner.kind {
                    PartKind::Flag => PartKind::ComplementOfFlag(span),
                    _ => PartKind::Complement(span),
                };
                let ones = self.push_number((-1i64).into(), span)?;
                // The bounds of `-1 - x` are tighter than those of `x ^ -1`, which is the same number.
                let bounds = ones.bounds.as_ref().zip(inner.bounds.as_ref());
                let bounds = bounds.and_then(|(ones, inner)| ones.apply(Operator::Subtract, inner));
                self.apply(Part { kind: PartKind::Other, ..inner }, Operator::Xor, ones, span)?;
                Some(Part { bounds, kind })
            }
            ExpressionKind::Chain(first, links) => {
                let mut left = self.push(first, moment);
                for link in links {
                    // Every operand is looked at, so that each mistake is reported.
                    let right = self.push(&link.operand, moment);
                    left = match (left, right) {
                        (Some(left), Some(right)) => {
                            self.apply(left, link.operator, right, link.span)
                        }
                        _ => None,
                    };
                }
                left
            }
        }
    }

    fn push_number(&mut self, number: Integer, span: Span) -> Option<Part> {
        self.values.charge(number.heap_bytes(), span)?;
        let bounds = self.limited(Some(Interval::exactly(number.clone())), span)?;
        self.nodes.push(Node::Number(number));
        Some(Part { bounds, kind: PartKind::Other })
    }

    fn push_cell(&mut self, address: Integer, moment: Moment) -> Part {
        let word = Interval::of_word(self.values.word.size);
        let bounds = match moment {
            Moment::Start if word.is_some() => {
                let range = self.ports.range_at_start(&address).cloned();
                Some(range.unwrap_or(Interval::exactly(Integer::ZERO)))
            }
            _ => word,
        };
        let kind = if self.ports.is_flag(&address) { PartKind::Flag } else { PartKind::Other };
        self.nodes.push(Node::Cell(moment, address));
        Part { bounds, kind }
    }

    fn apply(&mut self, left: Part, operator: Operator, right: Part, span: Span) -> Option<Part> {
        self.warn_of_complement(&left, operator, &right);
        self.warn_of_complement(&right, operator, &left);
        if let [.., Node::Number(a), Node::Number(b)] = &self.nodes[..]
            && let Ok(result) = a.apply(operator, b)
        {
            self.nodes.truncate(self.nodes.len() - 2);
            return self.push_number(result, span);
        }
        self.nodes.push(Node::Apply(operator));
        let bounds = match (left.bounds, right.bounds) {
            (Some(left), Some(right)) => self.limited(left.apply(operator, &right), span)?,
            _ => None,
        };
        Some(Part { bounds, kind: PartKind::Other })
    }

    /// With fixed words, the prover needs a circuit for every part, so each must have a bounded size.
    /// `None` for the `bounds` means that they are too large to work out.
    fn limited(&mut self, bounds: Option<Interval>, span: Span) -> Option<Option<Interval>> {
        let is_small = bounds.as_ref().is_some_and(|bounds| bounds.bits() <= limits::CLAIM_BITS);
        if is_small {
            return Some(bounds);
        } else if self.values.word.size.bytes().is_none() {
            return Some(None);
        }
        let error = Diagnostic::error(span, format!("this could pass {} bits", limits::CLAIM_BITS));
        self.values.report.fail(error.with_help(
            "limit an operand, as in `1 << min([n], 31)`, or use `old[n]` of a narrow `.input`",
        ))
    }

    /// Warns where `!` flips the bits of a number, and looks as if it were meant to say "not".
    fn warn_of_complement(&mut self, part: &Part, operator: Operator, other: &Part) {
        let is_negative = part.bounds.as_ref().is_some_and(|own| own.high.is_negative());
        let is_other_natural = other.bounds.as_ref().is_some_and(|other| !other.low.is_negative());
        let is_other_a_truth = other.bounds.as_ref().is_some_and(Interval::is_within_flag);
        let is_suspect_comparison = match operator {
            Operator::Equal | Operator::Unequal if is_other_a_truth => true,
            _ => operator.compares() && is_negative && is_other_natural,
        };
        let span = match part.kind {
            PartKind::ComplementOfFlag(span) if operator != Operator::And => span,
            PartKind::Complement(span) if is_suspect_comparison => span,
            _ => return,
        };
        let message = "this `!` flips every bit of a number, so it makes -1 of 0, and -2 of 1";
        let help =
            "to test for zero, write `[n] == 0`; to keep some bits, add a mask: `![n] & 255`";
        self.values
            .report
            .add(Diagnostic::warning(Lint::BitwiseNot, span, message).with_help(help));
    }
}
