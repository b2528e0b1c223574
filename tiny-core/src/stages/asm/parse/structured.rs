//! `.set` and `.let`, and the blocks that `.end` closes.

use alloc::format;

use super::expression::{Context, condition, expression, range};
use super::parser::{Opened, Opener, Parser};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::source::Span;
use crate::limits;
use crate::stages::asm::syntax::{
    DeclarationForm, DeclarationKind, Expression, ExpressionKind, Grammar, Name, Scope, ScopeId,
    StatementKind, Structured, Term,
};

const SET_HELP: &str = "write `.set level = level + 1`, or `.set ring[i] = level`";

const ONE_CELL: DeclarationKind = DeclarationKind::Cell { length: None, address: None };

fn push(parser: &mut Parser<'_>, start: Span, statement: Structured) {
    parser.syntax.grammar = Grammar::Formulas;
    parser.syntax.first_structured.get_or_insert(start);
    parser.push(start, StatementKind::Structured(statement.into()));
}

pub(super) fn set(parser: &mut Parser<'_>, start: Span) -> Option<()> {
    // Read as a formula, the `+=` of other languages would be a sum that lacks its right side.
    let after_target = if parser.is_sign(1, '[') && parser.is_sign(3, ']') { 4 } else { 1 };
    if let Some(operator) = parser.operator_at(after_target)
        && parser.is_sign(after_target + operator.spelling().len(), '=')
    {
        parser.at += after_target;
        return parser.expected("`=`", SET_HELP);
    }
    let target = expression(parser, Context::Code)?;
    parser.require("=", SET_HELP)?;
    let value = condition(parser, Context::Code)?;
    push(parser, start, Structured::Set { target, value });
    Some(())
}

pub(super) fn declare_and_set(parser: &mut Parser<'_>, start: Span) -> Option<()> {
    const HELP: &str = "write `.let error = target - level`";
    let name = if parser.is_sign(1, ':') { parser.bare_name() } else { None };
    let name = name.or_else(|| parser.name("a name", HELP))?;
    if parser.eat(":") {
        let error =
            Diagnostic::error(parser.previous(), "a `.let` has no type: its cell holds a word");
        parser.report.add(error.with_help(HELP));
        parser.name("a type", HELP)?;
    }
    let value = parser.require("=", HELP).and_then(|()| condition(parser, Context::Code));
    // The cell is declared even after a mistake, so that its uses raise no more.
    let form = DeclarationForm::Let(start.to(parser.previous()));
    parser.declare(start, name.clone(), ONE_CELL, form);
    let target = Expression { span: name.span, kind: ExpressionKind::Term(Term::of_name(name)) };
    push(parser, start, Structured::Set { target, value: value? });
    Some(())
}

/// Reads an `.if` or a `.while`.
pub(super) fn conditional(parser: &mut Parser<'_>, opener: Opener, start: Span) -> Option<()> {
    let parsed = condition(parser, Context::Code);
    let outcome = parsed.as_ref().map(drop);
    let condition = parsed.unwrap_or(Expression::invalid(start));
    open(parser, opener, start, |block| match opener {
        Opener::If => Structured::If { condition, block },
        _ => Structured::While { condition, block },
    });
    outcome
}

pub(super) fn otherwise(parser: &mut Parser<'_>, start: Span) -> Option<()> {
    let Some(Opened { span: opening, .. }) = parser.open.pop_if(|open| open.by == Opener::If)
    else {
        let mut error = Diagnostic::error(start, "this `.else` has no `.if` of its own");
        if let Some(open) = parser.open.last() {
            error = error.with_related(open.span, "it stands directly in this block");
        }
        return parser.report.fail(error.with_help(
            "write `.if C` … `.else if C` … `.else` … `.end`, with one `.end` for all of them",
        ));
    };
    require_same_file(parser, opening, start);
    // `if:` is a label.
    let has_condition = parser.is_word(0, "if") && !parser.is_sign(1, ':');
    let mut outcome = Some(());
    let mut test = None;
    if has_condition {
        parser.at += 1;
        let parsed = condition(parser, Context::Code);
        outcome = parsed.as_ref().map(drop);
        test = Some(parsed.unwrap_or(Expression::invalid(start)));
    }
    let opener = if has_condition { Opener::If } else { Opener::Else };
    open(parser, opener, start, |block| Structured::Else { condition: test, block });
    if let Some(open) = parser.open.last_mut() {
        open.span = opening;
    }
    outcome
}

pub(super) fn counted_loop(parser: &mut Parser<'_>, start: Span) -> Option<()> {
    let Some(mut range) = range(parser, "write `.for i in 0..8`, or `.for i in 1..=n`") else {
        // Its `.end` is still to come.
        open(parser, Opener::For, start, |block| Structured::While {
            condition: Expression::invalid(start),
            block,
        });
        return None;
    };
    let variable = Name { scope: ScopeId(parser.syntax.scopes.len()), ..range.variable };
    range.variable = variable.clone();
    parser.declare(start, variable, ONE_CELL, DeclarationForm::Counter);
    open(parser, Opener::For, start, |block| Structured::For { range, block });
    Some(())
}

/// Adds the statement that starts a block, and goes into the block's scope.
fn open(
    parser: &mut Parser<'_>,
    by: Opener,
    start: Span,
    statement: impl FnOnce(ScopeId) -> Structured,
) {
    let span = start.to(parser.previous());
    let scope = ScopeId(parser.syntax.scopes.len());
    parser.syntax.scopes.push(Scope {
        parent: Some(parser.scope()),
        body: parser.body(),
        is_dead: false,
    });
    push(parser, start, statement(scope));
    if parser.open.len() == limits::NESTING {
        let message = format!("blocks nest more than {} deep here", limits::NESTING);
        parser.abandon(
            Diagnostic::error(span, message).with_help("move the inner ones into a `.sub`"),
        );
    }
    parser.open.push(Opened { by, scope, span });
}

pub(super) fn end(parser: &mut Parser<'_>, span: Span) {
    match parser.open.pop() {
        Some(Opened { by: Opener::Subroutine, scope, .. }) => {
            let body = parser.syntax.scopes[scope.0].body;
            parser.syntax.bodies[body.0].end = Some(span);
        }
        Some(Opened { span: opening, .. }) => {
            require_same_file(parser, opening, span);
            push(parser, span, Structured::End);
        }
        None => {
            let error = Diagnostic::error(span, "`.end` without a `.sub` or a block to close");
            parser.report.add(error.with_help("remove it"));
        }
    }
}

fn require_same_file(parser: &mut Parser<'_>, opening: Span, closing: Span) {
    if opening.origin != closing.origin {
        let error = Diagnostic::error(closing, "this closes a block that starts in another file")
            .with_related(opening, "it starts here");
        parser.report.add(error.with_help("end each block in the file that starts it"));
    }
}

/// Reports what is still open at the end of the source.
pub(super) fn report_unclosed(parser: &mut Parser<'_>) {
    let Some(last) = parser.open.last() else { return };
    parser.syntax.is_broken = true;
    if parser.syntax.has_gap {
        return;
    }
    // An `.if` that lacks its `.end` takes that of the block around it, so any of them may be to blame.
    let what = match last.by {
        Opener::Subroutine => "subroutine",
        Opener::If | Opener::Else => "`.if`",
        Opener::While => "`.while`",
        Opener::For => "`.for`",
    };
    let mut error = Diagnostic::error(last.span, format!("this {what} never ends"));
    if parser.syntax.scopes.len() > last.scope.0 + 1 && parser.syntax.first_structured.is_some() {
        error = error.with_note("a block inside it may have taken its `.end`");
    }
    parser.report.add(error.with_help("close it with `.end`"));
}
