//! The operators of claims and constants, which also give instructions their exact results.

use core::cmp::Ordering;

use crate::machine::effect::{BinaryOp, Effect};
use crate::machine::isa::Mnemonic;

macro_rules! operators {
    ($($variant:ident $spelling:literal $precedence:ident)*) => {
        /// An operator on exact integers. True is 1, and false is 0.
        ///
        /// `Distance` is the size of a difference, so `abs(x)` is the distance of `x` from zero.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Operator { $(#[doc = concat!("`", $spelling, "`")] $variant),* }

        impl Operator {
            /// Longer spellings come first, so that `<=` is not read as `<`.
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];

            /// As source has it.
            pub const fn spelling(self) -> &'static str {
                match self { $(Self::$variant => $spelling),* }
            }

            pub(crate) const fn precedence(self) -> Precedence {
                match self { $(Self::$variant => Precedence::$precedence),* }
            }
        }
    };
}

operators! {
    Either "||" Either
    Both "&&" Both
    ShiftLeft "<<" Shift
    ShiftRight ">>" Shift
    Equal "==" Comparison
    Unequal "!=" Comparison
    AtMost "<=" Comparison
    AtLeast ">=" Comparison
    Less "<" Comparison
    Greater ">" Comparison
    Or "|" Or
    Xor "^" Xor
    And "&" And
    Add "+" Sum
    Subtract "-" Sum
    Multiply "*" Product
    Divide "/" Product
    Remainder "%" Product
    Min "min" Call
    Max "max" Call
    Distance "abs" Call
}

/// How tightly an operator binds, as in Rust. The later binds tighter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    /// That of no operator, as at either end of an expression.
    #[default]
    Lowest,
    Either,
    Both,
    Comparison,
    Or,
    Xor,
    And,
    Shift,
    Sum,
    Product,
    Call,
}

impl Operator {
    pub(crate) const fn compares(self) -> bool {
        matches!(self.precedence(), Precedence::Comparison)
    }

    pub(crate) const fn is_bitwise(self) -> bool {
        matches!(self, Self::And | Self::Or | Self::Xor)
    }

    /// Whether its result is always 1 or 0.
    pub(crate) const fn gives_condition(self) -> bool {
        self.compares() || matches!(self, Self::Both | Self::Either)
    }

    /// Whether it is written before its operands, as `min(a, b)` is.
    pub(crate) const fn is_function(self) -> bool {
        matches!(self.precedence(), Precedence::Call)
    }

    /// The operator that gives an instruction's result before that is wrapped.
    pub(crate) const fn of(operation: BinaryOp) -> Self {
        match operation {
            BinaryOp::And => Self::And,
            BinaryOp::Or => Self::Or,
            BinaryOp::Xor => Self::Xor,
            BinaryOp::Add => Self::Add,
            BinaryOp::Sub => Self::Subtract,
            BinaryOp::Mul => Self::Multiply,
            BinaryOp::Div => Self::Divide,
            BinaryOp::Mod => Self::Remainder,
            BinaryOp::Shl => Self::ShiftLeft,
            BinaryOp::Shr => Self::ShiftRight,
        }
    }

    /// The instruction that applies it, if there is one.
    pub(crate) fn mnemonic(self) -> Option<Mnemonic> {
        let applies_it = |mnemonic: &Mnemonic| matches!(mnemonic.effect(), Effect::Binary(operation) if Self::of(operation) == self);
        Mnemonic::ALL.iter().copied().find(applies_it)
    }

    /// For a comparison: the one that holds exactly when it does not.
    pub(crate) const fn opposite(self) -> Self {
        match self {
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtLeast => Self::Less,
            Self::Greater => Self::AtMost,
            Self::AtMost => Self::Greater,
            other => other,
        }
    }

    /// For a comparison: the one that says the same with its sides swapped.
    pub(crate) const fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::Greater => Self::Less,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            other => other,
        }
    }

    /// Whether a comparison holds of operands in this order.
    #[inline(always)]
    pub(crate) const fn holds(self, ordering: Ordering) -> bool {
        match ordering {
            Ordering::Less => matches!(self, Self::Less | Self::AtMost | Self::Unequal),
            Ordering::Equal => matches!(self, Self::Equal | Self::AtMost | Self::AtLeast),
            Ordering::Greater => matches!(self, Self::Greater | Self::AtLeast | Self::Unequal),
        }
    }
}

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Undefined {
    DivisionByZero,
    NegativeShift,
    IndexOutOfRange,
    /// It has one, which is too large to work out.
    TooLarge,
}

impl Undefined {
    /// Completes a sentence about the expression, such as "this divides by zero".
    pub(crate) const fn description(self) -> &'static str {
        match self {
            Self::DivisionByZero => "divides by zero",
            Self::NegativeShift => "shifts by a negative count",
            Self::IndexOutOfRange => "has an index that is out of range",
            Self::TooLarge => "is too large",
        }
    }
}
