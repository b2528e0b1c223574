//! The instruction set: one table, and the lookups that derive from it.

use core::cmp::Ordering;

/// Hands every row of the table, `opcode Mnemonic(name: kind, …)`, to another macro.
macro_rules! opcode_table {
    ($consumer:ident) => {
        $consumer! {
            0x00 And(a: Cell, b: Cell)
            0x01 And(a: Cell, b: Literal)
            0x02 Or(a: Cell, b: Cell)
            0x03 Or(a: Cell, b: Literal)
            0x04 Xor(a: Cell, b: Cell)
            0x05 Xor(a: Cell, b: Literal)
            0x06 Not(a: Cell)
            0x07 Mov(a: Cell, b: Cell)
            0x08 Mov(a: Cell, b: Literal)
            0x09 Random(a: Cell)
            0x0a Add(a: Cell, b: Cell)
            0x0b Add(a: Cell, b: Literal)
            0x0c Sub(a: Cell, b: Cell)
            0x0d Sub(a: Cell, b: Literal)
            0x0e Jmp(x: Cell)
            0x0f Jmp(x: Literal)
            0x10 Jz(x: Cell, a: Cell)
            0x11 Jz(x: Cell, a: Literal)
            0x12 Jz(x: Literal, a: Cell)
            0x13 Jz(x: Literal, a: Literal)
            0x14 Jeq(x: Cell, a: Cell, b: Cell)
            0x15 Jeq(x: Literal, a: Cell, b: Cell)
            0x16 Jeq(x: Cell, a: Cell, b: Literal)
            0x17 Jeq(x: Literal, a: Cell, b: Literal)
            0x18 Jls(x: Cell, a: Cell, b: Cell)
            0x19 Jls(x: Literal, a: Cell, b: Cell)
            0x1a Jls(x: Cell, a: Cell, b: Literal)
            0x1b Jls(x: Literal, a: Cell, b: Literal)
            0x1c Jgt(x: Cell, a: Cell, b: Cell)
            0x1d Jgt(x: Literal, a: Cell, b: Cell)
            0x1e Jgt(x: Cell, a: Cell, b: Literal)
            0x1f Jgt(x: Literal, a: Cell, b: Literal)
            0x20 Aprint(a: Cell)
            0x21 Aprint(a: Literal)
            0x22 Dprint(a: Cell)
            0x23 Dprint(a: Literal)
            0x24 Aread(a: Cell)
            0xf0 Mmov(a: Cell, b: Cell)
            0xff Halt()
        }
    };
}
pub(crate) use opcode_table;

macro_rules! mnemonics {
    ($($variant:ident $name:literal)*) => {
        /// What an instruction does, whatever its operands.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Mnemonic {
            $(#[doc = $name] $variant,)*
        }

        impl Mnemonic {
            /// Every mnemonic.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The mnemonic with this upper-case name.
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The spelling that listings use.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

mnemonics! {
    And "AND" Or "OR" Xor "XOR" Not "NOT" Mov "MOV" Random "RANDOM" Add "ADD" Sub "SUB"
    Jmp "JMP" Jz "JZ" Jeq "JEQ" Jls "JLS" Jgt "JGT"
    Aprint "APRINT" Dprint "DPRINT" Aread "AREAD" Mmov "MMOV" Halt "HALT"
}

impl Mnemonic {
    /// Its rows of the table.
    pub(crate) fn forms(self) -> impl Iterator<Item = &'static Form> {
        // The rows of a mnemonic are neighbours, and the assembler asks for them all the time.
        const ROWS: [&[Form]; Mnemonic::ALL.len()] = {
            let (mut rows, mut rest) = ([FORMS; Mnemonic::ALL.len()], FORMS);
            while let [first, ..] = rest {
                let mut count = 1;
                while count < rest.len() && rest[count].mnemonic as usize == first.mnemonic as usize
                {
                    count += 1;
                }
                (rows[first.mnemonic as usize], rest) = rest.split_at(count);
            }
            rows
        };
        ROWS[self as usize].iter()
    }

    /// How many operands it takes, which is the same in all its forms.
    pub fn arity(self) -> usize {
        self.forms().next().map_or(0, |form| form.operands.len())
    }

    /// Whether its first operand is a jump target.
    pub const fn jumps(self) -> bool {
        matches!(self, Self::Jmp | Self::Jz | Self::Jeq | Self::Jls | Self::Jgt)
    }

    /// For a conditional jump: how its operands compare when it is taken. `JZ` compares with zero.
    pub const fn condition(self) -> Option<Ordering> {
        match self {
            Self::Jz | Self::Jeq => Some(Ordering::Equal),
            Self::Jls => Some(Ordering::Less),
            Self::Jgt => Some(Ordering::Greater),
            _ => None,
        }
    }

    /// Whether it stores into the cell that its first operand names.
    pub const fn writes_first_operand(self) -> bool {
        !self.jumps() && !matches!(self, Self::Aprint | Self::Dprint | Self::Mmov | Self::Halt)
    }
}

/// How an operand word is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OperandKind {
    /// As the address of a cell.
    Cell,
    /// As itself.
    Literal,
}

/// One row of the table.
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

macro_rules! lookups {
    ($($opcode:literal $mnemonic:ident($($name:ident: $kind:ident),*))*) => {
        /// Every row, in opcode order.
        pub(crate) const FORMS: &[Form] = &[$(Form {
            opcode: $opcode,
            mnemonic: Mnemonic::$mnemonic,
            operands: &[$(OperandKind::$kind),*],
            operand_names: &[$(stringify!($name)),*],
        }),*];

        /// The mnemonic and operand kinds of an opcode. Unlike `FORMS`, links in no text.
        #[inline]
        pub(crate) const fn decode(opcode: u8) -> Option<(Mnemonic, &'static [OperandKind])> {
            match opcode {
                $($opcode => Some((Mnemonic::$mnemonic, &[$(OperandKind::$kind),*])),)*
                _ => None,
            }
        }
    };
}
opcode_table!(lookups);

pub(crate) const JMP_CELL: usize = jmp(OperandKind::Cell);
pub(crate) const JMP_LITERAL: usize = jmp(OperandKind::Literal);

const fn jmp(kind: OperandKind) -> usize {
    let mut row = 0;
    while !matches!(FORMS[row].mnemonic, Mnemonic::Jmp)
        || FORMS[row].operands[0] as u8 != kind as u8
    {
        row += 1;
    }
    FORMS[row].opcode as usize
}

/// No opcode. The assembler puts it between a main program that may run on and its subroutines.
pub(crate) const FENCE: u8 = 0xfe;

/// The most words that one instruction takes.
pub(crate) const LONGEST: usize = 4;

/// The words of the instruction with this opcode, or 0 if there is none.
#[inline]
pub(crate) fn size(opcode: usize) -> usize {
    // Counting from `MMOV`, round through zero, keeps the table short.
    const FIRST: u8 = 0xf0;
    const COUNT: usize = FORMS[FORMS.len() - 3].opcode.wrapping_sub(FIRST) as usize + 1;
    const SIZES: &[u8; COUNT] = &{
        let (mut sizes, mut rows) = ([0; COUNT], FORMS);
        while let [form, others @ ..] = rows {
            sizes[form.opcode.wrapping_sub(FIRST) as usize] = 1 + form.operands.len() as u8;
            rows = others;
        }
        sizes
    };
    let place = u8::try_from(opcode).map_or(COUNT, |opcode| opcode.wrapping_sub(FIRST).into());
    SIZES.get(place).map_or(0, |&size| size.into())
}

impl core::fmt::Display for Form {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write_instruction(f, self.mnemonic, self.operands, self.operand_names)
    }
}

/// Writes an instruction as source text.
pub(crate) fn write_instruction(
    f: &mut core::fmt::Formatter<'_>,
    mnemonic: Mnemonic,
    kinds: &[OperandKind],
    operands: &[impl core::fmt::Display],
) -> core::fmt::Result {
    f.write_str(mnemonic.name())?;
    kinds.iter().zip(operands).try_for_each(|(kind, operand)| match kind {
        OperandKind::Cell => write!(f, " [{operand}]"),
        OperandKind::Literal => write!(f, " {operand}"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_consistent() {
        assert_eq!(FORMS.len(), 39);
        assert!(FORMS.is_sorted_by(|a, b| a.opcode < b.opcode));
        for form in FORMS {
            assert_eq!(form.operands.len(), form.mnemonic.arity());
            assert!(form.mnemonic.forms().any(|row| row == form));
            assert!((1..=LONGEST).contains(&size(form.opcode.into())));
        }
    }
}
