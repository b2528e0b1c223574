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

    /// Whether it jumps, if that is the same whatever the cells hold.
    pub(crate) fn always_jumps(&self) -> Option<bool> {
        self.always_jumps_up_to(W::LARGEST.as_ref())
    }

    /// The same, where no cell holds more than `largest`.
    #[inline]
    pub(crate) fn always_jumps_up_to(&self, largest: Option<&W>) -> Option<bool> {
        use OperandKind::{Cell, Literal};
        let effect = self.mnemonic.effect();
        let Effect::JumpIf(ordering) = effect else { return Some(effect.jumps()) };
        match (ordering, self.kinds, self.operands) {
            (_, [_, Literal], [_, a]) => Some(compares(a, ordering, &W::ZERO)),
            (_, [_, Cell, Cell], [_, a, b]) if a == b => Some(ordering == Ordering::Equal),
            (Ordering::Less, [.., Literal], [.., b]) if largest.is_some() && *b == W::ZERO => {
                Some(false)
            }
            (Ordering::Greater, [.., Literal], [.., b]) if largest == Some(b) => Some(false),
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
        self.operands
            .first()
            .filter(|_| self.mnemonic.jumps() && self.kinds[0] == OperandKind::Cell)
    }

    /// Whether a conditional jump is taken, if `cell` knows the cells that it compares.
    pub(crate) fn jumps_given<'a>(&'a self, cell: impl Fn(&W) -> Option<&'a W>) -> Option<bool> {
        let Effect::JumpIf(ordering) = self.mnemonic.effect() else { return None };
        let zero = W::ZERO;
        let value = |position: usize| match self.kinds.get(position) {
            Some(OperandKind::Cell) => cell(&self.operands[position]),
            Some(OperandKind::Literal) => self.operands.get(position),
            None => Some(&zero),
        };
        Some(compares(value(1)?, ordering, value(2)?))
    }
}

impl<W: Display> Display for Instruction<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        isa::write_instruction(f, self.mnemonic, self.kinds, self.operands)
    }
}
