//! Random programs, with every kind of flow and in every spelling that files and macros share.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use tiny_core::__private::{Effect, Mnemonic};

struct Generator {
    rng: Pcg32,
    largest: u64,
    is_signed: bool,
    /// Whether the code is short enough for a word to point past it, at a descriptor.
    can_index: bool,
    lines: Vec<String>,
    /// The labels `l0` up to this exist in the body being written.
    labels: usize,
    /// The subroutines `s0` up to this may be called.
    subroutines: usize,
    loops: usize,
}

pub fn program(seed: u64) -> String {
    let unsigned = [("u8", 0xff), ("u8", 0xff), ("u16", 0xffff), ("u32", 0xffff_ffff)];
    let (word, largest) = match seed % 12 {
        6 => ("i16", 0x7fff),
        7 => ("i32", 0x7fff_ffff),
        8 | 10 => ("i64", 0x7fff_ffff_ffff_ffff),
        _ => unsigned[seed as usize % 4],
    };
    // No call or descriptor reaches past offset 255, so long `u8` code has neither.
    let is_long = seed % 8 == 1;
    let header = format!(
        ".native .unchecked .allow unused, number_as_index .word {word} .const STEP = 3 .cell named .cell buffer[4] \
         .cell low[4] = 2 .table steps = 3, 0, STEP, 200, l0"
    );
    let mut generator = Generator {
        rng: Pcg32::seed_from_u64(seed),
        largest,
        is_signed: word.starts_with('i'),
        can_index: !is_long,
        lines: vec![header],
        labels: 0,
        subroutines: 0,
        loops: 0,
    };
    match seed % 100 {
        2 => return generator.switch(),
        3 => return generator.deep_loops(),
        _ => {}
    }
    for subroutine in 0..generator.rng.random_range(0..3) * usize::from(!is_long) {
        generator.lines.push(format!(".sub s{subroutine}"));
        generator.body(3);
        generator.lines.push(".end".into());
        generator.subroutines += 1;
    }
    generator.body(if word == "u8" { 9 } else { 24 });
    let end = generator.pick(&[
        "HALT",
        "HALT",
        "JMP l0",
        "JMP l0",
        "JMP l0",
        "ADD [0] 1",
        ".data 0x08 1",
    ]);
    if is_long {
        generator.far_code();
    }
    generator.lines.push(end);
    generator.lines.join("\n") + "\n"
}

impl Generator {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices.choose(&mut self.rng).map_or(String::new(), |&choice| choice.into())
    }

    /// Landings past offset 255, which no byte can reach and none must be taken for.
    fn far_code(&mut self) {
        self.lines.push(format!("MOV [8] 0 ADD [8] {} JMP [8]", self.rng.random_range(0..2) * 3));
        for _ in 0..60 {
            let filler = self.pick(&["NOT [0]", "ADD [1] 7", "ADD [2] 1 NOT [3]"]);
            let label = self.label();
            self.lines.push(format!("{filler} JMP {label}"));
        }
    }

    /// Far wider than Rust's blocks can nest.
    fn switch(mut self) -> String {
        const WAYS: usize = 300;
        self.labels = 1;
        self.lines.push("l0: ADD [30] 37 JLS test [30] 300 SUB [30] 300 test:".into());
        self.lines.extend((0..WAYS).map(|way| format!("JEQ way{way} [30] {way}")));
        for way in 0..WAYS {
            let next = if way % 7 == 6 { format!("way{}", way / 2) } else { "l0".into() };
            self.lines.push(format!("way{way}: ADD [{}] {way} JMP {next}", way % 6));
        }
        self.lines.join("\n") + "\n"
    }

    /// Deeper than the flow graph tells loops apart.
    fn deep_loops(mut self) -> String {
        const DEPTH: usize = 20;
        self.labels = DEPTH;
        self.lines.extend((0..DEPTH).map(|level| format!("l{level}: ADD [{}] 1", level % 6)));
        for level in (0..DEPTH).rev() {
            self.statement(2);
            self.lines.push(format!("XOR [{0}] 1 JGT l{level} [{0}] 0", 30 + level % 2));
        }
        self.lines.join("\n") + "\nJMP l0\n"
    }

    fn body(&mut self, statements: usize) {
        self.labels = self.rng.random_range(1..=statements / 2 + 1);
        for label in 0..self.labels {
            self.lines.push(format!("l{label}:"));
            for _ in 0..statements / self.labels {
                self.statement(0);
            }
        }
    }

    fn cell(&mut self) -> String {
        let address = self.rng.random_range(0..6);
        match self.rng.random_range(0..40) {
            0..4 => format!("({address})"),
            4..8 => self.pick(&["[named]", "[buffer + 1]", "[ STEP ]", "[&buffer + STEP]"]),
            8 => "[200]".into(),
            _ => format!("[{address}]"),
        }
    }

    fn literal(&mut self) -> String {
        let small = self.rng.random_range(0..9);
        match self.rng.random_range(0..12) {
            0 => format!("{:#x}", self.rng.random_range(0..=self.largest)),
            1 => self.largest.to_string(),
            3 | 4 if self.is_signed => format!("-{small}"),
            5 if self.is_signed && small < 3 => format!("-{} - 1", self.largest),
            2 => self.pick(&[
                "'a'", r"'\n'", r"b'\xfe'", "0b1_01", "007", "STEP + 1", "&buffer", "'é'", "0o17",
            ]),
            _ => small.to_string(),
        }
    }

    fn operand(&mut self) -> String {
        if self.rng.random() { self.cell() } else { self.literal() }
    }

    fn label(&mut self) -> String {
        format!("l{}", self.rng.random_range(0..self.labels))
    }

    fn jump(&mut self, target: &str) -> String {
        match self.rng.random_range(0..8) {
            0 => format!("JMP {target}"),
            1 | 2 => format!("JZ {target}, {}", self.operand()),
            _ => format!(
                "{} {target} {} {}",
                self.pick(&["JEQ", "jls", "Jgt"]),
                self.cell(),
                self.operand()
            ),
        }
    }

    /// An instruction from the table that only computes. The others need care, and get it below.
    fn instruction(&mut self) -> String {
        loop {
            let mnemonic = Mnemonic::ALL[self.rng.random_range(0..Mnemonic::ALL.len())];
            let operands = match mnemonic.effect() {
                Effect::Binary(_) | Effect::Move => format!("{} {}", self.cell(), self.operand()),
                Effect::Load | Effect::Store if !self.can_index => continue,
                Effect::Load => {
                    let array = self.pick(&["steps", "buffer", "low"]);
                    format!("{} {array} {}", self.cell(), self.cell())
                }
                Effect::Store => {
                    format!("{} {} {}", self.pick(&["buffer", "low"]), self.cell(), self.operand())
                }
                Effect::Not => format!("{} /* flips */", self.cell()),
                Effect::MoveIndirect | Effect::Jump | Effect::JumpIf(_) => continue,
                Effect::Print(_) | Effect::Receive(_) | Effect::Halt => continue,
            };
            let name = mnemonic.name();
            return format!("{} {operands}", self.pick(&[name, &name.to_lowercase()]));
        }
    }

    fn statement(&mut self, depth: usize) {
        let label = self.label();
        let line = match self.rng.random_range(0..100) {
            0..10 => format!("{} {} {}", self.pick(&["ADD", "Sub"]), self.cell(), self.operand()),
            10..38 => self.instruction(),
            38..52 => self.jump(&label),
            52..57 => format!("MOV [7] {label} {}", self.jump("[7]")),
            57..59 => format!(
                "MOV [8] {} AND [8] 1 ADD [8] [8] ADD [8] {label} {}",
                self.cell(),
                self.jump("[8]")
            ),
            59..63 => format!("MMOV {}, {}", self.cell(), self.cell()),
            63..68 => format!("MOV [9] 2 {}", self.pick(&["MMOV [9] [1]", "MMOV [0] [9]"])),
            68..73 => format!(
                "{} {} // prints",
                self.pick(&["APRINT", "DPRINT", "dprint"]),
                self.operand()
            ),
            73 => format!("APRINT {}", self.pick(&[r#""é\t""#, r##"r#"\""#"##])),
            74..81 => format!("{} {}", self.pick(&["RANDOM", "AREAD"]), self.cell()),
            81 => {
                let stray = self.pick(&["l0 + 1", "255", "[3]"]);
                self.jump(&stray)
            }
            82 => self.pick(&[".data 0x77", "HALT", ".data 0x0b, 1, 1"]),
            83..91 if self.subroutines > 0 => {
                format!("CALL s{}", self.rng.random_range(0..self.subroutines))
            }
            _ if depth < 2 && self.loops < self.largest.ilog2() as usize / 3 => {
                self.counted_loop(depth)
            }
            _ => format!("ADD {} 1", self.cell()),
        };
        self.lines.push(line);
    }

    fn counted_loop(&mut self, depth: usize) -> String {
        self.loops += 1;
        let (label, counter) = (format!("loop{}", self.loops), 20 + depth);
        self.lines.push(format!("MOV [{counter}] {} {label}:", self.rng.random_range(1..12)));
        for _ in 0..self.rng.random_range(1..3) {
            self.statement(depth + 1);
        }
        format!("SUB [{counter}] 1 JGT {label} [{counter}] 0")
    }
}
