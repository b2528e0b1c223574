//! A program as the parser found it, before any name is looked up.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;
use crate::ir::condition::Moment;
use crate::ir::contract::FieldType;
use crate::ir::value::RustId;
use crate::machine::WordSize;
use crate::machine::isa::{Mnemonic, OperandKind};
use crate::numbers::integer::Integer;
use crate::numbers::operator::Operator;

/// What a numeric jump target counts, as `.jumps` says it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Jumps {
    /// Words.
    #[default]
    Offset,
    /// Instructions.
    Index,
}

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub(crate) text: Rc<str>,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum Atom {
    Number(Integer),
    Name(Rc<str>),
    AddressOf(Rc<str>),
    /// `len(name)`.
    Length(Rc<str>),
    Rust(RustId),
    NameOrRust(Rc<str>, RustId),
    /// Already reported.
    Invalid,
}

#[derive(Debug)]
pub(crate) struct Term {
    /// 1 or -1.
    pub(crate) factor: i8,
    pub(crate) atom: Atom,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct Sum {
    /// Most sums are one term, which then needs no heap.
    pub(crate) first: Term,
    pub(crate) rest: Box<[Term]>,
}

impl Sum {
    /// A sum of one term.
    pub(crate) fn of(atom: Atom, span: Span) -> Self {
        Self { first: Term { factor: 1, atom, span }, rest: [].into() }
    }

    pub(crate) fn span(&self) -> Span {
        self.first.span.to(self.rest.last().unwrap_or(&self.first).span)
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = &Term> {
        core::iter::once(&self.first).chain(&self.rest)
    }
}

#[derive(Debug)]
pub(crate) struct Operand {
    pub(crate) kind: OperandKind,
    pub(crate) sum: Sum,
    /// With the brackets.
    pub(crate) span: Span,
    /// Whether it is a cell that is written `(3)`, and not `[3]`.
    pub(crate) is_round: bool,
}

impl Operand {
    pub(crate) fn literal(sum: Sum) -> Self {
        Self { kind: OperandKind::Literal, span: sum.span(), sum, is_round: false }
    }
}

#[derive(Debug)]
pub(crate) struct Statement {
    pub(crate) kind: StatementKind,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum StatementKind {
    Label(Rc<str>),
    Prefix(Integer),
    Instruction(Mnemonic, Vec<Operand>),
    Text(Rc<str>, Span),
    Call(Name),
    Return,
    Data(Vec<Sum>),
}

/// Indexes `Syntax::bodies`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BodyId(pub(crate) usize);

impl BodyId {
    pub(crate) const MAIN: Self = Self(0);
}

/// The main program or one subroutine. Each has its own names.
#[derive(Debug, Default)]
pub(crate) struct Body {
    pub(crate) name: Option<Name>,
    pub(crate) statements: Vec<Statement>,
    /// The `.end`.
    pub(crate) end: Option<Span>,
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub(crate) name: Name,
    pub(crate) scope: BodyId,
    pub(crate) kind: DeclarationKind,
    /// Its doc comment.
    pub(crate) doc: String,
}

#[derive(Debug)]
pub(crate) enum DeclarationKind {
    Constant(Expression),
    Table(Vec<Sum>),
    Cell { length: Option<Sum>, address: Option<Sum> },
}

/// An `.input`, `.state` or `.output`.
#[derive(Debug)]
pub(crate) struct Port {
    pub(crate) kind: PortKind,
    pub(crate) cells: Selection,
    pub(crate) rust_type: Option<(FieldType, Span)>,
    /// It includes both ends.
    pub(crate) range: Option<(Expression, Expression)>,
    /// What a state starts at.
    pub(crate) first: Option<Expression>,
    /// Its doc comment.
    pub(crate) doc: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PortKind {
    Input,
    State,
    Output,
}

/// What a clause is about.
#[derive(Debug)]
pub(crate) enum Selection {
    One(Operand),
    /// `buffer[..]`, and where all of that stands.
    Buffer(Name, Span),
}

impl Selection {
    pub(crate) fn span(&self) -> Span {
        match self {
            Self::One(Operand { span, .. }) | Self::Buffer(_, span) => *span,
        }
    }
}

/// An expression in postfix order. Each span covers all that its node stands for, so the last one
/// covers the whole.
pub(crate) type Expression = Vec<(Postfix, Span)>;

/// A part of an [`Expression`].
#[derive(Debug)]
pub(crate) enum Postfix {
    Value(Sum),
    Cell(Moment, Operand),
    Apply(Operator),
}

/// A directive that concerns the proof.
#[derive(Debug)]
pub(crate) struct Clause {
    pub(crate) kind: ClauseKind,
    pub(crate) scope: BodyId,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum ClauseKind {
    Port(Box<Port>),
    Halts,
    StepsAtMost(Sum),
    Output(Rc<str>),
    /// With the cells that it excuses.
    NoWrap(Vec<Selection>),
    Holds(Expression),
    Budget(Sum),
}

#[derive(Debug, Default)]
pub(crate) struct Syntax {
    pub(crate) bodies: Vec<Body>,
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) clauses: Vec<Clause>,
    /// In a module: the source of each `.expect`.
    pub(crate) expectations: Vec<String>,
    pub(crate) word_size: Option<(WordSize, Span)>,
    pub(crate) jumps: Option<(Jumps, Span)>,
    /// This and the other settings have the place of the outermost source that gives them.
    pub(crate) unchecked: Option<Span>,
    /// The warnings that the parser found, which wait for every `.allow` to be known.
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) native: Option<Span>,
    /// Whether a statement failed to parse, and so is missing.
    pub(crate) is_broken: bool,
    /// Names in statements that failed to parse, which may have meant to define them.
    pub(crate) excused: BTreeMap<Rc<str>, Span>,
    /// Whether some source could not be read at all, which excuses every unknown name.
    pub(crate) has_gap: bool,
    /// Whether `.word` failed to parse, so that no value can be called too large.
    pub(crate) word_size_in_doubt: bool,
}
