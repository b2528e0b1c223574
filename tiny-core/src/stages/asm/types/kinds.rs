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

/// A name, and the scope that defines it.
pub(super) type Key = (ScopeId, Rc<str>);

pub(super) struct Kinds {
    by_name: BTreeMap<Key, Kind>,
    /// The span of each `.let`.
    lets: BTreeMap<Key, Span>,
    /// The cells that an `.input`, a `.state` or an `.output` names.
    fields: BTreeSet<Key>,
    parents: Vec<Option<ScopeId>>,
}

impl Kinds {
    pub(super) fn of(syntax: &Syntax) -> Self {
        let parents = syntax.scopes.iter().map(|scope| scope.parent).collect();
        let mut kinds = Self {
            by_name: BTreeMap::new(),
            lets: BTreeMap::new(),
            fields: BTreeSet::new(),
            parents,
        };
        // The constants whose kinds are still to be found.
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
            let Some(name) = port.cells.name() else { continue };
            let key = (name.scope, name.text);
            if let Some((rust_type, _)) = &port.rust_type
                && let Some(Kind::Cell { is_bool } | Kind::Buffer { is_bool }) =
                    kinds.by_name.get_mut(&key)
            {
                *is_bool |= rust_type.is_bool();
            }
            kinds.fields.insert(key);
        }
        for declaration in &syntax.declarations {
            let key = (declaration.name.scope, declaration.name.text.clone());
            if let Some(value) = constants.remove(&key) {
                let is_condition = kinds.is_condition(value, &constants);
                kinds.by_name.insert(key, Kind::Constant { is_condition });
            }
        }
        kinds
    }

    /// Whether a constant is a condition. `&`, `|` and `^` give one only if both sides are.
    fn is_condition<'a>(
        &self,
        value: &'a Expression,
        later: &BTreeMap<Key, &'a Expression>,
    ) -> bool {
        let mut waiting = alloc::vec![(value, 0)];
        let mut followed = BTreeSet::new();
        while let Some((part, depth)) = waiting.pop() {
            // The linker refuses a constant that waits on later ones so deeply.
            if depth > limits::NESTING {
                return false;
            }
            match &part.kind {
                ExpressionKind::Implies(..) => {}
                ExpressionKind::Not(inner, _) => waiting.push((inner, depth)),
                ExpressionKind::Chain(first, links) => {
                    let last_other = links.iter().rposition(|link| !link.operator.is_bitwise());
                    match last_other {
                        None => waiting.push((first, depth)),
                        Some(place) if links[place].operator.gives_condition() => {}
                        Some(_) => return false,
                    }
                    let joined = &links[last_other.map_or(0, |place| place + 1)..];
                    waiting.extend(joined.iter().map(|link| (&link.operand, depth)));
                }
                ExpressionKind::Term(term) if matches!(term.atom, Atom::Truth(_)) => {}
                ExpressionKind::Term(term) => {
                    let Some(key) = term.name().and_then(|name| self.key(&name)) else {
                        return false;
                    };
                    match later.get_key_value(&key) {
                        Some((key, other)) if followed.insert(key) => {
                            waiting.push((other, depth + 1))
                        }
                        Some(_) => {}
                        None if self.by_name[&key] == Kind::Constant { is_condition: true } => {}
                        None => return false,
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

    pub(super) fn key(&self, name: &Name) -> Option<Key> {
        Some((self.scope_of(name)?, name.text.clone()))
    }

    /// `None` for a name that it does not know, which is left for the linker to judge.
    pub(super) fn get(&self, name: &Name) -> Option<Kind> {
        self.by_name.get(&self.key(name)?).copied()
    }

    /// The `.let` that declares what a name means.
    pub(super) fn let_of(&self, name: &Name) -> Option<Span> {
        self.lets.get(&self.key(name)?).copied()
    }

    pub(super) fn is_field(&self, name: &Name) -> bool {
        self.key(name).is_some_and(|key| self.fields.contains(&key))
    }

    /// The same name as it stands outside the scope that defines it, if it means something there too.
    pub(super) fn hidden_by(&self, name: &Name) -> Option<Name> {
        let outer = Name { scope: self.parents[self.scope_of(name)?.0]?, ..name.clone() };
        self.scope_of(&outer).map(|_| outer)
    }
}
