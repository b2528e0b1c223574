//! The ways in which the command ends.

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use tiny_vm::asm::Diagnostics;

use crate::{render, streams};

/// An exit status. As an `Err` it ends the command, and its message is already out.
#[derive(Clone, Copy, Debug)]
pub enum Exit {
    Success = 0,
    BadFile = 1,
    Usage = 2,
    Fault = 3,
    OutOfFuel = 4,
}

impl Exit {
    /// Reports an error that has no place in a file.
    pub fn because(self, message: &str, help: Option<&str>) -> Self {
        render::error(message, None, help);
        self
    }

    /// Reports what is wrong with a file.
    pub fn refusal(errors: Diagnostics) -> Self {
        render::diagnostics(&errors);
        Self::BadFile
    }

    /// The status after standard error could not be written. A closed pipe is not a failure only if
    /// standard output goes there too, as after `2>&1 | head`.
    pub fn after_report_error(self, error: &io::Error) -> Self {
        if streams::stderr_is_stdout() { self.after_write_error(error) } else { self }
    }

    /// The status after standard output could not be written. A closed pipe, as after `| head`, is
    /// no failure.
    pub fn after_write_error(self, error: &io::Error) -> Self {
        match error.kind() {
            ErrorKind::BrokenPipe => Self::Success,
            _ => self.because(&format!("cannot write the output: {error}"), None),
        }
    }
}

/// Writes a line that was asked for to standard error, or ends the command with `failure`.
pub fn report_or(failure: Exit, line: &str) -> Result<(), Exit> {
    let written = streams::stderr().write_all(format!("{line}\n").as_bytes());
    written.map_err(|error| failure.after_report_error(&error))
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}
