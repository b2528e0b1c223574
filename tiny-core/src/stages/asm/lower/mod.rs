//! Turns `.set`, `.let`, `.if`, `.while` and `.for` into ordinary instructions.
//!
//! `resolve` folds the constants of a formula and finds its cells. `compute` then writes its
//! instructions, `blocks` writes the jumps around them, and `tidy` takes out the needless ones.

mod blocks;
mod compute;
mod formula;
mod resolve;
mod tidy;
mod writer;

use alloc::vec::Vec;

use super::resolve::evaluator::Evaluator;
use super::resolve::names::Names;
use super::syntax::{BodyId, Syntax};
use crate::diagnostics::report::Report;
use crate::machine::WordSize;
use blocks::Lowering;
use resolve::Resolver;
use writer::Writer;

/// The types must have been checked. Afterwards the program has no `Structured` statements.
pub(crate) fn lower(syntax: &mut Syntax, word_size: WordSize, report: &mut Report) {
    if syntax.first_structured.is_none() {
        return;
    }
    // This evaluator only looks ahead. The linker meets any mistake in a declaration again, and reports it.
    let mut unheard = Report::default();
    let names = Names::gather(syntax, &mut unheard);
    let mut values = Evaluator::new(
        syntax,
        names,
        word_size,
        alloc::vec![true; syntax.scopes.len()],
        &mut unheard,
    );
    values.evaluate_definitions();
    let mut lowering = Lowering::new(syntax, Resolver::new(values, report), Writer::new(word_size));
    let bodies: Vec<_> = (0..syntax.bodies.len()).map(|body| lowering.body(BodyId(body))).collect();

    let names = &lowering.resolver.values.names;
    let used: Vec<_> = names.all().map(|definition| definition.is_used).collect();
    let Lowering { dead_scopes, writer, .. } = lowering;
    syntax.hidden_labels = writer.label_count();
    // A name that was folded into a number is gone from the code. Declarations come first among the names.
    for (declaration, is_used) in syntax.declarations.iter_mut().zip(used) {
        declaration.is_used = is_used;
    }
    for (scope, is_dead) in syntax.scopes.iter_mut().zip(dead_scopes) {
        scope.is_dead = is_dead;
    }
    for (body, statements) in bodies.into_iter().enumerate() {
        syntax.bodies[body].statements = tidy::tidied(statements, syntax);
    }
}
