//! Times the assembler, the checks and the Turing compiler, and checks every result.

use std::error::Error;
use std::time::{Duration, Instant};

use tiny_vm::WordSize;
use tiny_vm::asm::assemble;
use tiny_vm::turing::{Layout, Machine, Options};

#[global_allocator]
static HEAP: cap::Cap<std::alloc::System> = cap::Cap::new(std::alloc::System, usize::MAX);

const MULTIPLY: &str = ".input [0]  .input [1]  .expect halts
    loop: JEQ done [1] [3]  ADD [3] 1  ADD [2] [0]  JMP loop
    done: HALT";
const DOUBLE: &str = include_str!("../../../tests/data/conformance/published/double-list.tm");

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    println!("| task | milliseconds, best of 5 |\n|---|--:|");
    // In rising order, so that the heap's peak is each one's own.
    for instructions in [10_000, 30_000, 100_000] {
        let source = long_program(instructions);
        let words = || Outcome::Ok(assemble(&source)?.code::<u32>().map(|code| code.len() as u64));
        words()?;
        let megabytes = HEAP.max_allocated() as f64 / 1e6;
        time(
            &format!("assemble and check {instructions} instructions, in {megabytes:.1} MB"),
            instructions / 4 * 13 + 1,
            words,
        )?;
    }
    let plain = "MOV [1] 200\nADD [3] [1]\n".repeat(50_000) + "HALT";
    let words = || Ok(assemble(&plain)?.code::<u8>().map(|code| code.len() as u64));
    time("the same, without labels or names", 300_001, words)?;
    for (levels, calls) in [(10, 10), (100, 100), (1, 1_000), (1, 10_000), (1, 100_000)] {
        let (wrong, right) =
            (nested_calls(levels, calls, "JMP 1"), nested_calls(levels, calls, "HALT"));
        let task = format!("refuse and pass a program behind {levels} × {calls} calls");
        time(&task, 1, || {
            assemble(&right)?;
            Ok(assemble(&wrong).err().map(|errors| errors.len() as u64))
        })?;
    }
    for buffers in [570, 5_700] {
        let source = gappy_program(buffers);
        let task = format!("place {buffers} buffers of falling length past {} gaps", 120 * buffers);
        time(&task, 240 * buffers - 1, || Ok(assemble(&source)?.cell::<u32>("b0").map(u64::from)))?;
    }
    for inputs in [10_000, 100_000] {
        let clauses: String =
            (0..inputs).map(|n| format!(".cell c{n} .input [c{n}] 0..=1\n")).collect();
        let source = format!(".word u32 {clauses} .expect [c0] == 1 HALT");
        let errors = || Ok(assemble(&source).err().map(|errors| errors.len() as u64));
        time(&format!("refute a claim about {inputs} inputs"), 1, errors)?;
    }
    time("prove that a multiplication halts", 1022, || Ok(assemble(MULTIPLY)?.max_steps()))?;

    let compact = Options::new().word_size(WordSize::U16);
    time("five-state busy beaver", 4098, || {
        ones(include_str!("../../programs/beaver.tm"), 0, &compact)
    })?;
    time("double a hundred 1s, `compact`", 200, || ones(DOUBLE, 100, &compact))?;
    time("double a hundred 1s, `classic`", 200, || {
        ones(DOUBLE, 100, &Options::new().layout(Layout::Classic))
    })?;
    time("double ten 1s, `mmov-free`", 20, || {
        ones(DOUBLE, 10, &Options::new().layout(Layout::MmovFree))
    })
}

/// A label, a named cell and a jump in every four instructions.
fn long_program(instructions: u64) -> String {
    let block = |n| {
        format!(
            "l{n}: MOV [count] {n}\nADD [{}] [count]\nXOR [count] 0x55\nJLS l{} [count] 7\n",
            n % 200,
            n / 2
        )
    };
    format!(
        ".word u32 .cell count .allow unused\n{}HALT\n",
        (0..instructions / 4).map(block).collect::<String>()
    )
}

/// Each level calls the next so many times, and `end` follows the outermost calls.
fn nested_calls(levels: usize, calls: usize, end: &str) -> String {
    let calls = |level: usize| format!("CALL f{level} ").repeat(calls);
    let middle: String =
        (1..levels).map(|level| format!(".sub f{} {} .end\n", level - 1, calls(level))).collect();
    format!(".word u32 {} {end} {middle} .sub f{} ADD [0] 1 .end", calls(0), levels - 1)
}

/// Every other cell is named, so no buffer fits before the last.
fn gappy_program(buffers: u64) -> String {
    let named = (0..120 * buffers).map(|gap| format!("NOT [{}]\n", 2 * gap));
    let declared = (0..buffers).map(|n| format!(".cell b{n}[{}]\n", buffers + 1 - n));
    format!(".word u32 .allow unused {} HALT", named.chain(declared).collect::<String>())
}

/// The ones that a machine leaves, from a tape of so many.
fn ones(machine: &str, start: usize, options: &Options) -> Outcome<Option<u64>> {
    let compiled = Machine::parse("machine", machine)?.compile(&"1 ".repeat(start), options)?;
    Ok(
        Some(
            compiled.run(None, |_| {})?.tape.iter().filter(|&&symbol| symbol == "1").count() as u64
        ),
    )
}

fn time(task: &str, expected: u64, run: impl Fn() -> Outcome<Option<u64>>) -> Outcome<()> {
    let mut best = Duration::MAX;
    for _ in 0..5 {
        let start = Instant::now();
        let found = run()?;
        best = best.min(start.elapsed());
        if found != Some(expected) {
            return Err(format!("{task}: expected {expected}, found {found:?}").into());
        }
    }
    println!("| {task} | {:.1} |", best.as_secs_f64() * 1e3);
    Ok(())
}
