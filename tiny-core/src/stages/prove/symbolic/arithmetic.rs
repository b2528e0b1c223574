//! The arithmetic instructions. Each is its operator in a claim, wrapped to the word.

use core::cmp::Ordering;

use super::circuit::Bit;
use super::claim::Number;
use super::path::Path;
use super::prover::{Attempt, Prover, disagreement};
use super::word::SymbolicWord;
use crate::machine::effect::BinaryOp;
use crate::numbers::operator::Operator;

impl Prover<'_, '_> {
    /// What an instruction stores, after its faults are ruled out.
    pub(super) fn compute(
        &mut self,
        path: &Path,
        operation: BinaryOp,
        a: &SymbolicWord,
        b: &SymbolicWord,
    ) -> Attempt<SymbolicWord> {
        let width = self.width;
        if let Some(Ok(result)) = a.known().zip(b.known()).map(|(a, b)| operation.apply(a, b, 0)) {
            return Ok(SymbolicWord::constant(width.size.wrap(result)));
        } else if let Some(result) =
            width.compute_directly(&mut self.oracle.circuit, operation, a, b)
        {
            return Ok(result);
        }
        let b = self.right_operand(path, operation, b)?;
        let (a, b) = (Number::of_word(width, a), Number::of_word(width, &b));
        let exact =
            a.apply(&mut self.oracle, Operator::of(operation), &b).ok_or_else(disagreement)?;
        self.check_budget()?;
        Ok(exact.wrapped(width))
    }

    /// Rules out a divisor of zero and a negative count. A count is then cut down to the word's
    /// width, which shifts out every bit as any larger one does.
    fn right_operand(
        &mut self,
        path: &Path,
        operation: BinaryOp,
        b: &SymbolicWord,
    ) -> Attempt<SymbolicWord> {
        let zero = SymbolicWord::constant(0);
        match operation {
            BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => Ok(b.clone()),
            BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul => Ok(b.clone()),
            BinaryOp::Div | BinaryOp::Mod => {
                let is_zero = self.compare(path, b, Ordering::Equal, &zero);
                self.rule_out(path, is_zero)?;
                Ok(b.given(Operator::Unequal, &zero).unwrap_or(SymbolicWord::constant(1)))
            }
            BinaryOp::Shl | BinaryOp::Shr => {
                let count = self.not_negative(path, b)?;
                let bits = self.width.count() as i64;
                let most = SymbolicWord::constant(bits);
                let is_less = self.compare(path, &count, Ordering::Less, &most);
                Ok(self.choose(is_less, &count.within(0, bits), &most))
            }
        }
    }

    /// Rules out that a word is negative.
    pub(super) fn not_negative(
        &mut self,
        path: &Path,
        word: &SymbolicWord,
    ) -> Attempt<SymbolicWord> {
        if word.low >= 0 {
            return Ok(word.clone());
        }
        let is_negative = self.compare(path, word, Ordering::Less, &SymbolicWord::constant(0));
        self.rule_out(path, is_negative)?;
        Ok(word.within(0, self.width.largest))
    }

    /// Whether `a` compares to `b` in this way, for the runs on a path.
    pub(super) fn compare(
        &mut self,
        _path: &Path,
        a: &SymbolicWord,
        ordering: Ordering,
        b: &SymbolicWord,
    ) -> Bit {
        self.width.compare(&mut self.oracle.circuit, a, ordering, b)
    }

    pub(super) fn choose(
        &mut self,
        test: Bit,
        yes: &SymbolicWord,
        no: &SymbolicWord,
    ) -> SymbolicWord {
        self.width.choose(&mut self.oracle.circuit, test, yes, no)
    }
}
