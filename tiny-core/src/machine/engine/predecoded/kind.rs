//! The kinds of slot, each of which has a handler.
//!
//! A processor takes some eight cycles to load a cell that it has just stored, which is most of a
//! step. So each handler passes the next one the value of one cell, the hot one, and a slot has
//! variants that use it. That, and fusing pairs, pays for its handlers only on a large processor.

pub(super) const IS_LARGE: bool = cfg!(target_pointer_width = "64");

#[cfg(target_pointer_width = "64")]
pub(super) type Kind = u16;
#[cfg(not(target_pointer_width = "64"))]
pub(super) type Kind = u8;

/// Hands another macro the operations on cells, and then the jumps. They have fewer forms than the
/// machine's instructions. `HotA` takes its first cell from the hot value, and `HotB` its second.
///
/// Any operation is fused with a jump. So are two `paired` ones, and two `chained` ones are fused
/// without a jump. The jumps that stand `alone` are too rare to fuse.
macro_rules! operations {
    ($consumer:ident) => {
        $consumer! {
            data [Offset Mmov None Set Add Sub And Or Xor Bits Not]
            hot [OffsetHot MmovHotB AddHotA AddHotB AddHotBoth SubHotA SubHotB XorHotA XorHotB BitsHot]
            paired [Offset Mmov]
            chained [Offset OffsetHot Set Add AddHotA AddHotB AddHotBoth SubHotA XorHotA XorHotB BitsHot]
            jumps [None Always Indirect Zero Within Equal Less]
            hot [ZeroHot WithinHot EqualHotA LessHotA LessHotB]
            alone [Never ZeroIndirect WithinIndirect EqualIndirect LessIndirect]
        }
    };
}
pub(super) use operations;

macro_rules! define {
    (data [$($data:ident)*] hot [$($hot_data:ident)*] paired [$($paired:ident)*] chained [$($chained:ident)*] jumps [$($jump:ident)*] hot [$($hot_jump:ident)*] alone [$($alone:ident)*]) => {
        define!(@enum Data $($data)* $($hot_data)*);
        define!(@enum Jump $($jump)* $($alone)* $($hot_jump)*);
        /// The operations that are fused in pairs come first.
        const PAIRED: usize = if IS_LARGE { [$(Data::$paired),*].len() } else { 0 };
        const CHAINED: &[Data] = if IS_LARGE { &[$(Data::$chained),*] } else { &[] };
        const FUSED_JUMPS: usize = [$(Jump::$jump),*].len();
        const DATA: usize = if IS_LARGE { Data::ALL.len() } else { [$(Data::$data),*].len() };
        const JUMPS: usize = if IS_LARGE { Jump::ALL.len() } else { FUSED_JUMPS };
        const ALONE: usize = [$(Jump::$alone),*].len();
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

/// What a slot asks of the host or the processor. These have no handlers, which would need a copy for each host.
#[derive(Clone, Copy)]
pub(super) enum Service {
    PrintCell,
    PrintLiteral,
    DigitsOfCell,
    DigitsOfLiteral,
    Read,
    Draw,
    Halt,
}

const FIRST_CHAINED: usize = (DATA + PAIRED * PAIRED) * JUMPS;
const FIRST_ALONE: usize = FIRST_CHAINED + CHAINED.len() * CHAINED.len();
const FIRST_SERVICE: usize = FIRST_ALONE + ALONE;
/// A power of two, so that a table of this size is indexed without a check.
pub(super) const KINDS: usize = (FIRST_SERVICE + Service::ALL.len()).next_power_of_two();

pub(super) const fn kind(first: Data, second: Data, jump: Jump) -> Kind {
    (match first {
        _ if jump.stands_alone() => FIRST_ALONE + jump as usize - FUSED_JUMPS,
        Data::None => second as usize * JUMPS + jump as usize,
        _ if first as usize >= PAIRED || second as usize >= PAIRED => {
            FIRST_CHAINED + first.place() * CHAINED.len() + second.place()
        }
        _ => (DATA + first as usize * PAIRED + second as usize) * JUMPS + jump as usize,
    }) as Kind
}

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
    pub(super) fn of(kind: Kind) -> Option<Self> {
        Self::ALL.get(usize::from(kind).wrapping_sub(FIRST_SERVICE)).copied()
    }
}

impl Data {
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

    pub(super) fn is_paired(self) -> bool {
        Self::ALL.iter().take(PAIRED).any(|&paired| paired == self)
    }

    /// Whether the cell that it writes is known beforehand, and so becomes the hot one.
    pub(super) const fn heats(self) -> bool {
        !matches!(self, Self::None | Self::Mmov | Self::MmovHotB)
    }

    /// The variant for when its first or its second operand is the hot cell.
    pub(super) const fn heated(self, a: bool, b: bool) -> Self {
        match (self, a, b) {
            (Self::Offset, _, true) => Self::OffsetHot,
            (Self::Mmov, _, true) => Self::MmovHotB,
            (Self::Add, true, true) => Self::AddHotBoth,
            (Self::Add, true, false) => Self::AddHotA,
            (Self::Add, false, true) => Self::AddHotB,
            (Self::Sub, true, _) => Self::SubHotA,
            (Self::Sub, false, true) => Self::SubHotB,
            (Self::Xor, true, _) => Self::XorHotA,
            (Self::Xor, false, true) => Self::XorHotB,
            (Self::Bits, true, _) => Self::BitsHot,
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
        (self as usize).wrapping_sub(FUSED_JUMPS) < ALONE
    }

    pub(super) const fn is_indirect(self) -> bool {
        matches!(self, Self::Indirect) || (self.stands_alone() && !matches!(self, Self::Never))
    }

    /// Whether it reads a cell to compare. That becomes the hot one, if the operation leaves none.
    pub(super) const fn compares(self) -> bool {
        !matches!(self, Self::None | Self::Always | Self::Indirect | Self::Never)
    }

    /// As [`Data::heated`].
    pub(super) const fn heated(self, a: bool, b: bool) -> Self {
        match (self, a, b) {
            (Self::Zero, true, _) => Self::ZeroHot,
            (Self::Within, true, _) => Self::WithinHot,
            (Self::Equal, true, _) => Self::EqualHotA,
            (Self::Less, true, _) => Self::LessHotA,
            (Self::Less, false, true) => Self::LessHotB,
            _ => self,
        }
    }
}
