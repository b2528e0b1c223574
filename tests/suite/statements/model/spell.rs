//! A program of the model as source, with only the brackets that Rust's precedence needs.

use std::fmt::{Display, Formatter, Result};

use super::syntax::{Block, Condition, GLOBALS, Head, Number, Program, RING, Statement};

/// From the operators that bind least to those that bind most.
const LEVELS: [&[&str]; 9] = [
    &["=>"],
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

fn level(sign: &str) -> usize {
    LEVELS.iter().position(|signs| signs.contains(&sign)).unwrap()
}

fn name(cell: usize) -> String {
    match GLOBALS.get(cell) {
        Some(name) => (*name).into(),
        None if cell == RING.start + 1 => "alias".into(),
        None => format!("local{cell}"),
    }
}

impl Number {
    /// As an operand that must bind at least at some level.
    fn at(&self, least: usize) -> String {
        match self {
            Self::Binary(_, sign, _) if level(sign) < least => format!("({self})"),
            _ => self.to_string(),
        }
    }
}

impl Display for Number {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match self {
            Self::Constant(value) => write!(out, "{value}"),
            Self::Folded(value) => write!(out, "({} - HUGE)", value + (1 << 70)),
            Self::Cell(cell) if cell % 4 == 0 => write!(out, "[{}]", name(*cell)),
            Self::Cell(cell) => write!(out, "{}", name(*cell)),
            Self::Ring(index) => write!(out, "ring[{index}]"),
            Self::Table(index) => write!(out, "table[{index}]"),
            Self::Binary(left, sign, right) => {
                write!(out, "{} {sign} {}", left.at(level(sign)), right.at(level(sign) + 1))
            }
            Self::Unary(sign, inner) => write!(out, "{sign}{}", inner.at(LEVELS.len())),
            Self::Call(name, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(Self::to_string).collect();
                write!(out, "{name}({})", arguments.join(", "))
            }
            Self::Truth(condition) => write!(out, "{condition}"),
        }
    }
}

impl Condition {
    fn at(&self, least: usize) -> String {
        match self {
            Self::Logic(_, sign, _) if level(sign) < least => format!("({self})"),
            _ => self.to_string(),
        }
    }
}

impl Display for Condition {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match self {
            Self::Constant(truth) => write!(out, "{truth}"),
            Self::Flag => write!(out, "flag"),
            Self::Compare(left, sign, right) => write!(out, "{left} {sign} {right}"),
            Self::Not(inner) if matches!(**inner, Self::Flag) => write!(out, "!flag"),
            Self::Not(inner) => write!(out, "!({inner})"),
            Self::Logic(left, "=>", right) => write!(out, "{} => {right}", left.at(1)),
            Self::Logic(left, sign, right) => {
                write!(out, "{} {sign} {}", left.at(level(sign)), right.at(level(sign) + 1))
            }
        }
    }
}

fn lines(block: &Block) -> String {
    block.iter().map(|statement| format!("{statement}\n")).collect()
}

impl Display for Statement {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match self {
            Self::Set(target, value) => write!(out, ".set {target} = {value}"),
            Self::Let(cell, value) => write!(out, ".let {} = {value}", name(*cell)),
            Self::If(arms, otherwise) => {
                let arms: Vec<_> =
                    arms.iter().map(|(test, block)| format!("{test}\n{}", lines(block))).collect();
                write!(out, ".if {}", arms.join(".else if "))?;
                otherwise.iter().try_for_each(|block| write!(out, ".else\n{}", lines(block)))?;
                write!(out, ".end")
            }
            Self::Loop(label, head, block) => {
                match head {
                    Head::While(condition) => writeln!(out, ".while {condition}")?,
                    Head::For { counter, from, to, is_inclusive } => {
                        let dots = if *is_inclusive { "..=" } else { ".." };
                        writeln!(out, ".for {} in {from}{dots}{to}", name(*counter))?;
                    }
                }
                write!(out, "{}.end after{label}:", lines(block))
            }
            Self::Leave(label) => write!(out, "JMP after{label}"),
            Self::Call(index) => write!(out, "CALL routine{index}"),
            Self::Return => write!(out, "RET"),
            Self::Halt => write!(out, "HALT"),
            Self::Add(to, from) => write!(out, "ADD [{}] [{}]", name(*to), name(*from)),
            Self::Print(cell) => write!(out, "DPRINT [{}]", name(*cell)),
        }
    }
}

impl Display for Program {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let [a, b] = &self.ranges;
        let table = self.table.map(|entry| entry.to_string()).join(", ");
        writeln!(out, ".word {} .const HUGE = 1 << 70 .table table = {table}", self.word.name)?;
        writeln!(out, ".cell a .cell b .cell flag .cell c .cell d .cell result .cell has_result")?;
        let place = if self.is_ring_placed { "" } else { "= 3" };
        writeln!(out, ".cell ring[4] {place} .cell alias = &ring + 1")?;
        writeln!(out, ".input a {a:?} .input b {b:?} .input flag: bool")?;
        for (index, block) in self.subroutines.iter().enumerate() {
            writeln!(out, ".sub routine{index}\n{}.end", lines(block))?;
        }
        writeln!(out, "{}.set result = {} .set has_result = 1 HALT", lines(&self.main), self.last)
    }
}

impl Program {
    /// With a claim that is true unless a formula has another value in it than in a statement.
    pub fn with_claims(&self) -> String {
        format!("{self}.budget 3_000_000 .expect has_result == 1 => result == {}", self.last)
    }
}
