//! A claim about the cells, as an expression.

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::cell_names::CellNames;
use crate::diagnostics::wording::brief;
use crate::machine::WordSize;
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::numbers::operator::{Operator, Precedence, Undefined};

/// When a cell is looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Moment {
    /// Before the run, as `old[x]`.
    Start,
    /// At `HALT`.
    End,
}

#[derive(Clone, Debug)]
pub(crate) enum Node {
    Number(Integer),
    Cell(Moment, Integer),
    /// Takes the two values before it.
    Apply(Operator),
    /// Takes the value before it as an index. Outside the array, it has no value.
    Element(Rc<Array>),
}

/// A table or a buffer that a claim indexes.
#[derive(Debug)]
pub(crate) struct Array {
    pub(crate) name: Rc<str>,
    pub(crate) elements: Elements,
}

/// There is at least one.
#[derive(Debug)]
pub(crate) enum Elements {
    Numbers(Vec<Integer>),
    Cells { moment: Moment, address: Integer, length: u64 },
}

pub(crate) enum Element<'a> {
    Number(&'a Integer),
    Cell(Moment, Integer),
}

impl Array {
    pub(crate) fn length(&self) -> u64 {
        match &self.elements {
            Elements::Numbers(numbers) => numbers.len() as u64,
            Elements::Cells { length, .. } => *length,
        }
    }

    pub(crate) fn at(&self, index: &Integer) -> Option<Element<'_>> {
        let place = index.to().filter(|&place: &u64| place < self.length())?;
        Some(match &self.elements {
            Elements::Numbers(numbers) => Element::Number(&numbers[place as usize]),
            Elements::Cells { moment, address, .. } => {
                Element::Cell(*moment, address.add_multiple(1, index)?)
            }
        })
    }
}

/// If the last two nodes are numbers that an operator has a result for, takes them off and gives that.
pub(crate) fn take_constant_result(nodes: &mut Vec<Node>, operator: Operator) -> Option<Integer> {
    let [.., Node::Number(a), Node::Number(b)] = &nodes[..] else { return None };
    let result = a.apply(operator, b).ok()?;
    nodes.truncate(nodes.len() - 2);
    Some(result)
}

/// The operations that make `wrap(x)` of `x`: `(x - smallest & mask) + smallest`.
pub(crate) fn wrapping_steps(size: WordSize) -> Vec<(Operator, Integer)> {
    let Some(Interval { low, high }) = Interval::of_word(size) else { return Vec::new() };
    let mask = high.add_multiple(-1, &low).unwrap_or_default();
    let mut steps =
        vec![(Operator::Subtract, low.clone()), (Operator::And, mask), (Operator::Add, low)];
    steps.retain(|(_, number)| *number != Integer::ZERO);
    steps
}

/// An expression in postfix order, so that a part of it is a slice and no length needs recursion.
/// `-x` is `0 - x`, and `!x` is `x == 0`, or for a number `x ^ -1`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Condition<'a>(pub(crate) &'a [Node]);

pub(crate) type Outcome = Result<Integer, Undefined>;

impl<'a> Condition<'a> {
    /// Its last operator and the two sides of that.
    pub(crate) fn split(self) -> Option<(Self, Operator, Self)> {
        let [sides @ .., Node::Apply(operator)] = self.0 else { return None };
        let mut lacking = 1;
        let right = sides.iter().rposition(|node| {
            lacking += match node {
                Node::Apply(_) => 1,
                Node::Element(_) => 0,
                Node::Number(_) | Node::Cell(..) => -1,
            };
            lacking == 0
        })?;
        Some((Self(&sides[..right]), *operator, Self(&sides[right..])))
    }

    /// The parts that `&&` joins, in order.
    pub(crate) fn conjuncts(self) -> Vec<Self> {
        let mut pending = vec![self];
        let mut parts = Vec::new();
        while let Some(part) = pending.pop() {
            match part.split() {
                Some((left, Operator::Both, right)) => pending.extend([right, left]),
                _ => parts.push(part),
            }
        }
        parts
    }

    /// Every range of addresses that its value may depend on.
    pub(crate) fn cells_read(self, when: Moment) -> impl Iterator<Item = Interval> {
        self.0.iter().filter_map(move |node| match node {
            Node::Cell(moment, address) if *moment == when => {
                Some(Interval::exactly(address.clone()))
            }
            Node::Element(array) => match &array.elements {
                Elements::Cells { moment, address, length } if *moment == when => {
                    Interval::of_cells(address.clone(), *length)
                }
                _ => None,
            },
            _ => None,
        })
    }

    /// The cells that it names, apart from those that it indexes.
    pub(crate) fn named_cells(self, when: Moment) -> impl Iterator<Item = &'a Integer> + Clone {
        self.0.iter().filter_map(move |node| match node {
            Node::Cell(moment, address) if *moment == when => Some(address),
            _ => None,
        })
    }

    /// Its value, where `cell` gives those of the cells. Large numbers are paid for out of
    /// `budget`, and the value counts as too large once that is spent.
    pub(crate) fn evaluate(
        self,
        stack: &mut Vec<Outcome>,
        budget: &mut u64,
        cell: impl Fn(Moment, &Integer) -> Integer,
    ) -> Outcome {
        for node in self.0 {
            let value = match node {
                Node::Number(number) => Ok(number.clone()),
                Node::Cell(moment, address) => Ok(cell(*moment, address)),
                Node::Element(array) => {
                    stack.pop().unwrap_or(Err(Undefined::TooLarge)).and_then(|index| {
                        match array.at(&index) {
                            Some(Element::Number(number)) => Ok(number.clone()),
                            Some(Element::Cell(moment, address)) => Ok(cell(moment, &address)),
                            None => Err(Undefined::IndexOutOfRange),
                        }
                    })
                }
                Node::Apply(operator) => match (stack.pop(), stack.pop(), *operator) {
                    (_, Some(Ok(left)), Operator::Both) if left == Integer::ZERO => Ok(left),
                    (_, Some(Ok(left)), Operator::Either) if left == Integer::ONE => Ok(left),
                    (Some(Ok(right)), Some(Ok(left)), operator) => {
                        let result = left.apply(operator, &right);
                        if !operator.compares() {
                            let bytes = left.heap_bytes()
                                + right.heap_bytes()
                                + result.as_ref().map_or(0, Integer::heap_bytes);
                            *budget = budget.saturating_sub(LARGE_BYTE_COST * bytes as u64);
                            if *budget == 0 && bytes > 0 {
                                stack.clear();
                                return Err(Undefined::TooLarge);
                            }
                        }
                        result
                    }
                    (_, Some(Err(cause)), _) | (Some(Err(cause)), _, _) => Err(cause),
                    _ => Err(Undefined::TooLarge),
                },
            };
            stack.push(value);
        }
        stack.pop().unwrap_or(Err(Undefined::TooLarge))
    }

    /// Whether a condition about one moment is true, where `cell` gives the values of the cells.
    pub(crate) fn holds(self, cell: impl Fn(&Integer) -> Integer) -> bool {
        let mut unlimited = u64::MAX;
        self.evaluate(&mut Vec::new(), &mut unlimited, |_, address| cell(address))
            == Ok(Integer::ONE)
    }

    /// As source, with the values of constants and the fewest brackets.
    pub(crate) fn spell(self, names: &CellNames, size: WordSize) -> String {
        // With unsigned words, a `wrap` is only a mask, which the source may have had itself.
        let wrap = if size.is_signed() { wrapping_steps(size) } else { Vec::new() };
        let mut stack: Vec<(String, Precedence)> = Vec::new();
        let mut rest = self.0;
        while let Some((node, after)) = rest.split_first() {
            if !wrap.is_empty()
                && let Some(after) = strip_steps(rest, &wrap)
                && let Some((inner, _)) = stack.pop()
            {
                stack.push((format!("wrap({inner})"), Precedence::Call));
                rest = after;
                continue;
            }
            rest = after;
            let part = match node {
                Node::Number(number) => (brief(number), Precedence::Call),
                Node::Cell(Moment::Start, address) => {
                    (format!("old{}", names.spell(address)), Precedence::Call)
                }
                Node::Cell(Moment::End, address) => (names.spell(address), Precedence::Call),
                Node::Element(array) => {
                    let index = stack.pop().unwrap_or_default().0;
                    let text = match array.elements {
                        Elements::Cells { moment: Moment::Start, .. } => {
                            format!("old({}[{index}])", array.name)
                        }
                        _ => format!("{}[{index}]", array.name),
                    };
                    (text, Precedence::Call)
                }
                Node::Apply(operator) => {
                    let right = stack.pop().unwrap_or_default();
                    let left = stack.pop().unwrap_or_default();
                    (spell_operation(left, *operator, right), operator.precedence())
                }
            };
            stack.push(part);
        }
        stack.pop().unwrap_or_default().0
    }
}

/// What follows, if the nodes start by applying each of these operators with its number.
fn strip_steps<'a>(nodes: &'a [Node], steps: &[(Operator, Integer)]) -> Option<&'a [Node]> {
    steps.iter().try_fold(nodes, |rest, (operator, number)| match rest {
        [Node::Number(own_number), Node::Apply(own_operator), after @ ..]
            if own_number == number && own_operator == operator =>
        {
            Some(after)
        }
        _ => None,
    })
}

/// Each side comes with the precedence of its own last operator.
pub(super) fn spell_operation(
    (mut left, left_precedence): (String, Precedence),
    operator: Operator,
    (mut right, right_precedence): (String, Precedence),
) -> String {
    let sign = operator.spelling();
    if operator == Operator::Distance {
        return format!("{sign}({left})");
    } else if operator.is_function() {
        return format!("{sign}({left}, {right})");
    }
    let own = operator.precedence();
    if left_precedence < own || (left_precedence == own && operator.compares()) {
        left = format!("({left})");
    }
    if right_precedence <= own {
        right = format!("({right})");
    }
    // Appending keeps a long sum linear.
    left.extend([" ", sign, " ", &right]);
    left
}

/// What arithmetic costs, in steps, for each byte of a number that is not small.
const LARGE_BYTE_COST: u64 = 200;
