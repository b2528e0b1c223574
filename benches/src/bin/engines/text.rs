//! The host of every runner: a text to read a byte at a time, and room for what is written.

use std::sync::LazyLock;

use tiny_vm::{Host, InputError, OutputError};

static INPUT: LazyLock<String> =
    LazyLock::new(|| "The Quick brown fox, 12 times over, jumps {the} LAZY dog.\n".repeat(20_000));

pub struct Text {
    unread: &'static [u8],
    pub written: Vec<u8>,
}

impl Text {
    pub fn new() -> Self {
        Self { unread: INPUT.as_bytes(), written: Vec::new() }
    }

    /// Zero at the end.
    pub fn read(&mut self) -> u8 {
        self.unread.split_off_first().copied().unwrap_or(0)
    }

    pub fn write(&mut self, byte: u8) {
        self.written.push(byte);
    }

    /// The length and the sum of what was written.
    pub fn digest(&self) -> Vec<u32> {
        vec![self.written.len() as u32, self.written.iter().copied().map(u32::from).sum()]
    }
}

impl Host for Text {
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        self.write(byte);
        Ok(())
    }

    fn read_byte(&mut self) -> Result<Option<u8>, InputError> {
        Ok(Some(self.read()))
    }
}
