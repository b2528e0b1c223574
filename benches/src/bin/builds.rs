//! Times what a proof adds to a default `cargo build`, where macros are unoptimised.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

const ROUNDS: usize = 3;
const EXAMPLES: &str = "satadd heater crc sort multiply32 popcount needle divide slew \
                        math_multiply math_divide math_shift_left math_shift_right";

const SCRIPTS: &str = "pid rescale smooth celsius battery checksum encoder median digits barometer \
                       average crossing limiter room thermostat unstuff \
                       signed-scale round-trip one-input";
/// Where those are.
const DIRECTORIES: [&str; 3] =
    ["examples/programs/scripts", "examples/programs/contracts", "tests/data/hard"];

/// A script, some of its text, and a mistake to put in the place of that.
const MISTAKES: [(&str, &str, &str); 17] = [
    ("needle", "", ""),
    ("pid", ".word i32", ".word i16"),
    ("limiter", "wrap(now - then)", "now - then"),
    ("limiter", "min(wrap(now - then), FULL)", "wrap(now - then)"),
    ("average", ".invariant total == sum(ring)", ""),
    ("average", "N * 4095", "N * 4095 = 1"),
    ("crossing", "side: Lamp = Lamp::Red", "side: Lamp = Lamp::Green"),
    ("crossing", " || side == Lamp::Amber", ""),
    ("barometer", ".word i64", ".word i32"),
    ("unstuff", "size > length - at", "size > length - at + 1"),
    ("thermostat", "temperature < 3500", "temperature <= 3500"),
    ("pid", ">> 8", "<< 9"),
    ("rescale", "x >= high", "false"),
    ("celsius", "17500 >> 16", "35000 >> 17"),
    ("battery", "len(millivolts)", "6"),
    ("encoder", "wrap(", "("),
    ("median", "% 5", "% 6"),
];

/// Each spends the default budget in a way of its own.
const UNDECIDED: [(&str, &str); 8] = [
    (
        "an insertion sort of 12 bytes",
        ".const N = 12 .input a[N] .output a .ensures all(i in 1..N, a[i - 1] <= a[i])
        .for i in 1..N .let value = a[i] .let j = i
            .while j > 0 && a[j - 1] > value .set a[j] = a[j - 1] .set j = j - 1 .end
            .set a[j] = value
        .end HALT",
    ),
    (
        "a countdown through a `u16`",
        ".word u16 .input [0] .expect halts a: SUB [0] 1 JGT a [0] 0 HALT",
    ),
    (
        "a countdown through a `u32`",
        ".word u32 .input [0] .expect halts a: SUB [0] 1 JGT a [0] 0 HALT",
    ),
    ("one long run", ".word u32 .expect halts a: SUB [0] 1 JGT a [0] 0 HALT"),
    (
        "Euclid's subtractions",
        ".word u16 .input [0] 1..=1000 .input [1] 1..=60000 .expect halts
        a: JEQ end [0] [1] JLS b [0] [1] SUB [0] [1] JMP a b: SUB [1] [0] JMP a end: HALT",
    ),
    (
        "a 32-bit product",
        ".include \"PROOFS/multiply32.tiny\" .expect [product] == old[a] * old[b] % (1 << 32)",
    ),
    (
        "one long run that must not wrap",
        ".word u32 .expect no_wrap NOT [0] a: SUB [0] 1 JGT a [0] 0 HALT",
    ),
    (
        "a remainder of a remainder",
        ".word i16 .cell n .cell d .cell y .input [n] .input [d] 1..=1000
        .expect [y] == ([n] % [d] + [d]) % [d]
        MOV [y] [n] MOD [y] [d] JGT end [y] -1 ADD [y] [d] end: HALT",
    ),
];

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().ok_or("no checkout")?;
    let (user, proofs) =
        (User::new(root)?, root.join("examples/programs/proofs").display().to_string());
    let baseline = user.best("HALT", "")?;
    println!("| proof | adds seconds, best of {ROUNDS} |\n|---|--:|");
    for name in EXAMPLES.split_whitespace() {
        let error = if name == "needle" { "refuted" } else { "" };
        let seconds = user.best(&format!(".include \"{proofs}/{name}.tiny\""), error)?;
        println!("| {name} | {:.2} |", seconds - baseline);
    }
    let script = |name| {
        let read =
            |directory| fs::read_to_string(root.join(format!("{directory}/{name}.tiny"))).ok();
        DIRECTORIES.into_iter().find_map(read).ok_or(format!("there is no script `{name}`"))
    };
    for name in SCRIPTS.split_whitespace() {
        println!("| {name} | {:.2} |", user.best(&script(name)?, "")? - baseline);
    }
    for (name, right, wrong) in MISTAKES {
        let seconds = user.best(&script(name)?.replace(right, wrong), "refuted")?;
        println!("| refuted: {name} | {:.2} |", seconds - baseline);
    }
    for (name, source) in UNDECIDED {
        let seconds = user.best(&source.replace("PROOFS", &proofs), "undecided")?;
        println!("| undecided: {name} | {:.1} |", seconds - baseline);
    }
    Ok(())
}

/// A crate with one program in it.
struct User(PathBuf);

impl User {
    fn new(root: &Path) -> Outcome<Self> {
        let user = root.join("benches/target/user");
        fs::create_dir_all(user.join("src"))?;
        let manifest = format!(
            "package.name = 'user'\npackage.edition = '2024'\ndependencies.tiny-vm.path = {root:?}\n[workspace]"
        );
        fs::write(user.join("Cargo.toml"), manifest)?;
        Ok(Self(user))
    }

    /// The seconds of the quickest build, which must fail with `error` unless that is empty.
    fn best(&self, program: &str, error: &str) -> Outcome<f64> {
        let mut best = f64::INFINITY;
        for _ in 0..ROUNDS {
            fs::write(self.0.join("src/proof.tiny"), program)?;
            fs::write(
                self.0.join("src/lib.rs"),
                r#"tiny_vm::tiny_module! { pub mod proof { .include "src/proof.tiny" } }"#,
            )?;
            let start = Instant::now();
            let built = Command::new(env!("CARGO"))
                .args(["build", "--quiet"])
                .current_dir(&self.0)
                .output()?;
            best = best.min(start.elapsed().as_secs_f64());
            let errors = String::from_utf8_lossy(&built.stderr);
            if built.status.success() != error.is_empty() || !errors.contains(error) {
                return Err(format!("{program}: expected {error:?}, and got:\n{errors}").into());
            }
        }
        Ok(best)
    }
}
