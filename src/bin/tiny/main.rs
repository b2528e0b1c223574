//! The `tiny` command.

mod args;
mod cells;
mod check;
mod contract;
mod convert;
mod exit;
mod fits;
mod graph;
mod image;
mod json;
mod key;
mod load;
mod message;
mod paged_memory;
mod picture;
mod profile;
mod progress;
mod render;
mod replay;
mod room;
mod run;
mod save;
mod sign;
mod sim;
mod streams;
mod terminal;
mod trace;
mod turing;
mod words;

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};

fn main() -> ExitCode {
    // Before clap, whose errors quote the arguments.
    if let Err(exit) = key::refuse_among_arguments() {
        return exit.into();
    }
    let outcome = match Cli::try_parse().map(|cli| cli.command) {
        Ok(Command::Run(args)) => run::run(&args),
        Ok(Command::Asm(args)) => convert::asm(&args),
        Ok(Command::Disasm(file)) => image::disasm(&file),
        Ok(Command::Check(args)) => check::check(&args),
        Ok(Command::Sim(args)) => sim::sim(&args),
        Ok(Command::Sign(args)) => sign::sign(&args),
        Ok(Command::PublicKey { key }) => sign::print_public_key(&key),
        Ok(Command::Graph(args)) => graph::graph(&args),
        Ok(Command::Turing(args)) => turing::turing(&args),
        Err(usage) if usage.use_stderr() => usage.exit(),
        Err(help) if std::io::stdout().is_terminal() => help.exit(),
        Err(help) => save::print(help.to_string().as_bytes()),
    };
    outcome.err().unwrap_or(exit::Exit::Success).into()
}
