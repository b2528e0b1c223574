//! `.requires`, `.invariant` and `.ensures`: the conditions that belong to a contract.
//!
//! One tree gives the proof its condition, an image its text and a module its check at run time, so the
//! three cannot differ.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use super::condition::{self, Element, Elements, Moment, Node, take_constant_result};
use super::contract::Field;
use crate::diagnostics::source::Span;
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::numbers::operator::Operator;

/// What a contract has besides its fields.
#[derive(Clone, Debug, Default)]
pub struct Clauses {
    /// What `.name` says.
    pub name: Option<String>,
    /// In the order of the source.
    pub all: Vec<ContractClause>,
    /// The values of each table that they read. No two are equal.
    pub tables: Vec<Vec<Integer>>,
}

/// One condition of a contract.
#[derive(Clone, Debug)]
pub struct ContractClause {
    /// Which directive it is.
    pub role: ClauseRole,
    /// With its directive, as the source has it.
    pub text: String,
    /// It gives 1 or 0.
    pub condition: Part,
    pub(crate) span: Span,
}

/// What a clause is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClauseRole {
    /// It is assumed of the inputs.
    Requires,
    /// It holds of the state between calls.
    Invariant,
    /// It holds at `HALT`.
    Ensures,
}

impl ClauseRole {
    pub(crate) const fn directive(self) -> &'static str {
        match self {
            Self::Requires => ".requires",
            Self::Invariant => ".invariant",
            Self::Ensures => ".ensures",
        }
    }
}

/// A clause's formula, or a part of it.
#[derive(Clone, Debug)]
pub struct Part {
    /// What it is.
    pub kind: PartKind,
    /// Its values while each field is in its range. They all fit an `i128`.
    pub bounds: Interval,
}

/// The forms of a [`Part`].
#[derive(Clone, Debug)]
pub enum PartKind {
    /// A constant.
    Number(Integer),
    /// A field that is one cell.
    Cell(FieldAt),
    /// The element at an index. Outside the array, the clause is false.
    Element(Indexed, Box<Part>),
    /// A value that is not itself a chain, and at least one operator to apply to it in turn.
    Chain(Box<Part>, Vec<Operation>),
    /// `sum`, `all` or `any`.
    Fold(Box<Fold>),
    /// The variable of the fold that is inside so many others.
    Variable(usize),
}

/// A field at the start of a call or at its end.
#[derive(Clone, Copy, Debug)]
pub struct FieldAt {
    /// Its place in the contract.
    pub place: usize,
    /// An input is taken at the start, as the caller gave it.
    pub moment: Moment,
}

/// What a clause can index.
#[derive(Clone, Copy, Debug)]
pub enum Indexed {
    /// A field that is a buffer.
    Field(FieldAt),
    /// The table at this place among those of the contract.
    Table(usize),
}

/// One step of a chain.
#[derive(Clone, Debug)]
pub struct Operation {
    /// It has the chain so far as its left side.
    pub operator: Operator,
    /// Its right side.
    pub operand: Part,
    /// The values of its result.
    pub bounds: Interval,
}

/// The values of a body, joined over a range. The ends depend on no field.
#[derive(Clone, Debug)]
pub struct Fold {
    /// `+`, `&&` or `||`.
    pub operator: Operator,
    /// The first value of the variable.
    pub from: Part,
    /// The first value that it does not take.
    pub end: Part,
    /// What is joined.
    pub body: Part,
}

impl Clauses {
    /// Whether the contract is only its fields.
    pub fn is_empty(&self) -> bool {
        self.name.is_none() && self.all.is_empty()
    }

    /// A clause as a condition on cells, with its folds written out. `present` is the moment that a
    /// name without `old` stands for. It is `None` if an end of a range has no value.
    pub(crate) fn nodes(
        &self,
        condition: &Part,
        fields: &[Field],
        present: Moment,
    ) -> Option<Vec<Node>> {
        let mut writer = NodeWriter {
            fields,
            tables: &self.tables,
            copied_tables: BTreeMap::new(),
            present,
            variables: Vec::new(),
            nodes: Vec::new(),
        };
        writer.push(condition)?;
        Some(writer.nodes)
    }
}

struct NodeWriter<'a> {
    fields: &'a [Field],
    tables: &'a [Vec<Integer>],
    /// Those that this clause reads, which count towards the limit on its parts.
    copied_tables: BTreeMap<usize, Rc<condition::Array>>,
    present: Moment,
    variables: Vec<Integer>,
    nodes: Vec<Node>,
}

impl NodeWriter<'_> {
    fn push(&mut self, part: &Part) -> Option<()> {
        match &part.kind {
            PartKind::Number(number) => self.nodes.push(Node::Number(number.clone())),
            PartKind::Variable(depth) => {
                self.nodes.push(Node::Number(self.variables[*depth].clone()))
            }
            PartKind::Cell(field) => self
                .nodes
                .push(Node::Cell(self.moment(*field), self.fields[field.place].address.clone())),
            PartKind::Element(indexed, index) => {
                self.push(index)?;
                self.push_element(*indexed);
            }
            PartKind::Chain(first, operations) => {
                self.push(first)?;
                for Operation { operator, operand, .. } in operations {
                    self.push(operand)?;
                    self.apply(*operator);
                }
            }
            PartKind::Fold(fold) => self.push_fold(fold)?,
        }
        Some(())
    }

    fn moment(&self, field: FieldAt) -> Moment {
        if field.moment == Moment::End { self.present } else { Moment::Start }
    }

    fn push_element(&mut self, indexed: Indexed) {
        let array = match indexed {
            Indexed::Table(place) => {
                let copy = || {
                    let elements = Elements::Numbers(self.tables[place].clone());
                    Rc::new(condition::Array { name: "table".into(), elements })
                };
                self.copied_tables.entry(place).or_insert_with(copy).clone()
            }
            Indexed::Field(at) => {
                let field = &self.fields[at.place];
                let address = field.address.clone();
                let elements =
                    Elements::Cells { moment: self.moment(at), address, length: field.count() };
                Rc::new(condition::Array { name: field.name.as_str().into(), elements })
            }
        };
        if let Some(last) = self.nodes.last_mut()
            && let Node::Number(index) = last
            && let Some(element) = array.at(index)
        {
            *last = match element {
                Element::Number(number) => Node::Number(number.clone()),
                Element::Cell(moment, address) => Node::Cell(moment, address),
            };
        } else {
            self.nodes.push(Node::Element(array));
        }
    }

    fn apply(&mut self, operator: Operator) {
        let result = take_constant_result(&mut self.nodes, operator);
        self.nodes.push(result.map_or(Node::Apply(operator), Node::Number));
    }

    fn push_fold(&mut self, Fold { operator, from, end, body }: &Fold) -> Option<()> {
        let from = self.constant(from)?;
        let end = self.constant(end)?;
        if from >= end {
            self.nodes.push(Node::Number(u64::from(*operator == Operator::Both).into()));
        }
        let mut value = from.clone();
        while value < end {
            self.variables.push(value.clone());
            self.push(body)?;
            self.variables.pop();
            if value != from {
                self.apply(*operator);
            }
            value = value.add_multiple(1, &Integer::ONE)?;
        }
        Some(())
    }

    fn constant(&mut self, part: &Part) -> Option<Integer> {
        self.push(part)?;
        if let Node::Number(number) = self.nodes.pop()? { Some(number) } else { None }
    }
}
