//! What the manual says that a program of statements does.

use super::syntax::{Block, Condition, FLAG, Head, Number, Program, RESULT, RING, Statement};

const MOST_STATEMENTS: usize = 2000;

#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Halted,
    Fault,
    /// The run is too long for the model, or an unbounded word too large.
    TooLarge,
}

pub struct Run {
    pub end: End,
    pub cells: Vec<i128>,
    pub output: String,
    /// Whether an operator that nothing excuses had a result outside the word.
    pub has_overflowed: bool,
}

/// Why the statements of a block stop before its end.
enum Exit {
    End(End),
    Leave(usize),
    Return,
}

const FAULT: Exit = Exit::End(End::Fault);
const TOO_LARGE: Exit = Exit::End(End::TooLarge);

/// Whether an operator's result may wrap in a proved script.
#[derive(Clone, Copy, PartialEq)]
enum Wrapping {
    Refused,
    Excused,
}

struct Machine<'a> {
    program: &'a Program,
    run: Run,
    statements: usize,
}

pub fn run(program: &Program, inputs: [i128; 3]) -> Run {
    let mut cells = vec![0; program.cell_count];
    cells[..3].copy_from_slice(&inputs);
    let run = Run { end: End::Halted, cells, output: String::new(), has_overflowed: false };
    let mut machine = Machine { program, run, statements: 0 };
    let last = Statement::Set(Number::Cell(RESULT), program.last.clone());
    if let Err(Exit::End(end)) =
        machine.block(&program.main).and_then(|()| machine.statement(&last))
    {
        machine.run.end = end;
    }
    machine.run
}

impl Machine<'_> {
    fn block(&mut self, block: &Block) -> Result<(), Exit> {
        self.statements += 1 + block.len();
        if self.statements > MOST_STATEMENTS {
            return Err(TOO_LARGE);
        }
        block.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Exit> {
        match statement {
            Statement::Set(target, value) => {
                let value = self.exact(value)?;
                let cell = match target {
                    Number::Cell(cell) => *cell,
                    Number::Ring(index) => RING.start + self.index(index)?,
                    _ => unreachable!("nothing else is a target"),
                };
                self.run.cells[cell] = value;
            }
            Statement::Let(cell, value) => self.run.cells[*cell] = self.exact(value)?,
            Statement::If(arms, otherwise) => {
                for (condition, block) in arms {
                    if self.holds(condition)? {
                        return self.block(block);
                    }
                }
                return otherwise.iter().try_for_each(|block| self.block(block));
            }
            Statement::Loop(label, head, block) => match self.repeat(head, block) {
                Err(Exit::Leave(target)) if target == *label => {}
                other => return other,
            },
            Statement::Leave(label) => return Err(Exit::Leave(*label)),
            Statement::Call(index) => match self.block(&self.program.subroutines[*index]) {
                Err(Exit::Return) => {}
                other => return other,
            },
            Statement::Return => return Err(Exit::Return),
            Statement::Halt => return Err(Exit::End(End::Halted)),
            Statement::Add(to, from) => {
                let sum = self.run.cells[*to] + self.run.cells[*from];
                self.run.cells[*to] = self.in_word(sum, Wrapping::Excused)?;
            }
            Statement::Print(cell) => self.run.output += &self.run.cells[*cell].to_string(),
        }
        Ok(())
    }

    fn repeat(&mut self, head: &Head, block: &Block) -> Result<(), Exit> {
        match head {
            Head::While(condition) => {
                while self.holds(condition)? {
                    self.block(block)?;
                }
            }
            Head::For { counter, from, to, is_inclusive } => {
                let from = self.exact(from)?;
                let end = self.exact(to)? + i128::from(*is_inclusive);
                for value in from..end {
                    self.run.cells[*counter] = value;
                    self.block(block)?;
                }
            }
        }
        Ok(())
    }

    fn holds(&mut self, condition: &Condition) -> Result<bool, Exit> {
        Ok(match condition {
            Condition::Constant(truth) => *truth,
            Condition::Flag => self.run.cells[FLAG] != 0,
            Condition::Not(inner) => !self.holds(inner)?,
            Condition::Logic(left, "&&", right) => self.holds(left)? && self.holds(right)?,
            Condition::Logic(left, "||", right) => self.holds(left)? || self.holds(right)?,
            Condition::Logic(left, _, right) => !self.holds(left)? || self.holds(right)?,
            Condition::Compare(left, sign, right) => {
                let left = self.exact(left)?;
                let right = self.exact(right)?;
                match *sign {
                    "==" => left == right,
                    "!=" => left != right,
                    "<" => left < right,
                    "<=" => left <= right,
                    ">" => left > right,
                    _ => left >= right,
                }
            }
        })
    }

    fn index(&mut self, index: &Number) -> Result<usize, Exit> {
        usize::try_from(self.exact(index)?).ok().filter(|&index| index < 4).ok_or(FAULT)
    }

    fn exact(&mut self, number: &Number) -> Result<i128, Exit> {
        self.value(number, Wrapping::Refused)
    }

    fn value(&mut self, number: &Number, wrapping: Wrapping) -> Result<i128, Exit> {
        let exact = match number {
            Number::Constant(value) | Number::Folded(value) => return Ok(*value),
            Number::Cell(cell) => self.run.cells[*cell],
            Number::Ring(index) => {
                let index = self.index(index)?;
                self.run.cells[RING.start + index]
            }
            Number::Table(index) => self.program.table[self.index(index)?],
            Number::Truth(condition) => self.holds(condition)?.into(),
            Number::Unary('!', inner) => !self.value(inner, wrapping)?,
            Number::Unary(_, inner) => -self.value(inner, wrapping)?,
            Number::Call("wrap", arguments) => self.value(&arguments[0], Wrapping::Excused)?,
            Number::Call(name, arguments) => return self.call(name, arguments),
            Number::Binary(left, sign @ ("+" | "-" | "*" | "<<"), right) => {
                let left = self.value(left, wrapping)?;
                let right =
                    if *sign == "<<" { self.exact(right) } else { self.value(right, wrapping) };
                self.apply(left, sign, right?)?
            }
            Number::Binary(left, sign, right) => return self.never_excused(left, sign, right),
        };
        self.in_word(exact, wrapping)
    }

    fn call(&mut self, name: &str, arguments: &[Number]) -> Result<i128, Exit> {
        let values: Result<Vec<_>, _> = arguments.iter().map(|number| self.exact(number)).collect();
        let exact = match (name, &values?[..]) {
            ("abs", &[x]) => x.abs(),
            ("min", &[x, y]) => x.min(y),
            ("max", &[x, y]) => x.max(y),
            ("clamp", &[x, low, high]) => low.max(high.min(x)),
            _ => unreachable!("there is no other function"),
        };
        self.in_word(exact, Wrapping::Refused)
    }

    fn never_excused(&mut self, left: &Number, sign: &str, right: &Number) -> Result<i128, Exit> {
        let exact = match (left, sign, right) {
            (kept, "&", Number::Unary('!', mask)) | (Number::Unary('!', mask), "&", kept) => {
                self.exact(kept)? & !self.exact(mask)?
            }
            _ => {
                let left = self.exact(left)?;
                let right = self.exact(right)?;
                self.apply(left, sign, right)?
            }
        };
        self.in_word(exact, Wrapping::Refused)
    }

    fn apply(&self, left: i128, sign: &str, right: i128) -> Result<i128, Exit> {
        Ok(match sign {
            "/" | "%" if right == 0 => return Err(FAULT),
            "<<" | ">>" if right < 0 => return Err(FAULT),
            "<<" if right > 60 && self.is_unbounded() => return Err(TOO_LARGE),
            // Every longer shift has the same low bits, and leaves the word or not as this one does.
            "<<" => left << right.min(64),
            ">>" => left >> right.min(127),
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            "/" => left / right,
            "%" => left % right,
            "&" => left & right,
            "|" => left | right,
            _ => left ^ right,
        })
    }

    fn is_unbounded(&self) -> bool {
        self.program.word.name == "unbounded"
    }

    fn in_word(&mut self, exact: i128, wrapping: Wrapping) -> Result<i128, Exit> {
        if self.is_unbounded() {
            return if exact.abs() < 1 << 62 { Ok(exact) } else { Err(TOO_LARGE) };
        }
        let word = self.program.word;
        let wrapped = word.low + (exact - word.low).rem_euclid(word.high - word.low + 1);
        self.run.has_overflowed |= wrapped != exact && wrapping == Wrapping::Refused;
        Ok(wrapped)
    }
}
