//! One decoded instruction.

use core::fmt::{self, Display};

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

impl<'code, W: Word> Instruction<'code, W> {
    /// The instruction that starts at `offset`, or the fault that the VM would meet there.
    pub fn decode(code: &'code [W], offset: usize) -> Result<Self, Fault> {
        let fault = |kind| Fault::new(offset, kind);
        let Some([opcode, rest @ ..]) = code.get(offset..) else {
            return Err(fault(FaultKind::RanOffEnd));
        };
        let opcode = u8::try_from(opcode.index()).ok();
        let (mnemonic, kinds) =
            opcode.and_then(isa::decode).ok_or(fault(FaultKind::UnknownOpcode))?;
        let operands = rest.get(..kinds.len()).ok_or(fault(FaultKind::CutOff))?;
        Ok(Self { mnemonic, kinds, operands })
    }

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
        match (self.mnemonic, self.kinds, self.operands) {
            (Mnemonic::Jmp, ..) => Some(true),
            (mnemonic, ..) if !mnemonic.jumps() => Some(false),
            (Mnemonic::Jz, [_, Literal], [_, a]) => Some(*a == W::ZERO),
            (mnemonic, [_, Cell, Cell], [_, a, b]) if a == b => Some(mnemonic == Mnemonic::Jeq),
            (Mnemonic::Jls, [.., Literal], [.., b]) if largest.is_some() && *b == W::ZERO => {
                Some(false)
            }
            (Mnemonic::Jgt, [.., Literal], [.., b]) if largest == Some(b) => Some(false),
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
        let (condition, zero) = (self.mnemonic.condition()?, W::ZERO);
        let value = |position: usize| match self.kinds.get(position) {
            Some(OperandKind::Cell) => cell(&self.operands[position]),
            Some(OperandKind::Literal) => self.operands.get(position),
            None => Some(&zero),
        };
        Some(value(1)?.cmp(value(2)?) == condition)
    }
}

impl<W: Word> Display for Instruction<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        isa::write_instruction(f, self.mnemonic, self.kinds, self.operands)
    }
}
