//! A statement's formula, with its constants folded and its cells found.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use crate::diagnostics::source::Span;
use crate::ir::value::{RequestId, Value};
use crate::numbers::integer::Integer;
use crate::numbers::operator::Operator;
use crate::stages::asm::syntax::{HiddenCell, Name, Operand, Sum, Term};

/// Something that has a word as its value.
#[derive(Clone)]
pub(super) enum Formula {
    Literal(Literal),
    Cell(Cell),
    Element(Array, Box<Formula>),
    /// A value, and what is done to it in turn. There is at least one step.
    Chain(Box<Formula>, Vec<Step>),
    /// 1 if the test holds, and otherwise 0.
    Truth(Box<Test>),
}

/// A number, plus multiples of values that only the linker or rustc will know.
#[derive(Clone)]
pub(super) struct Literal {
    pub(super) known: Integer,
    pub(super) later: Vec<Term>,
    pub(super) span: Span,
}

#[derive(Clone)]
pub(super) struct Cell {
    pub(super) operand: Operand,
    /// `None` if it is not known yet.
    pub(super) address: Option<Value>,
    pub(super) region: Region,
}

/// A table or a buffer that a formula indexes.
#[derive(Clone)]
pub(super) struct Array {
    pub(super) name: Name,
    /// The whole element, with its index.
    pub(super) span: Span,
    pub(super) region: Region,
}

/// Where some cells are, as far as that is known before they are placed.
#[derive(Clone, PartialEq)]
pub(super) enum Region {
    /// At addresses that the source gives. No other cell is placed there.
    Fixed(Range<i128>),
    /// At these indices of cells that the linker will place.
    Placed(RequestId, Range<i128>),
    Hidden(HiddenCell),
    /// They may be any cells that the source can name.
    Unknown,
    /// In the code, as a table is.
    Code,
}

#[derive(Clone)]
pub(super) struct Step {
    pub(super) action: Action,
    /// Where its operator is written.
    pub(super) sign: Span,
    /// Whether its result may wrap in a proved script.
    pub(super) may_wrap: bool,
}

#[derive(Clone)]
pub(super) enum Action {
    /// An operator that has an instruction, or `min` or `max`.
    Apply(Operator, Box<Formula>),
    Not,
    Abs,
}

/// Something that is true or false.
#[derive(Clone)]
pub(super) enum Test {
    Always(bool),
    Compare(Box<Comparison>),
    /// Each is tried only while those before it hold.
    All(Vec<Test>),
    /// Each is tried only while those before it fail.
    Any(Vec<Test>),
}

#[derive(Clone)]
pub(super) struct Comparison {
    pub(super) left: Formula,
    pub(super) operator: Operator,
    pub(super) right: Formula,
    /// Where it is written.
    pub(super) span: Span,
    /// Whether it says the opposite of what is written there.
    pub(super) is_negated: bool,
}

impl Literal {
    pub(super) fn number(known: impl Into<Integer>, span: Span) -> Self {
        Self { known: known.into(), later: Vec::new(), span }
    }

    pub(super) fn exact(&self) -> Option<&Integer> {
        self.later.is_empty().then_some(&self.known)
    }

    pub(super) fn operand(&self) -> Operand {
        let mut terms = self.later.clone();
        if self.known != Integer::ZERO || terms.is_empty() {
            terms.push(Term::number(self.known.clone(), self.span));
        }
        Operand::literal(Sum { first: terms.remove(0), rest: terms.into() })
    }
}

impl Cell {
    /// Whether the two are surely one cell.
    pub(super) fn is(&self, other: &Self) -> bool {
        match (&self.region, &self.address) {
            (Region::Hidden(_), _) => self.region == other.region,
            (_, address) => address.is_some() && *address == other.address,
        }
    }
}

impl Region {
    pub(super) fn may_overlap(&self, other: &Self) -> bool {
        let meet = |a: &Range<i128>, b: &Range<i128>| a.start < b.end && b.start < a.end;
        match (self, other) {
            (Self::Code, _) | (_, Self::Code) => false,
            (Self::Hidden(_), _) | (_, Self::Hidden(_)) => self == other,
            (Self::Unknown, _) | (_, Self::Unknown) => true,
            (Self::Fixed(a), Self::Fixed(b)) => meet(a, b),
            (Self::Placed(one, a), Self::Placed(another, b)) => one == another && meet(a, b),
            (Self::Fixed(_), Self::Placed(..)) | (Self::Placed(..), Self::Fixed(_)) => false,
        }
    }
}

impl Formula {
    /// Whether it can be an instruction's operand as it stands.
    pub(super) fn is_simple(&self) -> bool {
        matches!(self, Self::Literal(_) | Self::Cell(_))
    }

    pub(super) fn exact(&self) -> Option<&Integer> {
        if let Self::Literal(literal) = self { literal.exact() } else { None }
    }

    pub(super) fn is_truth(&self) -> bool {
        matches!(self, Self::Truth(_))
    }

    /// Whether its value may depend on a cell.
    pub(super) fn reads(&self, cell: &Cell) -> bool {
        match self {
            Self::Literal(_) => false,
            Self::Cell(own) => own.region.may_overlap(&cell.region),
            Self::Element(array, index) => {
                array.region.may_overlap(&cell.region) || index.reads(cell)
            }
            Self::Chain(first, steps) => {
                first.reads(cell) || steps.iter().any(|step| step.reads(cell))
            }
            Self::Truth(test) => test.reads(cell),
        }
    }

    pub(super) fn then(self, step: Step) -> Self {
        let Self::Chain(first, mut steps) = self else {
            return Self::Chain(self.into(), alloc::vec![step]);
        };
        steps.push(step);
        Self::Chain(first, steps)
    }
}

impl Step {
    pub(super) fn reads(&self, cell: &Cell) -> bool {
        matches!(&self.action, Action::Apply(_, operand) if operand.reads(cell))
    }

    /// Its operator and operand, if the result is the same with the two sides swapped.
    pub(super) fn commuting(&self) -> Option<(Operator, &Formula)> {
        use Operator::{Add, And, Max, Min, Multiply, Or, Xor};
        match &self.action {
            Action::Apply(operator @ (Add | Multiply | And | Or | Xor | Min | Max), operand) => {
                Some((*operator, operand))
            }
            _ => None,
        }
    }
}

impl Test {
    /// A comparison as it is written at `span`.
    pub(super) fn compare(left: Formula, operator: Operator, right: Formula, span: Span) -> Self {
        Self::Compare(Comparison { left, operator, right, span, is_negated: false }.into())
    }

    pub(super) fn reads(&self, cell: &Cell) -> bool {
        match self {
            Self::Always(_) => false,
            Self::Compare(comparison) => {
                comparison.left.reads(cell) || comparison.right.reads(cell)
            }
            Self::All(tests) | Self::Any(tests) => tests.iter().any(|test| test.reads(cell)),
        }
    }

    pub(super) fn negated(self) -> Self {
        let each = |tests: Vec<Self>| tests.into_iter().map(Self::negated).collect();
        match self {
            Self::Always(truth) => Self::Always(!truth),
            Self::Compare(mut comparison) => {
                comparison.operator = comparison.operator.opposite();
                comparison.is_negated = !comparison.is_negated;
                Self::Compare(comparison)
            }
            Self::All(tests) => Self::Any(each(tests)),
            Self::Any(tests) => Self::All(each(tests)),
        }
    }
}
