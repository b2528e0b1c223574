//! Turns the expression of a claim into a condition, with addresses and numbers in place of names.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::rc::Rc;
use alloc::vec::Vec;

use super::known;
use super::ports::Ports;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;
use crate::ir::condition::{
    Array, Element, Elements, Moment, Node, take_constant_result, wrapping_steps,
};
use crate::limits;
use crate::machine::isa::OperandKind;
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::numbers::operator::Operator;
use crate::stages::asm::resolve::evaluator::Evaluator;
use crate::stages::asm::resolve::mistakes;
use crate::stages::asm::resolve::names::{DefinitionId, Meaning};
use crate::stages::asm::syntax::{Expression, ExpressionKind, Name, Range, Selection};

pub(super) fn condition(
    claim: &Expression,
    ports: &Ports,
    values: &mut Evaluator<'_>,
) -> Option<Vec<Node>> {
    let mut builder = Builder {
        values,
        ports,
        nodes: Vec::new(),
        variables: Vec::new(),
        arrays: BTreeMap::new(),
    };
    builder.push(claim, Moment::End)?;
    Some(builder.nodes)
}

struct Builder<'b, 'a> {
    values: &'b mut Evaluator<'a>,
    ports: &'b Ports,
    nodes: Vec<Node>,
    /// The present value of the variable of each `sum`, `all` or `any`, outermost first.
    variables: Vec<Integer>,
    arrays: BTreeMap<(DefinitionId, Moment), Rc<Array>>,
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
        // The limit on tokens sees to the parts that are not repeated.
        if !self.variables.is_empty() {
            self.values.count_claim_parts(1, span)?;
        }
        match &expression.kind {
            // The check of types has rewritten it.
            ExpressionKind::Implies(..) => None,
            ExpressionKind::Variable(depth) => {
                self.push_number(self.variables[*depth].clone(), span)
            }
            ExpressionKind::Element(name, index) => {
                let array = self.array(name, moment)?;
                self.push(index, moment)?;
                self.push_element(array, name, index.span)
            }
            ExpressionKind::Total(name) => {
                let array = self.array(name, moment)?;
                let mut total = None;
                for index in 0..array.length() {
                    self.values.count_claim_parts(1, span)?;
                    self.push_number(index.into(), span)?;
                    let element = self.push_element(array.clone(), name, span)?;
                    total = Some(match total {
                        Some(before) => self.apply(before, Operator::Add, element, span)?,
                        None => element,
                    });
                }
                total
            }
            ExpressionKind::Fold(operator, range, body) => {
                self.push_fold(*operator, range, body, moment, span)
            }
            ExpressionKind::Wrap(inner) => {
                let inner = self.push(inner, moment)?;
                self.wrap(inner, span)
            }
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

    fn array(&mut self, name: &Name, moment: Moment) -> Option<Rc<Array>> {
        let id = self.values.array(name)?;
        if let Some(known) = self.arrays.get(&(id, moment)) {
            return Some(known.clone());
        }
        let elements = if let Meaning::Table(entries) = self.values.names[id].meaning {
            self.values.count_claim_parts(entries.len(), name.span)?;
            let numbers =
                entries.iter().map(|entry| known::number(entry, OperandKind::Literal, self.values));
            Elements::Numbers(numbers.collect::<Option<_>>()?)
        } else {
            let (address, length) =
                known::selection(&Selection::Buffer(name.clone(), name.span), self.values)?;
            Elements::Cells { moment, address, length }
        };
        let array = Rc::new(Array { name: name.text.clone(), elements });
        self.arrays.insert((id, moment), array.clone());
        Some(array)
    }

    /// The element at the index that has just been pushed.
    fn push_element(&mut self, array: Rc<Array>, name: &Name, index_span: Span) -> Option<Part> {
        if let Some(Node::Number(index)) = self.nodes.last() {
            match array.at(index) {
                Some(element) => {
                    self.nodes.pop();
                    return match element {
                        Element::Number(number) => self.push_number(number.clone(), index_span),
                        Element::Cell(moment, address) => Some(self.push_cell(address, moment)),
                    };
                }
                // A variable may well pass the end, behind a condition that guards the element.
                None if self.variables.is_empty() => {
                    let error =
                        mistakes::index_out_of_range(name, index, array.length(), index_span);
                    return self.values.report.fail(error);
                }
                None => {}
            }
        }
        let bounds = match &array.elements {
            Elements::Numbers(numbers) => Some(Interval {
                low: numbers.iter().min()?.clone(),
                high: numbers.iter().max()?.clone(),
            }),
            Elements::Cells { .. } => Interval::of_word(self.values.word.size),
        };
        self.nodes.push(Node::Element(array));
        Some(Part { bounds, kind: PartKind::Other })
    }

    fn push_fold(
        &mut self,
        operator: Operator,
        range: &Range,
        body: &Expression,
        moment: Moment,
        span: Span,
    ) -> Option<Part> {
        let mut value = self.constant(&range.from)?;
        let end =
            self.constant(&range.to)?.add_multiple(range.is_inclusive.into(), &Integer::ONE)?;
        if self.variables.is_empty()
            && let Some(warning) = mistakes::backward_range(&value, &end, range)
        {
            self.values.report.add(warning);
        }
        if value >= end {
            self.pass_over(body)?;
        }
        let mut joined = None;
        while value < end {
            self.variables.push(value.clone());
            let part = self.push(body, moment);
            self.variables.pop();
            joined = Some(match joined {
                Some(before) => self.apply(before, operator, part?, span)?,
                None => part?,
            });
            value = value.add_multiple(1, &Integer::ONE)?;
        }
        // Over an empty range, `all` is true, `any` is false, and `sum` is 0.
        joined.or_else(|| self.push_number(u64::from(operator == Operator::Both).into(), span))
    }

    /// Checks the names in the body of an empty range.
    fn pass_over(&mut self, body: &Expression) -> Option<()> {
        let mut parts = 0;
        body.walk(&mut |_| parts += 1);
        self.values.count_claim_parts(parts, body.span)?;
        self.values.look_up_names(body);
        // A range around this one would report the same name again for each of its values.
        if self.values.report.has_errors() { None } else { Some(()) }
    }

    /// An end of a range, which may use the variables of the ranges around it.
    fn constant(&mut self, end: &Expression) -> Option<Integer> {
        self.push(end, Moment::End)?;
        if let Some(Node::Number(number)) = self.nodes.pop() {
            return Some(number);
        }
        self.values.report.fail(mistakes::varying_range(end.span))
    }

    /// Wraps the part that has just been pushed.
    fn wrap(&mut self, mut part: Part, span: Span) -> Option<Part> {
        for (operator, number) in wrapping_steps(self.values.word.size) {
            part.kind = PartKind::Other;
            let number = self.push_number(number, span)?;
            part = self.apply(part, operator, number, span)?;
        }
        Some(part)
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
        if let Some(result) = take_constant_result(&mut self.nodes, operator) {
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
        let is_suspect_comparison =
            mistakes::is_suspect_comparison(part.bounds.as_ref(), operator, other.bounds.as_ref());
        let span = match part.kind {
            PartKind::ComplementOfFlag(span) if operator != Operator::And => span,
            PartKind::Complement(span) if is_suspect_comparison => span,
            _ => return,
        };
        self.values.report.add(mistakes::bitwise_not(span));
    }
}
