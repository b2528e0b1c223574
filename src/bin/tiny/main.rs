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

/// Evaluates `$body` with `$code` bound to a program's code, in words of its own size.
macro_rules! with_code {
    ($program:expr, |$code:ident| $body:expr) => {
        if let Some($code) = $program.code::<u8>() {
            $body
        } else if let Some($code) = $program.code::<u16>() {
            $body
        } else if let Some($code) = $program.code::<u32>() {
            $body
        } else {
            let $code = $program.code::<tiny_vm::BigInt>().unwrap_or_default();
            $body
        }
    };
}
use with_code;
