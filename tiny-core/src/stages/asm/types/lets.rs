//! Follows the uses of each `.let` through the statements, in order.
//!
//! A `.let` names its cell in its whole block, and hides any outer one there. A reader who knows Rust
//! expects the name to start at the `.let`, and a writer may mean `.set`.

use alloc::collections::BTreeSet;
use alloc::format;

use super::kinds::{Key, Kind, Kinds};
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::Report;
use crate::stages::asm::syntax::{Atom, BodyId, DeclarationForm, Name, Syntax, Term};

/// What a statement does with a cell.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Read,
    Store,
    /// It may do either, as an instruction does with its operands.
    Unknown,
}

pub(super) struct Lets<'k> {
    kinds: &'k Kinds,
    /// The cells that the statements so far may have set.
    set: BTreeSet<Key>,
    /// Those that they may have read.
    read: BTreeSet<Key>,
}

impl<'k> Lets<'k> {
    pub(super) fn new(kinds: &'k Kinds) -> Self {
        Self { kinds, set: BTreeSet::new(), read: BTreeSet::new() }
    }

    /// Notes that the `.let` of a name has been passed.
    pub(super) fn pass(&mut self, name: &Name) {
        self.set.extend(self.kinds.key(name));
    }

    /// Notes a term that takes the address of a cell, through which anything may read it.
    pub(super) fn note_address(&mut self, term: &Term) {
        if let Atom::AddressOf(text) = &term.atom {
            self.read.extend(self.kinds.key(&term.place_name(text)));
        }
    }

    /// Notes a use of a name. It is `None`, after an error, if that could be taken for an outer cell.
    pub(super) fn note(&mut self, name: &Name, access: Access, report: &mut Report) -> Option<()> {
        let (Some(key), Some(declared)) = (self.kinds.key(name), self.kinds.let_of(name)) else {
            return Some(());
        };
        if access != Access::Store {
            self.read.insert(key.clone());
        }
        if self.set.contains(&key) {
            return Some(());
        }
        let text = &name.text;
        let message =
            format!("this `{text}` is the one that a `.let` declares here, which is not set yet");
        if self.kinds.hidden_by(name).is_some() {
            let error = Diagnostic::error(name.span, message)
                .with_related(declared, "this hides the outer one in its whole block");
            return report.fail(error.with_help(format!(
                "give the new cell another name, or write `.set {text} = …` to change the outer one"
            )));
        }
        if access == Access::Read && !self.kinds.is_field(name) {
            let warning = Diagnostic::warning(Lint::Unset, name.span, message)
                .with_related(declared, "it is first set here");
            report.add(
                warning.with_help(format!(
                    "write `.let {text} = 0` before this, and `.set` afterwards"
                )),
            );
        }
        self.set.insert(key);
        Some(())
    }

    /// Warns of each `.let` that looks as if it were meant to set the cell that it hides.
    pub(super) fn warn_of_shadowing(&self, syntax: &Syntax, report: &mut Report) {
        let lets = syntax
            .declarations
            .iter()
            .filter(|declared| matches!(declared.form, DeclarationForm::Let(_)));
        for name in lets.map(|declared| &declared.name) {
            let Name { text, span, scope } = name;
            let is_cell = |outer: &Name| matches!(self.kinds.get(outer), Some(Kind::Cell { .. }));
            let Some(outer) = self.kinds.hidden_by(name).filter(is_cell) else { continue };
            // A subroutine may come from a library, which cannot know the names of the fields.
            let hides_field =
                syntax.scopes[scope.0].body == BodyId::MAIN && self.kinds.is_field(&outer);
            if hides_field || !self.read.contains(&(*scope, text.clone())) {
                let message =
                    format!("this `{text}` is a new cell, so the outer `{text}` is not set");
                let help =
                    format!("write `.set {text} = …` for that one, or give this one another name");
                report.add(Diagnostic::warning(Lint::Shadowing, *span, message).with_help(help));
            }
        }
    }
}
