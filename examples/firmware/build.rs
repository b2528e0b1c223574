//! Picks the board for the target, and gives the linker its memory map.

use std::{env, error::Error, fs, path::Path};

fn main() -> Result<(), Box<dyn Error>> {
    let (board, memory) = match env::var("TARGET")?.as_str() {
        "thumbv6m-none-eabi" => ("microbit", "cortex-m.x"),
        "thumbv7m-none-eabi" => ("lm3s6965", "cortex-m.x"),
        "riscv32imac-unknown-none-elf" => ("virt", "riscv.x"),
        other => {
            return Err(format!(
                "there is no board for `{other}`; the script `run` lists those there are"
            )
            .into());
        }
    };
    let memory = if cfg!(feature = "large-flash") { "large-flash.x" } else { memory };
    let out = env::var("OUT_DIR")?;
    fs::copy(Path::new("memory").join(memory), Path::new(&out).join("memory.x"))?;
    println!("cargo::rustc-link-search={out}");
    println!("cargo::rustc-check-cfg=cfg(board, values(\"microbit\", \"lm3s6965\", \"virt\"))");
    println!("cargo::rustc-cfg=board=\"{board}\"");
    println!("cargo::rerun-if-changed=memory");
    Ok(())
}
