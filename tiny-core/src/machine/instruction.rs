//! One decoded instruction.

use core::cmp::Ordering;
use core::fmt::{self, Display};

use super::effect::{Effect, compares};
use super::isa::{self, Mnemonic, OperandKind};
use super::outcome::{Fault, FaultKind};
use super::word::Word;

/// An instruction in some code. It displays as source text.
///
/// ```
/// let code: [u8; 4] = [0x0a, 0, 1, 0xff];
/// let add = tiny_core::Instruction::decode(&code, 0)?;
/// assert_eq!(add.to_string(), "ADD [0] [1]");
/// assert_eq!((add.mnemonic(), add.operands()), ("ADD", &[0, 1][..]));
/// # Ok::<(), tiny_core::Fault>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instruction<'code, W> {
    pub(crate) mnemonic: Mnemonic,
    pub(crate) kinds: &'static [OperandKind],
    pub(crate) operands: &'code [W],
}

impl<'code, W> Instruction<'code, W> {
    /// The mnemonic, in upper case.
    pub const fn mnemonic(&self) -> &'static str {
        self.mnemonic.name()
    }

    /// The words after the opcode.
    pub const fn operands(&self) -> &'code [W] {
        self.operands
    }

    /// How many words it takes, the opcode included.
    pub const fn size(&self) -> usize {
        self.operands.len().wrapping_add(1)
    }

    /// For `LOAD` and `STORE`: the position among the operands of the one that points at a descriptor.
    #[inline]
    pub(crate) fn descriptor_position(&self) -> Option<usize> {
        self.kinds.iter().position(|kind| kind.is_descriptor())
    }

    /// The first version of images that may hold it.
    #[cfg(feature = "_stages")]
    pub(crate) fn version(&self) -> isa::Version {
        self.mnemonic.form(self.kinds).map(|form| form.version).unwrap_or_default()
    }

    /// Decodes words of any type. `as_byte` gives the value of one, if that fits a byte.
    #[inline]
    pub(crate) fn read(
        code: &'code [W],
        offset: usize,
        as_byte: impl Fn(&W) -> Option<u8>,
    ) -> Result<Self, Fault> {
        let fault = |kind| Fault::new(offset, kind);
        let Some([opcode, rest @ ..]) = code.get(offset..) else {
            return Err(fault(FaultKind::RanOffEnd));
        };
        let (mnemonic, kinds) =
            as_byte(opcode).and_then(isa::decode).ok_or(fault(FaultKind::UnknownOpcode))?;
        let operands = rest.get(..kinds.len()).ok_or(fault(FaultKind::CutOff))?;
        Ok(Self { mnemonic, kinds, operands })
    }
}

impl<'code, W: Word> Instruction<'code, W> {
    /// The instruction that starts at `offset`, or the fault that the VM would meet there.
    ///
    /// # Errors
    ///
    /// If the offset is outside the code, the opcode is unknown, or the instruction is not whole.
    pub fn decode(code: &'code [W], offset: usize) -> Result<Self, Fault> {
        Self::read(code, offset, |word| u8::try_from(word.index()).ok())
    }

    /// Where it jumps to, if the code says so itself.
    pub(crate) fn direct_target(&self) -> Option<usize> {
        match (self.kinds, self.operands) {
            ([OperandKind::Literal, ..], [target, ..]) if self.mnemonic.jumps() => {
                Some(target.index())
            }
            _ => None,
        }
    }

    /// The fault that it meets whatever the cells hold, and the position of the operand to blame.
    pub(crate) fn certain_fault(&self) -> Option<(FaultKind, usize)> {
        let is_invalid = |(kind, word): (&OperandKind, &W)| {
            W::HAS_INVALID_ADDRESSES && *kind == OperandKind::Cell && word.is_below_zero()
        };
        if let Some(position) = self.kinds.iter().zip(self.operands).position(is_invalid) {
            return Some((FaultKind::AddressOutOfRange, position));
        }
        match (self.mnemonic.effect(), self.kinds, self.operands) {
            (Effect::Binary(op), [_, OperandKind::Literal], [_, b]) => {
                Some((op.apply(W::ZERO, b.clone(), 0).err()?, 1))
            }
            _ => None,
        }
    }

    /// Whether it jumps, if that is the same whatever the cells hold.
    pub(crate) fn always_jumps(&self) -> Option<bool> {
        self.always_jumps_within(W::LIMITS.as_ref())
    }

    /// The same, where no cell holds a value outside the `limits`.
    #[inline]
    pub(crate) fn always_jumps_within(&self, limits: Option<&(W, W)>) -> Option<bool> {
        use OperandKind::{Cell, Literal};
        let effect = self.mnemonic.effect();
        let Effect::JumpIf(ordering) = effect else { return Some(effect.jumps()) };
        match (ordering, self.kinds, self.operands) {
            (_, [_, Literal], [_, a]) => Some(compares(a, ordering, &W::ZERO)),
            (_, [_, Cell, Cell], [_, a, b]) if a == b => Some(ordering == Ordering::Equal),
            (Ordering::Less, [.., Literal], [.., b])
                if limits.is_some_and(|(smallest, _)| smallest == b) =>
            {
                Some(false)
            }
            (Ordering::Greater, [.., Literal], [.., b])
                if limits.is_some_and(|(_, largest)| largest == b) =>
            {
                Some(false)
            }
            _ => None,
        }
    }
}

#[cfg(feature = "_stages")]
impl<'code, W: Word> Instruction<'code, W> {
    /// The addresses that it names.
    pub(crate) fn cells(&self) -> impl Iterator<Item = &'code W> + use<'code, W> {
        let operands = self.kinds.iter().zip(self.operands);
        operands.filter(|(kind, _)| **kind == OperandKind::Cell).map(|(_, address)| address)
    }

    /// The cell that holds its target, if it is an indirect jump.
    pub(crate) fn jump_cell(&self) -> Option<&'code W> {
        let is_indirect = self.mnemonic.jumps() && self.kinds[0] == OperandKind::Cell;
        if is_indirect { self.operands.first() } else { None }
    }

    /// Whether a conditional jump is taken, if `cell` knows the cells that it compares.
    pub(crate) fn jumps_given<'a>(&'a self, cell: impl Fn(&W) -> Option<&'a W>) -> Option<bool> {
        let Effect::JumpIf(ordering) = self.mnemonic.effect() else { return None };
        let zero = W::ZERO;
        let value = |position: usize| match self.kinds.get(position) {
            Some(OperandKind::Cell) => cell(&self.operands[position]),
            Some(_) => self.operands.get(position),
            None => Some(&zero),
        };
        Some(compares(value(1)?, ordering, value(2)?))
    }
}

impl<W: Display> Display for Instruction<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.mnemonic.name())?;
        self.kinds.iter().zip(self.operands).try_for_each(|(kind, word)| match kind {
            OperandKind::Cell => write!(f, " [{word}]"),
            OperandKind::Literal => write!(f, " {word}"),
            OperandKind::Table => write!(f, " table@{word}"),
            OperandKind::Buffer => write!(f, " buffer@{word}"),
        })
    }
}
