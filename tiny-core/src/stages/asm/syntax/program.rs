//! Statements, declarations and clauses.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use super::expression::{Expression, Range};
use super::operand::{BodyId, HiddenLabel, Name, Operand, ScopeId, Sum};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;
use crate::ir::contract::{Enum, Primitive};
use crate::ir::site::Site;
use crate::machine::WordSize;
use crate::machine::isa::Mnemonic;
use crate::numbers::integer::Integer;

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
pub(crate) struct Statement {
    pub(crate) kind: StatementKind,
    pub(crate) span: Span,
    /// The scope that it stands in. For the start of a block, that is the one around the block.
    pub(crate) scope: ScopeId,
}

#[derive(Clone, Debug)]
pub(crate) enum StatementKind {
    Label(Rc<str>),
    Prefix(Integer),
    Instruction(Mnemonic, Vec<Operand>),
    Text(Rc<str>, Span),
    Call(Name),
    Return,
    Data(Vec<Sum>),
    /// `lower` replaces each of these with the two kinds below.
    Structured(Box<Structured>),
    Generated(Mnemonic, Vec<Operand>, Box<Site>),
    HiddenLabel(HiddenLabel),
}

/// A statement that is not an instruction. A block is the statements up to the next `Else` or `End`
/// of the same scope, so the list stays flat however deep the blocks nest.
#[derive(Clone, Debug)]
pub(crate) enum Structured {
    /// `.set`, and the store of a `.let`.
    Set {
        target: Expression,
        value: Expression,
    },
    If {
        condition: Expression,
        block: ScopeId,
    },
    /// With a condition, it is `.else if`.
    Else {
        condition: Option<Expression>,
        block: ScopeId,
    },
    While {
        condition: Expression,
        block: ScopeId,
    },
    For {
        range: Range,
        block: ScopeId,
    },
    End,
}

impl StatementKind {
    /// The instruction that it is, whether written or generated.
    pub(crate) fn instruction(&self) -> Option<(Mnemonic, &[Operand])> {
        match self {
            Self::Instruction(mnemonic, operands) | Self::Generated(mnemonic, operands, _) => {
                Some((*mnemonic, operands))
            }
            _ => None,
        }
    }

    /// Whether it has no words of its own.
    pub(crate) fn is_marker(&self) -> bool {
        matches!(self, Self::Label(_) | Self::HiddenLabel(_) | Self::Prefix(_))
    }

    /// Whether control never passes from it to the next statement.
    pub(crate) fn never_goes_on(&self) -> bool {
        matches!(self, Self::Return)
            || matches!(self.instruction(), Some((Mnemonic::Halt | Mnemonic::Jmp, _)))
    }
}

/// A part of the program that has names of its own.
#[derive(Debug)]
pub(crate) struct Scope {
    /// Where a name is looked for next. Only the global scope has none.
    pub(crate) parent: Option<ScopeId>,
    /// The body that its code is in.
    pub(crate) body: BodyId,
    /// Whether it is a block that a constant condition rules out. Its code is checked and left out.
    pub(crate) is_dead: bool,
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
    pub(crate) form: DeclarationForm,
    /// Whether it counts as used even if the linker never meets its name.
    pub(crate) is_used: bool,
    /// Its doc comment.
    pub(crate) doc: String,
}

#[derive(Debug)]
pub(crate) enum DeclarationKind {
    Constant(Expression),
    Table(Vec<Sum>),
    Cell {
        length: Option<Sum>,
        address: Option<Sum>,
    },
    /// Each variant is a constant of its own, with a name such as `Lamp::Red`.
    Enum(Box<Enum>),
}

/// What declares a name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DeclarationForm {
    /// A directive that does nothing else.
    Plain,
    /// A bare name in an `.input`, a `.state` or an `.output`.
    Field,
    /// A `.let`, which covers this span.
    Let(Span),
    /// The variable of a `.for`.
    Counter,
    /// A variant of an `.enum`.
    Variant,
}

/// An `.input`, `.state` or `.output`.
#[derive(Debug)]
pub(crate) struct Port {
    pub(crate) kind: PortKind,
    pub(crate) cells: Selection,
    /// Whether the cells are written as a bare name, which may declare them too.
    pub(crate) is_bare: bool,
    /// The length in `ring[64]`.
    pub(crate) length: Option<Sum>,
    pub(crate) rust_type: Option<(TypeName, Span)>,
    /// It includes both ends.
    pub(crate) range: Option<(Expression, Expression)>,
    /// What a state starts at.
    pub(crate) initial: Option<Expression>,
    /// Its doc comment.
    pub(crate) doc: String,
}

/// The type of a port.
#[derive(Clone, Debug)]
pub(crate) enum TypeName {
    Primitive(Primitive),
    Enum(Name),
    /// That of another port of the same field. Such a type need not fit the word.
    Inherited(Box<Self>),
}

impl TypeName {
    pub(crate) fn is_bool(&self) -> bool {
        match self {
            Self::Primitive(primitive) => *primitive == Primitive::BOOL,
            Self::Enum(_) => false,
            Self::Inherited(inner) => inner.is_bool(),
        }
    }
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

    /// The name that is the whole of it.
    pub(crate) fn name(&self) -> Option<Name> {
        match self {
            Self::One(cell) => cell.sum.lone_name(),
            Self::Buffer(name, _) => Some(name.clone()),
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
    Holds(Expression, Grammar),
    /// `.requires`, `.invariant` or `.ensures`, with its condition and the text of that.
    Contract(crate::ir::clause::ClauseRole, Expression, String),
    /// `.name`.
    Name(Rc<str>),
    Budget(Sum),
    /// `.image`: the version, the cells and the steps.
    Image(Box<[Sum; 3]>),
}

/// Which grammar some source needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Grammar {
    /// That of the releases before formulas, in which a claim may read `(n + 1)` as a cell.
    #[default]
    Instructions,
    Formulas,
}

#[derive(Debug, Default)]
pub(crate) struct Syntax {
    pub(crate) grammar: Grammar,
    /// The claims that the two grammars read differently. They are warnings in a program of the older
    /// one, which keeps its meaning, and errors in any other.
    pub(crate) ambiguities: Vec<Diagnostic>,
    /// The first `.set`, `.let` or block.
    pub(crate) first_structured: Option<Span>,
    /// How many hidden labels there are.
    pub(crate) hidden_labels: usize,
    pub(crate) bodies: Vec<Body>,
    pub(crate) scopes: Vec<Scope>,
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) clauses: Vec<Clause>,
    /// In a module: the source of each `.expect`.
    pub(crate) expectations: Vec<String>,
    pub(crate) word_size: Option<(WordSize, Span)>,
    pub(crate) jumps: Option<(Jumps, Span)>,
    /// This and the two settings above have the place of the outermost source that gives them.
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
            scopes: alloc::vec![Scope { parent: None, body: BodyId::MAIN, is_dead: false }],
            ..Self::default()
        }
    }

    pub(crate) fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.bodies.iter().flat_map(|body| &body.statements)
    }

    /// The operands of every instruction.
    pub(crate) fn operands(&self) -> impl Iterator<Item = &Operand> {
        self.statements()
            .filter_map(|statement| statement.kind.instruction())
            .flat_map(|(_, operands)| operands)
    }

    pub(crate) fn is_block(&self, scope: ScopeId) -> bool {
        self.bodies[self.scopes[scope.0].body.0].scope != scope
    }

    pub(crate) fn is_dead(&self, statement: &Statement) -> bool {
        self.scopes[statement.scope.0].is_dead
    }

    /// Each `.input`, `.state` and `.output`, with its clause.
    pub(crate) fn ports(&self) -> impl Iterator<Item = (&Port, &Clause)> {
        self.clauses.iter().filter_map(|clause| match &clause.kind {
            ClauseKind::Port(port) => Some((&**port, clause)),
            _ => None,
        })
    }
}
