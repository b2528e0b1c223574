//! Takes in the files that `run` has made: the script as it is shipped, and a peer's object file.

use std::{env, error::Error, fs, path::Path};

fn main() -> Result<(), Box<dyn Error>> {
    let script = env::var_os("SCRIPT").map(fs::read).transpose()?.unwrap_or_default();
    fs::write(Path::new(&env::var("OUT_DIR")?).join("script"), script)?;
    if let Ok(object) = env::var("PEER") {
        println!("cargo::rustc-link-arg={object}");
        println!("cargo::rustc-link-arg=-T{}/c/errno.x", env!("CARGO_MANIFEST_DIR"));
    }
    for variable in ["SCRIPT", "PEER"] {
        println!("cargo::rerun-if-env-changed={variable}");
        env::var(variable).iter().for_each(|file| println!("cargo::rerun-if-changed={file}"));
    }
    Ok(())
}
