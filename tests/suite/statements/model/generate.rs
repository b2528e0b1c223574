//! Makes a program of the model from any bytes.

use std::ops::RangeInclusive;

use super::syntax::{
    Block, Condition, FLAG, Head, Number, Program, RING, Statement, WORDS, WordKind,
};

const OPERATORS: [&str; 13] = ["+", "-", "*", "+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^"];

struct Generator<'a> {
    /// When they run out, every choice is the first.
    choices: &'a [u8],
    word: WordKind,
    /// Whether it guards what could fault or overflow, so that the program may be proved.
    is_careful: bool,
    cell_count: usize,
    label_count: usize,
    statements_left: usize,
    subroutine_count: usize,
}

/// What the statements of a block may use.
#[derive(Clone)]
struct Scope {
    readable: Vec<usize>,
    writable: Vec<usize>,
    /// The labels after the loops around it.
    loops: Vec<usize>,
    is_in_subroutine: bool,
    depth: usize,
}

pub fn program(choices: &[u8]) -> Program {
    let mut generator = Generator {
        choices,
        word: WORDS[0],
        is_careful: false,
        cell_count: RING.end,
        label_count: 0,
        statements_left: 0,
        subroutine_count: 0,
    };
    generator.word = generator.pick(&WORDS);
    generator.is_careful = generator.one_in(2);
    generator.program()
}

fn binary(left: Number, sign: &'static str, right: Number) -> Number {
    Number::Binary(left.into(), sign, right.into())
}

fn is_bool(number: &Number) -> bool {
    match number {
        Number::Binary(left, "&" | "|" | "^", right) => is_bool(left) && is_bool(right),
        _ => matches!(number, Number::Cell(FLAG)),
    }
}

/// The `!` of a `bool` would be a condition, so `a` takes its place.
fn unary(sign: char, number: Number) -> Number {
    let number = if is_bool(&number) { Number::Cell(0) } else { number };
    Number::Unary(sign, number.into())
}

fn masked(number: Number, mask: i128) -> Number {
    binary(number, "&", Number::Constant(mask))
}

impl Generator<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.choices.split_off_first().map_or(0, |&choice| usize::from(choice) % count)
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    fn program(&mut self) -> Program {
        let writable = vec![0, 1, 3, 4, RING.start + 1];
        let readable = [&writable[..], &[FLAG]].concat();
        let scope =
            Scope { readable, writable, loops: Vec::new(), is_in_subroutine: false, depth: 0 };
        let size = if self.word.name == "u8" { 2 } else { 8 };
        let mut subroutines = Vec::new();
        for _ in 0..self.below(size / 2 + 1) {
            self.statements_left = size;
            subroutines.push(self.block(Scope { is_in_subroutine: true, ..scope.clone() }));
            self.subroutine_count += 1;
        }
        self.statements_left = 2 * size;
        Program {
            word: self.word,
            ranges: [self.range(), self.range()],
            table: [(); 4].map(|()| self.constant()),
            last: self.number(&scope, 2),
            is_ring_placed: self.one_in(2),
            subroutines,
            main: self.block(scope),
            cell_count: self.cell_count,
        }
    }

    fn range(&mut self) -> RangeInclusive<i128> {
        let low = self.constant().min(self.word.high - 3);
        low..=low + 3
    }

    fn constant(&mut self) -> i128 {
        let WordKind { low, high, .. } = self.word;
        let small = self.below(6) as i128;
        match self.below(10) {
            0..=5 => small,
            6 => (-small).max(low),
            7 => low + small,
            8 => high - small,
            _ => high >> self.below(32),
        }
    }

    fn fresh_cell(&mut self) -> usize {
        self.cell_count += 1;
        self.cell_count - 1
    }

    fn block(&mut self, mut scope: Scope) -> Block {
        scope.depth += 1;
        let length = if scope.depth == 1 { 3 + self.below(4) } else { self.below(4) };
        let mut block = Vec::new();
        for _ in 0..length.min(self.statements_left) {
            self.statements_left = self.statements_left.saturating_sub(1);
            self.add_statement(&mut block, &mut scope);
        }
        block
    }

    fn add_statement(&mut self, block: &mut Block, scope: &mut Scope) {
        let statement = match self.below(16) {
            0 | 1 => Statement::Set(Number::Ring(self.index(scope, 1).into()), self.stored(scope)),
            2 => {
                let value = self.stored(scope);
                let cell = self.fresh_cell();
                scope.readable.push(cell);
                scope.writable.push(cell);
                Statement::Let(cell, value)
            }
            3..=5 => {
                let count = 1 + self.below(3) * self.below(2);
                let arms =
                    (0..count).map(|_| (self.condition(scope, 2), self.block(scope.clone())));
                let arms = arms.collect();
                Statement::If(arms, self.one_in(2).then(|| self.block(scope.clone())))
            }
            6 | 7 => self.for_loop(scope.clone()),
            8 => self.while_loop(block, scope.clone()),
            9 if self.subroutine_count > 0 => Statement::Call(self.below(self.subroutine_count)),
            10 if !scope.loops.is_empty() => Statement::Leave(self.pick(&scope.loops)),
            10 if scope.depth > 1 && scope.is_in_subroutine => Statement::Return,
            10 if scope.depth > 1 => Statement::Halt,
            11 if self.one_in(2) => Statement::Print(self.pick(&scope.readable)),
            11 => Statement::Add(self.pick(&scope.writable), self.pick(&scope.readable)),
            _ => {
                // The target is often in its own formula.
                let target = self.pick(&scope.writable);
                let mut scope = scope.clone();
                scope.readable.extend([target; 4]);
                Statement::Set(Number::Cell(target), self.stored(&scope))
            }
        };
        block.push(statement);
    }

    fn looped(&mut self, head: Head, mut scope: Scope) -> Statement {
        let label = self.label_count;
        self.label_count += 1;
        scope.loops.push(label);
        Statement::Loop(label, head, self.block(scope))
    }

    fn for_loop(&mut self, mut scope: Scope) -> Statement {
        let WordKind { low, high, .. } = self.word;
        let base = self.pick(&[0, 0, low, high - 3]);
        let mut end = |step: usize| match self.below(4) {
            0 if base == 0 && !self.is_careful => Number::Cell(self.pick(&scope.readable)),
            1 => binary(masked(self.varying(&scope, 1), 3), "+", Number::Constant(base)),
            _ => Number::Constant(base + (step + self.below(3)) as i128),
        };
        let from = end(0);
        let to = end(1);
        let counter = self.fresh_cell();
        scope.readable.extend([counter; 2]);
        let head = Head::For { counter, from, to, is_inclusive: self.one_in(2) };
        self.looped(head, scope)
    }

    /// A loop that counts its trips first, so that it ends. `before` gets the counter.
    fn while_loop(&mut self, before: &mut Block, mut scope: Scope) -> Statement {
        let cell = self.fresh_cell();
        before.push(Statement::Let(cell, Number::Constant(0)));
        scope.readable.push(cell);
        let counter = Number::Cell(cell);
        let limit = Number::Constant(self.below(4) as i128);
        let mut condition = match self.pick(&["<", "<=", "!=", ">", ">="]) {
            sign @ (">" | ">=") => Condition::Compare(limit, sign, counter.clone()),
            sign => Condition::Compare(counter.clone(), sign, limit),
        };
        if self.one_in(2) {
            condition = Condition::Logic(self.condition(&scope, 1).into(), "&&", condition.into());
        }
        let mut statement = self.looped(Head::While(condition), scope);
        if let Statement::Loop(_, _, block) = &mut statement {
            let next = binary(counter.clone(), "+", Number::Constant(1));
            block.insert(0, Statement::Set(counter, next));
        }
        statement
    }

    fn condition(&mut self, scope: &Scope, depth: usize) -> Condition {
        match self.below(12) {
            0 => Condition::Flag,
            1 => Condition::Constant(self.one_in(2)),
            2 if depth > 0 => Condition::Not(self.condition(scope, depth - 1).into()),
            3..=5 if depth > 0 => Condition::Logic(
                self.condition(scope, depth - 1).into(),
                self.pick(&["&&", "||", "=>"]),
                self.condition(scope, depth - 1).into(),
            ),
            _ => Condition::Compare(
                self.number(scope, 1),
                self.pick(&["==", "!=", "<", "<=", ">", ">="]),
                self.number(scope, 1),
            ),
        }
    }

    fn stored(&mut self, scope: &Scope) -> Number {
        if self.one_in(6) {
            return Number::Truth(self.condition(scope, 2).into());
        }
        let depth = self.below(if self.word.name == "u8" { 3 } else { 5 });
        self.number(scope, depth)
    }

    fn index(&mut self, scope: &Scope, depth: usize) -> Number {
        if self.one_in(3) {
            return Number::Constant(self.below(4) as i128);
        }
        let index = self.varying(scope, depth);
        if self.is_careful || !self.one_in(6) { masked(index, 3) } else { index }
    }

    fn number(&mut self, scope: &Scope, depth: usize) -> Number {
        match self.below(12) {
            0 | 1 => Number::Constant(self.constant()),
            2 => Number::Folded(self.constant()),
            3 => Number::Table(self.index(scope, 0).into()),
            _ => self.varying(scope, depth),
        }
    }

    /// A number that the assembler cannot fold, and so cannot refuse for its size.
    fn varying(&mut self, scope: &Scope, depth: usize) -> Number {
        if depth == 0 || self.one_in(5) {
            return Number::Cell(self.pick(&scope.readable));
        }
        let depth = depth - 1;
        let number = match self.below(14) {
            0 => return Number::Ring(self.index(scope, depth).into()),
            1 => {
                return Number::Call(
                    self.pick(&["min", "max"]),
                    self.operands(scope, depth).into(),
                );
            }
            2 => {
                let [x, high] = self.operands(scope, depth);
                return Number::Call("clamp", vec![x, self.number(scope, 0), high]);
            }
            3 => return Number::Call("abs", vec![self.varying(scope, depth)]),
            4 => {
                let mask = unary('!', self.number(scope, depth));
                let kept = self.varying(scope, depth);
                // Only one side is a mask, and a negative constant on the other would be an error.
                return if self.one_in(3) && !matches!(kept, Number::Unary('!', _)) {
                    binary(mask, "&", kept)
                } else {
                    binary(kept, "&", mask)
                };
            }
            5 => unary(self.pick(&['!', '-']), self.varying(scope, depth)),
            _ => self.arithmetic(scope, depth),
        };
        let is_wrapped = self.one_in(6) != self.is_careful;
        if is_wrapped { Number::Call("wrap", vec![number]) } else { number }
    }

    fn arithmetic(&mut self, scope: &Scope, depth: usize) -> Number {
        let sign = self.pick(&OPERATORS);
        let [left, right] = self.operands(scope, depth);
        let right = match sign {
            "/" | "%" | "<<" | ">>" if right.is_constant() => {
                Number::Constant(1 + self.below(40) as i128)
            }
            "/" | "%" if self.is_careful || !self.one_in(4) => {
                binary(right, "|", Number::Constant(1))
            }
            "<<" | ">>" if self.is_careful || self.one_in(2) => masked(right, 7),
            _ => right,
        };
        binary(left, sign, right)
    }

    /// Two numbers, which are not both constants.
    fn operands(&mut self, scope: &Scope, depth: usize) -> [Number; 2] {
        let left = self.number(scope, depth);
        let right =
            if left.is_constant() { self.varying(scope, depth) } else { self.number(scope, depth) };
        [left, right]
    }
}
