//! Standard input and output, and random bytes, as a program's host.

use std::io::{self, BufReader, BufWriter, Cursor, Read, Write};

use rand_pcg::Pcg64;
use tiny_vm::rand_core::SeedableRng;
use tiny_vm::{Host, Input, InputError, Io, OutputError, StdIo};

use crate::args::Run;
use crate::exit::Exit;
use crate::streams;

/// What becomes of the program's output.
#[derive(Clone, Copy)]
pub enum Printing {
    Shown,
    Discarded,
}

pub struct Terminal {
    output: StdIo<BufWriter<Box<dyn Write>>>,
    input: StdIo<BufReader<Box<dyn Read>>>,
    flush_error: Option<io::Error>,
    /// The values of the first `RANDOM`s, from `--draws`.
    draws: std::vec::IntoIter<u8>,
    generator: Pcg64,
    random_max: u8,
}

impl Terminal {
    pub fn new(args: &Run, printing: Printing) -> Result<Self, Exit> {
        let seed = args.seed.map_or_else(getrandom::u64, Ok);
        let seed = seed.map_err(|error| {
            Exit::Fault.because(&format!("no random seed: {error}"), Some("pass `--seed`"))
        })?;
        let output: Box<dyn Write> = match printing {
            Printing::Shown => Box::new(streams::output()),
            Printing::Discarded => Box::new(io::sink()),
        };
        let input: Box<dyn Read> = match args.input.clone() {
            Some(bytes) => Box::new(Cursor::new(bytes)),
            None => Box::new(streams::input()),
        };
        Ok(Self {
            output: StdIo::new(BufWriter::new(output)),
            input: StdIo::new(BufReader::new(input)),
            flush_error: None,
            draws: args.draws.clone().into_iter(),
            generator: Pcg64::seed_from_u64(seed),
            random_max: args.random_max,
        })
    }

    /// Flushes the output, and reports it if either stream has failed.
    pub fn flush_and_check(&mut self) -> Result<(), Exit> {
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

    fn random_byte(&mut self) -> Option<u8> {
        // `Io` is here only because it knows how to narrow a byte without bias.
        self.draws.next().or_else(|| {
            Io::new(&mut ()).random(&mut self.generator).random_max(self.random_max).random_byte()
        })
    }
}
