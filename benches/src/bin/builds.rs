//! Times what a proof adds to a default `cargo build`, where macros are unoptimised.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

const ROUNDS: usize = 3;
const EXAMPLES: &str = "satadd heater crc sort multiply32 popcount needle divide slew \
                        math_multiply math_divide math_shift_left math_shift_right";

const SCRIPTS: &str = "pid rescale smooth celsius battery checksum encoder median digits";

/// A script, some of its text, and a mistake to put in the place of that.
const MISTAKES: [(&str, &str, &str); 6] = [
    ("pid", ">> 8", "<< 9"),
    ("rescale", "x >= high", "false"),
    ("celsius", "17500 >> 16", "35000 >> 17"),
    ("battery", "len(millivolts)", "6"),
    ("encoder", "wrap(", "("),
    ("median", "% 5", "% 6"),
];

/// Each spends the default budget in a way of its own.
const UNDECIDED: [(&str, &str); 7] = [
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
    let script =
        |name| fs::read_to_string(root.join(format!("examples/programs/scripts/{name}.tiny")));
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
