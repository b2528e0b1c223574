//! The instructions for a formula, and the jumps for a test.
//!
//! A formula is worked out in the cell that it is stored in, unless a later operand still needs what
//! that cell held. Each other part that needs a cell takes a temporary.

use alloc::vec;

use super::formula::{Action, Cell, Comparison, Formula, Literal, Step, Test};
use super::writer::Writer;
use crate::ir::site::{Site, SiteKind, Written};
use crate::machine::WordSize;
use crate::machine::isa::Mnemonic;
use crate::numbers::integer::Integer;
use crate::numbers::interval::Interval;
use crate::numbers::operator::Operator;
use crate::stages::asm::syntax::{Operand, Term};

/// Stores a value in a cell, or in an element of a buffer.
pub(super) fn store(code: &mut Writer, target: &Formula, value: &Formula) {
    match target {
        Formula::Cell(cell) => compute(code, value, cell),
        Formula::Element(array, index) => code.with_temporaries(|code| {
            let value = operand(code, value);
            let index = in_cell(code, index);
            let buffer = Operand::literal(Term::of_name(array.name.clone()).into());
            code.instruction(
                Mnemonic::Store,
                vec![buffer, index, value],
                Site { span: array.span, kind: SiteKind::Other },
            );
        }),
        // Any other target is a reported mistake.
        _ => {}
    }
}

/// Leaves the value of a formula in `result`. The formula may read that cell.
pub(super) fn compute(code: &mut Writer, formula: &Formula, result: &Cell) {
    code.with_temporaries(|code| match formula {
        Formula::Literal(literal) => code.copy(result, literal.operand()),
        Formula::Cell(cell) if cell.is(result) => {}
        Formula::Cell(cell) => code.copy(result, cell.operand.clone()),
        Formula::Element(array, index) => {
            let index = if matches!(**index, Formula::Cell(_))
                || array.region.may_overlap(&result.region)
            {
                in_cell(code, index)
            } else {
                compute(code, index, result);
                result.operand.clone()
            };
            let name = Operand::literal(Term::of_name(array.name.clone()).into());
            let site = Site { span: array.span, kind: SiteKind::Other };
            code.instruction(Mnemonic::Load, vec![result.operand.clone(), name, index], site);
        }
        Formula::Chain(first, steps) => chain(code, first, steps, result),
        Formula::Truth(test) => truth(code, test, result),
    });
}

/// An operand that holds the value of a formula.
pub(super) fn operand(code: &mut Writer, formula: &Formula) -> Operand {
    if let Formula::Literal(literal) = formula { literal.operand() } else { in_cell(code, formula) }
}

fn in_cell(code: &mut Writer, formula: &Formula) -> Operand {
    if let Formula::Cell(cell) = formula {
        return cell.operand.clone();
    }
    let temporary = code.temporary();
    compute(code, formula, &temporary);
    temporary.operand
}

fn chain(code: &mut Writer, first: &Formula, steps: &[Step], result: &Cell) {
    let starts_in_place = matches!(first, Formula::Cell(cell) if cell.is(result));
    // `result` must keep its old value until this step has its operand.
    let last_reader = steps.iter().rposition(|step| step.reads(result));
    let is_first_safe = first.is_simple() && !first.reads(result);
    let done = match (last_reader, steps[0].commuting()) {
        (None | Some(0), _) if starts_in_place => 0,
        // In `k * (a - b)`, the brackets can be worked out in `result` itself.
        (None | Some(0), Some((_, other)))
            if is_first_safe && (last_reader.is_some() || !other.is_simple()) =>
        {
            let first = operand(code, first);
            apply_swapped(code, first, &steps[0], result);
            1
        }
        (None, _) => {
            compute(code, first, result);
            0
        }
        (Some(last), _) => {
            code.with_temporaries(|code| chain_apart(code, first, &steps[..=last], result));
            last + 1
        }
    };
    for step in &steps[done..] {
        code.with_temporaries(|code| match &step.action {
            Action::Apply(_, formula) => {
                let other = operand(code, formula);
                apply(code, result, step, other, Written::InOrder);
            }
            Action::Not => code.instruction(
                Mnemonic::Not,
                vec![result.operand.clone()],
                site(step, Written::InOrder),
            ),
            Action::Abs => abs(code, result, step),
        });
    }
}

/// Works out a chain whose last step reads `result`, and so needs a temporary until then.
fn chain_apart(code: &mut Writer, first: &Formula, steps: &[Step], result: &Cell) {
    let temporary = code.temporary();
    match steps {
        [before @ .., last] if last.commuting().is_some() => {
            if before.is_empty() {
                compute(code, first, &temporary);
            } else {
                chain(code, first, before, &temporary);
            }
            apply_swapped(code, temporary.operand, last, result);
        }
        _ => {
            chain(code, first, steps, &temporary);
            code.copy(result, temporary.operand);
        }
    }
}

/// Works out `left step` by starting from the step's own operand. `left` must not be `result`.
fn apply_swapped(code: &mut Writer, left: Operand, step: &Step, result: &Cell) {
    if let Some((_, right)) = step.commuting() {
        compute(code, right, result);
        apply(code, result, step, left, Written::Swapped);
    }
}

fn site(step: &Step, written: Written) -> Site {
    Site {
        span: step.sign,
        kind: if step.may_wrap { SiteKind::Wrapping } else { SiteKind::Exact(written) },
    }
}

/// `result = result operator other`, with the operator of a step.
fn apply(code: &mut Writer, result: &Cell, step: &Step, other: Operand, written: Written) {
    let Action::Apply(operator, _) = step.action else { return };
    if let Some(mnemonic) = operator.mnemonic() {
        return code.instruction(
            mnemonic,
            vec![result.operand.clone(), other],
            site(step, written),
        );
    }
    // Where the two are equal, the copy changes nothing.
    let keep = if operator == Operator::Min { Mnemonic::Jls } else { Mnemonic::Jgt };
    let done = code.new_label();
    code.plain(keep, vec![code.target(done), result.operand.clone(), other.clone()]);
    code.copy(result, other);
    code.place(done);
}

fn abs(code: &mut Writer, result: &Cell, step: &Step) {
    if !code.word_size.is_signed() {
        return;
    }
    let cell = || result.operand.clone();
    let done = code.new_label();
    code.plain(Mnemonic::Jgt, vec![code.target(done), cell(), code.number(-1)]);
    if code.word_size == WordSize::Unbounded {
        // This keeps the program classic.
        code.plain(Mnemonic::Not, vec![cell()]);
        code.plain(Mnemonic::Add, vec![cell(), code.number(1)]);
    } else {
        code.instruction(Mnemonic::Mul, vec![cell(), code.number(-1)], site(step, Written::Abs));
    }
    code.place(done);
}

fn truth(code: &mut Writer, test: &Test, result: &Cell) {
    let sense = is_one_jump(code, test, true);
    let done = code.new_label();
    if test.reads(result) {
        let taken = code.new_label();
        jump(code, test, sense, &code.target(taken));
        code.copy(result, code.number((!sense).into()));
        code.go_to(done);
        code.place(taken);
        code.copy(result, code.number(sense.into()));
    } else {
        code.copy(result, code.number(sense.into()));
        jump(code, test, sense, &code.target(done));
        code.copy(result, code.number((!sense).into()));
    }
    code.place(done);
}

/// Jumps to `target` if the test's value is `sense`, and otherwise goes on.
pub(super) fn jump(code: &mut Writer, test: &Test, sense: bool, target: &Operand) {
    let (tests, deciding) = match test {
        Test::Always(truth) if *truth == sense => {
            return code.plain(Mnemonic::Jmp, vec![target.clone()]);
        }
        Test::Always(_) => return,
        Test::Compare(comparison) => {
            return code.with_temporaries(|code| compare(code, comparison, sense, target));
        }
        Test::All(tests) => (tests, false),
        Test::Any(tests) => (tests, true),
    };
    // A part whose value is the `deciding` one settles the whole.
    let Some((last, others)) = tests.split_last() else { return };
    let after = code.new_label();
    let early = if deciding == sense { target.clone() } else { code.target(after) };
    for part in others {
        jump(code, part, deciding, &early);
    }
    jump(code, last, sense, target);
    code.place(after);
}

/// Whether the last thing that `jump` does is a single conditional jump. If not, the opposite sense
/// is one.
pub(super) fn is_one_jump(code: &Writer, test: &Test, sense: bool) -> bool {
    match test {
        Test::Always(_) => true,
        Test::Compare(comparison) => {
            let (_, operator, right) = oriented(comparison, sense);
            as_jump(operator, right, code.word_size).is_some()
        }
        Test::All(tests) | Test::Any(tests) => {
            tests.last().is_none_or(|last| is_one_jump(code, last, sense))
        }
    }
}

/// The comparison that is true when the jump is to be taken, with any literal on its right.
fn oriented(comparison: &Comparison, sense: bool) -> (&Formula, Operator, &Formula) {
    let Comparison { left, operator, right, .. } = comparison;
    let operator = if sense { *operator } else { operator.opposite() };
    if matches!(left, Formula::Literal(_)) {
        (right, operator.mirrored(), left)
    } else {
        (left, operator, right)
    }
}

/// The one jump for a comparison, and the number to use in place of `right` if it needs another.
/// The machine has only `==`, `<` and `>`, but `x >= 5` is `x > 4`, and an unsigned `x != 0` is `x > 0`.
fn as_jump(
    operator: Operator,
    right: &Formula,
    size: WordSize,
) -> Option<(Mnemonic, Option<Integer>)> {
    let number = right.exact().filter(|number| number.fits(size));
    let beside =
        |step| number?.add_multiple(step, &Integer::ONE).filter(|beside| beside.fits(size));
    match operator {
        Operator::Equal => Some((Mnemonic::Jeq, None)),
        Operator::Less => Some((Mnemonic::Jls, None)),
        Operator::Greater => Some((Mnemonic::Jgt, None)),
        Operator::AtMost => Some((Mnemonic::Jls, Some(beside(1)?))),
        Operator::AtLeast => Some((Mnemonic::Jgt, Some(beside(-1)?))),
        _ => match Interval::of_word(size)? {
            word if *number? == word.low => Some((Mnemonic::Jgt, None)),
            word if *number? == word.high => Some((Mnemonic::Jls, None)),
            _ => None,
        },
    }
}

fn compare(code: &mut Writer, comparison: &Comparison, sense: bool, target: &Operand) {
    let (left, operator, right) = oriented(comparison, sense);
    let Some((mnemonic, number)) = as_jump(operator, right, code.word_size) else {
        // The opposite is `==`, `<` or `>`, which jumps over a plain jump.
        let skip = code.new_label();
        compare(code, comparison, !sense, &code.target(skip));
        code.plain(Mnemonic::Jmp, vec![target.clone()]);
        return code.place(skip);
    };
    let site = Site {
        span: comparison.span,
        kind: SiteKind::Test { jumps_if: sense != comparison.is_negated },
    };
    let left = in_cell(code, left);
    if mnemonic == Mnemonic::Jeq && right.exact() == Some(&Integer::ZERO) {
        return code.instruction(Mnemonic::Jz, vec![target.clone(), left], site);
    }
    let right = match number {
        Some(number) => Literal::number(number, comparison.span).operand(),
        None => operand(code, right),
    };
    code.instruction(mnemonic, vec![target.clone(), left, right], site);
}
