//! Standard input and output, as a program's host.

use std::io::{self, BufReader, BufWriter, Write};

use tiny_vm::{Host, Input, InputError, OutputError, StdIo};

use crate::exit::Exit;
use crate::streams;

pub struct Terminal {
    output: StdIo<BufWriter<streams::Output>>,
    input: StdIo<BufReader<streams::Input>>,
    flush_error: Option<io::Error>,
}

impl Terminal {
    pub fn new() -> Self {
        let output = StdIo::new(BufWriter::new(streams::output()));
        Self { output, input: StdIo::new(BufReader::new(streams::input())), flush_error: None }
    }

    /// Flushes the output, and ends the command if either stream has failed.
    pub fn settle(&mut self) -> Result<(), Exit> {
        let failure = self
            .output
            .take_error()
            .or(self.flush_error.take())
            .or_else(|| self.output.get_mut().flush().err());
        match (failure, self.input.take_error()) {
            (Some(error), _) => Err(Exit::Fault.after_write_error(&error)),
            (None, Some(error)) => {
                Err(Exit::Fault.because(&format!("cannot read the input: {error}"), None))
            }
            (None, None) => Ok(()),
        }
    }
}

impl Host for Terminal {
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        self.output.write_byte(byte)
    }

    /// A prompt must show before the read blocks.
    fn read_byte(&mut self) -> Result<Option<u8>, InputError> {
        if self.input.get_mut().buffer().is_empty()
            && let Err(error) = self.output.get_mut().flush()
        {
            self.flush_error = Some(error);
            return Err(InputError::Failed);
        }
        self.input.next_byte()
    }
}
