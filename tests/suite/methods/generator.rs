//! Random programs with few inputs, and claims about them. A fuzz target shares this file.

use tiny_core::__private::{Effect, Mnemonic};

const WORDS: [(&str, i64, i64); 6] = [
    ("u8", 0, 0xff),
    ("u16", 0, 0xffff),
    ("u32", 0, 0xffff_ffff),
    ("i16", -0x8000, 0x7fff),
    ("i32", -0x8000_0000, 0x7fff_ffff),
    ("i64", i64::MIN, i64::MAX),
];

/// `choose(n)` is a number below `n`.
pub struct Generator<'a> {
    choose: &'a mut dyn FnMut(u32) -> u32,
    pub word: &'static str,
    pub smallest: i64,
    pub largest: i64,
    labels: u32,
    subroutines: u32,
    draws: u32,
}

impl<'a> Generator<'a> {
    pub fn new(choose: &'a mut dyn FnMut(u32) -> u32) -> Self {
        let (word, smallest, largest) = WORDS[choose(WORDS.len() as u32) as usize];
        Self { choose, word, smallest, largest, labels: 0, subroutines: 0, draws: 0 }
    }

    pub fn below(&mut self, count: u32) -> u32 {
        (self.choose)(count)
    }

    pub fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len() as u32) as usize]
    }

    pub fn number(&mut self) -> i64 {
        let (kind, near) = (self.below(10), i64::from(self.below(4)));
        match kind {
            0 => self.largest - near,
            1 => self.largest / 2 - 2 + near,
            2 => i64::from(self.below(256)).wrapping_mul(0x0101_0101_0101_0101) & self.largest,
            // Here the low half of an `i64` looks like a small number.
            6 if self.largest == i64::MAX => (1 << 32) - 1 + near,
            3 if self.smallest < 0 => self.smallest + near,
            4 | 5 if self.smallest < 0 => -1 - near,
            _ => self.below(9).into(),
        }
    }

    fn cell(&mut self) -> String {
        format!("[{}]", self.below(5))
    }

    fn operand(&mut self) -> String {
        if self.below(2) == 0 { self.cell() } else { self.number().to_string() }
    }

    fn label(&mut self) -> String {
        self.labels += 1;
        format!("l{}", self.labels)
    }

    fn test(&mut self, target: &str) -> String {
        match self.pick(&["JZ", "JEQ", "JLS", "JLS", "JGT", "JGT"]) {
            "JZ" => format!("JZ {target} {}", self.cell()),
            jump => format!("{jump} {target} {} {}", self.cell(), self.operand()),
        }
    }

    pub fn program(&mut self) -> String {
        let mut text = format!(".word {} .unchecked .allow unused, unset\n", self.word);
        for cell in 0..=self.below(3) {
            let (span, first) = (i64::from(self.below(7)), self.number());
            let first = first.min(self.largest - span);
            text += &format!(".input [{cell}] {first}..={}\n", first + span);
        }
        text + &self.code()
    }

    /// Code on the cells 0 to 4, with scratch cells from 6 up.
    pub fn code(&mut self) -> String {
        self.labels = 0;
        self.subroutines = 0;
        self.draws = 0;
        let values = [0; 4].map(|_| self.number().to_string()).join(", ");
        let mut text = format!(".cell row[4] = 1 .table values = {values}\n");
        for _ in 0..self.below(3) {
            let body = self.block(1);
            text += &format!(".sub s{} {body} .end\n", self.subroutines);
            self.subroutines += 1;
        }
        text + &format!("top: {}\n{}\n{}\nHALT\n", self.block(0), self.block(0), self.block(1))
    }

    fn block(&mut self, depth: u32) -> String {
        let statements: Vec<_> = (0..=self.below(2)).map(|_| self.statement(depth)).collect();
        statements.join("\n")
    }

    /// An instruction from the table that only computes. The others need care, and get it below.
    fn instruction(&mut self) -> String {
        loop {
            let mnemonic = Mnemonic::ALL[self.below(Mnemonic::ALL.len() as u32) as usize];
            let operands = match mnemonic.effect() {
                Effect::Binary(_) | Effect::Move => format!("{} {}", self.cell(), self.operand()),
                Effect::Not => self.cell(),
                Effect::Load => format!("{} {} [9]", self.cell(), self.pick(&["row", "values"])),
                Effect::Store => format!("row [9] {}", self.operand()),
                Effect::MoveIndirect | Effect::Jump | Effect::JumpIf(_) => continue,
                Effect::Print(_) | Effect::Receive(_) | Effect::Halt => continue,
            };
            // Most indices are in range, and a few are one past it.
            let index = if operands.contains("[9]") {
                format!("MOV [9] {} AND [9] {}", self.cell(), self.pick(&["3", "3", "3", "2", "4"]))
            } else {
                String::new()
            };
            return format!("{index} {} {operands}", mnemonic.name());
        }
    }

    fn statement(&mut self, depth: u32) -> String {
        let (a, b, cell) = (self.label(), self.label(), self.cell());
        match self.below(if depth < 2 { 40 } else { 24 }) {
            0..3 => format!("{} {cell} {}", self.pick(&["ADD", "SUB"]), self.operand()),
            3..15 => self.instruction(),
            15 | 16 => format!(
                "MOV [6] {cell} AND [6] 3 MOV [7] {} {}",
                self.below(5),
                self.pick(&["MMOV [6] [7]", "MMOV [7] [6]"])
            ),
            17 | 18 => format!("MMOV {cell} {}", self.cell()),
            19 if self.draws < 1 => {
                self.draws += 1;
                format!(
                    "{} {cell} AND {cell} {}",
                    self.pick(&["RANDOM", "AREAD"]),
                    self.pick(&["1", "0x81"])
                )
            }
            20 => format!("{} {cell}", self.pick(&["APRINT", "DPRINT"])),
            21..24 if self.subroutines > 0 => format!("CALL s{}", self.below(self.subroutines)),
            24..28 => format!("{} {} {a}:", self.test(&a), self.block(depth + 1)),
            28..30 => format!(
                "{} {} JMP {b} {a}: {} {b}:",
                self.test(&a),
                self.block(depth + 1),
                self.block(depth + 1)
            ),
            30..35 => {
                let counter = format!("[{}]", 10 + self.labels);
                let (count, exit) = (
                    self.operand(),
                    if self.below(2) == 0 { self.test(&b) } else { String::new() },
                );
                let body = self.block(depth + 1);
                format!(
                    "MOV {counter} {count} AND {counter} 7 {a}: JZ {b} {counter} {exit} {body} SUB {counter} 1 JMP {a} {b}:"
                )
            }
            35 => format!("{a}: {} AND {cell} 7 {}", self.block(2), self.test(&a)),
            36 => format!(
                "MOV [8] {cell} AND [8] 2 ADD [8] {a} JMP [8] {a}: JMP {b} {} {b}:",
                self.block(2)
            ),
            37 => format!("MOV [8] {a} {} NOT {cell} {a}:", self.test("[8]")),
            38 => {
                let target = self.pick(&["255", "[0]", "top", "top + 1"]);
                self.test(target)
            }
            39 => format!("{} HALT {a}:", self.test(&a)),
            _ => format!("ADD {cell} 1"),
        }
    }

    pub fn quantity(&mut self, depth: u32) -> String {
        match self.below(if depth == 0 { 6 } else { 12 }) {
            0..4 => self.cell(),
            4 => format!("old[{}]", self.below(3)),
            5 => self.number().to_string(),
            6 => format!("{}{}", self.pick(&["-", "!"]), self.quantity(depth - 1)),
            7 => format!(
                "({} {} ({} % 40))",
                self.quantity(depth - 1),
                self.pick(&["<<", ">>"]),
                self.quantity(0)
            ),
            8 => match self.pick(&["min", "max", "abs"]) {
                "abs" => format!("abs({})", self.quantity(depth - 1)),
                function => format!(
                    "{function}({}, {})",
                    self.quantity(depth - 1),
                    self.quantity(depth - 1)
                ),
            },
            _ => {
                let operator = self.pick(&["+", "-", "-", "*", "/", "%", "&", "|", "^"]);
                format!(
                    "(1 * {} {operator} {})",
                    self.quantity(depth - 1),
                    self.quantity(depth - 1)
                )
            }
        }
    }

    pub fn claim(&mut self, depth: u32) -> String {
        match self.below(if depth == 0 { 1 } else { 5 }) {
            0 | 1 => format!(
                "{} {} {}",
                self.quantity(1),
                self.pick(&["==", "!=", "!=", "<", "<=", ">", ">="]),
                self.quantity(1)
            ),
            2 => format!("!({})", self.claim(depth - 1)),
            _ => format!(
                "({}) {} ({})",
                self.claim(depth - 1),
                self.pick(&["||", "||", "&&", "^"]),
                self.claim(depth - 1)
            ),
        }
    }
}
