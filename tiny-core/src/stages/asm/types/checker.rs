//! Checks and rewrites one formula.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::rc::Rc;
use alloc::vec::Vec;

use super::kinds::{Key, Kind, Kinds};
use super::lets::{Access, Lets};
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::Report;
use crate::diagnostics::source::Span;
use crate::numbers::operator::Operator;
use crate::stages::asm::resolve::mistakes;
use crate::stages::asm::syntax::{Atom, Expression, ExpressionKind, Link, Name, Operand, Term};

/// Where a formula stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Constant,
    Claim,
    Statement,
}

/// What a formula gives.
#[derive(Clone, Copy, PartialEq)]
enum Type {
    Number,
    /// 1 or 0.
    Condition,
    /// A number that may serve as a condition, which is true unless it is zero: a `bool` field,
    /// `true` or `false`.
    Flag,
}

pub(super) struct Checker<'k, 'c> {
    kinds: &'k Kinds,
    lets: Lets<'k>,
    report: &'c mut Report,
    place: Place,
    /// The variable of each `sum`, `all` or `any` around the present part, outermost first.
    variables: Vec<Rc<str>>,
    /// Each `.let` so far that stores a condition.
    stored_conditions: BTreeSet<Key>,
}

impl<'k, 'c> Checker<'k, 'c> {
    pub(super) fn new(kinds: &'k Kinds, report: &'c mut Report) -> Self {
        Self {
            kinds,
            lets: Lets::new(kinds),
            report,
            place: Place::Constant,
            variables: Vec::new(),
            stored_conditions: BTreeSet::new(),
        }
    }

    /// What the statements have done with each `.let`.
    pub(super) fn into_lets(self) -> Lets<'k> {
        self.lets
    }

    /// Checks a formula of any type.
    pub(super) fn value(&mut self, formula: &mut Expression, place: Place) {
        self.whole(formula, place, Self::check);
    }

    pub(super) fn number(&mut self, formula: &mut Expression, place: Place) {
        self.whole(formula, place, Self::expect_number);
    }

    pub(super) fn condition(&mut self, formula: &mut Expression, place: Place) {
        self.whole(formula, place, Self::expect_condition);
    }

    /// Checks a `.set` or a `.let`.
    pub(super) fn assignment(&mut self, target: &mut Expression, value: &mut Expression) {
        let declared = cell_name(target).filter(|name| self.is_in_own_let(name));
        self.whole(target, Place::Statement, Self::target);
        let stored = self.whole(value, Place::Statement, Self::check);
        let Some(name) = declared else { return };
        self.lets.pass(&name);
        if matches!(stored, Some(Type::Condition | Type::Flag)) {
            self.stored_conditions.insert((name.scope, name.text));
        }
    }

    fn is_in_own_let(&self, name: &Name) -> bool {
        self.kinds.let_of(name).is_some_and(|span| {
            span.origin == name.span.origin && (span.start..span.end).contains(&name.span.start)
        })
    }

    /// Checks the names in an operand of an instruction.
    pub(super) fn operand(&mut self, operand: &Operand) {
        self.place = Place::Statement;
        self.address(operand, Access::Unknown);
    }

    fn address(&mut self, cell: &Operand, access: Access) -> Option<()> {
        cell.sum.terms().for_each(|term| self.lets.note_address(term));
        cell.sum.terms().filter_map(Term::name).try_for_each(|name| self.note(&name, access))
    }

    /// Notes what a statement does with a name. A claim has no place among the statements.
    fn note(&mut self, name: &Name, access: Access) -> Option<()> {
        if self.place == Place::Statement {
            self.lets.note(name, access, self.report)
        } else {
            Some(())
        }
    }

    /// Checks what a `.set` or a `.let` stores into.
    fn target(&mut self, target: &mut Expression) -> Option<()> {
        let name = if let ExpressionKind::Term(term) = &target.kind { term.name() } else { None };
        match (&target.kind, name.as_ref().map(|name| self.kinds.get(name))) {
            (ExpressionKind::Cell(cell), _) => self.address(cell, Access::Store),
            (ExpressionKind::Element(..), _) | (_, Some(Some(Kind::Buffer { .. }))) => {
                self.check(target).map(drop)
            }
            // The linker reports a name that is unknown, or is a label.
            (_, Some(None | Some(Kind::Cell { .. } | Kind::Other))) => {
                let name = name?;
                if !self.is_in_own_let(&name) {
                    self.note(&name, Access::Store)?;
                }
                target.kind = cell_named(name);
                Some(())
            }
            _ => self.refuse(
                target.span,
                "only a cell or an element of a buffer can be set",
                "write `.set level = …` or `.set ring[i] = …`",
            ),
        }
    }

    /// Runs a `check` on a whole formula, which becomes invalid if that fails.
    fn whole<T>(
        &mut self,
        formula: &mut Expression,
        place: Place,
        check: fn(&mut Self, &mut Expression) -> Option<T>,
    ) -> Option<T> {
        self.place = place;
        self.variables.clear();
        let outcome = check(self, formula);
        if outcome.is_none() {
            *formula = Expression::invalid(formula.span);
        }
        outcome
    }

    fn refuse<T>(&mut self, span: Span, message: &str, help: &str) -> Option<T> {
        self.report.fail(Diagnostic::error(span, message).with_help(help))
    }

    fn expect_number(&mut self, formula: &mut Expression) -> Option<()> {
        if self.check(formula)? != Type::Condition {
            return Some(());
        }
        let help = if self.place == Place::Statement {
            "store the comparison with `.let` first, which gives 1 or 0"
        } else {
            "use a number that is 1 or 0, such as `min(n, 1)`, or join comparisons with `all` or `any`"
        };
        self.refuse(formula.span, "expected a number, found a comparison", help)
    }

    fn expect_condition(&mut self, formula: &mut Expression) -> Option<()> {
        let found = self.check(formula)?;
        if found == Type::Number {
            let is_rust =
                matches!(formula.kind, ExpressionKind::Term(Term { atom: Atom::Rust(_), .. }));
            let help = if is_rust {
                "a Rust value is an integer, so compare it, as in `{ IS_ON as u8 } != 0`"
            } else {
                "a number is not a condition: compare it, as in `n != 0`. Only a `bool` field needs no comparison"
            };
            return self.refuse(formula.span, "expected a comparison, found a number", help);
        }
        as_condition(formula, found);
        Some(())
    }

    fn check(&mut self, formula: &mut Expression) -> Option<Type> {
        self.check_place(formula)?;
        match &mut formula.kind {
            ExpressionKind::Term(_) => self.term(formula),
            ExpressionKind::Cell(cell) => {
                let is_variable = |term: &&Term| {
                    term.name().is_some_and(|name| self.variables.contains(&name.text))
                };
                match cell.sum.terms().find(is_variable) {
                    Some(term) => self.refuse(
                        term.span,
                        "this variable cannot be part of an address",
                        "index with it, as in `ring[i]`",
                    ),
                    None => self.address(cell, Access::Read).map(|()| Type::Number),
                }
            }
            ExpressionKind::Element(name, index) => {
                self.expect_number(index)?;
                Some(if self.kinds.get(name) == Some(Kind::Buffer { is_bool: true }) {
                    Type::Flag
                } else {
                    Type::Number
                })
            }
            ExpressionKind::Old(inner) => self.check(inner),
            ExpressionKind::Wrap(inner) => self.expect_number(inner).map(|()| Type::Number),
            ExpressionKind::Not(inner, sign) => {
                if self.check(inner)? == Type::Number {
                    self.warn_of_flipped_truth(inner, *sign);
                    return Some(Type::Number);
                }
                formula.kind = negated(take(inner), *sign, formula.span).kind;
                Some(Type::Condition)
            }
            ExpressionKind::Implies(sides, sign) => {
                let [premise, conclusion] = &mut **sides;
                self.expect_condition(premise)?;
                self.expect_condition(conclusion)?;
                let span = premise.span;
                let unless = negated(take(premise), *sign, span);
                formula.kind =
                    unless.then(Operator::Either, *sign, take(conclusion), formula.span).kind;
                Some(Type::Condition)
            }
            ExpressionKind::Chain(first, links) => self.chain(first, links),
            ExpressionKind::Total(_) | ExpressionKind::Variable(_) => Some(Type::Number),
            ExpressionKind::Fold(operator, range, body) => {
                self.expect_number(&mut range.from)?;
                self.expect_number(&mut range.to)?;
                self.variables.push(range.variable.text.clone());
                let is_sum = *operator == Operator::Add;
                if is_sum { self.expect_number(body) } else { self.expect_condition(body) }?;
                self.variables.pop();
                Some(if is_sum { Type::Number } else { Type::Condition })
            }
        }
    }

    /// Warns of `!` in a statement, on a cell that holds a condition as a number.
    fn warn_of_flipped_truth(&mut self, flipped: &Expression, sign: Span) {
        let Some(name) = cell_name(flipped) else { return };
        let is_bool = self.kinds.get(&name) == Some(Kind::Cell { is_bool: true });
        let is_stored =
            self.kinds.key(&name).is_some_and(|key| self.stored_conditions.contains(&key));
        if self.place == Place::Statement && (is_bool || is_stored) {
            let text = name.text;
            let message = format!("`{text}` is a number here, so this `!` flips all its bits");
            let warning = Diagnostic::warning(Lint::BitwiseNot, sign, message);
            self.report.add(warning.with_help(format!("for its opposite, write `{text} == 0`")));
        }
    }

    /// Refuses a part that has no meaning where its formula stands.
    fn check_place(&mut self, part: &Expression) -> Option<()> {
        let (message, help) = match (&part.kind, self.place) {
            (ExpressionKind::Cell(_) | ExpressionKind::Old(_), Place::Constant) => (
                "a constant cannot depend on what a cell holds",
                "write a number, a constant, or `&name` for an address",
            ),
            (ExpressionKind::Old(_), Place::Statement) => (
                "`old` belongs in a claim",
                "keep the earlier value in a cell: `.let before = level`",
            ),
            (
                ExpressionKind::Total(_) | ExpressionKind::Fold(..),
                Place::Statement | Place::Constant,
            ) => ("`sum`, `all` and `any` belong in a claim", "work it out with a `.for` loop"),
            _ => return Some(()),
        };
        self.refuse(part.span, message, help)
    }

    /// It turns the name of a cell or a variable into what that stands for.
    fn term(&mut self, formula: &mut Expression) -> Option<Type> {
        let ExpressionKind::Term(term) = &formula.kind else { return None };
        self.lets.note_address(term);
        let Some(name) = term.name() else {
            return match term.atom {
                Atom::Invalid => None,
                Atom::Truth(_) => Some(Type::Flag),
                _ => Some(Type::Number),
            };
        };
        if let Some(depth) = self.variables.iter().rposition(|variable| *variable == name.text) {
            formula.kind = ExpressionKind::Variable(depth);
            return Some(Type::Number);
        }
        match self.kinds.get(&name) {
            Some(Kind::Constant { is_condition: true }) => Some(Type::Flag),
            // The linker says why a constant cannot name a cell.
            _ if self.place == Place::Constant => Some(Type::Number),
            Some(Kind::Cell { is_bool }) => {
                self.note(&name, Access::Read)?;
                formula.kind = cell_named(name);
                Some(if is_bool { Type::Flag } else { Type::Number })
            }
            Some(Kind::Buffer { .. }) => {
                let text = name.text;
                let help =
                    format!("write `{text}[i]` for an element, or `len({text})` for its length");
                self.refuse(name.span, &format!("`{text}` is a buffer, and needs an index"), &help)
            }
            Some(Kind::Constant { .. } | Kind::Other) => Some(Type::Number),
            // An unknown name may be meant as a condition, and gets its one error later.
            None if matches!(term.atom, Atom::Name(_)) => Some(Type::Flag),
            None => Some(Type::Number),
        }
    }

    fn chain(&mut self, first: &mut Expression, links: &mut Vec<Link>) -> Option<Type> {
        let mut left = self.check(first)?;
        if self.place == Place::Statement
            && let ExpressionKind::Not(_, sign) = first.kind
            && links.first().is_some_and(compares_with_truth)
        {
            self.report.add(mistakes::bitwise_not(sign));
        }
        let mut left_span = first.span;
        for mut link in core::mem::take(links) {
            let right = self.check(&mut link.operand)?;
            let Some((wanted, result)) = signature(left, link.operator, right) else {
                return self.report.fail(mismatch(link.operator, link.sign));
            };
            if wanted == Type::Condition {
                as_condition(&mut link.operand, right);
                if left == Type::Flag {
                    let operand = Expression::number(0, left_span);
                    links.push(Link {
                        operator: Operator::Unequal,
                        sign: left_span,
                        operand,
                        span: left_span,
                    });
                }
            }
            left = result;
            left_span = link.span;
            links.push(link);
        }
        Some(left)
    }
}

/// The name in `level` or `[level]`.
fn cell_name(formula: &Expression) -> Option<Name> {
    match &formula.kind {
        ExpressionKind::Term(term) => term.name(),
        ExpressionKind::Cell(cell) => cell.sum.lone_name(),
        _ => None,
    }
}

fn cell_named(name: Name) -> ExpressionKind {
    ExpressionKind::Cell(Operand::cell(Term::of_name(name).into()).into())
}

/// Whether it is `== 0`, `!= 1` or the like.
fn compares_with_truth(link: &Link) -> bool {
    let ExpressionKind::Term(Term { atom: Atom::Number(number), factor: 1, .. }) =
        &link.operand.kind
    else {
        return false;
    };
    matches!(link.operator, Operator::Equal | Operator::Unequal)
        && matches!(number.to(), Some(0u8 | 1))
}

fn take(formula: &mut Expression) -> Expression {
    core::mem::replace(formula, Expression::invalid(formula.span))
}

/// `formula == 0`, which covers `span`.
fn negated(formula: Expression, sign: Span, span: Span) -> Expression {
    formula.then(Operator::Equal, sign, Expression::number(0, sign), span)
}

/// Makes a flag into 1 or 0. A script may have stored any number in a `bool` field.
fn as_condition(formula: &mut Expression, found: Type) {
    if found == Type::Flag {
        let span = formula.span;
        *formula = take(formula).then_number(Operator::Unequal, 0, span);
    }
}

/// The type that an operator takes both its sides as, and the type that it gives.
fn signature(left: Type, operator: Operator, right: Type) -> Option<(Type, Type)> {
    let has = |wanted| left == wanted || right == wanted;
    let is_logical = matches!(operator, Operator::Both | Operator::Either);
    if is_logical || has(Type::Condition) {
        let takes_conditions = is_logical || operator.is_bitwise() || operator.compares();
        return (takes_conditions && !has(Type::Number))
            .then_some((Type::Condition, Type::Condition));
    }
    let result = if operator.compares() {
        Type::Condition
    } else if operator.is_bitwise() && !has(Type::Number) {
        Type::Flag
    } else {
        Type::Number
    };
    Some((Type::Number, result))
}

fn mismatch(operator: Operator, span: Span) -> Diagnostic {
    let sign = operator.spelling();
    if matches!(operator, Operator::Both | Operator::Either) {
        Diagnostic::error(span, format!("`{sign}` takes comparisons, not numbers"))
            .with_help("compare the number: `n != 0`, or `n == 0` for its opposite")
    } else {
        Diagnostic::error(span, format!("`{sign}` takes numbers here, not a comparison")).with_help(
            "a comparison is not a number; join two with `&&` or `||`, or say that they agree with `(n != 0) == (a < b)`",
        )
    }
}
