//! Takes out or shortens the jumps that nobody would write by hand. It changes only generated instructions.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use crate::collect::Gather;
use crate::machine::isa::Mnemonic;
use crate::stages::asm::syntax::{Atom, HiddenLabel, Statement, StatementKind, Syntax};

/// How many jumps in a row are followed. Blocks can nest no deeper, and a loop of jumps never ends.
const MOST_HOPS: usize = crate::limits::NESTING;

pub(super) fn tidied(mut statements: Vec<Statement>, syntax: &Syntax) -> Vec<Statement> {
    drop_needless(&mut statements, syntax);
    shorten_jumps(&mut statements, syntax);
    // Dropping a jump can leave another that nothing reaches.
    drop_needless(&mut statements, syntax);
    drop_needless(&mut statements, syntax);
    statements
}

/// The hidden label that a generated jump leads to.
fn target(statement: &Statement) -> Option<HiddenLabel> {
    let StatementKind::Generated(_, operands, _) = &statement.kind else { return None };
    if let Atom::HiddenLabel(label) = operands.first()?.sum.first.atom { Some(label) } else { None }
}

fn is_plain_jump(statement: &Statement) -> bool {
    matches!(statement.kind, StatementKind::Generated(Mnemonic::Jmp, ..))
}

/// For each hidden label, the place of the next statement that has words.
fn landings(statements: &[Statement], syntax: &Syntax) -> BTreeMap<HiddenLabel, usize> {
    let mut landings = BTreeMap::new();
    let mut next = statements.len();
    for (place, statement) in statements.iter().enumerate().rev() {
        if let StatementKind::HiddenLabel(label) = statement.kind {
            landings.insert(label, next);
        } else if has_words(statement, syntax) {
            next = place;
        }
    }
    landings
}

fn has_words(statement: &Statement, syntax: &Syntax) -> bool {
    !statement.kind.is_marker() && !syntax.is_dead(statement)
}

/// A jump to a `JMP` goes straight on to its target, and a `JMP` to a `HALT` halts.
fn shorten_jumps(statements: &mut [Statement], syntax: &Syntax) {
    let landings = landings(statements, syntax);
    for place in 0..statements.len() {
        let Some(mut label) = target(&statements[place]) else { continue };
        for _ in 0..MOST_HOPS {
            match statements
                .get(landings[&label])
                .filter(|next| is_plain_jump(next))
                .and_then(target)
            {
                Some(further) => label = further,
                None => break,
            }
        }
        let landing = landings[&label];
        let is_halt = matches!(
            statements.get(landing),
            Some(Statement { kind: StatementKind::Instruction(Mnemonic::Halt, _), .. })
        );
        // A host may look at where a run has halted, by a label of that `HALT`.
        let mut markers =
            statements[..landing].iter().rev().take_while(|before| before.kind.is_marker());
        if is_halt
            && is_plain_jump(&statements[place])
            && !markers.any(|marker| matches!(marker.kind, StatementKind::Label(_)))
        {
            statements[place] = statements[landing].clone();
        } else if let StatementKind::Generated(_, operands, _) = &mut statements[place].kind {
            operands[0].sum.first.atom = Atom::HiddenLabel(label);
        }
    }
}

/// Drops labels that nothing jumps to, and each `JMP` that nothing reaches or that goes nowhere.
fn drop_needless(statements: &mut Vec<Statement>, syntax: &Syntax) {
    let landings = landings(statements, syntax);
    let mut is_needless = alloc::vec![false; statements.len()];
    // The next statement that has words and stays.
    let mut next = statements.len();
    for (place, statement) in statements.iter().enumerate().rev() {
        let landing = target(statement).map(|label| landings[&label]);
        is_needless[place] = is_plain_jump(statement)
            && landing.is_some_and(|landing| place < landing && landing <= next);
        if has_words(statement, syntax) && !is_needless[place] {
            next = place;
        }
    }
    let kept = statements.iter().zip(&is_needless).filter(|&(_, is_needless)| !is_needless);
    let targets: BTreeSet<_> = kept.filter_map(|(statement, _)| target(statement)).gather();

    let mut is_needless = is_needless.into_iter();
    let mut is_reached = true;
    statements.retain(|statement| {
        let is_kept = match statement.kind {
            _ if is_needless.next() == Some(true) => false,
            StatementKind::HiddenLabel(label) => targets.contains(&label),
            _ => is_reached || !is_plain_jump(statement),
        };
        if is_kept && !syntax.is_dead(statement) {
            is_reached = !statement.kind.never_goes_on();
        }
        is_kept
    });
}
