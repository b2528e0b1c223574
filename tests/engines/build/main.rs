//! Writes seeded random programs as `.native` modules, each beside its text.

mod generator;

use std::fmt::Write;
use std::{env, error::Error, fs, path::Path};

const PROGRAMS: u64 = 300;

fn main() -> Result<(), Box<dyn Error>> {
    let (mut modules, mut checks) = (String::new(), String::new());
    for seed in 0..PROGRAMS {
        let source = generator::program(seed);
        writeln!(modules, "tiny_vm::tiny_module! {{ mod program_{seed} {{\n{source}}} }}")?;
        writeln!(checks, "check!(program_{seed}, {source:?});")?;
    }
    let out = env::var("OUT_DIR")?;
    fs::write(Path::new(&out).join("modules.rs"), modules)?;
    fs::write(Path::new(&out).join("checks.rs"), format!("{{\n{checks}}}"))?;
    println!("cargo::rerun-if-changed=build");
    Ok(())
}
