//! Writes seeded random programs as `.native` modules, each beside its text.

mod contracts;
mod generator;
mod tangles;

use std::fmt::Write;
use std::{env, error::Error, fs, path::Path};

const PROGRAMS: u64 = 300;
/// `TINY_CONTRACTS=3000` tries more.
const CONTRACTS: usize = 240;

fn main() -> Result<(), Box<dyn Error>> {
    let (mut modules, mut checks) = (String::new(), String::new());
    for seed in 0..PROGRAMS {
        let source = generator::program(seed);
        writeln!(modules, "tiny_vm::tiny_module! {{ mod program_{seed} {{\n{source}}} }}")?;
        writeln!(checks, "check!(program_{seed}, {source:?});")?;
    }
    let (mut scripts, mut ticks) = (String::new(), String::new());
    let count = env::var("TINY_CONTRACTS").map_or(Ok(CONTRACTS), |count| count.parse())?;
    for (index, contract) in (0..).filter_map(contracts::contract).take(count).enumerate() {
        let contracts::Contract { tokens, text } = contract;
        writeln!(scripts, "tiny_vm::tiny_module! {{ mod plain_{index} {{\n{tokens}}} }}")?;
        writeln!(scripts, "tiny_vm::tiny_module! {{ mod native_{index} {{ .native\n{tokens}}} }}")?;
        writeln!(ticks, "check!(plain_{index}, native_{index}, {text:?}),")?;
    }
    let out = env::var("OUT_DIR")?;
    fs::write(Path::new(&out).join("modules.rs"), modules)?;
    fs::write(Path::new(&out).join("checks.rs"), format!("{{\n{checks}}}"))?;
    fs::write(Path::new(&out).join("scripts.rs"), scripts)?;
    fs::write(Path::new(&out).join("ticks.rs"), format!("[\n{ticks}]"))?;
    println!("cargo::rerun-if-changed=build");
    println!("cargo::rerun-if-env-changed=TINY_CONTRACTS");
    Ok(())
}
