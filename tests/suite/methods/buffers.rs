//! Random running totals, and decoders with nested loops. A fuzz target shares this file.

use super::generator::Generator;

/// A script that keeps `total` as the sum of three cells, or nearly does.
pub struct RunningTotal {
    word: &'static str,
    /// The least that a cell holds.
    low: i64,
    code: String,
}

impl RunningTotal {
    pub fn new(generator: &mut Generator<'_>) -> Self {
        let low = if generator.smallest < 0 { -i64::from(generator.below(3)) } else { 0 };
        let steps: Vec<_> = (0..=generator.below(2)).map(|_| Self::step(generator)).collect();
        Self { word: generator.word, low, code: steps.join("\n") }
    }

    fn step(generator: &mut Generator<'_>) -> String {
        let indices = ["head", "head", "head", "0", "2", "2 - head", "(head + 1) % 3"];
        let from = generator.pick(&indices);
        let to = if generator.below(6) == 0 { generator.pick(&indices) } else { from };
        let value = generator.pick(&["sample", "sample", "ring[1]", "min(sample, ring[head])"]);
        let added = if generator.below(8) == 0 { "max(new, 1)" } else { "new" };
        let update = format!(
            ".set new = {value} .set total = total - ring[{from}] + {added} .set ring[{to}] = new"
        );
        match generator.below(8) {
            0 | 1 => format!(".if sample > ring[{from}] {update} .end"),
            2 => format!(".if head == 1 {update} .else .set head = 2 - head .end"),
            3 => format!(".set new = ring[{from}] .set ring[{to}] = ring[1] .set ring[1] = new"),
            4 => format!("{update} .set head = (head + 1) % 3"),
            // This pointer may be in the buffer or past it.
            5 => format!(
                "{update} MOV [new] &ring ADD [new] [head] ADD [new] 2 MOV [from] &sample MMOV [new] [from]"
            ),
            _ => update,
        }
    }

    pub fn claim(&self, generator: &mut Generator<'_>) -> String {
        let left = generator.pick(&[
            "total",
            "sum(ring)",
            "ring[head]",
            "ring[old(head)]",
            "sum(ring) - ring[head]",
        ]);
        let right = generator.pick(&[
            "sample",
            "old(total)",
            "old(sum(ring)) - old(ring[head]) + sample",
            "old(ring[head])",
            "ring[2]",
            "2 * HIGH",
        ]);
        format!(".expect {left} {} {right}", generator.pick(&["==", "<=", ">="]))
    }

    fn with_fields(&self, fields: &str, claims: &str) -> String {
        let Self { word, low, code } = self;
        format!(
            ".word {word} .allow unused, unset, overwritten_input .const LOW = {low}
             .cell ring[3] = 0 .cell spare[2] = 3 .cell new .cell from
             {fields}\n{claims}\n{code}\nHALT"
        )
    }

    /// With few enough values to try them all.
    pub fn source(&self, claim: &str) -> String {
        let fields = ".const HIGH = LOW + 2 .input sample LOW..=HIGH .state ring[..] LOW..=HIGH = 0
            .state head 0..3 .state total 3 * LOW..=3 * HIGH = 0 .invariant total == sum(ring)";
        self.with_fields(fields, claim)
    }

    /// Two programs, of which the second is wrong if the first is. The first starts from a single point.
    /// The second starts from wide ranges, but claims nothing of any other point.
    pub fn sources(&self, claim: &str, generator: &mut Generator<'_>) -> (String, String) {
        let [sample, a, b, c] =
            [0; 4].map(|_| [self.low, 1, 2, 37, 80][generator.below(5) as usize]);
        let head = generator.below(3).into();
        let point =
            [("sample", sample), ("head", head), ("ring", a), ("ring + 1", b), ("ring + 2", c)];
        let claim = claim.replace("halts", "total == sum(ring)").replace(".expect", "");

        let inputs =
            point.map(|(cell, value)| format!(".input [{cell}] {value}..={value}")).join(" ");
        let fields = format!(
            ".const HIGH = 80 .cell sample .cell head .input total {0}..={0} {inputs}",
            a + b + c
        );
        let narrow = self.with_fields(&fields, &format!(".expect {claim}"));

        let is_there = point.map(|(cell, value)| format!("old[{cell}] == {value}")).join(" && ");
        let fields =
            ".const HIGH = 80 .input sample LOW..=HIGH .input ring[..] LOW..=HIGH .input head 0..3
            .input total 3 * LOW..=3 * HIGH .output spare[..] .requires total == sum(ring)";
        (narrow, self.with_fields(fields, &format!(".expect {is_there} => {claim}")))
    }
}

/// A script that copies the blocks of a frame, each of which starts with its size.
pub struct Decoder(pub String);

impl Decoder {
    pub fn new(generator: &mut Generator<'_>) -> Self {
        let word = generator.word;
        let is_too_long = generator.pick(&[
            "size > length - at",
            "size >= length - at",
            "at + size > length",
            "length <= at + size",
            "length - at < size",
            "size > length - at + 1",
        ]);
        let inner = generator.pick(&[
            ".for from in at + 1..at + size",
            ".for from in at..at + size",
            ".for step in 1..size .let from = at + step",
            ".let from = at + size .while from > at + 1 .set from = from - 1",
        ]);
        let test = generator.pick(&[
            "",
            ".if frame[from] == 0 HALT .end",
            ".if frame[from] > size HALT .end",
        ]);
        let next =
            generator.pick(&["at + size", "at + size", "min(at + size + 1, length)", "at + 1"]);
        Self(format!(
            ".word {word} .allow unused, unset
             .input frame[4] 0..=3 .input length 0..=4 .output copy[4] .output written .output is_whole: bool
             .let at = 0 .cell size
             .while at < length
                 .set size = frame[at]
                 .if size == 0 || {is_too_long} HALT .end
                 {inner} {test} .set copy[written] = frame[from] .set written = written + 1 .end
                 .set at = {next}
             .end
             .set is_whole = true HALT"
        ))
    }

    pub fn claim(generator: &mut Generator<'_>) -> String {
        let quantities = [
            "written",
            "at",
            "size",
            "length",
            "old(length)",
            "frame[0]",
            "old(frame[1])",
            "copy[0]",
            "1",
            "3",
        ];
        let [left, right] = [0; 2].map(|_| generator.pick(&quantities));
        let premise = generator.pick(&["", "is_whole =>", "!is_whole =>", "written == 2 =>"]);
        format!(
            ".expect {premise} {left} {} {right}",
            generator.pick(&["<", "<=", "<=", "!=", "=="])
        )
    }
}
