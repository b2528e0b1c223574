//! Gives each bare name in an `.input`, a `.state` or an `.output` its meaning, once the whole program
//! is parsed.

use alloc::collections::{BTreeMap, BTreeSet};

use crate::collect::Gather;
use crate::stages::asm::syntax::{
    ClauseKind, DeclarationForm, DeclarationKind, Operand, ScopeId, Selection, Syntax, Term,
    TypeName,
};

pub(super) fn settle(syntax: &mut Syntax) {
    if !syntax.ports().any(|(port, _)| port.is_bare) {
        return;
    }
    keep_needed_declarations(syntax);
    let is_buffer =
        |kind: &DeclarationKind| matches!(kind, DeclarationKind::Cell { length: Some(_), .. });
    let globals =
        syntax.declarations.iter().filter(|declaration| declaration.name.scope == ScopeId::GLOBAL);
    let buffers: BTreeSet<_> = globals
        .filter(|declaration| is_buffer(&declaration.kind))
        .map(|declaration| declaration.name.text.clone())
        .gather();
    let mut types = BTreeMap::new();
    for (port, _) in syntax.ports() {
        if let (Some(name), Some((rust_type, _))) = (port.cells.name(), &port.rust_type) {
            types.entry(name.text).or_insert(rust_type.clone());
        }
    }

    for clause in &mut syntax.clauses {
        let ClauseKind::Port(port) = &mut clause.kind else { continue };
        let (true, Some(name)) = (port.is_bare, port.cells.name()) else { continue };
        if port.rust_type.is_none()
            && let Some(first) = types.get(&name.text)
        {
            port.rust_type = Some((TypeName::Inherited(first.clone().into()), name.span));
        }
        if !buffers.contains(&name.text) {
            port.cells = Selection::One(Operand::cell(Term::of_name(name).into()));
        }
    }
}

/// Every bare name has declared its cell. This drops those declarations that another makes needless.
fn keep_needed_declarations(syntax: &mut Syntax) {
    // For each name, the one declaration that stands: a directive of its own, or else the first
    // field with a length, or else the first field.
    let mut standing = BTreeMap::new();
    for (place, declaration) in syntax.declarations.iter().enumerate() {
        let rank = match (declaration.form, &declaration.kind) {
            (DeclarationForm::Field, DeclarationKind::Cell { length: None, .. }) => 2,
            (DeclarationForm::Field, _) => 1,
            (_, DeclarationKind::Cell { .. }) => 0,
            // A field beside a constant or a table of its name stays, and is reported as a duplicate.
            _ => continue,
        };
        let best = standing
            .entry((declaration.name.scope, declaration.name.text.clone()))
            .or_insert((rank, place));
        *best = (rank, place).min(*best);
    }
    let mut places = 0..;
    syntax.declarations.retain(|declaration| {
        let place = places.next();
        let key = (declaration.name.scope, declaration.name.text.clone());
        declaration.form != DeclarationForm::Field || Some(standing[&key].1) == place
    });
}
