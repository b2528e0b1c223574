//! What kind of thing each name is, which is all that types depend on.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::rc::Rc;
use alloc::vec::Vec;

use crate::diagnostics::source::Span;
use crate::limits;

use crate::stages::asm::syntax::{
    Atom, DeclarationForm, DeclarationKind, Expression, ExpressionKind, Name, ScopeId,
    StatementKind, Syntax,
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Cell { is_bool: bool },
    Buffer { is_bool: bool },
    Constant { is_condition: bool },
    Other,
}

pub(super) struct Kinds {
    by_name: BTreeMap<(ScopeId, Rc<str>), Kind>,
    /// The span of each `.let`.
    lets: BTreeMap<(ScopeId, Rc<str>), Span>,
    parents: Vec<Option<ScopeId>>,
}

impl Kinds {
    pub(super) fn of(syntax: &Syntax) -> Self {
        let parents = syntax.scopes.iter().map(|scope| scope.parent).collect();
        let mut kinds = Self { by_name: BTreeMap::new(), lets: BTreeMap::new(), parents };
        let mut constants = BTreeMap::new();
        for declaration in &syntax.declarations {
            let key = (declaration.name.scope, declaration.name.text.clone());
            let kind = match &declaration.kind {
                DeclarationKind::Cell { length: None, .. } => Kind::Cell { is_bool: false },
                DeclarationKind::Cell { .. } => Kind::Buffer { is_bool: false },
                DeclarationKind::Constant(value) => {
                    constants.insert(key.clone(), value);
                    Kind::Constant { is_condition: false }
                }
                DeclarationKind::Table(_) | DeclarationKind::Enum(_) => Kind::Other,
            };
            if let DeclarationForm::Let(span) = declaration.form {
                kinds.lets.insert(key.clone(), span);
            }
            kinds.by_name.insert(key, kind);
        }
        for statement in syntax.statements() {
            if let StatementKind::Label(name) = &statement.kind {
                kinds.by_name.entry((statement.scope, name.clone())).or_insert(Kind::Other);
            }
        }
        for (port, _) in syntax.ports() {
            if let (Some(name), Some((rust_type, _))) = (port.cells.name(), &port.rust_type)
                && let Some(Kind::Cell { is_bool } | Kind::Buffer { is_bool }) =
                    kinds.by_name.get_mut(&(name.scope, name.text))
            {
                *is_bool |= rust_type.is_bool();
            }
        }
        for (key, value) in &constants {
            let is_condition = kinds.is_condition(value, &constants);
            kinds.by_name.insert(key.clone(), Kind::Constant { is_condition });
        }
        kinds
    }

    /// Whether a constant is a condition. `&`, `|` and `^` give one only if both sides are.
    fn is_condition<'a>(
        &self,
        value: &'a Expression,
        constants: &BTreeMap<(ScopeId, Rc<str>), &'a Expression>,
    ) -> bool {
        let mut waiting = alloc::vec![(value, 0)];
        let mut followed = BTreeSet::new();
        while let Some((part, depth)) = waiting.pop() {
            if depth == limits::NESTING {
                return false;
            }
            match &part.kind {
                ExpressionKind::Implies(..) => {}
                ExpressionKind::Not(inner, _) => waiting.push((inner, depth + 1)),
                ExpressionKind::Chain(first, links) => {
                    let last_other = links.iter().rposition(|link| !link.operator.is_bitwise());
                    match last_other {
                        None => waiting.push((first, depth + 1)),
                        Some(place) if links[place].operator.gives_condition() => {}
                        Some(_) => return false,
                    }
                    let joined = &links[last_other.map_or(0, |place| place + 1)..];
                    waiting.extend(joined.iter().map(|link| (&link.operand, depth + 1)));
                }
                ExpressionKind::Term(term) if matches!(term.atom, Atom::Truth(_)) => {}
                ExpressionKind::Term(term) => {
                    let key = term.name().and_then(|name| Some((self.scope_of(&name)?, name.text)));
                    let Some((key, other)) = key.and_then(|key| constants.get_key_value(&key))
                    else {
                        return false;
                    };
                    if followed.insert(key) {
                        waiting.push((other, depth + 1));
                    }
                }
                _ => return false,
            }
        }
        true
    }

    pub(super) fn scope_of(&self, name: &Name) -> Option<ScopeId> {
        let mut scopes = core::iter::successors(Some(name.scope), |scope| self.parents[scope.0]);
        scopes.find(|&scope| self.by_name.contains_key(&(scope, name.text.clone())))
    }

    /// `None` for a name that it does not know, which is left for the linker to judge.
    pub(super) fn get(&self, name: &Name) -> Option<Kind> {
        self.by_name.get(&(self.scope_of(name)?, name.text.clone())).copied()
    }

    /// The `.let` that declares what a name means.
    pub(super) fn let_of(&self, name: &Name) -> Option<Span> {
        self.lets.get(&(self.scope_of(name)?, name.text.clone())).copied()
    }

    /// The `.let` that a name means, if that comes after this use and hides a name further out. A
    /// reader who knows Rust would take the use for the outer name.
    pub(super) fn later_let(&self, name: &Name) -> Option<Span> {
        let scope = self.scope_of(name)?;
        let span = self.let_of(name)?;
        self.scope_of(&Name { scope: self.parents[scope.0]?, ..name.clone() })?;
        (span.origin == name.span.origin && name.span.start < span.end).then_some(span)
    }
}
