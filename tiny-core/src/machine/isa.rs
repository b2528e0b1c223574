//! The instruction set: one table, and the lookups that derive from it.

use core::cmp::Ordering::{Equal, Greater, Less};

use super::effect::BinaryOp::*;
use super::effect::ByteSource::{Input, Random};
use super::effect::Notation::{Character, Decimal};
use super::effect::{Destination, Effect};

/// Hands the table to another macro. Each row has a mnemonic, its spelling, its [`Effect`], and
/// then the opcode, the [`Version`] and the operands of each of its forms. Opcodes rise from row to row.
macro_rules! opcode_table {
    ($consumer:ident) => {
        $consumer! {
            And "AND" Binary(And) { 0x00 V1(a: Cell, b: Cell) 0x01 V1(a: Cell, b: Literal) }
            Or "OR" Binary(Or) { 0x02 V1(a: Cell, b: Cell) 0x03 V1(a: Cell, b: Literal) }
            Xor "XOR" Binary(Xor) { 0x04 V1(a: Cell, b: Cell) 0x05 V1(a: Cell, b: Literal) }
            Not "NOT" Not() { 0x06 V1(a: Cell) }
            Mov "MOV" Move() { 0x07 V1(a: Cell, b: Cell) 0x08 V1(a: Cell, b: Literal) }
            Random "RANDOM" Receive(Random) { 0x09 V1(a: Cell) }
            Add "ADD" Binary(Add) { 0x0a V1(a: Cell, b: Cell) 0x0b V1(a: Cell, b: Literal) }
            Sub "SUB" Binary(Sub) { 0x0c V1(a: Cell, b: Cell) 0x0d V1(a: Cell, b: Literal) }
            Jmp "JMP" Jump() { 0x0e V1(x: Cell) 0x0f V1(x: Literal) }
            Jz "JZ" JumpIf(Equal) {
                0x10 V1(x: Cell, a: Cell) 0x11 V1(x: Cell, a: Literal)
                0x12 V1(x: Literal, a: Cell) 0x13 V1(x: Literal, a: Literal)
            }
            Jeq "JEQ" JumpIf(Equal) {
                0x14 V1(x: Cell, a: Cell, b: Cell) 0x15 V1(x: Literal, a: Cell, b: Cell)
                0x16 V1(x: Cell, a: Cell, b: Literal) 0x17 V1(x: Literal, a: Cell, b: Literal)
            }
            Jls "JLS" JumpIf(Less) {
                0x18 V1(x: Cell, a: Cell, b: Cell) 0x19 V1(x: Literal, a: Cell, b: Cell)
                0x1a V1(x: Cell, a: Cell, b: Literal) 0x1b V1(x: Literal, a: Cell, b: Literal)
            }
            Jgt "JGT" JumpIf(Greater) {
                0x1c V1(x: Cell, a: Cell, b: Cell) 0x1d V1(x: Literal, a: Cell, b: Cell)
                0x1e V1(x: Cell, a: Cell, b: Literal) 0x1f V1(x: Literal, a: Cell, b: Literal)
            }
            Aprint "APRINT" Print(Character) { 0x20 V1(a: Cell) 0x21 V1(a: Literal) }
            Dprint "DPRINT" Print(Decimal) { 0x22 V1(a: Cell) 0x23 V1(a: Literal) }
            Aread "AREAD" Receive(Input) { 0x24 V1(a: Cell) }
            Mul "MUL" Binary(Mul) { 0x25 V2(a: Cell, b: Cell) 0x26 V2(a: Cell, b: Literal) }
            Div "DIV" Binary(Div) { 0x27 V2(a: Cell, b: Cell) 0x28 V2(a: Cell, b: Literal) }
            Mod "MOD" Binary(Mod) { 0x29 V2(a: Cell, b: Cell) 0x2a V2(a: Cell, b: Literal) }
            Shl "SHL" Binary(Shl) { 0x2b V2(a: Cell, b: Cell) 0x2c V2(a: Cell, b: Literal) }
            Shr "SHR" Binary(Shr) { 0x2d V2(a: Cell, b: Cell) 0x2e V2(a: Cell, b: Literal) }
            Load "LOAD" Load() {
                0x2f V2(a: Cell, table: Table, i: Cell) 0x30 V2(a: Cell, buffer: Buffer, i: Cell)
            }
            Store "STORE" Store() {
                0x31 V2(buffer: Buffer, i: Cell, b: Cell) 0x32 V2(buffer: Buffer, i: Cell, b: Literal)
            }
            Mmov "MMOV" MoveIndirect() { 0xf0 V1(a: Cell, b: Cell) }
            Halt "HALT" Halt() { 0xff V1() }
        }
    };
}
pub(crate) use opcode_table;

macro_rules! define_lookups {
    ($(
        $mnemonic:ident $spelling:literal $effect:ident($($detail:ident)?)
        { $($opcode:literal $version:ident($($name:ident: $kind:ident),*))* }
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
                        version: Version::$version,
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

    /// Its form for operands of these kinds.
    #[cfg(feature = "_stages")]
    pub(crate) fn form(self, operands: &[OperandKind]) -> Option<&'static Form> {
        self.forms().iter().find(|form| form.operands == operands)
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

/// A version of the format of images.
///
/// Each opcode names the first version that has it, and an image has at least the version of every
/// opcode that it runs. So a device refuses at `load` what would otherwise fault in a call. A new
/// opcode needs a version that no release has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    /// The classic instructions, which other implementations of Tiny have too.
    #[default]
    V1 = 1,
    /// Signed words, and the instructions from `MUL` to `STORE`.
    V2 = 2,
    /// Packed words, and a digest for the contract, which may have a name, clauses and enums.
    V3 = 3,
}

impl Version {
    pub(crate) const LATEST: Self = Self::V3;

    /// The version that has this number in an image's header.
    #[cfg(feature = "_stages")]
    pub(crate) fn numbered(number: u8) -> Option<Self> {
        [Self::V1, Self::V2, Self::V3].into_iter().find(|&version| version as u8 == number)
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
    /// The first version of images that may hold it.
    pub version: Version,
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
    fn released_versions_gain_no_opcodes() {
        let forms = || Mnemonic::ALL.iter().flat_map(|mnemonic| mnemonic.forms());
        let count = |version| forms().filter(|form| form.version == version).count();
        assert_eq!([Version::V1, Version::V2].map(count), [39, 14]);
    }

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
