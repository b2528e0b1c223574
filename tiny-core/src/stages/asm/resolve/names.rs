//! The table of names.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::rc::Rc;
use alloc::vec::Vec;

use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::report::Report;
use crate::diagnostics::source::Span;
use crate::diagnostics::wording::nearest;
use crate::ir::contract::Enum;
use crate::ir::value::Value;
use crate::limits;
use crate::stages::asm::read::token::fingerprint;
use crate::stages::asm::syntax::{
    Atom, BodyId, Declaration, DeclarationKind, Expression, ExpressionKind, Name, ScopeId,
    StatementKind, Sum, Syntax, Term,
};

#[derive(Clone, Copy)]
pub(crate) enum Meaning<'a> {
    Label,
    Subroutine(BodyId),
    Constant(&'a Expression),
    Table(&'a [Sum]),
    Cell { length: Option<&'a Sum>, address: Option<&'a Sum> },
    Enum(&'a Enum),
}

pub(crate) enum Progress {
    Pending,
    /// Being evaluated, so meeting it again is a cycle.
    Started,
    Done(Value),
    Failed,
}

pub(crate) struct Definition<'a> {
    pub(crate) name: &'a Rc<str>,
    pub(crate) span: Span,
    pub(crate) scope: ScopeId,
    pub(crate) meaning: Meaning<'a>,
    pub(crate) progress: Progress,
    pub(crate) is_used: bool,
    pub(crate) has_address_taken: bool,
}

impl Definition<'_> {
    pub(crate) fn value(&self) -> Option<&Value> {
        match &self.progress {
            Progress::Done(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn is_array(&self) -> bool {
        self.is_buffer() || matches!(self.meaning, Meaning::Table(_))
    }

    /// Whether it is declared with a length, even if that is 1.
    pub(crate) fn is_buffer(&self) -> bool {
        matches!(self.meaning, Meaning::Cell { length: Some(_), .. })
    }
}

/// Declarations are numbered in source order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct DefinitionId(usize);

/// A name, after its fingerprint, so that a search seldom compares text.
type Key<'a> = (u32, &'a str);

fn key(name: &str) -> Key<'_> {
    (fingerprint(name), name)
}

pub(crate) struct Names<'a> {
    syntax: &'a Syntax,
    definitions: Vec<Definition<'a>>,
    /// One for each scope. `None` is a name defined twice, whose uses are left unjudged.
    scopes: Vec<BTreeMap<Key<'a>, Option<DefinitionId>>>,
    /// The offset of each hidden label, once the layout has given it.
    pub(crate) hidden_labels: Vec<Option<usize>>,
}

impl<'a> Names<'a> {
    pub(crate) fn gather(syntax: &'a Syntax, report: &mut Report) -> Self {
        let mut definitions = Vec::new();
        let mut define = |name, span, scope, meaning| {
            definitions.push(Definition {
                name,
                span,
                scope,
                meaning,
                progress: Progress::Pending,
                is_used: false,
                has_address_taken: false,
            });
        };
        for declaration in &syntax.declarations {
            let meaning = match &declaration.kind {
                DeclarationKind::Constant(value) => Meaning::Constant(value),
                DeclarationKind::Table(values) => Meaning::Table(values),
                DeclarationKind::Enum(declared) => Meaning::Enum(declared),
                DeclarationKind::Cell { length, address } => {
                    Meaning::Cell { length: length.as_ref(), address: address.as_ref() }
                }
            };
            let Name { text, span, scope } = &declaration.name;
            define(text, *span, *scope, meaning);
        }
        for (id, body) in syntax.bodies.iter().enumerate() {
            if let Some(name) = &body.name {
                define(&name.text, name.span, ScopeId::GLOBAL, Meaning::Subroutine(BodyId(id)));
            }
            for statement in &body.statements {
                if let StatementKind::Label(name) = &statement.kind {
                    define(name, statement.span, statement.scope, Meaning::Label);
                }
            }
        }

        for (definition, declaration) in definitions.iter_mut().zip(&syntax.declarations) {
            definition.is_used = declaration.is_used;
        }

        let mut scopes = alloc::vec![BTreeMap::new(); syntax.scopes.len()];
        for (id, definition) in definitions.iter().enumerate() {
            let entry = scopes[definition.scope.0]
                .entry(key(definition.name))
                .or_insert(Some(DefinitionId(id)));
            if let Some(DefinitionId(other)) = entry.take_if(|other| other.0 != id) {
                report.add(duplicate(definition.name, definitions[other].span, definition.span));
            }
        }
        Self { syntax, definitions, scopes, hidden_labels: alloc::vec![None; syntax.hidden_labels] }
    }

    /// `None` for a label or a subroutine.
    pub(crate) fn declaration(&self, id: DefinitionId) -> Option<&'a Declaration> {
        self.syntax.declarations.get(id.0)
    }

    /// The doc comment of a declaration.
    pub(crate) fn doc(&self, id: DefinitionId) -> &'a str {
        self.declaration(id).map_or("", |declaration| &declaration.doc)
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Definition<'a>> {
        self.definitions.iter()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = DefinitionId> + use<> {
        (0..self.definitions.len()).map(DefinitionId)
    }

    /// A scope, and then each one around it.
    fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> + Clone {
        core::iter::successors(Some(scope), |scope| self.syntax.scopes[scope.0].parent)
    }

    fn entry(&self, scope: ScopeId, name: &str) -> Option<Option<DefinitionId>> {
        let key = key(name);
        self.outwards(scope).find_map(|scope| self.scopes[scope.0].get(&key)).copied()
    }

    /// The cell that a term names without `&`.
    pub(crate) fn bare_cell(&self, term: &Term) -> Option<DefinitionId> {
        let (Atom::Name(name) | Atom::NameOrRust(name, _)) = &term.atom else { return None };
        let id = self.find(term.scope, name)?;
        matches!(self[id].meaning, Meaning::Cell { .. }).then_some(id)
    }

    /// Whether a term is a label, or a constant that is only another name for one.
    pub(crate) fn is_label(&self, term: &Term) -> bool {
        let mut term = term;
        for _ in 0..limits::NESTING {
            let id = term.name().and_then(|name| self.find(name.scope, &name.text));
            match id.map(|id| self[id].meaning) {
                _ if term.factor != 1 => break,
                Some(Meaning::Constant(Expression {
                    kind: ExpressionKind::Term(alias), ..
                })) => term = alias,
                Some(Meaning::Label) => return true,
                _ => return matches!(term.atom, Atom::HiddenLabel(_)),
            }
        }
        false
    }

    pub(crate) fn find(&self, scope: ScopeId, name: &str) -> Option<DefinitionId> {
        self.entry(scope, name).flatten()
    }

    pub(crate) fn is_defined(&self, scope: ScopeId, name: &str) -> bool {
        self.entry(scope, name).is_some()
    }

    /// Gives a label or subroutine its offset.
    pub(crate) fn locate(&mut self, scope: ScopeId, name: &str, offset: Value) {
        if let Some(id) = self.find(scope, name)
            && matches!(self[id].meaning, Meaning::Label | Meaning::Subroutine(_))
        {
            self[id].progress = Progress::Done(offset);
        }
    }

    /// Looks up a use of a name.
    pub(crate) fn resolve(&mut self, name: &Name, report: &mut Report) -> Option<DefinitionId> {
        let Name { text: ref name, span, scope } = *name;
        match self.entry(scope, name) {
            Some(id) => id.inspect(|&id| self[id].is_used = true),
            None if self.syntax.has_gap
                || self.syntax.excused.contains_key(name)
                || report.is_full() =>
            {
                None
            }
            None => report.fail(self.unknown(scope, name, span, report)),
        }
    }

    /// Looks up the name in a term, so that it counts as used, or as unknown, even if it is folded away.
    pub(crate) fn note_use(&mut self, term: &Term, report: &mut Report) {
        if let Atom::Name(text) | Atom::AddressOf(text) | Atom::Length(text) = &term.atom {
            self.resolve(&term.place_name(text), report);
        }
    }

    fn unknown(&self, scope: ScopeId, name: &str, span: Span, report: &Report) -> Diagnostic {
        let error = Diagnostic::error(span, format!("unknown name `{name}`"));
        let visible = self.outwards(scope).flat_map(|scope| self.scopes[scope.0].keys());
        let hidden = self.all().find(|definition| &**definition.name == name);
        if let Some(hidden) = hidden
            && self.syntax.is_block(hidden.scope)
        {
            let (message, help) = match hidden.meaning {
                Meaning::Label => (
                    format!("`{name}` is inside a block, and code cannot jump into one"),
                    "put the label before the block",
                ),
                _ => (
                    format!("`{name}` is local to a block, and this is outside it"),
                    "declare it before the block, and use `.set` inside",
                ),
            };
            Diagnostic::error(span, message)
                .with_related(hidden.span, "it is defined here")
                .with_help(help)
        } else if let Some(owner) = hidden.and_then(|hidden| {
            self.syntax.bodies[self.syntax.scopes[hidden.scope.0].body.0].name.as_ref()
        }) {
            error.with_help(format!(
                "the `{name}` in the subroutine `{}` is local to it",
                owner.text
            ))
        } else if let Some(nearest) = nearest(name, visible.map(|&(_, name)| name)) {
            error.with_help(format!("did you mean `{nearest}`?"))
        } else if let Some((owner, _)) = name.split_once("::") {
            error.with_help(format!("`{owner}` has no such variant"))
        } else if let Some(variant) =
            self.all().find(|known| known.name.split_once("::").is_some_and(|(_, own)| own == name))
        {
            error.with_help(format!("a variant needs the name of its enum: `{}`", variant.name))
        } else if report.audience.is_macro() && !name.chars().any(char::is_lowercase) {
            error.with_help(format!("a Rust constant goes in braces: `{{ {name} }}`. A range or a claim needs a `.const` instead"))
        } else {
            error.with_help(format!(
                "define it, with `{name}:`, `.cell {name}`, `.let {name} = …`, `.const {name} = …` or `.sub {name}`"
            ))
        }
    }
}

fn duplicate(name: &str, one: Span, other: Span) -> Diagnostic {
    let first = one.min(other);
    let second = one.max(other);
    let help = if first.origin == second.origin {
        "rename one of them"
    } else {
        "rename one of them, or include the file only once"
    };
    Diagnostic::error(second, format!("`{name}` is defined twice"))
        .with_related(first, "first defined here")
        .with_help(help)
}

impl<'a> core::ops::Index<DefinitionId> for Names<'a> {
    type Output = Definition<'a>;

    fn index(&self, id: DefinitionId) -> &Definition<'a> {
        &self.definitions[id.0]
    }
}

impl core::ops::IndexMut<DefinitionId> for Names<'_> {
    fn index_mut(&mut self, id: DefinitionId) -> &mut Self::Output {
        &mut self.definitions[id.0]
    }
}
