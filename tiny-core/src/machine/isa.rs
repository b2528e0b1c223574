//! The instruction set: one table, and the lookups that derive from it.

use core::cmp::Ordering::{Equal, Greater, Less};

use super::effect::BinaryOp::*;
use super::effect::ByteSource::{Input, Random};
use super::effect::Notation::{Character, Decimal};
use super::effect::{Destination, Effect};

/// Hands the table to another macro. Each row has a mnemonic, its spelling, its [`Effect`], and
/// then the opcode and the operands of each of its forms. Opcodes rise from row to row.
macro_rules! opcode_table {
    ($consumer:ident) => {
        $consumer! {
            And "AND" Binary(And) { 0x00(a: Cell, b: Cell) 0x01(a: Cell, b: Literal) }
            Or "OR" Binary(Or) { 0x02(a: Cell, b: Cell) 0x03(a: Cell, b: Literal) }
            Xor "XOR" Binary(Xor) { 0x04(a: Cell, b: Cell) 0x05(a: Cell, b: Literal) }
            Not "NOT" Not() { 0x06(a: Cell) }
            Mov "MOV" Move() { 0x07(a: Cell, b: Cell) 0x08(a: Cell, b: Literal) }
            Random "RANDOM" Receive(Random) { 0x09(a: Cell) }
            Add "ADD" Binary(Add) { 0x0a(a: Cell, b: Cell) 0x0b(a: Cell, b: Literal) }
            Sub "SUB" Binary(Sub) { 0x0c(a: Cell, b: Cell) 0x0d(a: Cell, b: Literal) }
            Jmp "JMP" Jump() { 0x0e(x: Cell) 0x0f(x: Literal) }
            Jz "JZ" JumpIf(Equal) {
                0x10(x: Cell, a: Cell) 0x11(x: Cell, a: Literal)
                0x12(x: Literal, a: Cell) 0x13(x: Literal, a: Literal)
            }
            Jeq "JEQ" JumpIf(Equal) {
                0x14(x: Cell, a: Cell, b: Cell) 0x15(x: Literal, a: Cell, b: Cell)
                0x16(x: Cell, a: Cell, b: Literal) 0x17(x: Literal, a: Cell, b: Literal)
            }
            Jls "JLS" JumpIf(Less) {
                0x18(x: Cell, a: Cell, b: Cell) 0x19(x: Literal, a: Cell, b: Cell)
                0x1a(x: Cell, a: Cell, b: Literal) 0x1b(x: Literal, a: Cell, b: Literal)
            }
            Jgt "JGT" JumpIf(Greater) {
                0x1c(x: Cell, a: Cell, b: Cell) 0x1d(x: Literal, a: Cell, b: Cell)
                0x1e(x: Cell, a: Cell, b: Literal) 0x1f(x: Literal, a: Cell, b: Literal)
            }
            Aprint "APRINT" Print(Character) { 0x20(a: Cell) 0x21(a: Literal) }
            Dprint "DPRINT" Print(Decimal) { 0x22(a: Cell) 0x23(a: Literal) }
            Aread "AREAD" Receive(Input) { 0x24(a: Cell) }
            Mul "MUL" Binary(Mul) { 0x25(a: Cell, b: Cell) 0x26(a: Cell, b: Literal) }
            Div "DIV" Binary(Div) { 0x27(a: Cell, b: Cell) 0x28(a: Cell, b: Literal) }
            Mod "MOD" Binary(Mod) { 0x29(a: Cell, b: Cell) 0x2a(a: Cell, b: Literal) }
            Shl "SHL" Binary(Shl) { 0x2b(a: Cell, b: Cell) 0x2c(a: Cell, b: Literal) }
            Shr "SHR" Binary(Shr) { 0x2d(a: Cell, b: Cell) 0x2e(a: Cell, b: Literal) }
            Load "LOAD" Load() {
                0x2f(a: Cell, table: Table, i: Cell) 0x30(a: Cell, buffer: Buffer, i: Cell)
            }
            Store "STORE" Store() {
                0x31(buffer: Buffer, i: Cell, b: Cell) 0x32(buffer: Buffer, i: Cell, b: Literal)
            }
            Mmov "MMOV" MoveIndirect() { 0xf0(a: Cell, b: Cell) }
            Halt "HALT" Halt() { 0xff() }
        }
    };
}
pub(crate) use opcode_table;

macro_rules! define_lookups {
    ($(
        $mnemonic:ident $spelling:literal $effect:ident($($detail:ident)?)
        { $($opcode:literal($($name:ident: $kind:ident),*))* }
    )*) => {
        /// The name of an instruction, whatever its operands.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Mnemonic {
            $(#[doc = $spelling] $mnemonic,)*
        }

        impl Mnemonic {
            /// Every mnemonic.
            pub const ALL: &[Self] = &[$(Self::$mnemonic),*];

            /// The mnemonic with this upper-case name.
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($spelling => Some(Self::$mnemonic),)*
                    _ => None,
                }
            }

            /// The spelling that listings use.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$mnemonic => $spelling,)*
                }
            }

            /// What it does.
            #[inline]
            pub const fn effect(self) -> Effect {
                match self {
                    $(Self::$mnemonic => Effect::$effect $(($detail))?,)*
                }
            }

            /// Its forms, in the order of their opcodes.
            pub(crate) const fn forms(self) -> &'static [Form] {
                match self {
                    $(Self::$mnemonic => &[$(Form {
                        opcode: $opcode,
                        mnemonic: Self::$mnemonic,
                        operands: &[$(OperandKind::$kind),*],
                        operand_names: &[$(stringify!($name)),*],
                    }),*],)*
                }
            }
        }

        /// The mnemonic and operand kinds of an opcode. Unlike `forms`, it links in no text.
        #[inline]
        pub(crate) const fn decode(opcode: u8) -> Option<(Mnemonic, &'static [OperandKind])> {
            match opcode {
                $($($opcode => Some((Mnemonic::$mnemonic, &[$(OperandKind::$kind),*])),)*)*
                _ => None,
            }
        }
    };
}
opcode_table!(define_lookups);

impl Mnemonic {
    /// How many operands it takes, which is the same in all its forms.
    pub const fn arity(self) -> usize {
        self.forms()[0].operands.len()
    }

    /// For `LOAD` and `STORE`: the position of the operand that points at a descriptor.
    #[cfg(feature = "_stages")]
    pub(crate) fn array_position(self) -> Option<usize> {
        self.forms()[0].operands.iter().position(|kind| kind.is_descriptor())
    }

    /// Whether other implementations of Tiny have it, as does firmware that reads only version 1
    /// of images.
    #[cfg(feature = "_stages")]
    pub(crate) const fn is_classic(self) -> bool {
        let opcode = self.forms()[0].opcode;
        opcode <= Self::Aread.forms()[0].opcode || opcode >= Self::Mmov.forms()[0].opcode
    }

    /// Whether its first operand is a jump target.
    #[inline]
    pub const fn jumps(self) -> bool {
        self.effect().jumps()
    }

    /// Whether it stores into the cell that its first operand names.
    pub const fn writes_first_operand(self) -> bool {
        matches!(self.effect().destination(), Destination::FirstOperand)
    }
}

/// How an operand word is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OperandKind {
    /// As the address of a cell.
    Cell,
    /// As itself.
    Literal,
    /// As the offset in the code of a table's descriptor: its last index, and then its values.
    Table,
    /// As the offset in the code of a buffer's descriptor: its last index, and its first address.
    Buffer,
}

impl OperandKind {
    #[inline]
    pub(crate) const fn is_descriptor(self) -> bool {
        matches!(self, Self::Table | Self::Buffer)
    }
}

/// One form of an instruction.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Form {
    /// The instruction's first word.
    pub opcode: u8,
    /// What it does.
    pub mnemonic: Mnemonic,
    /// How it reads the words that follow.
    pub operands: &'static [OperandKind],
    /// What the manual calls those words.
    pub operand_names: &'static [&'static str],
}

/// No opcode. The assembler puts it between a main program that may run on and its subroutines.
pub(crate) const FENCE: u8 = 0xfe;

/// No opcode either. It ends the instructions, and the descriptors of `LOAD` and `STORE` follow.
pub(crate) const END_OF_CODE: u8 = 0xfd;

/// The most words that one instruction takes.
pub(crate) const LONGEST: usize = 4;

impl core::fmt::Display for Form {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str(self.mnemonic.name())?;
        self.operands.iter().zip(self.operand_names).try_for_each(|(kind, name)| match kind {
            OperandKind::Cell => write!(f, " [{name}]"),
            OperandKind::Literal | OperandKind::Table | OperandKind::Buffer => write!(f, " {name}"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_consistent() {
        let forms = || Mnemonic::ALL.iter().flat_map(|mnemonic| mnemonic.forms());
        assert!(forms().is_sorted_by(|a, b| a.opcode < b.opcode));
        for form in forms() {
            assert_eq!(form.operands.len(), form.mnemonic.arity());
            assert_eq!(decode(form.opcode), Some((form.mnemonic, form.operands)));
            assert!(form.operands.len() < LONGEST && ![FENCE, END_OF_CODE].contains(&form.opcode));
        }
    }
}
