//! A program as the parser found it, before any name is looked up.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;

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

/// A name, where it is defined or used.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub(crate) text: Rc<str>,
    pub(crate) span: Span,
    pub(crate) scope: ScopeId,
}

#[derive(Clone, Debug)]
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

#[derive(Clone, Debug)]
pub(crate) struct Term {
    /// The parser gives 1 or -1.
    pub(crate) factor: i64,
    pub(crate) atom: Atom,
    pub(crate) span: Span,
    /// Where a name in it is looked up.
    pub(crate) scope: ScopeId,
}

impl Term {
    /// A number that the source implies at this place.
    pub(crate) fn number(number: impl Into<Integer>, span: Span) -> Self {
        Self { factor: 1, atom: Atom::Number(number.into()), span, scope: ScopeId::GLOBAL }
    }

    pub(crate) fn of_name(Name { text, span, scope }: Name) -> Self {
        Self { factor: 1, atom: Atom::Name(text), span, scope }
    }

    /// The name that it has without `&`, which may yet turn out to be Rust's.
    pub(crate) fn name(&self) -> Option<Name> {
        let (Atom::Name(text) | Atom::NameOrRust(text, _)) = &self.atom else { return None };
        Some(Name { text: text.clone(), span: self.span, scope: self.scope })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Sum {
    /// Most sums are one term, which then needs no heap.
    pub(crate) first: Term,
    pub(crate) rest: Box<[Term]>,
}

impl From<Term> for Sum {
    fn from(first: Term) -> Self {
        Self { first, rest: [].into() }
    }
}

impl Sum {
    pub(crate) fn span(&self) -> Span {
        self.first.span.to(self.rest.last().unwrap_or(&self.first).span)
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = &Term> {
        core::iter::once(&self.first).chain(&self.rest)
    }

    pub(crate) fn plus(self, term: Term) -> Self {
        Self { first: self.first, rest: self.rest.into_iter().chain([term]).collect() }
    }

    /// The name that is the whole of it.
    pub(crate) fn lone_name(&self) -> Option<Name> {
        if self.rest.is_empty() && self.first.factor == 1 { self.first.name() } else { None }
    }
}

#[derive(Clone, Debug)]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BodyId(pub(crate) usize);

impl BodyId {
    pub(crate) const MAIN: Self = Self(0);
}

/// Indexes `Syntax::scopes`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ScopeId(pub(crate) usize);

impl ScopeId {
    pub(crate) const GLOBAL: Self = Self(0);
}

/// A part of the program that has names of its own.
#[derive(Debug)]
pub(crate) struct Scope {
    /// Where a name is looked for next. Only the global scope has none.
    pub(crate) parent: Option<ScopeId>,
    /// The body that its code is in.
    pub(crate) body: BodyId,
}

/// The main program or one subroutine.
#[derive(Debug, Default)]
pub(crate) struct Body {
    pub(crate) name: Option<Name>,
    pub(crate) scope: ScopeId,
    pub(crate) statements: Vec<Statement>,
    /// The `.end`.
    pub(crate) end: Option<Span>,
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub(crate) name: Name,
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
    pub(crate) initial: Option<Expression>,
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

/// A directive that concerns the proof.
#[derive(Debug)]
pub(crate) struct Clause {
    pub(crate) kind: ClauseKind,
    pub(crate) scope: ScopeId,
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
    /// `.image`: the version, the cells and the steps.
    Image(Box<[Sum; 3]>),
}

#[derive(Debug, Default)]
pub(crate) struct Syntax {
    pub(crate) bodies: Vec<Body>,
    pub(crate) scopes: Vec<Scope>,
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

impl Syntax {
    /// A program with an empty main body.
    pub(crate) fn new() -> Self {
        Self {
            bodies: alloc::vec![Body::default()],
            scopes: alloc::vec![Scope { parent: None, body: BodyId::MAIN }],
            ..Self::default()
        }
    }

    pub(crate) fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.bodies.iter().flat_map(|body| &body.statements)
    }

    /// The operands of every instruction.
    pub(crate) fn operands(&self) -> impl Iterator<Item = &Operand> {
        self.statements().flat_map(|statement| match &statement.kind {
            StatementKind::Instruction(_, operands) => &operands[..],
            _ => &[],
        })
    }

    /// Each `.input`, `.state` and `.output`, with its clause.
    pub(crate) fn ports(&self) -> impl Iterator<Item = (&Port, &Clause)> {
        self.clauses.iter().filter_map(|clause| match &clause.kind {
            ClauseKind::Port(port) => Some((&**port, clause)),
            _ => None,
        })
    }
}

/// A constant, an end of a range, or a claim. `parse/expression.rs` has the grammar.
#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub(crate) kind: ExpressionKind,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ExpressionKind {
    Term(Term),
    /// What a cell holds.
    Cell(Box<Operand>),
    /// The value before the run.
    Old(Box<Expression>),
    /// `!x`, with the place of its sign. Once types are checked, `x` is a number.
    Not(Box<Expression>, Span),
    /// A value, and the operators that are applied to it in turn. `a * b + c` is one chain, so the
    /// length of a sum needs no recursion. `-x` is `0 - x`, and `min(a, b)` is `a min b`.
    Chain(Box<Expression>, Vec<Link>),
}

/// One operator of a chain, and its right side.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub(crate) operator: Operator,
    /// Where the operator is written.
    pub(crate) sign: Span,
    pub(crate) operand: Expression,
    /// The chain from its start to the end of this link.
    pub(crate) span: Span,
}

impl Expression {
    /// A number that the source implies at this place.
    pub(crate) fn number(number: i64, span: Span) -> Self {
        Self { kind: ExpressionKind::Term(Term::number(number, span)), span }
    }

    /// `self operator operand`, which covers `span`.
    pub(crate) fn then(self, operator: Operator, sign: Span, operand: Self, span: Span) -> Self {
        let link = Link { operator, sign, operand, span };
        let kind = match self.kind {
            ExpressionKind::Chain(first, mut links) => {
                links.push(link);
                ExpressionKind::Chain(first, links)
            }
            _ => ExpressionKind::Chain(self.into(), alloc::vec![link]),
        };
        Self { kind, span }
    }

    /// `self operator number`, where the source implies both at `sign`.
    pub(crate) fn then_number(self, operator: Operator, number: i64, sign: Span) -> Self {
        let span = self.span;
        self.then(operator, sign, Self::number(number, sign), span)
    }

    /// Calls `visit` on it, and then on each expression inside it.
    pub(crate) fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        match &self.kind {
            ExpressionKind::Term(_) | ExpressionKind::Cell(_) => {}
            ExpressionKind::Old(inner) | ExpressionKind::Not(inner, _) => inner.walk(visit),
            ExpressionKind::Chain(first, links) => {
                first.walk(visit);
                links.iter().for_each(|link| link.operand.walk(visit));
            }
        }
    }
}
