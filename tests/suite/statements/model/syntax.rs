//! The programs of the model.

use std::ops::{Range, RangeInclusive};

/// The first three are inputs, of which `flag` is a `bool`. The last statement sets `result`.
pub const GLOBALS: [&str; 6] = ["a", "b", "flag", "c", "d", "result"];
pub const FLAG: usize = 2;
pub const RESULT: usize = 5;
/// The cells of the buffer `ring`. The second is also called `alias`. Local cells come after them.
pub const RING: Range<usize> = 6..10;

#[derive(Clone, Copy)]
pub struct WordKind {
    pub name: &'static str,
    /// The smallest word and the largest. For unbounded words they are only where constants end.
    pub low: i128,
    pub high: i128,
}

pub const WORDS: [WordKind; 7] = [
    WordKind { name: "u8", low: 0, high: 0xff },
    WordKind { name: "u16", low: 0, high: 0xffff },
    WordKind { name: "u32", low: 0, high: 0xffff_ffff },
    WordKind { name: "i16", low: -0x8000, high: 0x7fff },
    WordKind { name: "i32", low: -0x8000_0000, high: 0x7fff_ffff },
    WordKind { name: "i64", low: i64::MIN as i128, high: i64::MAX as i128 },
    WordKind { name: "unbounded", low: -(1 << 40), high: 1 << 40 },
];

#[derive(Clone)]
pub enum Number {
    Constant(i128),
    /// A constant, written as a difference whose parts fit no word.
    Folded(i128),
    Cell(usize),
    Ring(Box<Number>),
    Table(Box<Number>),
    Binary(Box<Number>, &'static str, Box<Number>),
    /// `!` or `-`.
    Unary(char, Box<Number>),
    /// `min`, `max`, `clamp`, `abs` or `wrap`.
    Call(&'static str, Vec<Number>),
    Truth(Box<Condition>),
}

#[derive(Clone)]
pub enum Condition {
    Constant(bool),
    Flag,
    Compare(Number, &'static str, Number),
    Not(Box<Condition>),
    /// `&&`, `||` or `=>`.
    Logic(Box<Condition>, &'static str, Box<Condition>),
}

pub type Block = Vec<Statement>;

pub enum Statement {
    /// The target is a cell, or an element of `ring`.
    Set(Number, Number),
    Let(usize, Number),
    If(Vec<(Condition, Block)>, Option<Block>),
    /// A loop, with a label of this number after it.
    Loop(usize, Head, Block),
    /// A jump to such a label.
    Leave(usize),
    Call(usize),
    Return,
    Halt,
    /// The instruction `ADD`, which may wrap.
    Add(usize, usize),
    Print(usize),
}

pub enum Head {
    While(Condition),
    For { counter: usize, from: Number, to: Number, is_inclusive: bool },
}

pub struct Program {
    pub word: WordKind,
    /// Of `a` and `b`.
    pub ranges: [RangeInclusive<i128>; 2],
    pub table: [i128; 4],
    /// Each calls only those before it.
    pub subroutines: Vec<Block>,
    pub main: Block,
    /// What `result` is set to. It reads no local cell.
    pub last: Number,
    pub cell_count: usize,
    /// Whether the source leaves it to the assembler to place `ring`.
    pub is_ring_placed: bool,
}

impl Program {
    pub fn all_inputs(&self) -> Vec<[i128; 3]> {
        let [a, b] = self.ranges.clone();
        let pairs = a.flat_map(|a| b.clone().map(move |b| (a, b)));
        pairs.flat_map(|(a, b)| [[a, b, 0], [a, b, 1]]).collect()
    }
}

impl Number {
    pub fn is_constant(&self) -> bool {
        match self {
            Self::Constant(_) | Self::Folded(_) => true,
            Self::Table(index) => index.is_constant(),
            _ => false,
        }
    }
}
