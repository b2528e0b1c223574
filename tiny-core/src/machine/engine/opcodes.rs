//! What the interpreter needs to know of an opcode outside its main loop, at a byte for each.

use super::semantics::Service;
use crate::machine::isa::{Mnemonic, decode};

#[derive(Clone, Copy)]
pub(super) enum OpcodeClass {
    Served(Service),
    Unknown,
    /// The others need only the cells.
    TwoWords,
    ThreeWords,
    FourWords,
}

/// The opcodes run from `MMOV` up through 0xff, and on from zero. So the table does too.
const FIRST: u8 = Mnemonic::Mmov.forms()[0].opcode;

const COUNT: usize = {
    let mut count = u8::MAX;
    while decode(FIRST.wrapping_add(count - 1)).is_none() {
        count -= 1;
    }
    count as usize
};

const CLASSES: &[OpcodeClass; COUNT] = &{
    let mut classes = [OpcodeClass::Unknown; COUNT];
    let mut place = 0;
    while place < COUNT {
        if let Some((mnemonic, operands)) = decode(FIRST.wrapping_add(place as u8)) {
            classes[place] = match (Service::of(mnemonic.effect(), operands), operands.len()) {
                (Some(service), _) => OpcodeClass::Served(service),
                (None, 1) => OpcodeClass::TwoWords,
                (None, 2) => OpcodeClass::ThreeWords,
                (None, 3) => OpcodeClass::FourWords,
                (None, _) => panic!("the interpreter's loop takes one to three operands"),
            };
        }
        place += 1;
    }
    classes
};

impl OpcodeClass {
    #[inline]
    pub(super) fn of(opcode: usize) -> Self {
        let place = u8::try_from(opcode).map_or(COUNT, |opcode| opcode.wrapping_sub(FIRST).into());
        CLASSES.get(place).copied().unwrap_or(Self::Unknown)
    }

    /// The size of an instruction that needs only the cells, and otherwise zero.
    #[inline]
    pub(super) fn computed_words(self) -> usize {
        match self {
            Self::Served(_) | Self::Unknown => 0,
            Self::TwoWords => 2,
            Self::ThreeWords => 3,
            Self::FourWords => 4,
        }
    }
}
