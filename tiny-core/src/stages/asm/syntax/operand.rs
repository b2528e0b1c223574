//! Names, and the sums that operands are made of.

use alloc::boxed::Box;
use alloc::rc::Rc;

use crate::diagnostics::source::Span;
use crate::ir::value::RustId;
use crate::machine::isa::OperandKind;
use crate::numbers::integer::Integer;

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
    /// `true` or `false`, in a program that has no such name.
    Truth(bool),
    /// The address of a cell that statements keep a value in.
    HiddenCell(HiddenCell),
    /// The offset of a place that statements jump to.
    HiddenLabel(HiddenLabel),
    /// Already reported.
    Invalid,
}

/// A cell that has no name. The same value is the same cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum HiddenCell {
    /// It holds a part of a formula. No call is made meanwhile, so all subroutines share these.
    Temporary(usize),
    /// It holds the end of a `.for`, whose body may call other subroutines.
    LoopEnd(BodyId, usize),
}

/// A label that has no name. They are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct HiddenLabel(pub(crate) usize);

#[derive(Clone, Debug)]
pub(crate) struct Term {
    /// 1 or -1, unless a formula has multiplied it.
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
        Some(self.place_name(text))
    }

    /// A name in its atom, with the place and the scope that it is looked up from.
    pub(crate) fn place_name(&self, text: &Rc<str>) -> Name {
        Name { text: text.clone(), span: self.span, scope: self.scope }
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

    pub(crate) fn cell(sum: Sum) -> Self {
        Self { kind: OperandKind::Cell, ..Self::literal(sum) }
    }
}
