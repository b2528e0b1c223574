//! The `tiny` command.

mod args;
mod cells;
mod convert;
mod exit;
mod load;
mod render;
mod run;
mod terminal;
mod turing;
mod words;

use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Run(args) => run::run(&args),
        Command::Asm(args) => convert::asm(&args),
        Command::Disasm(file) => convert::disasm(&file),
        Command::Check(file) => convert::check(&file),
        Command::Turing(args) => turing::turing(&args),
    };
    outcome.err().unwrap_or(exit::Exit::Success).into()
}
