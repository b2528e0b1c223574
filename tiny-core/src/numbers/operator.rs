//! The operators of claims and constants, which also give instructions their exact results.

use core::cmp::Ordering;

use crate::machine::effect::BinaryOp;

macro_rules! operators {
    ($($variant:ident $spelling:literal $precedence:literal)*) => {
        /// An operator on exact integers. True is 1, and false is 0.
        ///
        /// `Distance` is the size of a difference, so `abs(x)` is the distance of `x` from zero.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Operator { $($variant),* }

        impl Operator {
            /// Longer spellings come first, so that `<=` is not read as `<`.
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];

            pub(crate) const fn spelling(self) -> &'static str {
                match self { $(Self::$variant => $spelling),* }
            }

            /// As in Rust. The higher binds tighter.
            pub(crate) const fn precedence(self) -> u8 {
                match self { $(Self::$variant => $precedence),* }
            }
        }
    };
}

operators! {
    Either "||" 1 Both "&&" 2 ShiftLeft "<<" 7 ShiftRight ">>" 7
    Equal "==" 3 Unequal "!=" 3 AtMost "<=" 3 AtLeast ">=" 3 Less "<" 3 Greater ">" 3
    Or "|" 4 Xor "^" 5 And "&" 6 Add "+" 8 Subtract "-" 8 Multiply "*" 9 Divide "/" 9 Remainder "%" 9
    Min "min" 10 Max "max" 10 Distance "abs" 10
}

impl Operator {
    pub(crate) const fn compares(self) -> bool {
        self.precedence() == Self::Equal.precedence()
    }

    /// Whether it is written before its operands, as `min(a, b)` is.
    pub(crate) const fn is_function(self) -> bool {
        self.precedence() == Self::Min.precedence()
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
    /// It has one, which is too large to work out.
    TooLarge,
}

impl Undefined {
    /// Completes a sentence about the expression, such as "this divides by zero".
    pub(crate) const fn description(self) -> &'static str {
        match self {
            Self::DivisionByZero => "divides by zero",
            Self::NegativeShift => "shifts by a negative count",
            Self::TooLarge => "is too large",
        }
    }
}
