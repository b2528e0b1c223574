//! The table of opcodes, in the few bytes that a translation needs.

use crate::machine::effect::Effect;
use crate::machine::isa::{Mnemonic, OperandKind};

/// What an opcode does, and how it reads its operands.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    opcode: u8,
    pub(super) effect: Effect,
    /// `None` after the last.
    pub(super) operands: [Option<OperandKind>; 3],
}

const FORM_COUNT: usize = {
    let mut count = 0;
    let mut place = 0;
    while place < Mnemonic::ALL.len() {
        count += Mnemonic::ALL[place].forms().len();
        place += 1;
    }
    count
};

static SHAPES: [Shape; FORM_COUNT] = {
    let mut shapes = [Shape { opcode: 0, effect: Effect::Halt, operands: [None; 3] }; FORM_COUNT];
    let mut count = 0;
    let mut mnemonics = Mnemonic::ALL;
    while let [mnemonic, later @ ..] = mnemonics {
        let mut forms = mnemonic.forms();
        while let [form, others @ ..] = forms {
            shapes[count].opcode = form.opcode;
            shapes[count].effect = mnemonic.effect();
            let mut position = 0;
            while position < form.operands.len() {
                shapes[count].operands[position] = Some(form.operands[position]);
                position += 1;
            }
            count += 1;
            forms = others;
        }
        mnemonics = later;
    }
    shapes
};

impl Shape {
    #[inline(never)]
    pub(super) fn of(opcode: usize) -> Option<&'static Self> {
        SHAPES.iter().find(|shape| usize::from(shape.opcode) == opcode)
    }

    /// How many words its instruction takes.
    #[inline]
    pub(super) fn words(&self) -> usize {
        self.kinds().fold(1, |words, _| words.wrapping_add(1))
    }

    /// The kind of each operand.
    #[inline]
    pub(super) fn kinds(&self) -> impl Iterator<Item = OperandKind> {
        self.operands.iter().map_while(|&kind| kind)
    }
}
