//! The kinds of slot, each of which has a handler.

use crate::machine::effect::BinaryOp;
use crate::machine::engine::semantics::Service;

/// An index into the table of handlers.
pub(super) type Kind = u16;

/// Hands another macro the lists from which the kinds are made.
///
/// - `data` are the operations on cells. There are fewer than the machine has forms: `Offset` is
///   `to = from + constant`, and `Mask` is `to = (to & from) ^ constant`, where `from` is a literal.
/// - `Shared` and `SharedLiteral` are the other operations, for which `constant` says which one it is.
/// - Of the `hot` variants, `HotA` takes its first cell from the hot value, and `HotB` its second.
/// - `Within` serves every comparison with a literal, as a test for a range.
/// - Any operation is fused with a jump, and so are any two that are `paired`. Two that are
///   `chained` are fused without a jump. The jumps that stand `alone` are too rare to fuse.
macro_rules! operations {
    ($consumer:ident) => {
        $consumer! {
            data [Offset Mmov None Set Add Sub And Or Xor Mask Not Shared SharedLiteral]
            hot [OffsetHot MmovHotB AddHotA AddHotB AddHotBoth SubHotA SubHotB XorHotA XorHotB MaskHot]
            paired [Offset Mmov]
            chained [Offset OffsetHot Set Add AddHotA AddHotB AddHotBoth SubHotA XorHotA XorHotB MaskHot]
            jumps [None Always Indirect Zero Within Equal Less]
            hot [ZeroHot WithinHot EqualHotA LessHotA LessHotB]
            alone [Never ZeroIndirect WithinIndirect EqualIndirect LessIndirect]
        }
    };
}
pub(super) use operations;

macro_rules! define {
    (
        data [$($data:ident)*] hot [$($hot_data:ident)*]
        paired [$($paired:ident)*] chained [$($chained:ident)*]
        jumps [$($jump:ident)*] hot [$($hot_jump:ident)*] alone [$($alone:ident)*]
    ) => {
        define!(@enum OperationKind $($data)* $($hot_data)*);
        define!(@enum Jump $($jump)* $($hot_jump)* $($alone)*);

        /// The paired operations are the first so many of `OperationKind`.
        const PAIRED: usize = [$(OperationKind::$paired),*].len();
        const CHAINED: &[OperationKind] = &[$(OperationKind::$chained),*];
        /// The jumps that are fused are the first so many of `Jump`.
        const FUSED_JUMPS: usize = Jump::ALL.len() - [$(Jump::$alone),*].len();

        // `is_paired` and `stands_alone` compare numbers, so they depend on the order of the lists.
        const _: () = {
            $(assert!((OperationKind::$paired as usize) < PAIRED, "a paired operation must come first in `data`");)*
            $(assert!(Jump::$alone as usize >= FUSED_JUMPS, "a jump that stands alone must come last");)*
        };
    };
    (@enum $name:ident $($variant:ident)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(super) enum $name { $($variant),* }

        impl $name {
            pub(super) const ALL: &[Self] = &[$(Self::$variant),*];
        }
    };
}
operations!(define);

/// The operations that `Shared` and `SharedLiteral` stand for. They take long enough to share a handler.
pub(super) const SHARED: [BinaryOp; 5] =
    [BinaryOp::Mul, BinaryOp::Div, BinaryOp::Mod, BinaryOp::Shl, BinaryOp::Shr];

/// Which of the two cells of an operation or a comparison is the hot one.
#[derive(Clone, Copy)]
pub(super) struct Hot {
    pub(super) a: bool,
    pub(super) b: bool,
}

// The kinds are numbered in this order: one operation and a jump, a pair and a jump, a chain, a
// jump alone, and a service.
const FIRST_PAIR: usize = OperationKind::ALL.len() * FUSED_JUMPS;
const FIRST_CHAIN: usize = FIRST_PAIR + PAIRED * PAIRED * FUSED_JUMPS;
const FIRST_ALONE: usize = FIRST_CHAIN + CHAINED.len() * CHAINED.len();
const FIRST_SERVICE: usize = FIRST_ALONE + Jump::ALL.len() - FUSED_JUMPS;
/// A power of two, so that a table of this size is indexed without a check.
pub(super) const KINDS: usize = (FIRST_SERVICE + Service::ALL.len()).next_power_of_two();

/// The kind that runs these three in order. With one operation, `first` is `OperationKind::None`.
pub(super) const fn kind(first: OperationKind, second: OperationKind, jump: Jump) -> Kind {
    let number = if jump.stands_alone() {
        FIRST_ALONE + jump as usize - FUSED_JUMPS
    } else if matches!(first, OperationKind::None) {
        second as usize * FUSED_JUMPS + jump as usize
    } else if first.is_paired() && second.is_paired() {
        FIRST_PAIR + (first as usize * PAIRED + second as usize) * FUSED_JUMPS + jump as usize
    } else {
        FIRST_CHAIN + first.place() * CHAINED.len() + second.place()
    };
    number as Kind
}

// Services have no handlers, which would need a copy for each host.
impl Service {
    const ALL: [Self; 7] = [
        Self::PrintCell,
        Self::PrintLiteral,
        Self::DigitsOfCell,
        Self::DigitsOfLiteral,
        Self::Read,
        Self::Draw,
        Self::Halt,
    ];

    pub(super) const fn kind(self) -> Kind {
        (FIRST_SERVICE + self as usize) as Kind
    }

    #[inline(always)]
    pub(super) fn of_kind(kind: Kind) -> Option<Self> {
        Self::ALL.get(usize::from(kind).wrapping_sub(FIRST_SERVICE)).copied()
    }
}

impl OperationKind {
    pub(super) const fn words(self) -> usize {
        match self {
            Self::None => 0,
            Self::Not => 2,
            _ => 3,
        }
    }

    /// Its place among the `chained` operations, or their count.
    const fn place(self) -> usize {
        let mut place = 0;
        while place < CHAINED.len() && CHAINED[place] as u8 != self as u8 {
            place += 1;
        }
        place
    }

    pub(super) fn is_chained(self) -> bool {
        self.place() < CHAINED.len()
    }

    pub(super) const fn is_paired(self) -> bool {
        (self as usize) < PAIRED
    }

    /// Whether the cell that it writes is known beforehand, and so becomes the hot one.
    pub(super) const fn leaves_result_hot(self) -> bool {
        !matches!(self, Self::None | Self::Mmov | Self::MmovHotB)
    }

    /// The variant that takes a cell from the hot value, if there is one.
    pub(super) const fn using_hot(self, hot: Hot) -> Self {
        match (self, hot.a, hot.b) {
            (Self::Offset, _, true) => Self::OffsetHot,
            (Self::Mmov, _, true) => Self::MmovHotB,
            (Self::Add, true, true) => Self::AddHotBoth,
            (Self::Add, true, false) => Self::AddHotA,
            (Self::Add, false, true) => Self::AddHotB,
            (Self::Sub, true, _) => Self::SubHotA,
            (Self::Sub, false, true) => Self::SubHotB,
            (Self::Xor, true, _) => Self::XorHotA,
            (Self::Xor, false, true) => Self::XorHotB,
            (Self::Mask, true, _) => Self::MaskHot,
            _ => self,
        }
    }
}

impl Jump {
    pub(super) const fn words(self) -> usize {
        match self {
            Self::None => 0,
            Self::Always | Self::Indirect => 2,
            Self::Never | Self::Zero | Self::ZeroHot | Self::ZeroIndirect => 3,
            _ => 4,
        }
    }

    /// Whether it is too rare to fuse with an operation.
    pub(super) const fn stands_alone(self) -> bool {
        self as usize >= FUSED_JUMPS
    }

    pub(super) const fn is_indirect(self) -> bool {
        matches!(self, Self::Indirect) || (self.stands_alone() && !matches!(self, Self::Never))
    }

    /// Whether it reads a cell to compare. That becomes the hot one, if the operation leaves none.
    pub(super) const fn compares(self) -> bool {
        !matches!(self, Self::None | Self::Always | Self::Indirect | Self::Never)
    }

    /// As [`OperationKind::using_hot`].
    pub(super) const fn using_hot(self, hot: Hot) -> Self {
        match (self, hot.a, hot.b) {
            (Self::Zero, true, _) => Self::ZeroHot,
            (Self::Within, true, _) => Self::WithinHot,
            (Self::Equal, true, _) => Self::EqualHotA,
            (Self::Less, true, _) => Self::LessHotA,
            (Self::Less, false, true) => Self::LessHotB,
            _ => self,
        }
    }
}
