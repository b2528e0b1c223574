//! Random programs, with every kind of flow and in every spelling that files and macros share.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

struct Generator {
    rng: Pcg32,
    largest: u32,
    lines: Vec<String>,
    /// The labels `l0` up to this exist in the body being written.
    labels: usize,
    /// The subroutines `s0` up to this may be called.
    subroutines: usize,
    loops: usize,
}

pub fn program(seed: u64) -> String {
    let (word, largest) =
        [("u8", 0xff), ("u8", 0xff), ("u16", 0xffff), ("u32", u32::MAX)][seed as usize % 4];
    let header = format!(
        ".native .unchecked .allow unused .word {word} .const STEP = 3 .cell named .cell buffer[4]"
    );
    let mut generator = Generator {
        rng: Pcg32::seed_from_u64(seed),
        largest,
        lines: vec![header],
        labels: 0,
        subroutines: 0,
        loops: 0,
    };
    for subroutine in 0..generator.rng.random_range(0..3) {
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
    generator.lines.push(end);
    generator.lines.join("\n") + "\n"
}

impl Generator {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices.choose(&mut self.rng).map_or(String::new(), |&choice| choice.into())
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

    fn statement(&mut self, depth: usize) {
        let label = self.label();
        let line = match self.rng.random_range(0..100) {
            0..36 => format!(
                "{} {} {}",
                self.pick(&["ADD", "add", "SUB", "XOR", "AND", "or", "Mov"]),
                self.cell(),
                self.operand()
            ),
            36..38 => format!("NOT {} /* flips */", self.cell()),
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
